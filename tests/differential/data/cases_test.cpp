// Small models that the random ones seldom resemble, and on which a mistake would give a wrong answer.
#include "tests/support/catch.hpp"
#include "tests/support/runs.hpp"

namespace lockstep {
namespace {

CheckResult check_text(const std::string& text, const Options& options) {
  const auto model = testing::read_csm(text);
  return check(*model, model->properties, options);
}

TEST_CASE("a quantifier does not range over the place where faulty steps end") {
  Options options;
  options.engine = GENERATE(EngineChoice::explicit_states, EngineChoice::bdd);
  const CheckResult result = check_text(R"(
    automaton M { var t: 0..3 = 1  state S { -> S do t := t + 1 } }
    property positive: forall s in {true}; s: M.t > 0
    property small: forall s in FUT(init); s: M.t < 3)",
                                        options);
  CHECK(result.fault);
  CHECK(testing::verdicts(result) == "unknown fails");
}

TEST_CASE("an assumption does not hide that a signal has no value") {
  Options options;
  options.engine = GENERATE(EngineChoice::explicit_states, EngineChoice::bdd);
  const CheckResult result = check_text(R"(
    automaton M { var t: 0..3 = 0
      state S emits p when 6 / (2 - t) > 100 | t < 2 { -> S do t := min(t + 1, 3) } }
    assume a: p
    property q: AG M.t < 3)",
                                        options);
  CHECK(result.fault);
  CHECK(testing::verdicts(result) == "unknown");
}

TEST_CASE("no leap passes a fork whose arcs agree in the first step, or a timer's twin") {
  Options options;
  options.engine = EngineChoice::explicit_states;
  options.tuning.unfolding_work = 0;
  const std::string slow = "-> S when t < 100 do t := t + 3;";
  const std::string fast = "-> S when t < 100 do t := 100 * t - 96;";
  for (const std::string& arcs : {slow + fast, fast + slow}) {
    CHECK(testing::verdicts(check_text("automaton M { var t: 1..9999 = 1  state S { " + arcs +
                                           " -> S otherwise } } property p: AG M.t != 304",
                                       options)) == "fails");
  }
  CHECK(testing::verdicts(check_text(R"(
    automaton M[i in 0..1] { var t: 0..99 = 0  state S { -> S do t := min(t + 1, 99) } }
    property p: AG M[1].t * M[1].t != 900)",
                                     options)) == "fails");
}

TEST_CASE("a terminal state keeps its ear beside a fault") {
  Options options;
  options.engine = EngineChoice::bdd;
  const CheckResult result = check_text(R"(
    input wrong
    automaton M {
      var t: 0..1 = 1
      state Start { -> Start when wrong do t := t + 1; -> End otherwise }
      state End { -> End }
    }
    property falls: AF M.t == 0)",
                                        options);
  CHECK(result.fault);
  CHECK(testing::verdicts(result) == "fails");
}

TEST_CASE("a faulty step from the state with no bit set is no ear") {
  Options options;
  options.engine = GENERATE(EngineChoice::explicit_states, EngineChoice::bdd);
  CHECK(testing::verdicts(check_text(R"(
    automaton M { var t: 0..1 = 1  state S { -> S do t := t + 2; -> S do t := 0 } }
    property rests: EF (M.t == 0 & EG M.t == 0))",
                                     options)) == "fails");
}

TEST_CASE("a state whose steps all have a fault is still at tick 0") {
  CHECK(testing::verdicts(check_text(R"(
    input go
    assume always: go
    automaton M { var t: 0..1 = 1  state S { -> S do t := t + 1 } }
    property now: EF[0..1] M.t == 1)",
                                     {})) == "unknown");
}

TEST_CASE("a counterexample shows inputs that have no fault") {
  Options options;
  options.engine = EngineChoice::sat;
  options.tuning.bmc_leads = true;
  const int faulty = GENERATE(0, 3);
  const CheckResult result = check_text("const BAD = " + std::to_string(faulty) + R"(
    input x: 0..3
    automaton M { state A { -> B when 6 / (x - BAD) != 7; -> A otherwise }  state B { -> B } }
    property stays: AG in M.A)",
                                        options);
  const Trace& trace = *result.properties.at(0).trace;
  CHECK(trace[trace.steps[0].inputs()[0]] != "x=" + std::to_string(faulty));
}

TEST_CASE("a strongly fair loop covers the variables that the property does not read") {
  Options options;
  options.fairness = Fairness::strong;
  options.tuning.unfolding_work = 0;
  const CheckResult result = check_text(R"(
    input go
    ears keep
    automaton M { var t: 0..1 = 0  state S { -> S do t := 1 } }
    automaton N { var u: 0..1 = 0  state S { -> S when go do u := 1 - u; -> S otherwise } }
    property returns: AG AF M.t == 0)",
                                        options);
  const Trace& trace = *result.properties.at(0).trace;
  CHECK(trace.steps.size() - trace.loop.value_or(trace.steps.size()) >= 4);
}

TEST_CASE("`in init` may stand wherever a condition of a property may") {
  CHECK(testing::verdicts(check_text(R"(
    automaton M { var t: 0..5 = 0  state S { -> S do t := (t + 1) % 6 } }
    property chosen: AG (in init ? M.t == 0 : M.t > 0)
    property counted: AG count(i in 0..1: in init) == 0)",
                                     {})) == "holds fails");
  CHECK_THROWS(
      testing::read_csm("automaton M { var t: 0..1 = 0  state S { -> S do t := in init ? 1 : 0 } }"));
}

}  // namespace
}  // namespace lockstep
