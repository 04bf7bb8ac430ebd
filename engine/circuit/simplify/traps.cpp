#include "engine/circuit/simplify/traps.hpp"

#include "engine/tuning.hpp"

namespace lockstep::circuit {

// Three-valued simulation, with one candidate to each bit of a word. All that is known of a state is the
// candidate, and the latches whose next value is constant, since the state follows a step.
Literals trap_avoidance(const Aig& logic, const Machine& machine, Literal goal, const Halt& halt) {
  const Tape tape(logic, machine.now(), machine.next(), {&goal, 1});
  const std::size_t candidates =
      std::min(2 * machine.latches.size(), 64 * threshold::kTrapWork / tape.nodes());
  const std::size_t first_code = 2 * Tape::kFirstBit;
  Literals avoidance;
  std::vector<Word> sure;  // by literal
  for (std::size_t first = 0; first < candidates; first += 64) {
    halt.poll();
    const std::size_t count = std::min<std::size_t>(64, candidates - first);
    sure.assign(2 * std::size_t{tape.nodes()}, 0);
    sure[kTrue.code] = ~Word{0};
    for (std::size_t i = 0; i < tape.outputs.size(); ++i) {
      if (tape.outputs[i].is_constant())
        sure[first_code + 2 * i + (tape.outputs[i] == kFalse ? 1 : 0)] = ~Word{0};
    }
    for (std::size_t i = 0; i < count; ++i) sure[first_code + first + i] |= Word{1} << i;
    for (std::size_t node = tape.first_gate(); const auto& [left, right] : tape.gates) {
      sure[2 * node] = sure[left.code] & sure[right.code];
      sure[2 * node++ + 1] = sure[(!left).code] | sure[(!right).code];
    }
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t latch = (first + i) / 2;
      const bool negated = (first + i) % 2 != 0;
      const Word trapped = sure[(tape.outputs[latch] ^ negated).code] & sure[(!tape.constraints[0]).code];
      if (bit_of(&trapped, i)) avoidance.push_back(!(machine.latches[latch].next ^ negated));
    }
  }
  return avoidance;
}

}  // namespace lockstep::circuit
