// What formulas demand of a reduction, and the default rule: chains, leaps, joins and their guard.
#include "engine/explicit/reduce/demands.hpp"
#include "tests/engine/graph_model.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::testing {
namespace {

// A timer that an input starts, next to a poller that never rests.
constexpr const char* kTimer = R"(
  const TICKS = 100
  input go
  automaton Timer {
    state Idle emits p { -> Count[0] when go; -> Idle otherwise }
    state Count[t in 0..TICKS-1] { -> Count[t+1] when t < TICKS-1; -> Ring otherwise }
    state Ring emits q, r { -> Idle }
  }
  automaton Poller { state Look[i in 0..1] { -> Look[1-i] } }
)";

PropertyResult on_timer(const std::string& formula, Reduce mode = Reduce::automatic,
                        std::int64_t ticks = 100) {
  const std::unique_ptr<Model> model = read_csm(kTimer, {{"TICKS", ticks}}, {formula});
  PropertyResult result = check(*model, model->properties, reducing(mode)).properties.at(0);
  if (result.trace) CHECK(model->reject(*result.trace, Ears::drop, Halt()) == std::nullopt);
  return result;
}

Demands demands_of(const std::string& formula) {
  return lockstep::demands_of(read_csm(kTimer, {}, {formula})->properties.at(0).formula);
}

TEST_CASE("the trace rule is kept to its class of formulas") {
  for (const char* formula : {"p", "AG p", "AF p", "A[p U q]", "A[p W q]", "AG (p -> AF q)", "AG AF p",
                              "AG (p -> AG (q -> A[q U r]) & AF r)", "AF p | AG q", "AF p <-> EG q",
                              "EF (p & EG q)", "EF (EG p | E[p U q])", "E[p W q]"}) {
    CAPTURE(formula);
    CHECK(demands_of(formula).linear);
  }
  for (const char* formula :
       {"AG EF p", "AF AG p", "AG (AF p | AG q)", "EF (EF p & EF q)", "EG EF p", "A[p U AG q]",
        "AG (p <-> AF q)", "AX p", "AX[Timer] p", "forall s in {p}; s: AF q"}) {
    CAPTURE(formula);
    CHECK_FALSE(demands_of(formula).linear);
  }
}

TEST_CASE("sections VI.i and ii, comment 2: some formulas run unreduced, and say why") {
  const auto [formula, why] = GENERATE(table<std::string, std::string>({
      {"AX AX !q", "nested"},
      {"AG (p -> AX AG (q -> AX p))", "nested"},
      {"AG EX true", "every state"},
      {"forall s in {p}; forall u in FUT(s); u: EF p", "future"},
      {"forall s in {AF q}; s: EF p", "future"},
      {"forall s in {true}; s: EF in s", "any state"},
  }));
  CAPTURE(formula);
  for (const Reduce mode : {Reduce::automatic, Reduce::paper, Reduce::paper_offline}) {
    const PropertyResult result = on_timer(formula, mode);
    CHECK(result.verdict == Verdict::holds);
    CHECK(result.reduction == "none");
    CHECK_THAT(result.reason, mentions(why));
    CHECK(result.cost.states_stored == 204);
  }
}

TEST_CASE("sections VI.i and iii: anchored formulas are checked on a reduced graph") {
  const auto [formula, verdict] = GENERATE(table<std::string, Verdict>({
      {"EX !p", Verdict::holds},
      {"AG (q -> AX p)", Verdict::holds},
      {"AG (p -> AX p)", Verdict::fails},
      {"forall s in {q}; s: AX p", Verdict::holds},
      {"forall s in {q}; s: EX EF in s", Verdict::holds},
      {"AX[Timer] in Timer.Count[0]", Verdict::holds},
      {"AG (p -> AX[Timer] !q)", Verdict::holds},
      {"forall s in {in Timer.Count[98]}; s: AX[Timer] q", Verdict::fails},
      {"forall s in {in Timer.Count[99]}; s: AX[Timer] q", Verdict::holds},
  }));
  CAPTURE(formula);
  for (const Reduce mode : {Reduce::automatic, Reduce::paper, Reduce::paper_offline}) {
    const PropertyResult result = on_timer(formula, mode);
    CHECK(result.verdict == verdict);
    CHECK(result.cost.states_stored < 30);
  }
}

