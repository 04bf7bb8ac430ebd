#include "engine/circuit/driver.hpp"

#include <fmt/format.h>

#include "engine/circuit/step/enumerator.hpp"
#include "engine/circuit/trace/describe.hpp"
#include "engine/circuit/trace/reader.hpp"
#include "engine/circuit/trace/typed_value.hpp"
#include "engine/logic/cone.hpp"
#include "engine/logic/solver.hpp"

namespace lockstep::circuit {
namespace {

constexpr std::size_t kMostRelationsKept = 4;

// Appends the values of the bits that are set to `row`, from its next word on.
State with_settings(State row, const Settings& settings) {
  std::size_t at = 0;
  for (const std::optional<bool> bit : settings) {
    if (!bit) continue;
    if (at % 64 == 0) row.push_back(0);
    set_bit(&row.back(), at++ % 64, *bit);
  }
  return row;
}

// A relation, of which one answer is wanted at a time.
struct FirstAnswer {
  FirstAnswer(Relation compiled, const Halt& halt)
      : relation(std::move(compiled)), enumerator(relation, 1, halt) {}

  void write(Words row, Word* answer) {
    std::uint8_t count = 0;
    enumerator.sample(row, &count, answer);
    if (count == 0) throw std::logic_error("the circuit cannot take a step of the walk");
  }

  Relation relation;
  Enumerator enumerator;
};

class DrivenStepper final : public Stepper {
 public:
  DrivenStepper(Relation start, Relation step, Settings settings, Ears ears, const Halt& halt)
      : Stepper(step.answer_words(), ears),
        start_(std::move(start)),
        step_(std::move(step)),
        settings_(std::move(settings)),
        halt_(halt),
        successors_(step_, Enumerator::kAll, halt) {}

  void initial_states(Successors& out) override { Enumerator(start_, Enumerator::kAll, halt_).list(out); }

  void expand(Words roots, Successors& out) override {
    for (std::size_t at = 0; at < roots.size(); at += words())
      successors_.expand(with_settings({&roots[at], &roots[at] + words()}, settings_), false, out);
  }

  void label(Words states, Labels* out) override { std::fill_n(out, states.size() / words(), 0); }

 private:
  Relation start_;
  Relation step_;
  Settings settings_;
  const Halt& halt_;
  Enumerator successors_;
};

class MachineDriver final : public Driver {
 public:
  MachineDriver(SharedCircuit& shared, const Machine& machine, const Halt& halt)
      : shared_(shared),
        circuit_(shared.circuit),
        logic_(shared.circuit.logic),
        machine_(machine),
        halt_(halt),
        words_(words_for(machine.latches.size())) {
    for (std::size_t i = 0; i < machine.latches.size(); ++i) latch_of_[machine.latches[i].now.node()] = i;
    for (const Port& port : circuit_.input_ports) add_input(port, port.bits, false);
    declared_bits_ = bits_.size();
    add_open_variables();
  }

  [[nodiscard]] const std::vector<Input>& inputs() const override { return inputs_; }

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> names;
    for (const Port& port : circuit_.state_ports) names.push_back(port.name);
    for (const Shown& define : circuit_.defines) names.push_back(define.port.name);
    for (const Signal& signal : circuit_.signals) names.push_back(signal.name);
    for (const Port& port : circuit_.input_ports) names.push_back(port.name);
    return names;
  }

  [[nodiscard]] std::string values_of(std::size_t input) const override {
    const Port& port = *ports_[input];
    if (is_flag(port)) return "0 or 1";
    if (port.type == Port::Type::enumeration) return fmt::format("{{{}}}", fmt::join(port.names, ", "));
    if (port.type == Port::Type::integer)
      return fmt::format("{}..{}", port.lowest, value_text(port, greatest_code(input)));
    return fmt::format("{} word of {} bit{}", port.type == Port::Type::signed_word ? "a signed" : "a",
                       port.bits.size(), port.bits.size() == 1 ? "" : "s");
  }

