#include "frontend/csm/behaviour.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "engine/logic/satisfy.hpp"

namespace lockstep::csm {
namespace {

// A long valuation is given by its true signals alone.
std::string valuation_in_words(const Symbols& symbols, const std::vector<Literal>& valuation) {
  constexpr std::size_t kMostListed = 24;
  const bool brief = valuation.size() > kMostListed;
  std::string text;
  for (const Literal literal : valuation) {
    if (brief && literal.negated()) continue;
    text.append(text.empty() ? "" : " & ").append(literal.negated() ? "!" : "");
    text += symbols.network.wires[symbols.wire_of(literal)].name;
  }
  if (!brief) return "`" + text + "`";
  return text.empty() ? "all that they read is false" : "`" + text + "` and all else that they read is false";
}

}  // namespace

Behaviour::Behaviour(Symbols& symbols, Lowerer& lowerer, Scope& scope)
    : symbols_(symbols), lowerer_(lowerer), scope_(scope) {
  symbols_.network.emit_sets.emplace_back();  // set 0 is the empty one
}

void Behaviour::add(const Declaration& automata) {
  for (Loop loop(scope_, automata.head.operands, kAutomatonLimit); loop.next();) {
    automaton_ = *symbols_.automata.find(automata.head, loop.values());
    Automaton& automaton = symbols_.network.automata[automaton_];
    scope_.make_room(automaton.arcs, automaton.states.size() + automaton.states.size() / 16);
    state_ = 0;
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
  for (; loop.next(); ++state_) {
    automaton.states[state_] = {emit_set(state), static_cast<std::uint32_t>(automaton.arcs.size())};
    const std::size_t before = scope_.faults();
    const Literal covered = add_arcs(state, false, kFalse);
    if (covered != kTrue && scope_.faults() == before) {
      if (has_otherwise) {
        add_arcs(state, true, !covered);
      } else {
        require_complete(state, covered);
      }
    }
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
    if (condition != kTrue) {
      scope_.fault(emit.condition,
                   "this must fold to a constant: what a state emits cannot depend on signals or inputs");
    } else if (scope_.indices(emit.signal, indices_)) {
      emitted_.push_back(symbols_.wire_of(symbols_.meanings.find(emit.signal, indices_)->term.literal));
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

// Adds the arcs with a guard of their own, or the `otherwise` arcs with the guard `rest`. Returns what they
// cover.
Literal Behaviour::add_arcs(const StateSyntax& state, bool otherwise, Literal rest) {
  Aig& logic = symbols_.network.logic;
  std::vector<Arc>& arcs = symbols_.network.automata[automaton_].arcs;
  Literal covered = kFalse;
  for (const ArcSyntax& arc : state.arcs) {
    if (arc.guard.has_value() == otherwise) continue;
    const std::size_t before = scope_.faults();
    for (Loop loop(scope_, arc.binders, kRangeLimit); scope_.faults() == before && loop.next();) {
      const Literal guard = arc.guard ? lowerer_.guard(*arc.guard) : rest;
      if (guard == kFalse || scope_.faults() != before) continue;
      const std::optional<std::uint32_t> target = symbols_.local_state(automaton_, arc.target, scope_);
      scope_.make_room(arcs);
      arcs.push_back({guard, target.value_or(0)});
      covered = covered == kFalse ? guard : logic.either(covered, guard);
      scope_.enforce(kArcLimit, std::max(++arcs_, scope_.repeats()), arc.target);
      scope_.enforce(kGateLimit, logic.nodes() - logic.variables(), arc.target);
    }
  }
  return covered;
}

void Behaviour::require_complete(const StateSyntax& state, Literal covered) {
  constexpr std::uint64_t kStepsPerGate = 100;
  if (!valid_.insert(covered.code).second) return;
  const Aig& logic = symbols_.network.logic;
  const std::array gap{!covered};
  scope_.spend(kStepsPerGate * logic.cone(gap).size());
  const std::optional<std::vector<Literal>> valuation = satisfy(logic, gap, scope_.halt());
  if (!valuation) return scope_.check_steps(state.head);
  valid_.erase(covered.code);
  const Automaton& automaton = symbols_.network.automata[automaton_];
  const std::string reason =
      covered == kFalse ? "it has no arc that can be taken"
                        : "none of its guards is true when " + valuation_in_words(symbols_, *valuation);
  scope_.error(state.head, fmt::format("the state {} of {} is incomplete: {}; add an arc with `otherwise`",
                                       quote(automaton.state_name(state_)), quote(automaton.name), reason));
  scope_.fault_already_reported();
}

}  // namespace lockstep::csm
