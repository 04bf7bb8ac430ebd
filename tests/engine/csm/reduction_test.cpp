// The cone of influence and the merging of local states, and when they are not used.
#include <atomic>

#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::testing {
namespace {

// Nobody reads Logger, and only the parity of Counter is read.
constexpr const char* kObserved = R"(
  const CLOCK = 1
  input go
  automaton Counter { state C[t in 0..7] emits even when t % 2 == 0 { -> C[(t + 1) % 8] when CLOCK == 1 | go; -> C[t] otherwise } }
  automaton Worker {
    state Wait { -> Work when go & even; -> Wait otherwise }
    state Work emits busy { -> Wait }
  }
  automaton Logger { state L[n in 0..4] { -> L[(n + 1) % 5] when busy; -> L[n] otherwise } }
)";

PropertyResult on_network(const std::string& formula, Options options = {}, std::int64_t clock = 1) {
  const std::unique_ptr<Model> model = read_csm(kObserved, {{"CLOCK", clock}}, {formula});
  options.tuning.small_network_bits = 0;
  PropertyResult result = check(*model, model->properties, options).properties.at(0);
  if (result.trace) CHECK(model->reject(*result.trace, Ears::drop, Halt()) == std::nullopt);
  return result;
}

TEST_CASE("automata outside the cone are left out, and bisimilar local states merged") {
  const PropertyResult result = on_network("AG (busy -> AF !busy)");
  CHECK(result.verdict == Verdict::holds);
  CHECK_THAT(result.reason, mentions("2 of 3 automata, and 8 local states were merged into 2"));
  CHECK(result.cost.states_stored <= 3);
}

TEST_CASE("a lasso of a reduced network closes in the whole one") {
  const PropertyResult result = on_network("!EG (even -> EX busy) | AF AG !busy");
  CHECK(result.verdict == Verdict::fails);
  const PropertyResult lasso = on_network("AF busy");
  REQUIRE(lasso.trace);
  CHECK(lasso.trace->variables.size() == 3);
  CHECK((lasso.trace->steps.size() - lasso.trace->loop.value()) % 8 == 0);
}

TEST_CASE("the whole network is searched where the rest of it could matter") {
  Options strong;
  strong.fairness = Fairness::strong;
  CHECK_THAT(on_network("AG AF busy", strong).reason, !mentions("cone"));
  CHECK_THAT(on_network("forall s in {busy}; s: EF in s").reason, !mentions("cone"));
  CHECK_THAT(on_network("AG AF busy", {}, 0).reason, !mentions("cone"));
  CHECK_THAT(on_network("AG EF busy", {}, 0).reason, mentions("cone"));
}

TEST_CASE("a search of a reduced network is saved and resumed") {
  const std::unique_ptr<Model> model =
      read_csm(std::string(kWorkshop) + "automaton Idle { state S[i in 0..2] { -> S[(i + 1) % 3] } }",
               {{"N", 3}, {"WORK", 9}});
  const TemporaryFolder folder;
  Options options = small_thresholds(1);
  options.tuning.small_network_bits = 0;
  options.checkpoint_dir = folder.path;
  options.checkpoint_interval = {};
  std::atomic<bool> interrupt{false};
  options.interrupt = &interrupt;
  options.on_verdict = [&](std::size_t index, const PropertyResult&) { interrupt = interrupt || index == 2; };
  check(*model, model->properties, options);
  options.interrupt = nullptr;
  options.resume_dir = folder.path;
  const CheckResult result = check(*model, model->properties, options);
  CHECK(verdicts(result) == kWorkshopVerdicts);
  CHECK_THAT(result.properties.back().reason, mentions("cone"));
}

}  // namespace
}  // namespace lockstep::testing
