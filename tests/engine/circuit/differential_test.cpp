// Random circuits against brute force: the graph, and every kind of specification with and without slicing.
#include <cstdlib>

#include "engine/circuit/model.hpp"
#include "engine/circuit/simplify/restate.hpp"
#include "engine/logic/lower.hpp"
#include "engine/verify.hpp"
#include "tests/engine/circuit/brute.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::circuit::testing {
namespace {

using Kind = Property::Kind;

unsigned rounds(unsigned usual) {
  const char* factor = std::getenv("LOCKSTEP_ROUNDS_FACTOR");
  return factor == nullptr ? usual : usual * std::stoul(factor);
}

// What is compared between brute force and a question.
struct Outcome {
  bool holds = true;
  bool premise_met = false;
  bool deadlocks = false;
  bool operator==(const Outcome&) const = default;
};

bool some(const States& states) { return std::ranges::count(states, true) != 0; }

Outcome judge(const Graph& graph, Kind kind, const Formula& formula, const std::vector<States>& fairness,
              const Formula& premise, const std::function<States(const Formula&)>& label) {
  Outcome outcome{true, premise && some(label(premise)), graph.graph_size().deadlocks != 0};
  if (kind == Kind::invariant) {
    outcome.holds = !some(label(ctl::negation(formula)));
    return outcome;
  }
  const States fair = holds_at(graph, ctl::eg(ctl::constant(true)), fairness, label);
  const States good = holds_at(graph, kind == Kind::ctl ? formula : ctl::constant(false), fairness, label);
  outcome.holds = std::ranges::all_of(graph.initial, [&](std::size_t i) { return !fair[i] || good[i]; });
  return outcome;
}

Brute at_step(const Circuit& circuit, const Trace& trace, const Trace::Step& step) {
  Word state = 0;
  Word inputs = 0;
  for (std::size_t i = 0; i < trace.variables.size(); ++i) state |= Word{trace[step.values()[i]] == "1"} << i;
  for (const Text input : step.inputs()) inputs |= Word{1} << std::stoi(std::string(trace[input].substr(1)));
  Brute brute(circuit);
  brute.set(state, inputs);
  return brute;
}

class Trial {
 public:
  explicit Trial(unsigned seed) : random_(seed), circuit_(random_.circuit(3 + seed % 4, seed % 5)) {
    std::vector<Literal> now = latches_of(circuit_);
    std::vector<Literal> all = now;
    all.insert(all.end(), circuit_.inputs.begin(), circuit_.inputs.end());
    Aig& logic = circuit_.logic;
    Property& property = spec_.property;
    property.name = "p";
    property.kind = std::array{Kind::invariant, Kind::ctl, Kind::ctl, Kind::no_fair_path}[random_.below(4)];
    if (property.kind == Kind::invariant) {
      const Literal bad = random_.function(logic, random_.below(2) == 0 ? now : all, 2);
      bad_ = logic.both(bad, random_.function(logic, now, 1));
      property.formula = formula_of(!bad_);
      spec_.needs_step = random_.below(2) == 0;
    } else {
      property.formula = random_.formula(logic, now, 1 + static_cast<int>(random_.below(3)));
      for (std::size_t count = random_.below(2) * random_.below(3); count != 0; --count) {
        spec_.fairness.justice.push_back(random_.function(logic, all, 1));
      }
    }
    if (random_.below(3) == 0) property.premises.push_back({formula_of(random_.function(logic, now, 2)), ""});
    model_ = make_model(circuit_, {spec_});
  }

