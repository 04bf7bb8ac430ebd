// Questions about the shape of a circuit, and substitution. Nothing here recurses.
#pragma once

#include <unordered_map>
#include <unordered_set>

#include "engine/circuit/tape.hpp"

namespace lockstep::circuit {

using NodeSet = std::unordered_set<std::uint32_t>;

NodeSet nodes_of(std::span<const Literal> literals);

// The same conjunction, split as far as it goes, without repeats or `true`.
Literals conjuncts(const Aig& logic, std::span<const Literal> conjunction);

// The pairs of literals that some conjuncts make equal.
std::vector<std::pair<Literal, Literal>> equations_in(const Aig& logic, std::span<const Literal> parts);

Literal all_of(Aig& logic, std::span<const Literal> parts);

// The variables that `roots` depend on, in order.
Literals support(const Aig& logic, std::span<const Literal> roots);

// Divides the cone of some roots into parts that share no unknown, which is any variable but the `known`.
class Ties {
 public:
  static constexpr std::uint32_t kKnown = 0;  // the part of all that reads no unknown

  Ties(const Aig& logic, std::span<const Literal> roots, std::span<const Literal> known);

  [[nodiscard]] const std::vector<std::uint32_t>& cone() const { return cone_; }

  // Parts are numbered from 1 to `parts()`. Nodes outside the cone count as known.
  [[nodiscard]] std::uint32_t parts() const { return parts_; }
  [[nodiscard]] std::uint32_t part_of(std::uint32_t node) const {
    return node < part_.size() ? part_[node] : kKnown;
  }
  [[nodiscard]] std::uint32_t part_of(Literal literal) const { return part_of(literal.node()); }

 private:
  std::vector<std::uint32_t> cone_;
  std::vector<std::uint32_t> part_;
  std::uint32_t parts_ = 0;
};

// Rebuilds functions with some variables replaced. If `to` is another graph, the other variables are given
// new ones there.
class Rewriter {
 public:
  Rewriter(const Aig& from, Aig& to) : from_(from), to_(to) {}
  explicit Rewriter(Aig& logic) : Rewriter(logic, logic) {}

  // `variable` may be negated. `value` belongs to the target and is final.
  void replace(Literal variable, Literal value) { done_[variable.node()] = value ^ variable.negated(); }

  // The same, but `value` belongs to the source and is rewritten in turn. Definitions must not form a cycle.
  void define(Literal variable, Literal value) { defined_[variable.node()] = value ^ variable.negated(); }

  Literal operator()(Literal root);
  Literals operator()(std::span<const Literal> roots);

 private:
  const Aig& from_;
  Aig& to_;
  std::unordered_map<std::uint32_t, Literal> done_{{0, kFalse}};
  std::unordered_map<std::uint32_t, Literal> defined_;
};

}  // namespace lockstep::circuit
