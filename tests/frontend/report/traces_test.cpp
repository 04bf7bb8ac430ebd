#include <sstream>

#include "frontend/report/json.hpp"
#include "frontend/report/saved.hpp"
#include "frontend/report/trace_text.hpp"
#include "frontend/report/vcd.hpp"
#include "frontend/source/source.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::report {
namespace {

using Strings = std::vector<std::string>;

void append(Trace& trace, const Strings& values, const Strings& signals = {}, const Strings& inputs = {}) {
  Trace::Draft step;
  for (const auto& value : values) step.values.push_back(trace.intern(value));
  for (const auto& signal : signals) step.signals.push_back(trace.intern(signal));
  for (const auto& input : inputs) step.inputs.push_back(trace.intern(input));
  trace.append(step);
}

// An oven that bakes for `ticks` steps and then rings for ever.
Trace oven(int ticks) {
  Trace trace;
  trace.variables = {"Oven", "Door"};
  append(trace, {"Idle", "Shut"}, {}, {"start"});
  for (int t = 0; t < ticks; ++t) append(trace, {"Bake[" + std::to_string(t) + "]", "Shut"}, {"hot"});
  append(trace, {"Done", "Shut"}, {"ring"});
  trace.loop = trace.steps.size() - 1;
  return trace;
}

std::string as_text(const Trace& trace, Folding folding = Folding::folded) {
  std::ostringstream out;
  write_trace(out, trace, {folding});
  return out.str();
}

std::vector<CheckReport> parsed(const std::string& json) {
  std::istringstream in(json);
  return read_saved(in, "saved.json");
}

TEST_CASE("a trace shows changes, folds quiet runs and marks the loop") {
  CHECK(as_text(oven(50)) ==
        "       0  Oven=Idle Door=Shut | inputs: start\n"
        "       1  Oven=Bake[0] +hot\n"
        "    2-50  (49 quiet steps) Oven=Bake[49]\n"
        "          -- the loop starts here --\n"
        "      51  Oven=Done +ring -hot\n"
        "          -- back to step 51, for ever --\n");
  CHECK_THAT(as_text(oven(50), Folding::every_step), mentions("25  Oven=Bake[24]\n"));
  CHECK_THAT(as_text(oven(4)), !mentions("quiet"));
}

TEST_CASE("a fold never hides the start of the loop") {
  Trace trace = oven(50);
  trace.loop = 20;
  CHECK_THAT(as_text(trace), mentions("-- the loop starts here --\n       20  Oven=Bake[19]\n"));
}

TEST_CASE("a long and busy trace loses its middle but not its loop") {
  Trace trace;
  trace.variables = {"Lamp"};
  for (int i = 0; i < 5000; ++i) append(trace, {i % 2 == 0 ? "Off" : "On"});
  trace.loop = 2500;
  const std::string text = as_text(trace);
  CHECK(std::count(text.begin(), text.end(), '\n') < 250);
  CHECK_THAT(text, mentions("steps left out") && mentions(" 2500  Lamp=Off") && mentions(" 4999  Lamp=On"));
}

TEST_CASE("waveforms have a type for each kind of value") {
  Trace trace;
  trace.variables = {"mode", "n", "w", "b"};
  append(trace, {"idle", "5", "0ud4_9", "FALSE"}, {}, {"go", "k=2"});
  append(trace, {"run", "5", "-0sd4_1", "TRUE"}, {"a b"});
  trace.loop = 1;
  std::ostringstream out;
  write_vcd(out, std::array{NamedTrace{"p", share(std::move(trace))}});
  CHECK(out.str() ==
        "$version Lockstep $end\n$timescale 1 ns $end\n$scope module p $end\n$var wire 1 a loop $end\n"
        "$scope module state $end\n$var string 1 b mode $end\n$var integer 64 c n $end\n"
        "$var wire 4 d w $end\n$var wire 1 e b $end\n$upscope $end\n"
        "$scope module signals $end\n$var wire 1 f a_b $end\n$upscope $end\n"
        "$scope module inputs $end\n$var wire 1 g go $end\n$var integer 64 h k $end\n$upscope $end\n"
        "$upscope $end\n$enddefinitions $end\n"
        "#0\n0a\nsidle b\nb101 c\nb1001 d\n0e\n0f\n1g\nb10 h\n"
        "#1\n1a\nsrun b\nb1111 d\n1e\n1f\n0g\nbx h\n#2\n");
}

TEST_CASE("a saved result reads back as it was") {
  CheckReport report;
  report.setup = {"a \"b\".csm", {{"N", -3}}, Ears::keep};
  PropertyResult& property = report.result.properties.emplace_back();
  property.name = "steps";
  property.verdict = Verdict::fails;
  property.cost.states_stored = 5'000'000'000;
  Trace trace = oven(3);
  trace.variables = {"steps", "state"};  // the schema's own words
  property.trace = share(std::move(trace));
  property.branches.push_back({"EF ring", true, 1, property.trace, {{"AF idle", false, 2, property.trace}}});
  property.initial_states = {8, 6};
  report.result.warnings.push_back({"deadlock", "stuck", share(oven(1))});

  const auto json_of = [](const CheckReport& r) {
    std::ostringstream out;
    JsonWriter json(out);
    json.object([&] {
      add_setup(json, "check", r.setup);
      add_check(json, r);
    });
    return out.str();
  };
  const std::vector<CheckReport> saved = parsed(json_of(report));
  REQUIRE(saved.size() == 1);
  CHECK(json_of(saved[0]) == json_of(report));
}

TEST_CASE("what is not a saved result is refused, by name") {
  const std::string json = GENERATE(
      as<std::string>(), "", "[]", "{}", R"({"properties": 3})", R"({"properties": [3]})",
      R"({"schema": 2, "properties": []})", R"({"trace": {"steps": 0}})", R"({"trace": {"steps": [1]}})",
      R"({"trace": {"steps": [{}]}})", R"({"trace": {"steps": [{"state": {"a": 1}}]}})",
      R"({"trace": {"steps": [], "loop": "x"}})", std::string(100000, '['));
  CAPTURE(json.substr(0, 80));
  CHECK_THROWS_AS(parsed(json), InputError);
  CHECK_THROWS_WITH(parsed(json), mentions("saved.json: error: "));
}

}  // namespace
}  // namespace lockstep::report
