// A model on its whole way: through the reader, the circuit and the engine.
#include "frontend/smv/read.hpp"

#include "engine/verify.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

TEST_CASE("the engine decides what the reader gives it") {
  const std::unique_ptr<Model> model = read(
      "m.smv",
      "MODULE main IVAR go : boolean; VAR x : 0..2; ASSIGN init(x) := 0; next(x) := go ? (x + 1) mod 3 : x;"
      "FAIRNESS go SPEC AG AF x = 2 INVARSPEC next(x) >= x LTLSPEC F G x = 0",
      {});
  CHECK(model->default_ears == Ears::keep);
  std::vector<Verdict> verdicts;
  for (const auto& result : check(*model, model->properties, {}).properties)
    verdicts.push_back(result.verdict);
  CHECK(verdicts == std::vector{Verdict::holds, Verdict::fails, Verdict::fails});
}

TEST_CASE("a fault is reported, even in a variable that no property reads") {
  const std::unique_ptr<Model> model =
      read("m.smv",
           "MODULE main VAR x : 0..3; b : boolean; ASSIGN init(x) := 0;\nnext(x) := x + 1; SPEC AG EF b", {});
  const CheckResult result = check(*model, model->properties, {});
  REQUIRE(result.fault);
  CHECK_THAT(result.fault->message, mentions("m.smv:2:1: error: the value assigned") && mentions("it is 4"));
}

}  // namespace
}  // namespace lockstep::smv::test
