// Single steps of a network, by its guards as they were written and not by the compiled tables.
#pragma once

#include <optional>
#include <unordered_map>

#include "engine/csm/layout.hpp"
#include "storage/halt.hpp"

namespace lockstep::csm {

using WireSet = std::vector<std::uint32_t>;  // sorted

inline bool includes(const WireSet& wires, std::uint32_t wire) {
  return std::binary_search(wires.begin(), wires.end(), wire);
}

class StepJudge {
 public:
  StepJudge(const Network& network, const Layout& layout)
      : network_(network), layout_(layout), logic_(network.logic) {}

  [[nodiscard]] WireSet emitted(const Word* state) const;

  // Inputs under which every automaton can make its move. `facts` are inputs, or their negations, that must
  // be true.
  std::optional<WireSet> find_inputs(const Word* from, const Word* to, const Halt& halt,
                                     std::span<const Literal> facts = {});

  // For each automaton, what its move asks of the inputs; a constant if `inputs` are given.
  std::vector<Literal> conditions(const Word* from, const Word* to, const WireSet* inputs);

  // Likewise, what each of `guards` asks of them in `state`.
  std::vector<Literal> in_state(std::span<const Literal> guards, const Word* state, const WireSet* inputs);

 private:
  const std::optional<WireSet>& inputs_that_meet(Literal condition, const Halt& halt);

  const Network& network_;
  const Layout& layout_;
  Aig logic_;
  std::unordered_map<std::uint32_t, std::optional<WireSet>> inputs_;
};

}  // namespace lockstep::csm