TEST_CASE("section VI.iv: asked everywhere, next-in-automaton makes all its moves visible") {
  const PropertyResult result = on_timer("EF (!p & !q & AX[Timer] q)");
  CHECK(result.verdict == Verdict::holds);
  CHECK(result.cost.states_stored == 204);
  CHECK(on_timer("AG EX[Timer] true").cost.states_stored == 204);
}

TEST_CASE("a fairness constraint is visible") {
  GraphModel model("a>b b:r>c c>a");
  model.fairness = {kR};
  for (const Reduce mode : kModes) {
    const CheckResult result = model.check({ctl::af(kP)}, reducing(mode));
    CHECK(verdicts(result) == "fails");
    CHECK(text_of(result.properties[0].trace) == "(a b c)");
  }
}

TEST_CASE("a longer timer is leapt over at the same cost in states, and its trace lists every step") {
  const std::string formula = GENERATE("AG !q", "AG (!p -> AF (p & q))");
  const PropertyResult shorter = on_timer(formula, Reduce::automatic, 1000);
  const PropertyResult longer = on_timer(formula, Reduce::automatic, 10000);
  CHECK(longer.cost.states_stored == shorter.cost.states_stored);
  CHECK(longer.cost.states_stored < 20);
  CHECK(longer.cost.states_expanded >= 10000);
  REQUIRE(longer.trace);
  CHECK(longer.trace->steps.size() >= 10002);
}

TEST_CASE("an invariant stores only the states where paths may join") {
  const std::unique_ptr<Model> model = read_csm(R"(
    automaton Tree {
      state Node[i in 1..4095] { -> Node[2*i] when i < 2048; -> Node[2*i+1] when i < 2048; -> Node[1] otherwise }
    }
    property all: AG true)");
  Options options;
  options.tuning.sample_bits = 0;
  const Cost cost = check(*model, model->properties, options).properties.at(0).cost;
  CHECK(cost.states_expanded >= 4095);
  CHECK(cost.states_stored < 100);
}

TEST_CASE("the guard ends joins that were guessed wrong") {
  constexpr Word kSide = 40;  // on a torus every state is a join, and paths double at each step
  GraphModel torus(kSide * kSide, [](Word number, GraphModel::Node& node) {
    node.after = {number / kSide * kSide + (number + 1) % kSide, (number + kSide) % (kSide * kSide)};
  });
  torus.classifies_joins = true;
  CHECK(verdicts(torus.check({ctl::ag(ctl::negation(kP))}, small_thresholds(1))) == "holds");
  CHECK(torus.expansions < 3 * kSide * kSide);
}

TEST_CASE("the guard backs off where chains walk the same run again and again") {
  constexpr Word kTeeth = 2000;  // each state of a spine has an arc into another place of one long run
  GraphModel comb(2 * kTeeth, [](Word number, GraphModel::Node& node) {
    node.atoms = number < kTeeth ? 1 : 0;
    node.after = {(number + 1) % (2 * kTeeth)};
    if (number < kTeeth) node.after.push_back(number + kTeeth);
  });
  const auto work = [&](std::size_t window) {
    Options options;
    options.tuning.guard_window = window;
    CHECK(verdicts(comb.check({ctl::ag(ctl::ef(kP))}, options)) == "holds");
    return comb.expansions.load();
  };
  CHECK(work(SIZE_MAX) > 20 * comb.nodes.size());
  CHECK(work(200) < 5 * comb.nodes.size());
}

