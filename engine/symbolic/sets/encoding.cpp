#include "engine/symbolic/sets/encoding.hpp"

#include <fmt/core.h>

#include "engine/logic/cone.hpp"
#include "engine/symbolic/sets/order.hpp"
#include "engine/tuning.hpp"

namespace lockstep::symbolic {

VariableSet operator|(VariableSet a, const VariableSet& b) {
  for (std::size_t v = 0; v < a.size(); ++v) a[v] = a[v] || b[v];
  return a;
}

Encoding::Encoding(GateSystem source, std::size_t words, Workspace& workspace)
    : gates(std::move(source)), now(gates.latches.size()), workspace_(workspace), words_(words) {
  std::unordered_map<std::uint32_t, std::size_t> latch_of;
  for (std::size_t i = 0; i < gates.latches.size(); ++i) latch_of[gates.latches[i].now.node()] = i;

  bdd::VariableGroups groups;
  for (const Literals& word : structural_order(gates)) {
    const auto first = static_cast<bdd::Variable>(groups.words.size());
    for (const Literal literal : word) {
      const auto v = variables_[literal.node()] = static_cast<bdd::Variable>(groups.partners.size());
      if (const auto latch = latch_of.find(literal.node()); latch != latch_of.end())
        groups.partners.push_back(1 + (now[latch->second] = v));
      groups.partners.push_back(v);
    }
    groups.words.resize(groups.partners.size(), first);
  }
  if (groups.partners.size() > threshold::kMostBddVariables)
    throw Halted(Limit::capacity,
                 fmt::format("BDDs would need over {} variables", threshold::kMostBddVariables));
  for (bdd::Variable v = 0; v < groups.partners.size(); ++v) {
    is_now.push_back(groups.partners[v] > v);
    is_next.push_back(groups.partners[v] < v);
    is_input.push_back(groups.partners[v] == v);
  }

  manager_.emplace(std::move(groups), workspace.tuning.first_bdd_nodes, workspace.meter(Purpose::states),
                   workspace.halt);
  manager_->on_collection = [&workspace] { workspace.supervisor.own_bytes = workspace.budget.used(); };
  constraints_ = functions_of(gates.step);
  possible_ = Product(*manager_, constraints_, is_now, is_input);
  for (const GateSystem::Probe& probe : gates.probes)
    probes_[probe.variable.node()] = possible(functions_of({&probe.goal, 1})[0]);
}

// A function is dropped after its last use, so that it is neither kept nor reordered for.
std::vector<Bdd> Encoding::functions_of(std::span<const Literal> literals) {
  const Cone cone(gates.logic, literals);
  std::vector<std::uint32_t> uses(1 + cone.variables.size() + cone.gates.size());
  for (const auto& gate : cone.gates) {
    for (const Literal operand : gate) ++uses[operand.node()];
  }
  for (const Literal root : cone.roots) ++uses[root.node()];

  std::vector<std::optional<Bdd>> values(uses.size());
  const auto take = [&](Literal literal) {
    std::optional<Bdd>& value = values[literal.node()];
    const Bdd result = literal.negated() ? !*value : *value;
    if (--uses[literal.node()] == 0) value.reset();
    return result;
  };
  std::size_t node = 0;
  values[node++] = manager_->constant(false);
  for (const Literal variable : cone.variables) {
    const auto probe = probes_.find(variable.node());
    values[node++] =
        probe != probes_.end() ? probe->second : manager_->variable(variables_.at(variable.node()));
  }
  for (const auto& [a, b] : cone.gates) values[node++] = take(a) & take(b);
  std::vector<Bdd> functions;
  functions.reserve(cone.roots.size());
  for (const Literal root : cone.roots) functions.push_back(take(root));
  return functions;
}

Bdd Encoding::states_of(const Formula& formula) {
  const Literal literal = gates.lower(formula);
  const Bdd states = functions_of({&literal, 1})[0];
  for (const bdd::Variable v : states.support()) {
    if (is_input[v]) throw Halted(Limit::capacity, "the formula reads an input outside a step");
  }
  return states;
}

// From the bottom up, so that each conjunct only adds to the top.
Bdd Encoding::initial_states() {
  std::vector<std::pair<std::uint32_t, Bdd>> sorted;
  for (const Bdd& part : functions_of(gates.start)) {
    std::uint32_t top = UINT32_MAX;
    for (const bdd::Variable v : part.support()) top = std::min(top, manager_->level_of(v));
    sorted.emplace_back(top, part);
  }
  std::ranges::stable_sort(sorted, std::greater(), &std::pair<std::uint32_t, Bdd>::first);
  std::vector<Bdd> parts;
  parts.reserve(sorted.size());
  for (const auto& [top, part] : sorted) parts.push_back(part);
  return Product(*manager_, cluster(*manager_, parts, is_input, threshold::kClusterNodes), is_now,
                 is_input)(manager_->constant(true));
}

std::vector<bool> Encoding::valuation_of(const State& state) const {
  std::vector<bool> valuation(is_now.size());
  for (std::size_t i = 0; i < now.size() && !state.empty(); ++i)
    valuation[now[i]] = bit_of(state.data(), gates.latches[i].place);
  return valuation;
}

Bdd Encoding::only(const State& state) {
  const std::vector<bool> valuation = valuation_of(state);
  return manager_->cube(now, &valuation);
}

State Encoding::pick(const Bdd& states, const State& near) const {
  const std::vector<bool> valuation = states.pick(valuation_of(near));
  State state(words_);
  for (std::size_t i = 0; i < now.size(); ++i)
    set_bit(state.data(), gates.latches[i].place, valuation[now[i]]);
  return state;
}

Bdd Encoding::unchanged(std::span<const bdd::Variable> latches) {
  std::vector<bdd::Variable> upwards(latches.begin(), latches.end());
  std::ranges::sort(upwards, std::greater(), [&](bdd::Variable v) { return manager_->level_of(v); });
  Bdd same = manager_->constant(true);
  for (const bdd::Variable v : upwards) same -= manager_->variable(v) ^ manager_->variable(v + 1);
  return same;
}

}  // namespace lockstep::symbolic
