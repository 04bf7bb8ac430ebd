// What the portfolio spends beside the verdicts: on warnings and on checkpoints.
#include "tests/engine/graph_model.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"

namespace lockstep::testing {
namespace {

std::string messages_of(const CheckResult& result, const std::string& kind) {
  std::string messages;
  for (const Warning& warning : result.warnings)
    messages += warning.kind == kind ? warning.message + "\n" : "";
  return messages;
}

// A counter that moves only when it is told to, so that every state has a dropped ear.
constexpr const char* kPrescaled = R"(
  input tick
  automaton Clock { state At[t in 0..49999] emits noon when t == 0 { -> At[(t+1) % 50000] when tick; -> At[t] otherwise } }
  property returns: AG AF noon
  property can_return: AG EF noon)";

TEST_CASE("the warning about ears does not cost a model full of them its reduction") {
  const std::unique_ptr<Model> model = read_csm(kPrescaled);
  const CheckResult result = check(*model, model->properties, {});
  CHECK(verdicts(result) == "holds holds");
  CHECK(result.properties[0].cost.states_stored < 1000);
  CHECK_THAT(messages_of(result, "ears"), mentions("returns holds only because") && !mentions("can_return"));
}

TEST_CASE("a premise that is met costs no further search") {
  GraphModel model("a>b b:p>c,a c:q>a");
  model.fairness = {kQ};
  model.check({ctl::ag(ctl::implies(kP, ctl::af(kQ)))}, reducing(Reduce::none));
  const std::uint64_t alone = model.expansions.exchange(0);

  model.properties[0].premises = {{kP, "p"},
                                  {ctl::all_of({kP, ctl::ex(kQ)}), "q", Premise::Scope::somewhere, 0}};
  Options options = reducing(Reduce::none);
  CHECK(messages_of(check(model, model.properties, options), "premise").empty());
  CHECK(model.expansions == alone);
}

TEST_CASE("a premise that reduction hides is looked for before it is warned of") {
  GraphModel model("a:p>b b:p>c c:pq>d d:p>e e:p>f f>f");
  model.check({ctl::ag(ctl::implies(kP, ctl::af(ctl::negation(kP))))});
  model.properties[0].premises = {{ctl::all_of({kP, ctl::ef(kQ)}), "q", Premise::Scope::somewhere},
                                  {ctl::all_of({kP, ctl::ef(kR)}), "r", Premise::Scope::somewhere}};
  const CheckResult result = check(model, model.properties, reducing(GENERATE(from_range(kModes))));
  CHECK(messages_of(result, "premise") == "f1: the premise `r` is never true where it is read\n");
}

TEST_CASE("many short searches do not each rewrite the checkpoint") {
  const TemporaryFolder folder;
  const auto writes = [&](std::int64_t count, double work_per_write) {
    const std::unique_ptr<Model> model = read_csm(R"(
      const N = 1
      automaton M { state S[t in 0..N] emits s[t] { -> S[(t + 1) % (N + 1)] } }
      property p[i in 1..N]: AG AF s[i])",
                                                  {{"N", count}});
    Options options;
    options.checkpoint_dir = folder.path;
    options.tuning.work_per_write = work_per_write;
    std::size_t calls = 0;
    options.tuning.refuse_write = [&] { return ++calls, false; };
    options.reduce = Reduce::paper;  // which keeps the searches apart
    check(*model, model->properties, options);

    Options resuming = reducing(Reduce::paper);
    resuming.resume_dir = folder.path;
    resuming.tuning.refuse_allocation = [] { return true; };
    CHECK_THAT(verdicts(check(*model, model->properties, resuming)), !mentions("unknown"));
    return calls;
  };
  // At the two extremes the count does not depend on the clock.
  constexpr double kNever = 1e12;
  CHECK(writes(100, kNever) < 20 * writes(10, kNever));
  CHECK(writes(100, 0) > 40 * writes(10, 0));
}

}  // namespace
}  // namespace lockstep::testing
