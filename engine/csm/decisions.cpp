#include "engine/csm/decisions.hpp"

#include "engine/logic/cone.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::csm {
namespace {

constexpr std::size_t kEntryWeight = 24;
constexpr std::size_t kLargestSolution = std::size_t{1} << 27;

}  // namespace

bool Decisions::satisfiable(Literal goal) {
  if (!logic_.is_gate(goal.node())) return goal != kFalse;
  if (const auto known = satisfiable_.find(goal.code); known != satisfiable_.end()) return known->second;
  const bool answer = satisfy(logic_, {&goal, 1}, &halt_).has_value();
  weight_ += 4;
  return satisfiable_[goal.code] = answer;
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
  weight_ += kEntryWeight + guards.size();
  nodes_.push_back(std::move(node));
  return by_guards_[guards] = static_cast<NodeId>(nodes_.size() - 1);
}

Decisions::NodeId Decisions::branch(NodeId id, bool value) {
  const Literal tested = nodes_[id].tested;
  const NodeId made = node_for(Cone(logic_, nodes_[id].guards).substitute(logic_, [&](Literal variable) {
    return variable == tested ? Literal::constant(value) : variable;
  }));
  return nodes_[id].children[value ? 1 : 0] = made;
}

// Backtracks over the leaves. Every satisfiable prefix extends to a combination, because the guards are
// complete, so the work is proportional to the answer.
const std::vector<std::uint32_t>& Decisions::solve(const std::vector<NodeId>& leaves) {
  if (const auto known = solutions_.find(leaves); known != solutions_.end()) return known->second;
  std::vector<std::uint32_t> found;
  std::vector<std::uint32_t> chosen(leaves.size());
  std::vector<std::size_t> tried{0};
  std::vector<Literal> conditions{kTrue};
  while (!tried.empty()) {
    halt_.poll();
    const std::size_t depth = tried.size() - 1;
    const Node& leaf = nodes_[leaves[depth]];
    if (tried.back() == leaf.arcs.size()) {
      tried.pop_back();
      conditions.pop_back();
      continue;
    }
    chosen[depth] = leaf.arcs[tried.back()++];
    const Literal condition = logic_.both(conditions.back(), leaf.guards[chosen[depth]]);
    if (!satisfiable(condition)) continue;
    if (depth + 1 < leaves.size()) {
      tried.push_back(0);
      conditions.push_back(condition);
      continue;
    }
    found.insert(found.end(), chosen.begin(), chosen.end());
    if (found.size() > kLargestSolution) {
      throw Halted(Limit::capacity, "automata that share inputs have too many joint moves in one state");
    }
  }
  weight_ += kEntryWeight + leaves.size() + found.size() / 2;
  return solutions_[leaves] = std::move(found);
}

}  // namespace lockstep::csm