TEST_CASE("the work on runs that merge stays a small multiple of the full graph, whatever their length") {
  const Word run = GENERATE(Word{8}, Word{40}, Word{200});
  constexpr Word kStates =
      12'000;  // a spine, and beside it runs that each of its states enters one step later
  GraphModel ladder(2 * kStates, [&](Word number, GraphModel::Node& node) {
    const Word next = (number + 1) % kStates;
    node.atoms = number < kStates ? 1 : 0;
    node.after = {number < kStates || next % run == 0 ? next : next + kStates};
    if (number < kStates) node.after.push_back(number + kStates);
  });
  Options options;
  options.tuning.guard_window = 500;
  CHECK(verdicts(ladder.check({ctl::ag(ctl::implies(ctl::negation(kP), ctl::ef(kP)))}, options)) == "holds");
  CHECK(ladder.expansions < 4 * ladder.nodes.size());
}

TEST_CASE("states that branch are bypassed if they have one predecessor and the formula allows it") {
  constexpr Word kTicks = 50;  // each tick may be reset, so no step is forced
  GraphModel timer(kTicks, [](Word number, GraphModel::Node& node) {
    node.atoms = number == 0 ? 1 : 0;
    node.after = {(number + 1) % kTicks};
    if (number != 0 && number + 1 != kTicks) node.after.push_back(0);
  });
  timer.classifies_joins = true;  // rightly, but for the visible state 0
  const auto stored = [&](const Formula& formula, const Options& options = {}) {
    return timer.check({formula}, options).properties[0].cost.states_stored;
  };
  CHECK(stored(ctl::ag(ctl::af(kP))) == 2);
  CHECK(stored(ctl::ag(ctl::ef(kP))) == 2);
  CHECK(stored(ctl::ag(ctl::implies(ctl::negation(kP), ctl::ef(kP)))) >= kTicks - 1);

  Options bounded;
  bounded.tuning.bypass_arcs = 10;
  CHECK(stored(ctl::ag(ctl::af(kP)), bounded) > 5);
}

TEST_CASE("bypassing ends where lists are long, so that their arcs need not be kept") {
  const auto model = read_csm(R"(
    automaton Timer { state T[t in 0..199] emits zero when t == 0 { -> T[(t + 1) % 200] } }
    automaton Die { state Face[f in 0..7] { for g in 0..7 -> Face[g] } }
    automaton Pace { state A { -> B; -> A } state B { -> A } })",
                              {}, {"AG AF zero"});
  Options options;
  options.tuning.bypass_joins = true;
  const auto stored = [&] {
    return check(*model, model->properties, options).properties[0].cost.states_stored;
  };
  options.tuning.dense_bypass_arcs = 0;
  const std::uint64_t without = stored();
  options.tuning.dense_bypass_arcs = UINT64_MAX;
  CHECK(without > 3100);  // of 3,200
  CHECK(stored() < without);
}

TEST_CASE("the guard stops probing for chains where there are none") {
  constexpr Word kStates = 5000;
  GraphModel band(kStates, [](Word number, GraphModel::Node& node) {
    for (Word step = 1; step <= 6; ++step) node.after.push_back((number + step) % kStates);
  });
  CHECK(verdicts(band.check({ctl::ag(ctl::negation(kP))}, small_thresholds(1))) == "holds");
  CHECK(band.expansions < kStates + kStates / 4);
}

TEST_CASE("the paper's rule preserves more states rather than pass its scratch space") {
  GraphModel line(
      1000, [](Word number, GraphModel::Node& node) { node.after = {std::min<Word>(number + 1, 999)}; });
  Options options = reducing(Reduce::paper);
  CHECK(line.check({ctl::af(kP)}, options).properties[0].cost.states_stored == 2);
  options.tuning.paper_scratch = 99;
  const PropertyResult bounded = line.check({ctl::af(kP)}, options).properties[0];
  CHECK(bounded.cost.states_stored == 11);
  CHECK(bounded.trace->steps.size() == 1000);
}

}  // namespace
}  // namespace lockstep::testing
