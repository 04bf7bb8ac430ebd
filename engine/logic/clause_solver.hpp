// The one wrapper of CaDiCaL. A variable is the node of a literal, and node 0 is the constant.
#pragma once

#include <memory>
#include <span>

#include "engine/logic/aig.hpp"
#include "storage/halt.hpp"

namespace lockstep {

class ClauseSolver {
 public:
  enum class Answer : std::uint8_t { possible, impossible, undecided };
  enum class Use : std::uint8_t {
    general,
    many_easy_questions,  // the clauses are never simplified
  };
  static constexpr int kNoLimit = -1;

  explicit ClauseSolver(const Halt& halt, Use use = Use::general);
  ~ClauseSolver();

  void reserve(std::uint32_t variables);
  void add(std::span<const Literal> clause);
  void add(std::initializer_list<Literal> clause) { add({clause.begin(), clause.size()}); }

  // Later calls will use this variable, so it is not worth eliminating.
  void freeze(Literal literal);

  // `clause`, unless it is empty, holds for this call only. The answer is `undecided` only past the limit.
  Answer solve(std::span<const Literal> assumptions, std::span<const Literal> clause = {},
               int conflicts = kNoLimit);

  [[nodiscard]] bool value(Literal literal) const;      // after `possible`
  [[nodiscard]] bool blamed(Literal assumption) const;  // after `impossible`

  // An estimate.
  [[nodiscard]] std::uint64_t bytes() const;

 private:
  struct Engine;
  std::unique_ptr<Engine> engine_;
};

}  // namespace lockstep
