#include "frontend/csm/behaviour.hpp"

#include <utility>

#include "engine/logic/structure.hpp"
#include "frontend/csm/wording.hpp"

namespace lockstep::csm {
namespace {

std::vector<ArcText> texts_of(const StateSyntax& state, const Source& source) {
  std::vector<ArcText> texts;
  for (const ArcSyntax& arc : state.arcs) {
    ArcText& text = texts.emplace_back();
    text.after_else = arc.order != ArcSyntax::Order::any;
    text.guard = !arc.guard ? "otherwise" : arc.guard->end == 0 ? "true" : excerpt_of(*arc.guard, source, {});
    if (!arc.assignments.empty()) text.assignments = excerpt_of(arc.effect, source, {});
  }
  return texts;
}

}  // namespace

Behaviour::Behaviour(Symbols& symbols, Lowerer& lowerer, Completeness& completeness, Scope& scope)
    : symbols_(symbols), lowerer_(lowerer), completeness_(completeness), scope_(scope) {
  symbols_.network.emit_sets.emplace_back();  // set 0 is the empty one
}

void Behaviour::add(const Declaration& automata) {
  for (Loop loop(scope_, automata.head.operands, kAutomatonLimit); loop.next();) {
    automaton_ = *symbols_.automata.find(automata.head, loop.values());
    Automaton& automaton = symbols_.network.automata[automaton_];
    scope_.make_room(automaton.arcs, automaton.states.size() + automaton.states.size() / 16);
    state_ = 0;
    family_ = 0;
    lowerer_.enter(automaton_);
    bool sound = true;
    for (const StateSyntax& state : automata.states) sound = add_family(state) && sound;
    if (!sound) return;
  }
}

bool Behaviour::add_family(const StateSyntax& state) {
  Automaton& automaton = symbols_.network.automata[automaton_];
  const bool has_otherwise =
      std::any_of(state.arcs.begin(), state.arcs.end(), [](const ArcSyntax& arc) { return !arc.guard; });
  Loop loop(scope_, state.head.operands, kStateLimit);
  const auto end = static_cast<std::uint32_t>(state_ + loop.size());
  if (end != state_) {
    auto& texts = texts_[&state];
    if (!texts) texts = std::make_shared<const std::vector<ArcText>>(texts_of(state, scope_.source()));
    automaton.families[family_++].texts = texts;
  }
  for (; loop.next(); ++state_) {
    automaton.states[state_] = {emit_set(state), static_cast<std::uint32_t>(automaton.arcs.size())};
    if (lowerer_.checks().mark() != 0) data().states[state_].emission_checks = lowerer_.checks().take(0);
    const std::size_t before = scope_.faults();
    const Literal covered = add_arcs(state, false, kFalse);
    if (covered != kTrue && scope_.faults() == before) {
      if (has_otherwise) {
        add_arcs(state, true, !covered);
      } else if (!completeness_.require({&state.head, automaton_, state_, covered})) {
        scope_.fault_already_reported();
      }
    }
    if (lowerer_.checks().mark() != 0) data().states[state_].checks = lowerer_.checks().take(0);
    if (!scope_.settle()) break;
  }
  return std::exchange(state_, end) == end;
}

std::uint32_t Behaviour::emit_set(const StateSyntax& state) {
  emitted_.clear();
  for (const EmitSyntax& emit : state.emits) {
    const std::size_t before = scope_.faults();
    const Literal condition = lowerer_.guard(emit.condition);
    if (scope_.faults() != before || condition == kFalse) continue;
    if (!reads_only_own_variables(condition)) {
      scope_.fault(
          emit.condition,
          "what a state emits can depend on constants and on its automaton's own variables, but not on "
          "signals, inputs or other automata");
    } else if (scope_.indices(emit.signal, indices_)) {
      const std::uint32_t wire =
          symbols_.wire_of(symbols_.meanings.find(emit.signal, indices_)->term.literal);
      if (condition == kTrue) {
        emitted_.push_back(wire);
      } else {
        scope_.enforce(kEmissionLimit, ++emissions_, emit.signal);
        data().states[state_].emissions.push_back({wire, condition});
      }
    }
  }
  if (emitted_.empty()) return 0;
  std::sort(emitted_.begin(), emitted_.end());
  emitted_.erase(std::unique(emitted_.begin(), emitted_.end()), emitted_.end());
  std::vector<std::vector<std::uint32_t>>& sets = symbols_.network.emit_sets;
  const auto [entry, fresh] = emit_sets_.try_emplace(emitted_, static_cast<std::uint32_t>(sets.size()));
  if (fresh) {
    scope_.make_room(sets);
    sets.push_back(emitted_);
  }
  scope_.enforce(kEmitSetLimit, sets.size(), state.head);
  return entry->second;
}

bool Behaviour::reads_only_own_variables(Literal condition) const {
  if (condition.is_constant()) return true;
  scope_.spend(symbols_.network.logic.cone({&condition, 1}).size());
  return std::ranges::all_of(support(symbols_.network.logic, {&condition, 1}), [&](Literal variable) {
    const Wire& wire = symbols_.network.wires[symbols_.wire_of(variable)];
    return wire.kind == Wire::Kind::value && wire.automaton == automaton_;
  });
}

// Adds the arcs with a guard of their own, or the `otherwise` arcs with the guard `rest`. Returns what they
// cover.
Literal Behaviour::add_arcs(const StateSyntax& state, bool otherwise, Literal rest) {
  Aig& logic = symbols_.network.logic;
  Automaton& automaton = symbols_.network.automata[automaton_];
  Literal covered = kFalse;
  for (const ArcSyntax& arc : state.arcs) {
    if (arc.guard.has_value() == otherwise) continue;
    const std::size_t before = scope_.faults();
    const Literal above = covered;
    for (Loop loop(scope_, arc.binders, kRangeLimit); scope_.faults() == before && loop.next();) {
      const Literal free = arc.order == ArcSyntax::Order::any            ? kTrue
                           : arc.order == ArcSyntax::Order::after_others ? !above
                                                                         : !covered;
      if (free == kFalse) break;
      const std::size_t mark = lowerer_.checks().mark();
      const Literal guard = logic.both(free, arc.guard ? lowerer_.guard(*arc.guard) : rest);
      lowerer_.checks().narrow(mark, free);
      if (guard == kFalse || scope_.faults() != before) continue;
      const std::optional<std::uint32_t> target = symbols_.local_state(automaton_, arc.target, scope_);
      if (!arc.assignments.empty()) add_assignments(arc);
      scope_.make_room(automaton.arcs);
      scope_.make_room(automaton.origins);
      automaton.arcs.push_back({guard, target.value_or(0)});
      automaton.origins.push_back(
          static_cast<std::uint8_t>(std::min<std::ptrdiff_t>(&arc - state.arcs.data(), 255)));
      covered = covered == kFalse ? guard : logic.either(covered, guard);
      scope_.enforce(kArcLimit, std::max(++arcs_, scope_.repeats()), arc.target);
      scope_.enforce(kGateLimit, logic.nodes() - logic.variables(), arc.target);
    }
  }
  return covered;
}

// For the arc that is added next.
void Behaviour::add_assignments(const ArcSyntax& arc) {
  const auto place = static_cast<std::uint32_t>(symbols_.network.automata[automaton_].arcs.size());
  const std::size_t mark = lowerer_.checks().mark();
  const std::size_t before = scope_.faults();
  extended::ArcData result;
  std::map<std::uint32_t, Literal> assigned;
  for (const AssignmentSyntax& assignment : arc.assignments) {
    for (Loop loop(scope_, assignment.binders, kAssignmentLimit); scope_.faults() == before && loop.next();)
      lowerer_.assign(assignment, assigned, result.assignments);
  }
  result.checks = lowerer_.checks().take(mark);
  if (!result.assignments.empty() || !result.checks.empty()) data().arcs[place] = std::move(result);
}

}  // namespace lockstep::csm
