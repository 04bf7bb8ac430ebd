#include "frontend/csm/completeness.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/logic/satisfy.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::csm {

std::vector<const extended::Integer*> Completeness::integers_in(std::span<const Literal> variables) const {
  std::vector<const extended::Integer*> found;
  for (const Literal variable : variables) {
    const extended::Integer* const integer = symbols_.integer_of(variable);
    if (integer != nullptr && (found.empty() || found.back() != integer)) found.push_back(integer);
  }
  return found;
}

// A long valuation is given without its false signals.
std::string Completeness::in_words(const Literals& valuation) const {
  constexpr std::size_t kMostListed = 24;
  const auto is_signal = [&](Literal literal) { return symbols_.integer_of(literal) == nullptr; };
  const bool brief = static_cast<std::size_t>(std::ranges::count_if(valuation, is_signal)) > kMostListed;
  std::vector<std::string> parts;
  for (const Literal literal : valuation) {
    if (is_signal(literal) && !(brief && literal.negated()))
      parts.push_back((literal.negated() ? "!" : "") +
                      symbols_.network.wires[symbols_.wire_of(literal)].name);
  }
  const std::set<Literal> facts(valuation.begin(), valuation.end());
  for (const extended::Integer* const integer : integers_in(valuation)) {
    std::int64_t value = integer->value.lowest;
    for (std::size_t bit = 0; bit < integer->value.bits.size(); ++bit)
      value += facts.contains(integer->value.bits[bit]) ? std::int64_t{1} << bit : 0;
    parts.push_back(fmt::format("{} == {}", integer->name, value));
  }
  if (parts.empty()) return "all that they read is false";
  return fmt::format("`{}`{}", fmt::join(parts, " & "), brief ? " and all else that they read is false" : "");
}

bool Completeness::require(const State& state) {
  constexpr std::uint64_t kStepsPerGate = 100;
  if (valid_.contains(state.covered.code)) return true;
  if (waits_) {
    scope_.make_room(waiting_);
    waiting_.push_back(state);
    return true;
  }
  Aig& logic = symbols_.network.logic;
  Literals gap{!state.covered};
  std::ranges::copy(symbols_.data.assumptions, std::back_inserter(gap));
  for (const extended::Integer* const integer : integers_in(support(logic, gap)))
    gap.push_back(bits::at_most(logic, integer->value.bits, integer->value.highest - integer->value.lowest));
  scope_.spend(kStepsPerGate * logic.cone(gap).size());
  const std::optional<Literals> valuation = satisfy(logic, gap, scope_.halt());
  if (!valuation) {
    valid_.insert(state.covered.code);
    scope_.check_steps(*state.head);
    return true;
  }
  const Automaton& automaton = symbols_.network.automata[state.automaton];
  const std::string reason = state.covered == kFalse
                                 ? "it has no arc that can be taken"
                                 : "none of its guards is true when " + in_words(*valuation);
  scope_.error(*state.head,
               fmt::format("the state {} of {} is incomplete: {}; add an arc with `otherwise`",
                           quote(automaton.state_name(state.local)), quote(automaton.name), reason));
  return false;
}

void Completeness::finish() {
  waits_ = false;
  for (const State& state : waiting_) {
    if (!scope_.has_error(*state.head)) require(state);
  }
}

}  // namespace lockstep::csm
