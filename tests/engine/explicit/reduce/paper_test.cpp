// The figures and the restrictions of the paper, as the graphs that they leave.
#include <random>
#include <set>

#include "tests/engine/graph_model.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::testing {
namespace {

// All three make p and q visible.
const Formula kLinear = ctl::ag(ctl::implies(kP, ctl::af(kQ)));
const Formula kBranching = ctl::ag(ctl::implies(kP, ctl::ef(kQ)));
const Formula kOverQ = ctl::forall(StateVariable{1}, kQ, ctl::at(StateVariable{1}, ctl::ef(kP)));

// The off-line algorithm must agree with the on-line one.
std::string reduced(const std::string& graph, const Formula& formula = kLinear, const DrawOptions& how = {}) {
  GraphModel model(graph);
  std::string on_line = text_of(model.draw(formula, Reduce::paper, how));
  CHECK(text_of(model.draw(formula, Reduce::paper_offline, how)) == on_line);
  return on_line;
}

TEST_CASE("figures 2 and 3: an invisible arc is replaced by arcs to the successors of its target") {
  const std::string graph = "i>j,n j>k1,k2 k1:p>k1 k2:q>k2 n:pq>n";
  CHECK(reduced(graph) == "i>k1,k2,n k1>k1 k2>k2 n>n");
  CHECK(reduced(graph, kLinear, {.show_skipped = true}) == "i>k1,k2,n,~j k1>k1 k2>k2 n>n ~j>~k1,~k2");
}

TEST_CASE("definition 1: an arc is invisible if it changes nothing that the formula reads") {
  CHECK(reduced("i>j j:q>k k:p>k") == "i>j j>k k>k");
  CHECK(reduced("i>j j:r>k k:p>k") == "i>k k>k");
  CHECK(reduced("i:p>j j:q>k k>k", ctl::af(ctl::negation(ctl::any_of({kP, kQ})))) == "i>k k>k");
}

TEST_CASE("restrictions i and ii: an ear is neither bypassed nor lost") {
  CHECK(reduced("i>i") == "i>i");
  CHECK(reduced("i>j j>j") == "i>j j>j");
  CHECK(reduced("i>j j>j", kBranching) == "i>j j>j");
}

TEST_CASE("restriction iii: no ear is made, and the other arcs are still reduced") {
  CHECK(reduced("i>j j>i,k k:p>k") == "i>j,k j>i,k k>k");
}

TEST_CASE("a deadlock is never skipped") {
  CHECK(reduced("i>j,k j>d d> k:p>k") == "d> i>d,k k>k");
  CHECK(reduced("i>j,k j>d d> k:p>k", kBranching) == "d> i>d,k k>k");
}

TEST_CASE("restriction iv: the range of a quantifier is preserved") {
  const std::string graph = "i:q>j,n j:q>l l:q>k k:p>k n>n";
  CHECK(reduced(graph, kBranching) == "i>l,n k>k l>k n>n");
  CHECK(reduced(graph, kOverQ) == "i>j,n j>k k>k n>n");  // l goes by restriction v
}

TEST_CASE("figure 4, restriction v: unless it has all the successors of its predecessor") {
  CHECK(reduced("i:q>j,k1 j:q>k1,k2 k1:p>k1 k2>k2", kOverQ) == "i>k1,k2 k1>k1 k2>k2");
  CHECK(reduced("i:q>j,n j:q>k1,k2 k1:p>k1 k2>k2 n>n", kOverQ) == "i>j,n j>k1,k2 k1>k1 k2>k2 n>n");
}

TEST_CASE("the relaxed restriction v is not used: two candidates do not stand for one state") {
  const std::string graph = "i:q>j1,j2 j1:q>k1 j2:q>k2 k1:p>k1 k2>k2";
  CHECK(reduced(graph, kOverQ) == "i>j1,j2 j1>k1 j2>k2 k1>k1 k2>k2");
  CHECK(verdicts(GraphModel(graph).check({kOverQ}, reducing(Reduce::paper))) == "fails");
}

TEST_CASE("figure 7: the rhombus becomes its diameter") {
  CHECK(reduced("i>j1,j2,k j1>k j2>k k:p>k") == "i>k k>k");
}

TEST_CASE("figures 8 to 10: a cycle ends the search, and leaves no trap") {
  const std::string graph = "i>l1 l1>l2 l2>l3 l3>l4 l4>l1";
  CHECK(reduced(graph) == "i>l4 l3>l4 l4>l3");
  CHECK(text_of(GraphModel(graph).draw(kLinear, Reduce::automatic)).size() ==
        std::string("i>l1 l1>l1").size());
}

TEST_CASE("the four-state counterexample: the paper's rule alone flips three verdicts") {
  GraphModel model("start>committed,right committed>left left:p>left right:r>right");
  const Formula neither = ctl::all_of({ctl::negation(kP), ctl::negation(kR)});
  const Formula never_r = ctl::ag(ctl::negation(kR));
  const std::vector formulas{ctl::af(ctl::any_of({kR, ctl::all_of({ctl::negation(kP), never_r})})),
                             ctl::ag(ctl::implies(neither, ctl::ef(kR))),
                             ctl::ef(ctl::all_of({neither, never_r}))};
  for (const Reduce mode : kModes)
    CHECK(verdicts(model.check(formulas, reducing(mode))) == "holds fails holds");
  Options options = reducing(GENERATE(Reduce::paper, Reduce::paper_offline));
  CHECK_THAT(model.check(formulas, options).properties[0].reason, mentions("branching condition"));
  options.tuning.ignored_condition = "branching";
  CHECK(verdicts(model.check(formulas, options)) == "fails holds fails");
}

TEST_CASE("assumption c: a minimal graph goes on where one pass stops") {
  const std::string graph = "i:p>a,b a>b b>k k:q>k";  // b is preserved before a is looked at
  CHECK(reduced(graph) == "a>b b>k i>a,b k>k");
  CHECK(reduced(graph, kLinear, {.minimal = true}) == "a>k b>k i>a,b k>k");
}

TEST_CASE("the quotient merges what no branching formula tells apart, and keeps divergence") {
  const auto quotient = [](const std::string& graph) {
    return reduced(graph, kBranching, {.quotient = true});
  };
  CHECK(quotient("i>a,b a>k1,k2 b>k2,k1 k1:p>k1 k2:p>k1") == "i>k1 k1>k1");
  CHECK(quotient("i>a a>i,k k:p>k") == "i>i,k k>k");
  CHECK(quotient("i>c,r c>l l:p>l r:q>r") == "c>l i>c,r l>l r>r");
  CHECK(quotient("i:p>d,e d> e>e") == "d> e>e i>d,e");
}

GraphModel mostly_invisible(unsigned seed) {
  std::mt19937 random(seed);
  return {24, [&](Word number, GraphModel::Node& node) {
            node.atoms = random() % 4 == 0 ? random() % 4 : 0;
            node.after = {(number + 1) % 24};
            while (random() % 3 == 0) node.after.push_back(random() % 24);
          }};
}

std::vector<std::set<std::size_t>> successors_in(const Drawing& drawing) {
  std::vector<std::set<std::size_t>> after(drawing.nodes.size());
  for (const Drawing::Arc& arc : drawing.arcs) after[arc.from].insert(arc.to);
  return after;
}

// The drawn graph as a model, with the atoms that its states had.
GraphModel redrawn(const Drawing& drawing, const GraphModel& original) {
  const auto after = successors_in(drawing);
  return {after.size(), [&](Word number, GraphModel::Node& node) {
            node.atoms =
                original
                    .nodes[std::stoul(std::string(drawing.states[drawing.states.steps[number].values()[0]]))]
                    .atoms;
            node.after.assign(after[number].begin(), after[number].end());
          }};
}

TEST_CASE("in a minimal graph the rule applies to no arc, and the verdicts stand") {
  const Formula until = ctl::au(ctl::negation(kP), kQ);
  const Formula nested = ctl::ef(ctl::all_of({ctl::eg(ctl::negation(kQ)), ctl::eu(ctl::negation(kQ), kP)}));
  for (unsigned seed = 0; seed < 150; ++seed) {
    const bool linear = seed % 2 == 0;
    GraphModel model = mostly_invisible(seed);
    const Drawing drawing = model.draw(linear ? kLinear : kBranching, Reduce::paper, {.minimal = true});
    CAPTURE(seed, text_of(drawing));
    const auto after = successors_in(drawing);
    const auto invisible = [&](std::size_t a, std::size_t b) {
      return drawing.nodes[a].labels == drawing.nodes[b].labels;
    };
    for (const Drawing::Arc& arc : drawing.arcs) {
      const std::set<std::size_t>& next = after[arc.to];
      if (std::ranges::any_of(
              next, [&](std::size_t k) { return invisible(arc.to, k) && after[k].contains(arc.to); }))
        continue;
      const bool covered = std::ranges::all_of(
          after[arc.from], [&](std::size_t k) { return k == arc.to || next.contains(k); });
      const bool forced = next.size() == 1 && invisible(arc.to, *next.begin());
      CHECK_FALSE(((invisible(arc.from, arc.to) && (linear || covered)) || (!linear && forced)));
    }
    GraphModel minimal = redrawn(drawing, model);
    minimal.default_ears = Ears::keep;
    const std::vector formulas = linear ? std::vector{kLinear, until} : std::vector{kBranching, nested};
    CHECK(verdicts(minimal.check(formulas, reducing(Reduce::none))) ==
          verdicts(model.check(formulas, reducing(Reduce::none))));
  }
}

TEST_CASE("every branching rule leaves the quotient as it was") {
  for (unsigned seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    GraphModel model = mostly_invisible(seed);
    const Drawing floor = model.draw(kBranching, Reduce::none, {.quotient = true});
    GraphModel smaller = redrawn(model.draw(kBranching, kModes[seed % 4], {.minimal = seed % 4 == 1}), model);
    smaller.default_ears = Ears::keep;
    const Drawing again = smaller.draw(kBranching, Reduce::none, {.quotient = true});
    CHECK(again.nodes.size() == floor.nodes.size());
    CHECK(again.arcs.size() == floor.arcs.size());
  }
}

TEST_CASE("a graph that is too large to draw is refused") {
  CHECK_THROWS_WITH(GraphModel("a>b b:p>c c>a").draw(kLinear, Reduce::none, {.most_nodes = 2}),
                    mentions("over 2 states"));
}

}  // namespace
}  // namespace lockstep::testing