  [[nodiscard]] std::optional<PortBits> parse(std::size_t input, std::string_view text) const override {
    std::optional<PortBits> bits = typed_value(*ports_[input], text);
    if (!bits || ports_[input]->type != Port::Type::integer) return bits;
    const PortBits most = greatest_code(input);
    if (std::lexicographical_compare(most.rbegin(), most.rend(), bits->crbegin(), bits->crend()))
      bits.reset();
    return bits;
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(const Settings& settings, Ears ears) override {
    const std::lock_guard lock(shared_.mutex);
    Literals start = machine_.start;
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      for (std::size_t bit = 0; inputs_[i].is_variable && bit < inputs_[i].bits; ++bit) {
        const std::size_t at = inputs_[i].first_bit + bit;
        if (at < settings.size() && settings[at]) start.push_back(ports_[i]->bits[bit] ^ !*settings[at]);
      }
    }
    return std::make_unique<DrivenStepper>(Relation(logic_, {}, machine_.now(), start),
                                           relation_under(settings, machine_.now(), machine_.next(), {}),
                                           settings, ears, halt_);
  }

  // Simulates 64 random steps at once, and takes the first that meets the constraints and the settings.
  [[nodiscard]] std::optional<DrawnStep> draw(const Word* state, const Settings& settings,
                                              std::mt19937_64& random) override {
    const std::lock_guard lock(shared_.mutex);
    if (!step_cone_) step_cone_.emplace(logic_, joined(joined(bits_, machine_.next()), machine_.step()));
    const auto lanes = [](bool value) { return value ? ~Word{0} : 0; };
    std::unordered_map<std::uint32_t, bool> fixed;
    for (std::size_t i = 0; i < settings.size(); ++i) {
      if (settings[i]) fixed[bits_[i].node()] = *settings[i] != bits_[i].negated();
    }
    std::vector<Word> values;
    step_cone_->evaluate(values, [&](std::size_t v) {
      const std::uint32_t node = step_cone_->variables[v].node();
      if (const auto latch = latch_of_.find(node); latch != latch_of_.end())
        return lanes(bit_of(state, latch->second));
      const auto value = fixed.find(node);
      return value != fixed.end() ? lanes(value->second) : random();
    });
    const auto root = [&](std::size_t i) { return Cone::value(values, step_cone_->roots[i]); };

    Word good = ~Word{0};
    for (std::size_t i = 0; i < settings.size(); ++i)
      good &= settings[i] ? root(i) ^ lanes(!*settings[i]) : good;
    for (std::size_t i = bits_.size() + machine_.latches.size(); i < step_cone_->roots.size(); ++i)
      good &= root(i);
    if (good == 0) return std::nullopt;
    const auto chosen = [&](std::size_t i) { return (root(i) >> std::countr_zero(good) & 1) != 0; };
    DrawnStep move{State(words_), {}};
    for (std::size_t i = 0; i < declared_bits_; ++i) move.settings.emplace_back(chosen(i));
    for (std::size_t i = 0; i < machine_.latches.size(); ++i)
      set_bit(move.target.data(), i, chosen(bits_.size() + i));
    return move;
  }

  [[nodiscard]] Trace describe(Words states, const SettingsAt& settings) override {
    const std::lock_guard lock(shared_.mutex);
    BitTrace run{joined(machine_.now(), shown_literals(circuit_)), {}, {}};
    const std::size_t last = states.size() / words_ - 1;
    run.rows.resize((last + 1) * run.words());
    for (std::size_t at = 0; at < last; ++at) {
      halt_.poll();
      const Words both = states.subspan(at * words_, 2 * words_);
      Settings inputs = settings(at);
      inputs.resize(std::min(inputs.size(), declared_bits_));  // the successor has the variables
      explainer(inputs, run.columns)
          .write(with_settings({both.begin(), both.end()}, inputs), &run.rows[at * run.words()]);
    }
    if (!resting_) resting_.emplace(Relation(logic_, machine_.now(), run.columns, {}), halt_);
    resting_->write(states.last(words_), &run.rows[last * run.words()]);
    return describe_run(circuit_, run, false, halt_);
  }

  [[nodiscard]] std::vector<Word> read(const Trace& trace,
                                       const std::function<void(const Settings&)>& visit) const override {
    const TraceReader reader(circuit_, trace);
    std::vector<Word> states(trace.steps.size() * words_);
    Settings settings(declared_bits_);
    for (std::size_t at = 0; at < trace.steps.size(); ++at) {
      halt_.poll();
      for (const Literal fact : reader.state_facts(at))
        set_bit(&states[at * words_], latch_of_.at(fact.node()), !fact.negated());
      const State inputs = reader.inputs_at(at, false);
      for (std::size_t i = 0; i < declared_bits_; ++i) settings[i] = bit_of(inputs.data(), i);
      visit(settings);
    }
    return states;
  }