  void run(Ears ears, bool slice, std::set<std::string>& notes) {
    const Question question =
        model_->question(model_->properties[0], ears, slice ? Slicing::full : Slicing::none, halt_);
    INFO(question.note);
    for (const char* word : {"of state", "as inputs", "half steps", "cannot fail"}) {
      if (question.note.find(word) != std::string::npos) notes.insert(word);
    }
    const TransitionSystem& system = *question.system;
    const Graph graph = walk(*system.compile({}, halt_)->stepper(ears, halt_));
    const auto label = [&](const Formula& formula) {
      std::vector<Word> states;
      for (const State& state : graph.states) states.push_back(state[0]);
      std::vector<Labels> labels(states.size());
      system.compile({&formula, 1}, halt_)->stepper(ears, halt_)->label(states, labels.data());
      return States(labels.begin(), labels.end());
    };
    std::vector<States> fairness;
    for (const Formula& fair : question.fairness.justice) fairness.push_back(label(fair));
    const Formula premise = question.premises.empty() ? nullptr : question.premises[0].formula;
    const Outcome found = judge(graph, spec_.property.kind, question.formula, fairness, premise, label);
    const Outcome expected = by_brute_force(ears);
    REQUIRE(found.holds == expected.holds);
    REQUIRE(found.premise_met == expected.premise_met);
    if (!spec_.needs_step) REQUIRE(found.deadlocks == expected.deadlocks);
    if (system.total()) REQUIRE_FALSE(expected.deadlocks);
    if (graph.states.empty()) return;

    if (spec_.property.kind != Kind::invariant) return check_lasso(system, graph, ears);
    const States good = label(question.formula);
    if (found.holds) return;
    const Path path = graph.path_to(std::ranges::find(good, false) - good.begin());
    const Trace trace = system.describe(path, {question.formula}, halt_);
    REQUIRE(model_->reject(trace, ears, halt_) == std::nullopt);
    REQUIRE(trace.steps.size() == shortest_);
    check_last_step(trace);
  }

  // The whole engine. Brute force knows nothing of strong fairness, so there the unreduced run is the judge.
  void run_engine(Options options) {
    const auto decide = [&] { return check(*model_, model_->properties, options).properties.at(0); };
    const PropertyResult result = decide();
    if (options.fairness == Fairness::none) {
      REQUIRE(result.verdict == (by_brute_force(*options.ears).holds ? Verdict::holds : Verdict::fails));
    } else {
      options.reduce = Reduce::none;
      REQUIRE(result.verdict == decide().verdict);
    }
    if (result.trace) REQUIRE(model_->reject(*result.trace, *options.ears, halt_) == std::nullopt);
    if (result.verdict == Verdict::holds || spec_.property.kind == Kind::ctl) return;
    REQUIRE(result.trace);
    const Trace& trace = *result.trace;
    if (spec_.property.kind == Kind::invariant) return check_last_step(trace);
    REQUIRE(trace.loop);
    for (const Literal fair : spec_.fairness.justice) {
      REQUIRE(std::any_of(trace.steps.begin() + *trace.loop, trace.steps.end(),
                          [&](const Trace::Step& step) { return at_step(circuit_, trace, step)(fair); }));
    }
  }

 private:
  [[nodiscard]] bool bad_needs_step() const {
    const std::vector<std::uint32_t> cone = circuit_.logic.cone({&bad_, 1});
    const auto is_read = [&](Literal input) { return std::ranges::count(cone, input.node()) != 0; };
    return spec_.needs_step || std::ranges::any_of(circuit_.inputs, is_read);
  }

  Outcome by_brute_force(Ears ears) {
    Brute brute(circuit_);
    const Property& property = spec_.property;
    const Graph graph = brute.graph(ears, spec_.fairness.justice);
    const auto label = [&](const Formula& formula) {
      std::vector<Literal> goals{lower(formula, circuit_.logic)};
      const bool is_premise = !property.premises.empty() && formula == property.premises[0].formula;
      if (property.kind == Kind::invariant && !is_premise && bad_needs_step()) {
        goals.insert(goals.end(), circuit_.step.begin(), circuit_.step.end());
      }
      States found;
      for (const State& state : graph.states) found.push_back(brute.possible(state[0], goals));
      return found;
    };
    std::vector<States> fairness(spec_.fairness.justice.size());
    for (std::size_t i = 0; i < fairness.size(); ++i) {
      for (const State& state : graph.states)
        fairness[i].push_back((state[0] >> (circuit_.latches.size() + i) & 1) != 0);
    }
    const Formula premise = property.premises.empty() ? nullptr : property.premises[0].formula;
    const Outcome outcome = judge(graph, property.kind, property.formula, fairness, premise, label);
    if (property.kind == Kind::invariant && !outcome.holds) {
      const States bad = label(ctl::negation(property.formula));
      shortest_ = graph.path_to(std::ranges::find(bad, true) - bad.begin()).states.size();
    }
    return outcome;
  }

