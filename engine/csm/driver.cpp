#include "engine/csm/driver.hpp"

#include "engine/csm/program.hpp"
#include "engine/csm/replay.hpp"
#include "engine/csm/step_judge.hpp"
#include "engine/logic/rewriter.hpp"

namespace lockstep::csm {
namespace {

// Owns the network that it runs.
class DrivenStepper final : public Stepper {
 public:
  DrivenStepper(Network network, const Layout& layout, Ears ears, const Halt& halt)
      : Stepper(words_for(layout.bits), ears),
        network_(std::move(network)),
        program_(make_program(network_, layout, {}, halt)),
        stepper_(program_->stepper(ears, halt)) {}

  void initial_states(Successors& out) override { stepper_->initial_states(out); }
  void expand(Words roots, Successors& out) override { stepper_->expand(roots, out); }
  void label(Words states, Labels* out) override { stepper_->label(states, out); }

 private:
  Network network_;
  std::unique_ptr<Program> program_;
  std::unique_ptr<Stepper> stepper_;
};

class NetworkDriver final : public Driver {
 public:
  NetworkDriver(const Network& network, const Layout& layout, const Halt& halt)
      : network_(network), layout_(layout), halt_(halt) {
    for (std::uint32_t wire = 0; wire < network.wires.size(); ++wire) {
      if (network.wires[wire].kind != Wire::Kind::input) continue;
      inputs_.push_back({network.wires[wire].name, wires_.size(), 1});
      wires_.push_back(wire);
    }
  }

  [[nodiscard]] const std::vector<Input>& inputs() const override { return inputs_; }

  [[nodiscard]] std::vector<std::string> names() const override {
    std::vector<std::string> names;
    for (const Automaton& automaton : network_.automata) names.push_back(automaton.name);
    for (const Define& define : network_.defines) names.push_back(define.name);
    for (const Wire& wire : network_.wires) {
      if (wire.kind == Wire::Kind::input || wire.kind == Wire::Kind::signal) names.push_back(wire.name);
    }
    return names;
  }

  [[nodiscard]] std::string values_of(std::size_t /*input*/) const override { return "0 or 1"; }

  [[nodiscard]] std::optional<std::vector<bool>> parse(std::size_t /*input*/,
                                                       std::string_view text) const override {
    const std::optional<bool> truth = truth_named(text);
    return truth ? std::optional(std::vector<bool>{*truth}) : std::nullopt;
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(const Settings& settings, Ears ears) override {
    Network copy = network_;
    Rewriter with_settings(copy.logic);
    for (const Literal fact : facts_of(settings)) with_settings.replace(fact, kTrue);
    for (Automaton& automaton : copy.automata) {
      halt_.poll();
      for (Arc& arc : automaton.arcs) arc.guard = with_settings(arc.guard);
    }
    return std::make_unique<DrivenStepper>(std::move(copy), layout_, ears, halt_);
  }

  // Automata are complete, so each has an arc under any inputs.
  [[nodiscard]] std::optional<DrawnStep> draw(const Word* state, const Settings& settings,
                                              std::mt19937_64& random) override {
    DrawnStep move{State(words_for(layout_.bits)), settings};
    move.settings.resize(wires_.size());
    WireSet supplied;
    for (std::size_t i = 0; i < wires_.size(); ++i) {
      if (!move.settings[i]) move.settings[i] = random() % 2 != 0;
      if (*move.settings[i]) supplied.push_back(wires_[i]);
    }
    const auto arcs_of = [&](std::size_t i) {
      return network_.automata[i].arcs_of(layout_.fields[i].get(state));
    };
    std::vector<Literal> guards;
    for (std::size_t i = 0; i < network_.automata.size(); ++i) {
      for (const Arc& arc : arcs_of(i)) guards.push_back(arc.guard);
    }
    if (!judge_) judge_.emplace(network_, layout_);
    guards = judge_->in_state(guards, state, &supplied);
    for (std::size_t i = 0, next = 0; i < network_.automata.size(); ++i) {
      std::size_t enabled = 0;
      for (const Arc& arc : arcs_of(i)) {
        if (guards[next++] == kTrue && random() % ++enabled == 0)
          layout_.fields[i].set(move.target.data(), arc.target);
      }
    }
    return move;
  }

  [[nodiscard]] Trace describe(Words states, const SettingsAt& settings) override {
    return describe_path(network_, layout_, {{states.begin(), states.end()}, std::nullopt}, halt_,
                         [&](std::size_t step) { return facts_of(settings(step)); });
  }

  [[nodiscard]] std::vector<Word> read(const Trace& trace,
                                       const std::function<void(const Settings&)>& visit) const override {
    std::unordered_map<std::string_view, std::size_t> places;
    for (const Input& input : inputs_) places[input.name] = input.first_bit;
    for (const Trace::Step& step : trace.steps) {
      Settings settings(wires_.size(), false);
      for (const Text input : step.inputs()) settings[places.at(trace[input])] = true;
      visit(settings);
    }
    return states_of(network_, layout_, trace);
  }

 private:
  [[nodiscard]] std::vector<Literal> facts_of(const Settings& settings) const {
    std::vector<Literal> facts;
    for (std::size_t i = 0; i < settings.size(); ++i) {
      if (settings[i]) facts.push_back(network_.logic.variable(wires_[i]) ^ !*settings[i]);
    }
    return facts;
  }

  const Network& network_;
  const Layout& layout_;
  const Halt& halt_;
  std::vector<Input> inputs_;
  WireSet wires_;  // by input
  std::optional<StepJudge> judge_;
};

}  // namespace

std::unique_ptr<Driver> make_driver(const Network& network, const Layout& layout, const Halt& halt) {
  return std::make_unique<NetworkDriver>(network, layout, halt);
}

}  // namespace lockstep::csm