 private:
  void add_input(const Port& port, const Literals& bits, bool is_variable) {
    inputs_.push_back({port.name, bits_.size(), bits.size(), is_variable});
    ports_.push_back(&port);
    bits_.insert(bits_.end(), bits.begin(), bits.end());
  }

  // Those whose next value reads a choice that no declared input makes.
  void add_open_variables() {
    const NodeSet declared = nodes_of(support(logic_, bits_));
    std::vector<bool> open(logic_.nodes());
    for (const std::uint32_t node : logic_.cone(machine_.next())) {
      open[node] = logic_.is_gate(node) ? open[logic_.left(node).node()] || open[logic_.right(node).node()]
                                        : !latch_of_.contains(node) && !declared.contains(node);
    }
    for (const Port& port : circuit_.state_ports) {
      Literals next;
      for (const Literal bit : port.bits) next.push_back(machine_.latches[latch_of_.at(bit.node())].next);
      if (std::ranges::any_of(next, [&](Literal bit) { return open[bit.node()]; }))
        add_input(port, next, true);
    }
  }

  // A port does not know where its range ends, but the step constraints do.
  [[nodiscard]] PortBits greatest_code(std::size_t input) const {
    const std::lock_guard lock(shared_.mutex);
    const auto bits = std::span(bits_).subspan(inputs_[input].first_bit, inputs_[input].bits);
    const Tape tape(logic_, {}, bits, machine_.step());
    Solver solver(tape, halt_);
    PortBits code(bits.size());
    Literals assumed;
    for (std::size_t i = bits.size(); i-- != 0;) {
      assumed.push_back(tape.outputs[i]);
      code[i] = solver.solve(assumed) == Solver::Answer::possible;
      assumed.back() = tape.outputs[i] ^ !code[i];
    }
    return code;
  }

  // A step's relation, whose row is `given` and then what `with_settings` appends.
  Relation relation_under(const Settings& settings, Literals given, const Literals& outputs,
                          const Literals& constraints) {
    Literals all = joined(machine_.step(), constraints);
    NodeSet known = nodes_of(given);
    given = padded(std::move(given));
    for (std::size_t i = 0; i < settings.size(); ++i) {
      if (!settings[i]) continue;
      const Literal bit = bits_[i];
      if (logic_.is_variable(bit.node()) && !bit.negated() && known.insert(bit.node()).second) {
        given.push_back(bit);
      } else {
        all.push_back(pin(logic_, {&bit, 1}, given)[0]);
      }
    }
    return {logic_, given, outputs, all};
  }

  // Given a state, its successor and the settings, it yields the `columns` of that step.
  FirstAnswer& explainer(const Settings& settings, const Literals& columns) {
    std::vector<bool> are_set;
    for (const std::optional<bool> bit : settings) are_set.push_back(bit.has_value());
    if (const auto found = explainers_.find(are_set); found != explainers_.end()) return found->second;
    if (explainers_.size() == kMostRelationsKept) explainers_.clear();
    if (both_states_.empty()) {
      both_states_ = padded(machine_.now());
      arrives_ = pin(logic_, machine_.next(), both_states_);
      both_states_.resize(2 * 64 * words_, kFalse);
    }
    return explainers_.try_emplace(are_set, relation_under(settings, both_states_, columns, arrives_), halt_)
        .first->second;
  }

  SharedCircuit& shared_;
  const Circuit& circuit_;
  Aig& logic_;
  const Machine& machine_;
  const Halt& halt_;
  std::size_t words_;
  std::unordered_map<std::uint32_t, std::size_t> latch_of_;  // by node

  std::vector<Input> inputs_;
  std::vector<const Port*> ports_;  // by input
  Literals bits_;                   // by their place in the settings
  std::size_t declared_bits_ = 0;   // the rest are the next values of variables

  // Made when they are first needed.
  std::optional<Cone> step_cone_;
  Literals both_states_;
  Literals arrives_;                                     // the step leads to the second of those
  std::map<std::vector<bool>, FirstAnswer> explainers_;  // by the bits that are set
  std::optional<FirstAnswer> resting_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(SharedCircuit& shared, const Machine& machine, const Halt& halt) {
  const std::lock_guard lock(shared.mutex);
  return std::make_unique<MachineDriver>(shared, machine, halt);
}

}  // namespace lockstep::circuit