  void check_last_step(const Trace& trace) const {
    const Brute brute = at_step(circuit_, trace, trace.steps.back());
    REQUIRE(brute(bad_));
    if (bad_needs_step()) REQUIRE(brute.all(circuit_.step));
  }

  // A random walk, until it repeats or deadlocks, must lift to a path of the circuit.
  void check_lasso(const TransitionSystem& system, const Graph& graph, Ears ears) {
    Path path;
    for (std::size_t at = graph.initial[random_.below(graph.initial.size())];;) {
      const auto earlier = std::ranges::find(path.states, graph.states[at][0]);
      if (earlier != path.states.end()) {
        path.loop = earlier - path.states.begin();
        break;
      }
      path.states.push_back(graph.states[at][0]);
      if (graph.successors[at].empty()) break;
      at = graph.successors[at][random_.below(graph.successors[at].size())];
    }
    // Evidence against `AG p` is finite, so its slice may idle where the circuit cannot.
    if (spec_.fairness.justice.empty() && invariant_of(spec_.property)) path.loop.reset();
    const Trace trace = system.describe(path, {}, halt_);
    REQUIRE(trace.loop.has_value() == path.loop.has_value());
    REQUIRE(model_->reject(trace, ears, halt_) == std::nullopt);
  }

  Halt halt_;
  Generator random_;
  Circuit circuit_;
  Specification spec_;
  Literal bad_;
  std::unique_ptr<Model> model_;
  std::size_t shortest_ = 0;  // states of a counterexample to an invariant
};

std::map<Word, std::set<Word>> arcs_of(const Graph& graph) {
  std::map<Word, std::set<Word>> arcs;
  for (std::size_t i = 0; i < graph.states.size(); ++i) {
    for (const std::size_t next : graph.successors[i]) arcs[graph.states[i][0]].insert(graph.states[next][0]);
  }
  return arcs;
}

auto figures(const GraphSize& c) {
  return std::vector{c.states, c.arcs, c.depth, c.terminal_states, c.deadlocks};
}

}  // namespace

TEST_CASE("a circuit's graph and counts are those of brute force") {
  const Halt halt;
  for (unsigned seed = 0; seed < rounds(300); ++seed) {
    CAPTURE(seed);
    const Circuit circuit = Generator(seed).circuit(3 + seed % 4, seed % 7);
    const auto model = make_model(circuit, {});
    const Ears ears = seed % 3 == 0 ? Ears::drop : Ears::keep;
    const auto graph_of = [&](const TransitionSystem& system) {
      return walk(*system.compile({}, halt)->stepper(ears, halt));
    };
    const Graph expected = Brute(circuit).graph(ears);
    const Graph found = graph_of(*model->whole(halt));
    REQUIRE(found.initial.size() == expected.initial.size());
    REQUIRE(arcs_of(found) == arcs_of(expected));
    const GraphSize graph_size = model->graph_size(
        [&](const TransitionSystem& system) { return graph_of(system).graph_size(); }, ears, halt);
    REQUIRE(figures(graph_size) == figures(expected.graph_size()));
  }
}

