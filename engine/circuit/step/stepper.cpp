#include "engine/circuit/step/stepper.hpp"

#include <deque>

#include "engine/circuit/step/branching.hpp"
#include "engine/circuit/step/coverage.hpp"
#include "engine/circuit/step/leaper.hpp"
#include "engine/circuit/step/probe.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/satisfy.hpp"
#include "engine/logic/structure.hpp"
#include "engine/model/ear_filter.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

class MachineProgram final : public Program {
 public:
  MachineProgram(SharedCircuit& shared, const Machine& machine, std::size_t recorders,
                 std::span<const Formula> formulas)
      : start(shared.circuit.logic, {}, machine.now(), machine.start),
        step(shared.circuit.logic, machine.now(), machine.next(), joined(machine.step(), machine.focus)),
        idles(!machine.focus.empty()),
        forks(fork_test(shared.circuit.logic, machine)),
        counters(shared.circuit, machine),
        coverage(shared.circuit, machine),
        own_bits(machine.latches.size() - recorders),
        shared_(shared),
        machine_(machine) {
    compile_labels(formulas);
    compile_faults();
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& halt) const override;

  // With recorders, an ear is no loop.
  [[nodiscard]] bool finds_ears() const override { return own_bits == machine_.latches.size(); }

  [[nodiscard]] std::vector<std::string> unreached() const override { return coverage.unreached(); }
  [[nodiscard]] std::vector<Word> parts_met() const override { return coverage.met(); }
  void add_parts_met(Words met) const override { coverage.add(met); }

  [[nodiscard]] Statistics& statistics() const { return shared_.statistics; }

  [[noreturn]] void report_fault(const Word* state, const Halt& halt) const {
    const std::lock_guard lock(shared_.mutex);
    Literals goals = machine_.step();
    for (std::size_t i = 0; i < machine_.latches.size(); ++i)
      goals.push_back(machine_.latches[i].now ^ !bit_of(state, i));
    for (const Fault& fault : machine_.faults) {
      if (satisfy(shared_.circuit.logic, joined(goals, {&fault.when, 1}), &halt))
        throw ModelFault(fault.message);
    }
    throw std::logic_error("a fault was detected but not found again");
  }

  Relation start;
  Relation step;
  bool idles;  // a state with no successor gets an ear
  Tape forks;
  Tape labels;  // its row is a state, then the answers of `label_probes`
  std::vector<Probe> label_probes;
  std::vector<Probe> fault_probes;
  Counters counters;
  mutable Coverage coverage;
  std::size_t own_bits;

 private:
  void compile_labels(std::span<const Formula> formulas) {
    Aig& logic = shared_.circuit.logic;
    Literals values;
    for (const Formula& formula : formulas) values.push_back(lower(formula, logic));
    Literals row = padded(machine_.now());
    for (const Literal variable : support(logic, values)) {
      const auto goal = shared_.goals().find(variable);
      if (goal == shared_.goals().end()) continue;
      row.push_back(variable);
      label_probes.emplace_back(logic, machine_, goal->second);
    }
    labels = Tape(logic, row, values, {});
    if (std::ranges::any_of(labels.gates, [](Tape::Gate gate) { return gate.left == Tape::kUnknown; })) {
      throw std::logic_error("a label reads a variable that is not part of the state");
    }
  }

  // Faults that share no input are looked for apart, so that their inputs are not tried in combination.
  void compile_faults() {
    Aig& logic = shared_.circuit.logic;
    const InputPartition partition(logic, joined(machine_.mistakes(), machine_.step()), machine_.now());
    std::map<std::uint32_t, Literal> goals;
    for (const Literal when : machine_.mistakes()) {
      Literal& goal = goals[partition.part_of(when) % threshold::kMostFaultProbes];
      goal = logic.either(goal, when);
    }
    for (const auto& [part, goal] : goals) fault_probes.emplace_back(logic, machine_, goal);
  }

  SharedCircuit& shared_;
  const Machine& machine_;
};

// `advance` has an enumerator of its own, since it is called while `expand` hands over successors.
class MachineStepper final : public Stepper {
 public:
  MachineStepper(const MachineProgram& program, Ears ears, const Halt& halt)
      : Stepper(program.step.answer_words(), ears),
        program_(program),
        halt_(halt),
        successors_(program.step, Enumerator::kAll, halt),
        branches_(program.step, 2, halt),
        leaper_(program.counters, branches_, words()) {
    for (const Probe& probe : program.label_probes) label_probers_.emplace_back(probe, halt);
    for (const Probe& probe : program.fault_probes) fault_probers_.emplace_back(probe, halt);
  }

  ~MachineStepper() override {
    successors_.report(program_.statistics());
    program_.statistics().add(Technique::leap, leaps_);
  }

