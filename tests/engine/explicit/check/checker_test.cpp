// The checker's work, its evidence, and the warnings of a search.
#include "tests/engine/graph_model.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::testing {
namespace {

constexpr StateVariable kS{1};

// No arcs are kept, so the model counts each time that the checker reads the successors of a state. On this
// ladder the truth of a formula climbs against the order of the sweeps, one state in each.
std::uint64_t reads_per_state(const Formula& formula, const std::string& verdict, Word size) {
  GraphModel ladder(size, [&](Word number, GraphModel::Node& node) {
    node.atoms = number == 0 ? 1 : number % 2 * 2;
    node.after = {number == 0 ? 1 : number - 1};
    if (number == 0) {
      for (Word rung = 2; rung < size; ++rung) node.after.push_back(rung);
    }
  });
  Options options = reducing(Reduce::none);
  options.tuning.arc_bytes = 0;
  CHECK(verdicts(ladder.check({formula}, options)) == verdict);
  CHECK(ladder.expansions >= 2 * size);
  return ladder.expansions / size;
}

TEST_CASE("each operator reads a state a bounded number of times") {
  const Word size = GENERATE(300, 3000);
  CHECK(reads_per_state(ctl::ag(ctl::ef(kP)), "holds", size) < 25);
  CHECK(reads_per_state(ctl::ag(ctl::af(kP)), "holds", size) < 25);
  CHECK(reads_per_state(ctl::ag(ctl::ex(kQ)), "fails", size) < 25);
}

TEST_CASE("a quantifier is answered for all its states at once") {
  const Word size = GENERATE(300, 3000);
  CHECK(reads_per_state(ctl::forall(kS, kQ, ctl::at(kS, ctl::af(kP))), "holds", size) < 25);
  CHECK(reads_per_state(ctl::forall(kS, kQ, ctl::at(kS, ctl::ex(ctl::ef(ctl::is(kS))))), "holds", size) < 25);
}

TEST_CASE("a quantifier that is tried state by state stops at the first that decides") {
  CHECK(reads_per_state(ctl::forall(kS, kQ, ctl::at(kS, ctl::ex(ctl::is(kS)))), "fails", 3000) < 25);
}

TEST_CASE("evidence passes through the skipped states") {
  GraphModel model("a>b b>c c:p>d,x d>e e>f f>d x:q>x");
  const Reduce mode = GENERATE(from_range(kModes));
  const CheckResult result = model.check(
      {ctl::ag(ctl::negation(kQ)), ctl::ef(kP), ctl::ag(ctl::implies(kP, ctl::af(kQ))), ctl::ef(kR)},
      reducing(mode));
  CHECK(verdicts(result) == "fails holds fails fails");
  CHECK(text_of(result.properties[0].trace) == "a b c x");
  CHECK(text_of(result.properties[1].trace) == "a b c");
  const SharedTrace lasso = result.properties[2].trace;
  CHECK(model.reject(*lasso, Ears::drop, Halt()) == std::nullopt);
  CHECK(lasso->loop >= 3U);
  CHECK_THAT(text_of(lasso), !mentions("x"));
  CHECK_FALSE(result.properties[3].trace);
}

TEST_CASE("a failing forall names its state, whether or not the path passes it") {
  GraphModel model("a>b,x b>c c:p>c x:q>x");
  const CheckResult result =
      model.check({ctl::forall(kS, kP, ctl::at(kS, ctl::ef(kQ))), ctl::forall(kS, kP, ctl::af(ctl::is(kS))),
                   ctl::forall(kS, kP, ctl::ag(ctl::negation(ctl::is(kS))))},
                  reducing(GENERATE(from_range(kModes))));
  CHECK(verdicts(result) == "fails fails fails");
  CHECK(text_of(result.properties[0].trace) == "a b c");
  CHECK(result.properties[0].remark == "the quantifier picks the state at step 2 (state = c)");
  CHECK(text_of(result.properties[1].trace) == "a (x)");
  CHECK(result.properties[1].remark ==
        "the quantifier picks a state that this path does not pass (state = c)");
  CHECK(result.properties[2].remark == result.properties[0].remark);
}

TEST_CASE("under strong fairness a lasso takes every arc of its loop's states") {
  GraphModel model("a>b b>a,c c>d,e d>c e>c");
  Options options = reducing(GENERATE(from_range(kModes)));
  options.fairness = Fairness::strong;
  const SharedTrace lasso = model.check({ctl::af(kP)}, options).properties[0].trace;
  CHECK(model.reject(*lasso, Ears::drop, Halt()) == std::nullopt);
  const std::string loop = text_of(lasso).substr(text_of(lasso).find('('));
  CHECK_THAT(loop, mentions("d") && mentions("e") && !mentions("b"));
}

TEST_CASE("a formula has to hold at every initial state") {
  GraphModel model("a>c b>d c:p>c d>e e:q>e");
  model.initial = {0, 2};
  const CheckResult result =
      model.check({ctl::af(kP), ctl::af(ctl::any_of({kP, kQ})), ctl::ag(ctl::negation(kQ))},
                  reducing(GENERATE(from_range(kModes))));
  CHECK(verdicts(result) == "fails holds fails");
  CHECK(text_of(result.properties[0].trace) == "b d (e)");
  CHECK(text_of(result.properties[2].trace) == "b d e");
}

std::string warned(const CheckResult& result, const std::string& kind) {
  std::string messages;
  for (const Warning& warning : result.warnings) {
    if (warning.kind == kind)
      messages += warning.message + (warning.trace ? ": " + text_of(warning.trace) : "") + "\n";
  }
  return messages;
}

TEST_CASE("a deadlock is warned of with its trace, and paths into it do not count") {
  GraphModel model("a>b,x b>c c:p>d d> x:q>x");
  const Options options = reducing(GENERATE(from_range(kModes)));
  for (const Formula& formula : {ctl::ag(ctl::negation(kP)), ctl::af(kQ), ctl::ag(ctl::ef(kQ))}) {
    const CheckResult result = model.check({formula}, options);
    CHECK(verdicts(result) == "holds");
    CHECK_THAT(warned(result, "deadlock"), mentions(": a b c d\n"));
    CHECK(warned(result, "no-fair-path").empty());
  }
  model.properties[0].kind = Property::Kind::invariant;
  model.properties[0].formula = ctl::negation(kP);
  CHECK(text_of(check(model, model.properties, options).properties[0].trace) == "a b c");
}

TEST_CASE("the lack of any fair path is warned of") {
  const Options options = reducing(GENERATE(from_range(kModes)));
  GraphModel unfair("a>b b:p>b");
  unfair.fairness = {kQ};
  GraphModel finite("a>b b>c c>");
  for (GraphModel* model : {&unfair, &finite}) {
    for (const Formula& formula : {ctl::ag(ctl::negation(kP)), ctl::af(kR)}) {
      const CheckResult result = model->check({formula}, options);
      CHECK(verdicts(result) == "holds");
      CHECK_FALSE(warned(result, "no-fair-path").empty());
    }
  }
}

TEST_CASE("premises, unreached states and terminal states are warned of alike in every mode") {
  constexpr const char* kText = R"(
    const STOPS = 1
    automaton M {
      state Count[t in 0..999] emits half when t == 500 { -> Count[t+2] when t < 998; -> End otherwise }
      state End emits done { -> End when STOPS == 1; -> Count[0] otherwise }
      state Lost emits lost { -> Lost }
    })";
  const Options options = reducing(GENERATE(from_range(kModes)));
  for (const std::string conclusion : {"!done", "AF done", "EF done"}) {
    for (const std::int64_t stops : {0, 1}) {
      CAPTURE(options.reduce, conclusion, stops);
      const std::unique_ptr<Model> model = read_csm(
          kText, {{"STOPS", stops}}, {"AG (half -> " + conclusion + ")", "AG (lost -> " + conclusion + ")"});
      const CheckResult result = check(*model, model->properties, options);
      CHECK(verdicts(result) == "holds holds");
      CHECK_THAT(warned(result, "premise"), mentions("`lost` is never true") && !mentions("half"));
      CHECK(warned(result, "unreached") ==
            "M never reaches Count[1], Count[3], Count[5], Count[7] and 497 more of its states\n");
      CHECK(warned(result, "terminal").empty() == (stops == 0));
    }
  }
}

}  // namespace
}  // namespace lockstep::testing
