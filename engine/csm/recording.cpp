#include "engine/csm/recording.hpp"

#include <map>
#include <set>

#include "engine/logic/structure.hpp"
#include "engine/model/ear_filter.hpp"

namespace lockstep::csm {
namespace {

class EmitSets {
 public:
  explicit EmitSets(Network& network) : sets_(network.emit_sets) {
    for (std::uint32_t i = 0; i < sets_.size(); ++i) numbers_.emplace(sets_[i], i);
  }

  std::uint32_t number_of(std::vector<std::uint32_t> wires) {
    std::ranges::sort(wires);
    const auto [entry, fresh] = numbers_.try_emplace(wires, sets_.size());
    if (fresh) sets_.push_back(std::move(wires));
    return entry->second;
  }

 private:
  std::vector<std::vector<std::uint32_t>>& sets_;
  std::map<std::vector<std::uint32_t>, std::uint32_t> numbers_;
};

// A guard cannot ask for another automaton's local state, so those that the conditions name become signals.
Network with_recorders(Network network, std::span<const Literal> conditions) {
  EmitSets emit_sets(network);
  for (const Literal variable : support(network.logic, conditions)) {
    const std::uint32_t number = network.logic.number_of(variable.node());
    Wire& wire = network.wires[number];
    if (wire.kind != Wire::Kind::within) continue;
    wire.kind = Wire::Kind::signal;
    for (std::uint32_t local = wire.first; local <= wire.last; ++local) {
      std::uint32_t& emits = network.automata[wire.automaton].states[local].emits;
      std::vector<std::uint32_t> wires = network.emit_sets[emits];
      wires.push_back(number);
      emits = emit_sets.number_of(std::move(wires));
    }
  }
  const std::uint32_t silent = emit_sets.number_of({});
  for (const Literal condition : conditions) {
    network.logic.add_variable();
    network.wires.push_back(
        {Wire::Kind::within, "recorded", static_cast<std::uint32_t>(network.automata.size()), 1, 1});
    network.automata.push_back({"recorded",
                                0,
                                {{silent, 0}, {silent, 2}},
                                {{!condition, 0}, {condition, 1}, {!condition, 0}, {condition, 1}},
                                {{"No", 0, 1, 0, false, {}}, {"Yes", 1, 1, 0, false, {}}}});
  }
  return network;
}

// A forced step with ears kept is one with ears dropped too, so runs are left to the inner stepper.
class EarDroppingStepper final : public Stepper {
 public:
  EarDroppingStepper(std::unique_ptr<Stepper> inner, std::size_t own_bits)
      : Stepper(inner->words(), Ears::drop), inner_(std::move(inner)), own_bits_(own_bits) {}

  void initial_states(Successors& out) override { inner_->initial_states(out); }
  void label(Words states, Labels* out) override { inner_->label(states, out); }
  void advance(std::span<Word> states, Visibility visibility, Run* out) override {
    inner_->advance(states, visibility, out);
  }

  void expand(Words roots, Successors& out) override {
    EarFilter::expand(roots, own_bits_, out, [&](Words root, Successors& all) { inner_->expand(root, all); });
  }

 private:
  std::unique_ptr<Stepper> inner_;
  std::size_t own_bits_;
};

class RecordingProgram final : public Program {
 public:
  RecordingProgram(std::unique_ptr<Program> inner, std::size_t own_bits)
      : inner_(std::move(inner)), own_bits_(own_bits) {}

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& halt) const override {
    std::unique_ptr<Stepper> inner = inner_->stepper(Ears::keep, halt);
    return ears == Ears::keep ? std::move(inner)
                              : std::make_unique<EarDroppingStepper>(std::move(inner), own_bits_);
  }

  [[nodiscard]] bool finds_ears() const override { return false; }

 private:
  std::unique_ptr<Program> inner_;
  std::size_t own_bits_;
};

}  // namespace

RecordingSystem::RecordingSystem(std::shared_ptr<const NetworkSystem> whole,
                                 std::span<const Literal> conditions)
    : NetworkSystem(with_recorders(whole->network, conditions)), whole_(std::move(whole)) {}

Literal RecordingSystem::recorded(std::size_t condition) const {
  return network.logic.variable(static_cast<std::uint32_t>(whole_->network.wires.size() + condition));
}

std::unique_ptr<Program> RecordingSystem::compile(std::span<const Formula> labels, const Halt& halt) const {
  return std::make_unique<RecordingProgram>(NetworkSystem::compile(labels, halt), whole_->bits());
}

// The recorders have their say in which inputs are found.
Trace RecordingSystem::describe(const Path& path, const Framing& framing, const Halt& halt) const {
  const Trace full = NetworkSystem::describe(path, framing, halt);
  std::set<std::string_view> added;
  for (const Wire& wire : whole_->network.wires) {
    if (wire.kind == Wire::Kind::within) added.insert(wire.name);
  }
  const std::size_t automata = whole_->network.automata.size();
  Trace trace;
  trace.variables.assign(full.variables.begin(),
                         full.variables.begin() + static_cast<std::ptrdiff_t>(automata));
  trace.defines = full.defines;
  trace.loop = full.loop;
  const auto copy = [&](Texts texts) {
    std::vector<Text> own;
    for (const Text text : texts) {
      if (!added.contains(full[text])) own.push_back(trace.intern(full[text]));
    }
    return own;
  };
  for (const Trace::Step& step : full.steps) {
    halt.poll();
    trace.append({copy(step.values().first(automata)), copy(step.signals()), copy(step.inputs()),
                  copy(step.defines())});
  }
  return trace;
}

GateSystem RecordingSystem::gates(std::span<const Atom> atoms, const Halt& halt) const {
  GateSystem all = NetworkSystem::gates(atoms, halt);
  all.flags = network.automata.size() - whole_->network.automata.size();
  all.may_leave = all.changes();
  return all;
}

bool reads_inputs(const Network& network, Literal condition) {
  return std::ranges::any_of(support(network.logic, {&condition, 1}), [&](Literal variable) {
    return network.wires[network.logic.number_of(variable.node())].kind == Wire::Kind::input;
  });
}

}  // namespace lockstep::csm
