// Circuits on which a simplification or a reduction is easy to get wrong, with their answers in every mode.
#include "frontend/aiger/read.hpp"
#include "frontend/smv/read.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/runs.hpp"

namespace lockstep {
namespace {

void expect_in_every_mode(const Model& model, Ears ears, const std::string& expected) {
  for (const Reduce mode : testing::kModes) {
    CAPTURE(mode);
    Options options;
    options.reduce = mode;
    options.ears = ears;
    const CheckResult result = check(model, model.properties, options);
    CHECK(testing::verdicts(result) == expected);
    for (const PropertyResult& property : result.properties) {
      if (property.trace) CHECK(model.reject(*property.trace, ears, Halt()).value_or("").empty());
    }
  }
}

std::unique_ptr<Model> smv_module(const std::string& body) {
  return smv::read("m.smv", "MODULE main " + body, {});
}

bool has_several_rules(const Model& model) {
  return model.question(model.properties.front(), Ears::keep, Slicing::full, Halt())
      .simplifications.several_constraint_groups;
}

TEST_CASE("a free variable keeps the constraints of all its inputs") {
  const auto sum = smv_module(R"(
    IVAR a : 0..2; b : 0..2;
    VAR x : 0..6;
    ASSIGN init(x) := 0; next(x) := a + b;
    SPEC AG EF x = 5
    SPEC AG EF x = 4
    INVARSPEC x <= 4)");
  expect_in_every_mode(*sum, Ears::keep, "fails holds holds");
  CHECK(testing::counts(explore(*sum, {}).graph_size) == "complete 5 25 1 0 0");
  CHECK(has_several_rules(*sum));
  CHECK_FALSE(has_several_rules(*smv_module("VAR x : 0..6; y : 0..2; SPEC AG EF x + y = 5")));
}

TEST_CASE("so does a latch that records fairness") {
  const auto model = smv_module(R"(
    IVAR i : 0..2; j : 1..7;
    VAR b : boolean; w : unsigned word[2];
    FAIRNESS (i != 2 -> i <= j) | j = 2
    SPEC w >= 0ud2_1 | E [w != 0ud2_0 BU 2..2 w <= 0ud2_0] | AF !b)");
  expect_in_every_mode(*model, Ears::keep, "fails");
}

TEST_CASE("so does a latch under two AIGER constraints") {
  const auto model = aiger::read(
      "m.aag", "aag 8 4 1 0 3 1 2\n2\n4\n6\n8\n10 17\n10\n13\n15\n12 2 4\n14 6 8\n16 13 15\n", {});
  expect_in_every_mode(*model, Ears::keep, "holds");
  CHECK(explore(*model, {}).graph_size.states == 1);
}

TEST_CASE("with ears dropped, no successor is lost when forced runs are followed from a full buffer") {
  const auto two_choices = smv_module(R"(
    IVAR i : 0..63;
    VAR x : 0..63; y : 0..63;
    ASSIGN init(x) := 0; next(x) := case x = 0 : i; TRUE : x; esac;
           init(y) := 0; next(y) := case x != 0 & y = 0 : i; TRUE : y; esac;
    INVARSPEC !(x = 17 & y = 41))");
  expect_in_every_mode(*two_choices, Ears::drop, "fails");

  const auto delay = smv_module(R"(
    VAR x : 0..63; y : 0..63;
    ASSIGN init(y) := 0; next(y) := x;
    SPEC AG (x = 31 -> AG x = 31))");
  expect_in_every_mode(*delay, Ears::drop, "fails");
}

}  // namespace
}  // namespace lockstep
