#include "engine/symbolic/sat/cnf.hpp"

#include <array>

namespace lockstep::symbolic {
namespace {

using TruthTable = std::uint64_t;
constexpr std::array<TruthTable, 6> kLeafTables{0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                                0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};

// A variable and its watches cost the solver about as much as this many clauses.
constexpr int kClausesPerVariable = 4;
constexpr std::size_t kMostTakenIn = 12;

using Products = std::vector<std::uint16_t>;  // bit 2i: leaf i is true; bit 2i + 1: it is false

TruthTable cofactor(TruthTable f, std::size_t leaf, bool value) {
  const TruthTable half = f & (value ? kLeafTables[leaf] : ~kLeafTables[leaf]);
  return half | (value ? half >> (1U << leaf) : half << (1U << leaf));
}

// Appends products over the first `leaves` that cover `least` and stay within `most`. Returns their sum.
TruthTable cover(TruthTable least, TruthTable most, std::size_t leaves, unsigned prefix, Products& products) {
  if (least == 0) return 0;
  if (most == ~TruthTable{0}) {
    products.push_back(static_cast<std::uint16_t>(prefix));
    return most;
  }
  const std::size_t leaf = leaves - 1;
  const TruthTable least0 = cofactor(least, leaf, false);
  const TruthTable least1 = cofactor(least, leaf, true);
  const TruthTable most0 = cofactor(most, leaf, false);
  const TruthTable most1 = cofactor(most, leaf, true);
  const TruthTable low = cover(least0 & ~most1, most0, leaf, prefix | 2U << 2 * leaf, products);
  const TruthTable high = cover(least1 & ~most0, most1, leaf, prefix | 1U << 2 * leaf, products);
  const TruthTable rest = cover((least0 & ~low) | (least1 & ~high), most0 & most1, leaf, prefix, products);
  return (low & ~kLeafTables[leaf]) | (high & kLeafTables[leaf]) | rest;
}

using Leaves = std::vector<std::uint32_t>;

TruthTable table_of(const Aig& logic, Literal literal, const Leaves& leaves) {
  const auto leaf = std::ranges::find(leaves, literal.node());
  const TruthTable table = leaf != leaves.end() ? kLeafTables[leaf - leaves.begin()]
                                                : table_of(logic, logic.left(literal.node()), leaves) &
                                                      table_of(logic, logic.right(literal.node()), leaves);
  return literal.negated() ? ~table : table;
}

// Where the gate is true, and where it is false.
std::array<Products, 2> covers_of(const Aig& logic, std::uint32_t gate, const Leaves& leaves) {
  const TruthTable table = table_of(logic, Literal::of_node(gate), leaves);
  std::array<Products, 2> covers;
  cover(table, table, leaves.size(), 0, covers[0]);
  cover(~table, ~table, leaves.size(), 0, covers[1]);
  return covers;
}

}  // namespace

Cnf::Cnf(const Aig& logic, std::span<const Literal> roots)
    : logic_(logic), readers_(logic.nodes()), places_(logic.nodes()) {
  for (const std::uint32_t node : logic.cone(roots)) count_reader(node);
  for (const Literal root : roots) readers_[root.node()] = 2;
}

void Cnf::count_reader(std::uint32_t gate) {
  if (!logic_.is_gate(gate)) return;
  for (const Literal operand : {logic_.left(gate), logic_.right(gate)})
    readers_[operand.node()] = readers_[operand.node()] == 0 ? 1 : 2;
}

std::span<const Literal> Cnf::definition(std::uint32_t gate) {
  while (readers_.size() < logic_.nodes()) {
    readers_.push_back(0);
    places_.emplace_back();
    count_reader(static_cast<std::uint32_t>(readers_.size() - 1));
  }
  Place& place = places_[gate];
  if (place.end == 0) {
    place.begin = static_cast<std::uint32_t>(definitions_.size());
    if (!define_conjunction(gate)) define_function(gate);
    place.end = static_cast<std::uint32_t>(definitions_.size());
  }
  return std::span(definitions_).subspan(place.begin, place.end - place.begin);
}

// Returns false, and does nothing, for a narrow one.
bool Cnf::define_conjunction(std::uint32_t gate) {
  Literals operands;
  for (Literals open{logic_.left(gate), logic_.right(gate)}; !open.empty();) {
    const Literal operand = open.back();
    open.pop_back();
    if (!operand.negated() && is_private(operand.node())) {
      open.insert(open.end(), {logic_.left(operand.node()), logic_.right(operand.node())});
    } else {
      operands.push_back(operand);
    }
  }
  if (operands.size() < kLeafTables.size() - 1) return false;
  for (const Literal operand : operands)
    definitions_.insert(definitions_.end(), {!Literal::of_node(gate), operand, kFalse});
  for (const Literal operand : operands) definitions_.push_back(!operand);
  definitions_.insert(definitions_.end(), {Literal::of_node(gate), kFalse});
  return true;
}

// The gates are taken in breadth-first, and the cheapest stage on the way is kept.
void Cnf::define_function(std::uint32_t gate) {
  Leaves leaves{logic_.left(gate).node(), logic_.right(gate).node()};
  Leaves best = leaves;
  int least_cost = 3;
  for (std::size_t taken = 0, at = 0; at < leaves.size() && taken < kMostTakenIn;) {
    Leaves wider = leaves;
    if (is_private(leaves[at])) {
      wider.erase(wider.begin() + static_cast<std::ptrdiff_t>(at));
      for (const Literal operand : {logic_.left(leaves[at]), logic_.right(leaves[at])}) {
        if (std::ranges::count(wider, operand.node()) == 0) wider.push_back(operand.node());
      }
    }
    if (wider == leaves || wider.size() > kLeafTables.size()) {
      ++at;
      continue;
    }
    leaves = std::move(wider);
    const auto covers = covers_of(logic_, gate, leaves);
    const int cost = static_cast<int>(covers[0].size() + covers[1].size()) -
                     kClausesPerVariable * static_cast<int>(++taken);
    if (cost <= least_cost) std::tie(best, least_cost) = std::pair(leaves, cost);
  }

  const auto covers = covers_of(logic_, gate, best);
  for (const bool negated : {false, true}) {
    for (const unsigned product : covers[negated ? 1 : 0]) {
      for (std::size_t leaf = 0; leaf < best.size(); ++leaf) {
        if (const unsigned sign = product >> 2 * leaf & 3; sign != 0)
          definitions_.push_back(Literal::of_node(best[leaf]) ^ (sign == 1));
      }
      definitions_.insert(definitions_.end(), {Literal::of_node(gate) ^ negated, kFalse});
    }
  }
}

}  // namespace lockstep::symbolic
