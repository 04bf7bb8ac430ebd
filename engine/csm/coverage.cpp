#include "engine/csm/coverage.hpp"

#include "engine/model/unreached.hpp"

namespace lockstep::csm {
namespace {

// A leap of n steps leaves its arc's source, and goes on as a leap of n - 1 steps from the target.
void retrace_leaps(const Lane& lane, Coverage::Marks& marks) {
  const auto retrace = [&](std::uint32_t local, bool upwards) {
    for (std::uint32_t arc = lane.first_arcs[local]; arc < lane.first_arcs[local + 1]; ++arc) {
      const std::uint32_t target = lane.arcs[arc].target;
      const std::uint32_t steps = marks.leapt[arc];
      if (steps != 0) marks.met[local] = true;
      if (steps < 2 || target == local || (target > local) != upwards) continue;
      Coverage::Marks::leap(marks.leapt.data(), lane.first_arcs[target] + arc - lane.first_arcs[local],
                            steps - 1);
    }
  };
  const auto count = static_cast<std::uint32_t>(lane.locals.size());
  for (std::uint32_t local = 0; local < count; ++local) retrace(local, true);
  for (std::uint32_t local = count; local-- > 0;) retrace(local, false);
}

}  // namespace

Coverage::Coverage(const Tables& tables) {
  for (const Lane& lane : tables.lanes) {
    marks_.push_back({std::vector<std::atomic<bool>>(lane.locals.size()),
                      std::vector<std::atomic<std::uint32_t>>(lane.arcs.size())});
  }
}

std::vector<std::string> Coverage::unreached(const Network& network, const Tables& tables) {
  for (std::size_t i = 0; i < marks_.size(); ++i) retrace_leaps(tables.lanes[i], marks_[i]);
  return unreached_states(network,
                          [&](std::size_t i, std::uint32_t local) { return marks_[i].met[local].load(); });
}

std::vector<Word> Coverage::met(const Tables& tables) {
  std::vector<Word> bits;
  for (std::size_t i = 0, at = 0; i < marks_.size(); ++i) {
    retrace_leaps(tables.lanes[i], marks_[i]);
    for (const std::atomic<bool>& mark : marks_[i].met) {
      if (at % 64 == 0) bits.push_back(0);
      bits.back() |= Word{mark.load()} << at++ % 64;
    }
  }
  return bits;
}

void Coverage::add(Words met) {
  std::size_t at = 0;
  for (Marks& marks : marks_) {
    for (std::atomic<bool>& mark : marks.met) {
      if ((met[at / 64] >> at % 64 & 1) != 0) mark = true;
      ++at;
    }
  }
}

std::vector<std::string> unreached_states(const Network& network, const TransitionSystem::Occurs& occurs) {
  std::vector<std::string> warnings;
  for (std::size_t i = 0; i < network.automata.size(); ++i) {
    const Automaton& automaton = network.automata[i];
    if (automaton.families.empty()) continue;
    warn_of_unreached(
        automaton.name, automaton.states.size(), [&](std::uint32_t local) { return occurs(i, local); },
        [&](std::uint32_t local) { return automaton.state_name(local); }, warnings);
  }
  return warnings;
}

}  // namespace lockstep::csm
