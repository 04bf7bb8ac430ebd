#include "engine/extended/unfolded_system.hpp"

#include <fmt/core.h>

#include <charconv>
#include <set>
#include <utility>

#include "engine/circuit/trace/describe.hpp"
#include "engine/circuit/trace/reader.hpp"
#include "engine/csm/coverage.hpp"
#include "engine/logic/cone.hpp"
#include "storage/hash.hpp"

namespace lockstep::extended {
namespace {

// The number in `L[17]`, which names a local state, or in `17`, which names an input wire.
std::uint32_t number_in(std::string_view name) {
  std::uint32_t number = 0;
  std::from_chars(name.data() + (name.starts_with("L[") ? 2 : 0), name.data() + name.size(), number);
  return number;
}

class UnfoldedProgram final : public ForwardingProgram {
 public:
  UnfoldedProgram(std::unique_ptr<Program> inner, const csm::Network& control,
                  std::span<const Unfolding::Locals> automata)
      : ForwardingProgram(std::move(inner)), control_(control), automata_(automata) {}

  // A control state is met if any of its local states is.
  [[nodiscard]] std::vector<std::string> unreached() const override {
    if (automata_.empty()) return {};
    const std::vector<Word> bits = parts_met();
    std::vector<std::vector<bool>> met;
    for (std::size_t at = 0; const Unfolding::Locals& locals : automata_) {
      met.emplace_back(control_.automata[met.size()].states.size());
      for (const Word latches : locals.latches) {
        if (bit_of(bits.data(), at++)) met.back()[latches & low_bits(locals.control_bits)] = true;
      }
    }
    return csm::unreached_states(control_,
                                 [&](std::size_t i, std::uint32_t state) -> bool { return met[i][state]; });
  }

 private:
  const csm::Network& control_;
  std::span<const Unfolding::Locals> automata_;
};

}  // namespace

// Saved states are numbers of local states, so they mean something only under the same unfolding.
std::uint64_t UnfoldedSystem::variant() const {
  std::vector<Word> parts{inner->variant()};
  for (const Unfolding::Locals& locals : unfolding_.automata)
    parts.push_back(hash_bytes(locals.latches.data(), locals.latches.size() * sizeof(Word)));
  return hash_bytes(parts.data(), parts.size() * sizeof(Word));
}

bool UnfoldedSystem::refines(const TransitionSystem& other) const {
  const auto* const unfolded = dynamic_cast<const UnfoldedSystem*>(&other);
  return unfolded != nullptr && inner->refines(*unfolded->inner);
}

std::unique_ptr<Program> UnfoldedSystem::compile(std::span<const Formula> labels, const Halt& halt) const {
  return std::make_unique<UnfoldedProgram>(
      inner->compile(labels, halt), source_.network,
      std::span(unfolding_.automata).first(is_whole_ ? unfolding_.automata.size() : 0));
}

Trace UnfoldedSystem::describe(const Path& path, const Framing& framing, const Halt& halt) const {
  if (framing.parent == nullptr) return folded(inner->describe(path, {}, halt), halt);
  const Trace parent = unfolded_state(*framing.parent, framing.from);
  return folded(inner->describe(path, {nullptr, false, &parent, 0}, halt), halt);
}

// One step of a trace of the model, as the network would describe its state.
Trace UnfoldedSystem::unfolded_state(const Trace& trace, std::size_t step) const {
  const Translation& translation = source_.translation;
  const Literals facts = circuit::TraceReader(translation.circuit, trace).state_facts(step);
  const std::set<Literal> known(facts.begin(), facts.end());
  Trace result;
  Trace::Draft draft;
  for (std::size_t i = 0; i < unfolding_.automata.size(); ++i) {
    Word latches = 0;
    for (std::uint32_t latch = translation.first_latches[i + 1]; latch-- > translation.first_latches[i];)
      latches = 2 * latches + known.count(translation.circuit.latches[latch].now);
    const std::vector<Word>& locals = unfolding_.automata[i].latches;
    result.variables.push_back(source_.network.automata[i].name);
    draft.values.push_back(
        result.intern(fmt::format("L[{}]", std::ranges::find(locals, latches) - locals.begin())));
  }
  result.append(draft);
  return result;
}

// The wires give the inputs, and those and the latches give all else that a trace shows.
Trace UnfoldedSystem::folded(const Trace& trace, const Halt& halt) const {
  const Translation& translation = source_.translation;
  const circuit::Circuit& circuit = translation.circuit;
  const Literals shown = circuit::shown_literals(circuit);
  circuit::BitTrace run{joined(each(circuit.latches, &circuit::Latch::now), shown), {}, trace.loop};
  halt.require_room(trace.steps.size() * run.words() * sizeof(Word));
  run.rows.resize(trace.steps.size() * run.words());

  const Cone of_wires(unfolding_.logic, unfolding_.inputs);
  const Cone of_inputs(circuit.logic, shown);
  std::vector<bool> variables(unfolding_.logic.nodes());  // by node
  std::vector<Word> values;
  const auto evaluate = [&](const Cone& cone) {
    cone.evaluate(values, [&](std::size_t v) { return Word{variables[cone.variables[v].node()]}; });
  };
  const auto root = [&](const Cone& cone, std::size_t i) {
    return (Cone::value(values, cone.roots[i]) & 1) != 0;
  };
  for (std::size_t at = 0; at < trace.steps.size(); ++at) {
    halt.poll();
    Word* const row = &run.rows[at * run.words()];
    for (std::size_t i = 0; i < unfolding_.automata.size(); ++i) {
      Word latches = unfolding_.automata[i].latches[number_in(trace[trace.steps[at].values()[i]])];
      for (std::uint32_t latch = translation.first_latches[i]; latch < translation.first_latches[i + 1];
           ++latch) {
        const bool value = (std::exchange(latches, latches >> 1) & 1) != 0;
        variables[circuit.latches[latch].now.node()] = value;
        set_bit(row, latch, value);
      }
    }
    for (const Literal input : circuit.inputs) variables[input.node()] = false;
    for (const Text wire : trace.steps[at].inputs()) variables[number_in(trace[wire])] = true;
    evaluate(of_wires);
    for (std::size_t i = 0; i < circuit.inputs.size(); ++i)
      variables[circuit.inputs[i].node()] = root(of_wires, i);
    evaluate(of_inputs);
    for (std::size_t i = 0; i < shown.size(); ++i)
      set_bit(row, circuit.latches.size() + i, root(of_inputs, i));
  }
  return circuit::describe_run(circuit, run, false, halt);
}

}  // namespace lockstep::extended
