// The race of the engines, and the cross-check.
#include <thread>

#include "engine/portfolio/cross_check.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::testing {
namespace {

Options racing(unsigned threads) {
  Options options = small_thresholds(threads);
  options.tuning = {};
  options.engine = EngineChoice::automatic;
  return options;
}

std::unique_ptr<Model> huge_workshop(std::vector<std::string> formulas = {}) {
  return read_csm(kWorkshop, {{"N", 14}, {"WORK", 20}}, std::move(formulas));
}

TEST_CASE("a rival answers what the pipeline cannot, on the caller's thread", "[concurrent]") {
  const std::unique_ptr<Model> model =
      huge_workshop({"AG !(open[0] & open[1])", "AG !(call[0] & call[7])", "AG (call[0] -> EF open[0])"});
  Options options = racing(GENERATE(1, 2, 8));
  int verdicts_here = 0;
  options.on_verdict = [&, caller = std::this_thread::get_id()](std::size_t, const PropertyResult&) {
    verdicts_here += std::this_thread::get_id() == caller ? 1 : 0;
  };
  const CheckResult result = check(*model, model->properties, options);
  CHECK(verdicts(result) == "holds fails holds");
  CHECK(verdicts_here == 3);
  CHECK(result.properties[2].engine == EngineKind::bdd);
}

TEST_CASE("the pipeline answers alone within its head start") {
  const std::unique_ptr<Model> model = read_csm(kWorkshop);
  Options options = racing(2);
  options.tuning.head_start = 1e9;
  const CheckResult result = check(*model, model->properties, options);
  CHECK(verdicts(result) == kWorkshopVerdicts);
  for (const PropertyResult& property : result.properties)
    CHECK(property.engine == EngineKind::explicit_states);
}

TEST_CASE("several races run at once on one model", "[concurrent]") {
  const std::unique_ptr<Model> model = huge_workshop();
  std::array<std::string, 3> counts;
  {
    std::vector<std::jthread> callers;
    for (std::string& count : counts)
      callers.emplace_back([&] { count = explore(*model, racing(2)).exact_size().states.decimal(); });
  }
  CHECK(counts[0].size() > 19);
  CHECK(std::ranges::count(counts, counts[0]) == 3);
}

TEST_CASE("a cross-check names the engines that agree, and throws if one does not") {
  const std::unique_ptr<Model> model = read_csm(R"(
    automaton M {
      state Start { -> Committed; -> Right }
      state Committed { -> Left }
      state Left emits p { -> Left }
      state Right emits r { -> Right }
    })",
                                                {}, {"AG !(p & r)", "AG (!p & !r -> EF r)"});
  Options options;
  options.cross_check = true;
  options.reduce = Reduce::paper;
  const CheckResult result = check(*model, model->properties, options);
  CHECK(result.properties[0].confirmed_by ==
        std::vector<std::string>{"bdd, unsimplified", "ic3", "explicit"});
  CHECK(result.properties[1].confirmed_by == std::vector<std::string>{"bdd, unsimplified", "explicit"});
  options.tuning.ignored_condition = "branching";
  CHECK_THROWS_AS(check(*model, model->properties, options), Disagreement);
}

}  // namespace
}  // namespace lockstep::testing