  void initial_states(Successors& out) override {
    Enumerator(program_.start, Enumerator::kAll, halt_).list(out);
  }

  void expand(Words roots, Successors& out) override {
    check_faults(roots);
    program_.coverage.meet(roots, words());
    const bool has_recorders = program_.own_bits < program_.step.ternary.outputs.size();
    if (ears() == Ears::keep || !has_recorders) return successors_.expand(roots, program_.idles, out);
    EarFilter::expand(roots, program_.own_bits, out,
                      [&](Words root, Successors& all) { successors_.expand(root, program_.idles, all); });
  }

  void label(Words states, Labels* out) override {
    const std::size_t count = states.size() / words();
    if (program_.labels.outputs.empty()) return void(std::fill_n(out, count, 0));
    if (label_probers_.empty()) return simulator_.evaluate(program_.labels, states, out);
    const std::size_t width = program_.labels.words;
    rows_.assign(count * width, 0);
    for (std::size_t i = 0; i < count; ++i) copy_state(&rows_[i * width], &states[i * words()], words());
    for (std::size_t probe = 0; probe < label_probers_.size(); ++probe) {
      for (const std::size_t i : label_probers_[probe].find(states))
        set_bit(&rows_[i * width + words()], probe);
    }
    simulator_.evaluate(program_.labels, rows_, out);
  }

  // A step that is forced with ears kept is forced with ears dropped. A state that has an ear and one other
  // successor is left where it is.
  void advance(std::span<Word> states, Visibility visibility, Run* out) override {
    std::fill_n(out, states.size() / words(), Run{});
    find_forced_steps(states);
    program_.coverage.meet(from_, words());
    const std::size_t count = places_.size();
    labels_.resize(2 * count);
    label(from_, labels_.data());
    label(to_, labels_.data() + count);
    leaper_.clear();
    for (std::size_t i = 0; i < count; ++i) {
      if ((labels_[i] & visibility.pinned) != 0 ||
          ((labels_[i] ^ labels_[count + i]) & visibility.visible) != 0)
        continue;
      copy_state(&states[places_[i] * words()], &to_[i * words()], words());
      out[places_[i]] = {1, true};
      if (!program_.counters.fields.empty())
        leaper_.add(&from_[i * words()], &states[places_[i] * words()], out[places_[i]]);
    }
    leaps_ += leaper_.leap();
  }

 private:
  // Fills `from_`, `to_` and `places_` for the states whose only successor is another state. Two answers in
  // any group show that a state branches, so its successors are never combined.
  void find_forced_steps(Words states) {
    forks_.resize(states.size() / words());
    simulator_.evaluate(program_.forks, states, forks_.data());
    places_.clear();
    from_.clear();
    for (std::size_t i = 0; i < forks_.size(); ++i) {
      if (forks_[i] != 0) continue;
      places_.push_back(i);
      std::copy_n(&states[i * words()], words(), std::back_inserter(from_));
    }
    check_faults(from_);
    counts_.resize(places_.size());
    to_.resize(from_.size());
    branches_.sample(from_, counts_.data(), to_.data());

    std::size_t kept = 0;
    for (std::size_t i = 0; i < counts_.size(); ++i) {
      if (counts_[i] != 1 || same_state(&from_[i * words()], &to_[i * words()], words())) continue;
      copy_state(&from_[kept * words()], &from_[i * words()], words());
      copy_state(&to_[kept * words()], &to_[i * words()], words());
      places_[kept++] = places_[i];
    }
    places_.resize(kept);
    from_.resize(kept * words());
    to_.resize(kept * words());
  }

  void check_faults(Words states) {
    for (Prober& prober : fault_probers_) {
      for (const std::size_t i : prober.find(states)) program_.report_fault(&states[i * words()], halt_);
    }
  }

  const MachineProgram& program_;
  const Halt& halt_;
  Enumerator successors_;
  std::deque<Prober> fault_probers_;

  Simulator simulator_;
  std::deque<Prober> label_probers_;
  std::vector<Word> rows_;

  Enumerator branches_;
  Leaper leaper_;
  std::uint64_t leaps_ = 0;
  std::vector<std::uint8_t> counts_;
  std::vector<Word> forks_;
  std::vector<std::size_t> places_;
  std::vector<Word> from_;
  std::vector<Word> to_;
  std::vector<Labels> labels_;
};

std::unique_ptr<Stepper> MachineProgram::stepper(Ears ears, const Halt& halt) const {
  return std::make_unique<MachineStepper>(*this, ears, halt);
}

}  // namespace

std::unique_ptr<Program> compile_machine(SharedCircuit& shared, const Machine& machine, std::size_t recorders,
                                         std::span<const Formula> labels) {
  return std::make_unique<MachineProgram>(shared, machine, recorders, labels);
}

}  // namespace lockstep::circuit
