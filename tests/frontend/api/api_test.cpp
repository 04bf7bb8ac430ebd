#include "frontend/api/lockstep/lockstep.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::api {
namespace {

// Counts up from 0 by one or two, and stops at `top`.
class Ladder : public System {
 public:
  Ladder(std::size_t bits, std::uint64_t top) : bits_(bits), top_(top) {}

  std::size_t bits() const override { return bits_; }
  void initial_states(const Add& add) const override { add(std::vector<std::uint64_t>{0}); }
  void successors(State state, const Add& add) const override {
    if (state[0] == top_) return;
    for (const std::uint64_t next : {state[0] + 1, std::min(state[0] + 2, top_)}) add({&next, 1});
  }
  std::vector<std::string> propositions() const override { return {"top", "rung[3]"}; }
  bool holds(std::size_t proposition, State state) const override {
    return state[0] == (proposition == 0 ? top_ : 3);
  }

 private:
  std::size_t bits_;
  std::uint64_t top_;
};

constexpr const char* kTimer = R"(
  const N = 2
  input start
  automaton Timer {
    state Idle { -> Run[0] when start; -> Idle otherwise }
    state Run[t in 0..N] emits busy { -> Run[t+1] when t < N; -> Idle otherwise }
  }
  property ends: AG (busy -> AF !busy)
  property never: AG !busy)";

TEST_CASE("a Verilog design has several files") {
  const Model model = Model::parse("module bench(input clk); arbiter a(clk, 2'b10, ); endmodule", "bench.sv",
                                   {.further_files = {LOCKSTEP_SOURCE_DIR "/examples/arbiter.sv"}});
  const Result result = model.check();
  REQUIRE(result.properties.size() == 3);
  CHECK(result.properties[1].name == "a.served");
  CHECK(result.properties[1].verdict == Verdict::holds);
  CHECK(result.properties[2].verdict == Verdict::fails);
}

TEST_CASE("a model is parsed and checked") {
  const Model model = Model::parse(kTimer, "timer.csm", {.constants = {{"N", 5}}});
  CHECK(model.explore().states == 7);
  CHECK(model.properties().at(1).formula == "AG !busy");
  CHECK(model.check({.properties = {"ends"}}).verdict == Verdict::holds);

  const Result result = model.check({.reduce = Reduce::none});
  CHECK(result.verdict == Verdict::fails);
  const Trace& trace = result.properties.at(1).trace.value();
  REQUIRE(trace.steps.size() == 2);
  CHECK(trace.steps[0].inputs == std::vector<std::string>{"start"});
  CHECK(trace.steps[1].state.at("Timer") == "Run[0]");
}

TEST_CASE("bad input is one kind of error") {
  CHECK_THROWS_AS(Model::load("/no/such/file.csm"), Error);
  CHECK_THROWS_AS(Model::parse("automaton {", "cut.csm"), Error);
  CHECK_THROWS_AS(Model::parse(kTimer, "timer.txt"), Error);
  CHECK_THROWS_AS(Model::parse(kTimer, "timer.csm").check({.properties = {"end"}}), Error);
  CHECK_THROWS_AS(Model::from_system(std::make_shared<Ladder>(4, 9), {{"p", "AF bottom"}}), Error);
  CHECK_THROWS_AS(Model::from_system(std::make_shared<Ladder>(2, 9), {{"p", "AF top"}}).check(), Error);
}

TEST_CASE("a supplied system is checked in every mode") {
  const Reduce reduce = GENERATE(Reduce::automatic, Reduce::none, Reduce::paper, Reduce::paper_offline);
  const Model model =
      Model::from_system(std::make_shared<Ladder>(4, 9),
                         {{"ends", "AF AG top"}, {"steps_on_three", "AF rung[3]"}, {"low", "AG !top"}});
  const Counts counts = model.explore();
  CHECK(counts.states == 10);
  CHECK(counts.arcs == 18);  // the repeated arc counts once, and the top has its loop

  const Result result = model.check({.reduce = reduce, .threads = 2});
  CHECK(result.properties.at(0).verdict == Verdict::holds);
  CHECK(result.properties.at(1).name == "steps_on_three");
  CHECK(result.properties.at(1).verdict == Verdict::fails);
  CHECK(result.properties.at(1).trace.value().loop);
  CHECK(result.properties.at(2).trace.value().steps.back().state.at("state") == "0x9");
}

TEST_CASE("fairness applies to a supplied system") {
  const Result result =
      Model::from_system(std::make_shared<Ladder>(4, 9), {{"p", "EG true"}}, {"!top"}).check();
  CHECK(result.verdict == Verdict::fails);
}

TEST_CASE("a supplied system takes LTL, and a COMPUTE has a value") {
  const std::vector<Property> formulas{{"ends", "ltl F G top"}, {"passes", "ltl G (top -> O rung[3])"}};
  const Result result = Model::from_system(std::make_shared<Ladder>(4, 9), formulas).check();
  CHECK(result.properties.at(0).verdict == Verdict::holds);
  CHECK(result.properties.at(1).trace.value().loop);

  const char* const counter =
      "MODULE c VAR n : 0..3; ASSIGN next(n) := (n + 1) mod 4; COMPUTE MIN [n = 1, n = 0]";
  CHECK(Model::parse(counter, "c.smv", {.top = "c"}).check().properties.at(0).value == "3");
}

TEST_CASE("an endless run reports progress and can be cancelled") {
  std::atomic<bool> cancel{false};
  const Model model =
      Model::from_system(std::make_shared<Ladder>(63, std::uint64_t{1} << 62), {{"p", "AG !top"}});
  const Result result =
      model.check({.threads = 1, .cancel = &cancel, .progress = [&](const Progress&) { cancel = true; }});
  CHECK(result.verdict == Verdict::unknown);
  CHECK_THAT(result.properties.at(0).reason, mentions("interrupted"));
  CHECK_FALSE(model.explore({.threads = 1, .timeout = std::chrono::milliseconds(10)}).complete);
}

}  // namespace
}  // namespace lockstep::api
