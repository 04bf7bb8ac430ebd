// Questions about the shape of an and-inverter graph. Nothing here recurses.
#pragma once

#include <optional>
#include <unordered_map>
#include <unordered_set>

#include "engine/logic/tape.hpp"

namespace lockstep {

using NodeSet = std::unordered_set<std::uint32_t>;

NodeSet nodes_of(std::span<const Literal> literals);

// The two sides, if `literal` says that they are equal.
std::optional<std::pair<Literal, Literal>> as_equivalence(const Aig& logic, Literal literal);

// An equivalence is built as a conjunction of two implications.
enum class Equivalences : std::uint8_t { split, keep };

// The same conjunction, split as far as it goes, without repeats or `true`.
Literals conjuncts(const Aig& logic, std::span<const Literal> conjunction,
                   Equivalences equivalences = Equivalences::split);

// The pairs of literals that some conjuncts make equal.
std::vector<std::pair<Literal, Literal>> equations_in(const Aig& logic, std::span<const Literal> parts);

Literal all_of(Aig& logic, std::span<const Literal> parts);

// The variables that `roots` depend on, in order.
Literals support(const Aig& logic, std::span<const Literal> roots);

// Divides the cone of some roots into parts that share no unknown, which is any variable but the `known`.
class InputPartition {
 public:
  static constexpr std::uint32_t kKnown = 0;  // the part of all that reads no unknown

  InputPartition(const Aig& logic, std::span<const Literal> roots, std::span<const Literal> known);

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

}  // namespace lockstep
