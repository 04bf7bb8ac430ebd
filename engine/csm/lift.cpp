#include "engine/csm/lift.hpp"

#include <map>

#include "engine/csm/step_judge.hpp"
#include "engine/tuning.hpp"

namespace lockstep::csm {
namespace {

class Lifter {
 public:
  Lifter(const Network& whole, const Reduction& reduction, const Network& reduced, const Halt& halt)
      : whole_(whole),
        reduction_(reduction),
        halt_(halt),
        layout_(whole),
        reduced_layout_(reduced),
        judge_(whole, layout_),
        reduced_judge_(reduced, reduced_layout_) {}

  [[nodiscard]] std::size_t reduced_words() const { return words_for(reduced_layout_.bits); }

  // Moves `state`, for which `from` stands, to one for which `to` does.
  void step(State& state, const Word* from, const Word* to) {
    const std::optional<WireSet> inputs = reduced_judge_.find_inputs(from, to, halt_);
    if (!inputs) throw std::logic_error("a step of a trace is not a step of the reduced network");
    std::vector<Literal> guards;
    for (std::size_t i = 0; i < whole_.automata.size(); ++i) {
      for (const Arc& arc : arcs_of(i, state)) guards.push_back(arc.guard);
    }
    guards = judge_.in_state(guards, state.data(), &*inputs);

    std::size_t guard = 0;
    for (std::size_t i = 0, member = 0; i < whole_.automata.size(); ++i) {
      const bool kept = member < reduction_.members.size() && reduction_.members[member].automaton == i;
      std::optional<std::uint32_t> target;
      for (const Arc& arc : arcs_of(i, state)) {
        if (guards[guard++] != kTrue || target) continue;
        if (!kept ||
            reduction_.members[member].block_of(arc.target) == reduced_layout_.fields[member].get(to))
          target = arc.target;
      }
      if (!target) throw std::logic_error("the whole network cannot follow a step of the reduced one");
      layout_.fields[i].set(state.data(), *target);
      member += kept ? 1 : 0;
    }
  }

 private:
  [[nodiscard]] std::span<const Arc> arcs_of(std::size_t automaton, const State& state) const {
    return whole_.automata[automaton].arcs_of(layout_.fields[automaton].get(state.data()));
  }

  const Network& whole_;
  const Reduction& reduction_;
  const Halt& halt_;
  Layout layout_;
  Layout reduced_layout_;
  StepJudge judge_;
  StepJudge reduced_judge_;
};

}  // namespace

Path lift_path(const Network& whole, const Reduction& reduction, const Network& reduced, const Path& path,
               State start, const Halt& halt) {
  Lifter lifter(whole, reduction, reduced, halt);
  const std::size_t words = lifter.reduced_words();
  const std::size_t length = path.states.size() / words;
  State& state = start;
  Path lifted;
  std::map<State, std::size_t> rounds;  // the states in which the loop has begun, and their steps
  for (std::size_t at = 0, step = 0;; ++step) {
    halt.poll();
    if (at == path.loop) {
      const auto [round, fresh] = rounds.try_emplace(state, step);
      if (!fresh) return {std::move(lifted.states), round->second};
      if (step > length + threshold::kLongestLiftedLoop) {
        throw Halted(Limit::capacity,
                     "its loop is very long, because of automata that have no influence on the property");
      }
    }
    halt.make_room(lifted.states, state.size());
    lifted.states.insert(lifted.states.end(), state.begin(), state.end());
    const std::optional<std::size_t> next = at + 1 < length ? at + 1 : path.loop;
    if (!next) return lifted;
    lifter.step(state, &path.states[at * words], &path.states[*next * words]);
    at = *next;
  }
}

}  // namespace lockstep::csm
