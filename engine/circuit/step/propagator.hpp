// What is left of a group's circuit once the given variables have their values, with unit propagation.
//
// Only open gates remain. Chains of them are flattened into wide conjunctions, so that a false leaf of a long
// conjunction costs one step, not one for each link.
#pragma once

#include <optional>

#include "engine/circuit/step/relation.hpp"

namespace lockstep::circuit {

class Propagator {
 public:
  struct Output {
    std::uint32_t place;  // in a result
    Literal literal;
  };

  // Starts afresh from a row's key, and asserts the constraints. Returns false if they conflict.
  bool build(const Relation& relation, std::size_t group, const Word* key);

  [[nodiscard]] const std::vector<Output>& outputs() const { return outputs_; }  // the open ones
  [[nodiscard]] bool holds(Literal literal) const { return holds_[literal.code] != 0; }
  [[nodiscard]] bool assigned(Literal literal) const { return holds(literal) || holds(!literal); }

  // Makes an unassigned literal true, with all that follows. Returns false on a conflict.
  bool assume(Literal literal);

  [[nodiscard]] std::size_t mark() const { return trail_.size(); }
  void undo(std::size_t mark);

  // A literal that would explain a false gate that nothing explains yet. Gates assigned before `from` are
  // explained, and `from` moves on. If there is none, the assignment extends to a solution.
  std::optional<Literal> next_justification(std::size_t& from);

  // Steps taken since `build` began; each is a few nanoseconds.
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  struct Node {
    Literal left;  // kFalse for an unknown
    Literal right;
    std::uint32_t uses = 0;  // a negated use, or one as a root, counts twice
    std::uint32_t leaves_begin = 0;
    std::uint32_t leaves_end = 0;
    std::uint32_t waiting = 0;  // leaves not yet seen to be true
  };

  void flatten();
  void index_readers();
  bool set(Literal literal);
  bool propagate();
  bool force_last_leaf(const Node& gate);
  [[nodiscard]] std::span<const Literal> leaves(const Node& gate) const;
  [[nodiscard]] std::span<const std::uint32_t> readers(Literal leaf) const;

  Literals image_;  // of each open node of the segment
  std::vector<Node> nodes_;
  Literals leaves_;
  std::vector<std::uint32_t> readers_;     // the gates that have a literal as a leaf
  std::vector<std::uint32_t> readers_at_;  // by literal
  std::vector<Output> outputs_;
  std::vector<std::uint8_t> holds_;  // by literal
  Literals trail_;
  std::size_t propagated_ = 0;
  std::size_t work_ = 0;
};

}  // namespace lockstep::circuit