TEST_CASE("a choice between equations has the steps of brute force") {
  const Halt halt;
  for (unsigned seed = 0; seed < rounds(25); ++seed) {
    CAPTURE(seed);
    Generator random(seed);
    Circuit circuit = random.circuit(4, 9);
    Aig& logic = circuit.logic;
    const std::vector<Literal> now = latches_of(circuit);
    Literal choice = kFalse;
    for (std::size_t count = 2 + random.below(4); count != 0; --count) {
      Literal alternative = random.function(logic, now, 1);
      for (const Literal input : circuit.inputs) {
        const Literal value = random.function(logic, random.below(8) == 0 ? circuit.inputs : now, 1);
        if (random.below(8) != 0) alternative = logic.both(alternative, logic.equal(input, value));
      }
      choice = logic.either(choice, alternative);
    }
    circuit.step.push_back(choice);
    const auto model = make_model(circuit, {});
    const auto system = model->whole(halt);
    const Graph found = walk(*system->compile({}, halt)->stepper(Ears::keep, halt));
    REQUIRE(arcs_of(found) == arcs_of(Brute(circuit).graph(Ears::keep)));
    if (found.states.empty()) continue;
    const Trace trace = system->describe(found.path_to(found.states.size() - 1), {}, halt);
    for (std::size_t i = 0; i + 1 < trace.steps.size(); ++i)
      REQUIRE(at_step(circuit, trace, trace.steps[i]).all(circuit.step));
    REQUIRE(model->reject(trace, Ears::keep, halt) == std::nullopt);
  }
}

TEST_CASE("slices keep verdicts, premises and deadlocks, and their paths lift to the circuit") {
  std::set<std::string> notes;
  for (unsigned seed = 0; seed < rounds(800); ++seed) {
    CAPTURE(seed);
    Trial trial(seed);
    trial.run(Ears::keep, true, notes);
    if (seed % 3 != 0) trial.run(seed % 3 == 1 ? Ears::drop : Ears::keep, seed % 6 == 1, notes);
  }
  CHECK(notes.size() == 4);
}

TEST_CASE("the engine decides random claims as brute force does, with evidence") {
  for (unsigned seed = 0; seed < rounds(600); ++seed) {
    CAPTURE(seed);
    Options options;
    options.reduce = std::array{Reduce::automatic, Reduce::none,          Reduce::automatic, Reduce::paper,
                                Reduce::automatic, Reduce::paper_offline, Reduce::automatic}[seed % 7];
    options.ears = seed % 3 == 0 ? Ears::drop : Ears::keep;
    options.fairness = seed % 11 == 0 ? Fairness::strong : Fairness::none;
    Trial(seed).run_engine(options);
  }
}

TEST_CASE("a fault is reported exactly when it can be reached, sliced or not") {
  const Halt halt;
  for (unsigned seed = 0; seed < rounds(200); ++seed) {
    CAPTURE(seed);
    Generator random(seed);
    Circuit circuit = random.circuit(5, 3);
    std::vector<Literal> all = latches_of(circuit);
    all.push_back(circuit.inputs.back());
    const Literal rare = random.function(circuit.logic, all, 2);
    const Fault fault{circuit.logic.both(rare, random.function(circuit.logic, all, 1)), seed % 4 == 0,
                      "out of range"};
    circuit.faults = {fault};
    Specification spec;
    spec.property.formula = random.formula(circuit.logic, {all[0], all[1]}, 1);

    Brute brute(circuit);
    std::vector<Literal> goals = fault.at_start ? circuit.start : circuit.step;
    goals.push_back(fault.when);
    const bool expected = std::ranges::any_of(
        brute.graph(Ears::keep).states, [&](const State& state) { return brute.possible(state[0], goals); });
    const auto model = make_model(circuit, {spec});
    for (const bool slice : {false, true}) {
      const auto search = [&] {
        walk(*model->question(model->properties[0], Ears::keep, slice ? Slicing::full : Slicing::none, halt)
                  .system->compile({}, halt)
                  ->stepper(Ears::keep, halt));
      };
      if (expected) REQUIRE_THROWS_AS(search(), ModelFault);
      if (!expected) REQUIRE_NOTHROW(search());
    }
  }
}

}  // namespace lockstep::circuit::testing
