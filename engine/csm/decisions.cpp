#include "engine/csm/decisions.hpp"

#include "engine/logic/rewriter.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::csm {
namespace {

constexpr std::size_t kEntryWeight = 24;
constexpr std::size_t kSolutionsKept = std::size_t{1} << 19;
constexpr std::size_t kLargestSolution = std::size_t{1} << 27;

}  // namespace

Aig copy_within_cap(const Aig& logic, const Halt& halt) {
  constexpr std::uint64_t kBytesPerNode = 32;  // with its share of the hash table
  halt.require_room(kBytesPerNode * logic.nodes());
  return logic;
}

bool Decisions::satisfiable(Literal goal) {
  if (!logic_.is_gate(goal.node())) return goal != kFalse;
  if (const auto known = satisfiable_.find(goal.code); known != satisfiable_.end()) return known->second;
  const bool answer = satisfy(logic_, {&goal, 1}, &halt_).has_value();
  weight_ += 4;
  return satisfiable_[goal.code] = answer;
}

// What a guard asks of the shared inputs alone. Those that no other automaton reads can take whichever value
// suits, and would only make every question about the group larger. A guard that would grow is left as it is.
Literal Decisions::without_private_inputs(Literal guard) {
  const Cone first(logic_, {&guard, 1});
  for (const Literal input : first.variables) {
    if (wires_[logic_.number_of(input.node())].sharing != 0) continue;
    if (Cone(logic_, {&guard, 1}).gates.size() > 2 * first.gates.size()) break;
    guard = logic_.either(assume({&guard, 1}, input)[0], assume({&guard, 1}, !input)[0]);
  }
  return guard;
}

std::vector<Literal> Decisions::assume(std::span<const Literal> guards, Literal fact) {
  Rewriter given(logic_);
  given.replace(fact, kTrue);
  return given(guards);
}

Decisions::NodeId Decisions::node_for(const std::vector<Literal>& guards) {
  if (const auto known = by_guards_.find(guards); known != by_guards_.end()) return known->second;
  halt_.poll();
  Node node;
  node.guards = guards;
  for (const std::uint32_t below : logic_.cone(guards)) {
    if (!logic_.is_variable(below)) continue;
    const WireUse& wire = wires_[logic_.number_of(below)];
    node.sharing |= wire.sharing;
    if (node.leaf() && wire.flag != WireUse::kNoFlag) {
      node.flag = wire.flag;
      node.tested = Literal::of_node(below);
    }
  }
  for (std::uint32_t arc = 0; node.leaf() && arc < guards.size(); ++arc) {
    if (satisfiable(guards[arc])) node.arcs.push_back(arc);
  }
  // The guards are complete, so a sole arc is possible under all inputs.
  if (node.arcs.size() < 2) node.sharing = 0;
  if (node.leaf() && node.sharing != 0) {
    for (const std::uint32_t arc : node.arcs) node.guards[arc] = without_private_inputs(guards[arc]);
  }
  weight_ += kEntryWeight + guards.size();
  halt_.make_room(nodes_);
  nodes_.push_back(std::move(node));
  return by_guards_[guards] = static_cast<NodeId>(nodes_.size() - 1);
}

Decisions::NodeId Decisions::branch(NodeId id, bool value) {
  const NodeId made = node_for(assume(nodes_[id].guards, nodes_[id].tested ^ !value));
  return nodes_[id].children[value ? 1 : 0] = made;
}

// Both together, as `kFalse` if that cannot be, and as `condition` if the guard adds nothing. So a group has
// few distinct conditions, however many members it has.
Literal Decisions::narrow(Literal condition, Literal guard) {
  std::array<Literal, 3>& known =
      narrowed_[(condition.code * XXH_PRIME32_1 + guard.code) * XXH_PRIME32_2 >> 24];
  if (known[0] == condition && known[1] == guard) return known[2];
  halt_.poll();
  Literal result = logic_.both(condition, guard);
  if (!satisfiable(result)) {
    result = kFalse;
  } else if (!satisfiable(logic_.both(condition, !guard))) {
    result = condition;
  }
  known = {condition, guard, result};
  return result;
}

// Backtracks over the leaves. Every satisfiable prefix extends to a combination, because the guards are
// complete, so the work is proportional to the answer.
const std::vector<std::uint32_t>& Decisions::solve(const std::vector<NodeId>& leaves) {
  if (const auto known = solutions_.find(leaves); known != solutions_.end()) return known->second;
  found_.clear();
  std::vector<std::uint32_t> chosen(leaves.size());
  std::vector<std::size_t> tried(leaves.size());
  std::vector<Literal> conditions(leaves.size(), kTrue);
  for (std::size_t depth = 0;;) {
    const Node& leaf = nodes_[leaves[depth]];
    if (tried[depth] == leaf.arcs.size()) {
      tried[depth] = 0;
      if (depth-- == 0) break;
      continue;
    }
    chosen[depth] = leaf.arcs[tried[depth]++];
    const Literal condition = narrow(conditions[depth], leaf.guards[chosen[depth]]);
    if (condition == kFalse) continue;
    if (depth + 1 < leaves.size()) {
      conditions[++depth] = condition;
      continue;
    }
    halt_.poll();
    found_.insert(found_.end(), chosen.begin(), chosen.end());
    if (found_.size() > kLargestSolution) {
      throw Halted(Limit::capacity, "automata that share inputs have too many joint moves in one state");
    }
  }
  // Solutions are cheap to find again, so they never crowd out the nodes.
  const std::size_t weight = kEntryWeight + (leaves.size() + found_.size()) / 2;
  if (solution_weight_ + weight > kSolutionsKept) {
    solutions_.clear();
    solution_weight_ = 0;
  }
  if (weight > kSolutionsKept / 16) return found_;
  solution_weight_ += weight;
  return solutions_[leaves] = found_;
}

}  // namespace lockstep::csm
