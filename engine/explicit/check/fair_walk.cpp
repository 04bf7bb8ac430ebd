#include "engine/explicit/check/fair_walk.hpp"

#include <algorithm>
#include <unordered_map>

#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep {

bool walks_show_fair_paths(const TransitionSystem& system, std::span<const Formula> constraints,
                           std::span<const Formula> premises, Ears ears, const Halt& halt) {
  constexpr std::size_t kMostChoices = 256;
  std::vector<Formula> formulas(constraints.begin(), constraints.end());
  formulas.insert(formulas.end(), premises.begin(), premises.end());
  if (formulas.size() > kMaxLabels) return false;
  const std::unique_ptr<Program> program = system.compile(formulas, halt);
  const std::unique_ptr<Stepper> stepper = program->stepper(ears, halt);
  const std::size_t words = system.words();
  const State start = initial_states(*stepper, 2);
  if (start.size() != words) return false;

  Word draws = 0;
  Labels unconfirmed = low_bits(formulas.size());
  for (std::size_t walk = 0; walk < threshold::kFairWalks; ++walk) {
    std::unordered_map<State, std::size_t, VectorHash> first_visit;
    std::vector<std::size_t> last_met(constraints.size());  // steps count from 1
    Labels met = 0;
    State state = start;
    for (std::size_t step = 1; step <= threshold::kFairWalkSteps / words; ++step) {
      halt.poll();
      const std::size_t since = first_visit.try_emplace(state, step).first->second;
      if (since != step && std::ranges::all_of(last_met, [&](std::size_t last) { return last >= since; })) {
        unconfirmed &= ~met;
        if (unconfirmed == 0) return true;
      }
      const Labels labels = labels_of(*stepper, state.data());
      met |= labels;
      for (std::size_t i = 0; i < last_met.size(); ++i) {
        if ((labels >> i & 1) != 0) last_met[i] = step;
      }
      const std::vector<Word> successors = successors_of(*stepper, state.data(), kMostChoices);
      if (successors.empty()) break;
      ++draws;
      const std::size_t choice = hash_bytes(&draws, sizeof draws) % (successors.size() / words);
      copy_state(state.data(), &successors[choice * words], words);
    }
  }
  return false;
}

}  // namespace lockstep
