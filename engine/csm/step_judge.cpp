#include "engine/csm/step_judge.hpp"

#include "engine/logic/rewriter.hpp"
#include "engine/logic/satisfy.hpp"

namespace lockstep::csm {

WireSet StepJudge::emitted(const Word* state) const {
  WireSet wires;
  for (std::size_t i = 0; i < network_.automata.size(); ++i) {
    const WireSet& own = network_.emit_sets[network_.automata[i].states[layout_.fields[i].get(state)].emits];
    wires.insert(wires.end(), own.begin(), own.end());
  }
  std::sort(wires.begin(), wires.end());
  wires.erase(std::unique(wires.begin(), wires.end()), wires.end());
  return wires;
}

std::optional<WireSet> StepJudge::find_inputs(const Word* from, const Word* to, const Halt& halt,
                                              std::span<const Literal> facts) {
  Literal all = kTrue;
  for (const Literal each : conditions(from, to, nullptr)) all = logic_.both(all, each);
  if (facts.empty()) return inputs_that_meet(all, halt);

  Rewriter with_facts(logic_);
  for (const Literal fact : facts) with_facts.replace(fact, kTrue);
  std::optional<WireSet> supplied = inputs_that_meet(with_facts(all), halt);
  if (!supplied) return supplied;
  for (const Literal fact : facts) {
    if (!fact.negated()) supplied->push_back(logic_.number_of(fact.node()));
  }
  std::sort(supplied->begin(), supplied->end());
  return supplied;
}

const std::optional<WireSet>& StepJudge::inputs_that_meet(Literal condition, const Halt& halt) {
  const auto [entry, fresh] = inputs_.try_emplace(condition.code);
  if (!fresh) return entry->second;
  if (const auto valuation = satisfy(logic_, {&condition, 1}, &halt)) {
    WireSet& supplied = entry->second.emplace();
    for (const Literal input : *valuation) {
      if (!input.negated()) supplied.push_back(logic_.number_of(input.node()));
    }
  }
  return entry->second;
}

std::vector<Literal> StepJudge::conditions(const Word* from, const Word* to, const WireSet* inputs) {
  std::vector<Literal> guards(network_.automata.size(), kFalse);
  for (std::size_t i = 0; i < guards.size(); ++i) {
    for (const Arc& arc : network_.automata[i].arcs_of(layout_.fields[i].get(from))) {
      if (arc.target == layout_.fields[i].get(to)) guards[i] = logic_.either(guards[i], arc.guard);
    }
  }
  return in_state(guards, from, inputs);
}

std::vector<Literal> StepJudge::in_state(std::span<const Literal> guards, const Word* state,
                                         const WireSet* inputs) {
  const WireSet signals = emitted(state);
  Rewriter with_signals(logic_, [&](Literal variable) {
    const std::uint32_t wire = logic_.number_of(variable.node());
    if (network_.wires[wire].kind != Wire::Kind::input) return Literal::constant(includes(signals, wire));
    return inputs == nullptr ? variable : Literal::constant(includes(*inputs, wire));
  });
  return with_signals(guards);
}

}  // namespace lockstep::csm
