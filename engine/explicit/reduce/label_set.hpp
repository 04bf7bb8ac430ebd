// The labels of some formulas: their largest propositional parts, each once, whatever its sign.
#pragma once

#include <map>
#include <optional>
#include <unordered_map>

#include "engine/model/system.hpp"

namespace lockstep {

class LabelSet {
 public:
  // A propositional formula as a label, or its negation.
  struct Signed {
    std::size_t index;
    bool negated;
  };

  // `f` is propositional and not constant.
  Signed add(const Formula& f);
  [[nodiscard]] std::optional<Signed> find(const Formula& f);

  // Adds a label that is true exactly where `f` is, and returns its bit, or 0 past kMaxLabels.
  Labels add_exact(const Formula& f);

  // Adds the labels of any formula, and if asked the atoms that next-in-automaton watches.
  void add_parts(const Formula& f, bool with_watched = true);

  [[nodiscard]] std::size_t size() const { return formulas_.size(); }
  [[nodiscard]] const std::vector<Formula>& formulas() const { return formulas_; }

  // Equal formulas get equal numbers.
  std::size_t identify(const Formula& f);

 private:
  std::size_t place(const Formula& f);

  std::vector<Formula> formulas_;
  std::unordered_map<std::size_t, std::size_t> places_;  // by identity
  std::unordered_map<Formula, std::size_t> known_;
  std::map<std::vector<std::size_t>, std::size_t> structures_;
};

}  // namespace lockstep
