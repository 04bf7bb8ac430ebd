// CTL, bounded CTL, invariants and the translation of LTL.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <random>

#include "engine/logic/lower.hpp"
#include "frontend/smv/signal_formula.hpp"
#include "frontend/source/source.hpp"
#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

// From 0 it goes to 1, where it may wait, and then through 2 and 3 back to 0.
constexpr char kRing[] =
    "MODULE main VAR x : 0..3; ASSIGN init(x) := 0; next(x) := x = 1 ? {1, 2} : (x + 1) mod 4;\n";

std::string ring_verdicts(const std::string& properties) { return Graph(kRing + properties).verdicts(); }

TEST_CASE("temporal operators bind looser than relations and tighter than connectives") {
  CHECK(ring_verdicts("SPEC AX x = 1 & x = 0 SPEC AG x = 1 -> FALSE SPEC !EX x = 2 SPEC !EF x = 2 | FALSE") ==
        "TTTF");
  CHECK(ring_verdicts("SPEC E [x = 0 | x = 1 U x = 2 & EX x = 3] SPEC A [x < 2 U x = 2]") == "TF");
  CHECK(ring_verdicts("SPEC EF x = 3 xor AF x = 3 SPEC EG x < 2 <-> AG x < 2") == "TF");
}

TEST_CASE("fairness restricts CTL and LTL, but not invariants") {
  CHECK(ring_verdicts("JUSTICE x != 1 SPEC AF x = 3 LTLSPEC G F x = 0 SPEC EG x < 2") == "TTF");
  CHECK(ring_verdicts("FAIRNESS FALSE SPEC AG x = 0 INVARSPEC x = 0") == "TF");
}

TEST_CASE("bounded CTL") {
  CHECK(ring_verdicts("SPEC EBF 0..1 x = 2 SPEC EBF 2..2 x = 2 SPEC ABF 0..9 x = 2 SPEC ABF 1..1 x = 1") ==
        "FTFT");
  CHECK(ring_verdicts("SPEC EBG 1..5 x = 1 SPEC EBG 0..5 x = 1 SPEC ABG 1..3 x > 0 SPEC ABG 1..4 x > 0") ==
        "TFTF");
  CHECK(ring_verdicts(
            "SPEC E [x < 2 BU 2..3 x = 2] SPEC E [x = 1 BU 2..3 x = 2] SPEC A [x < 2 BU 0..3 x = 2]") ==
        "TFF");
  CHECK(ring_verdicts(
            "SPEC E [x = 0 BU 2..5 TRUE] SPEC A [FALSE BU 0..999999999 x = 0] SPEC EBF 3..2 TRUE") == "FTF");
  CHECK(ring_verdicts("SPEC EBF 0..999999999 x = 2 SPEC TRUE") == "?T");
}

TEST_CASE("an invariant may read the inputs and the next state") {
  const std::string model =
      "MODULE main IVAR go : boolean; VAR x : 0..2; ASSIGN init(x) := 0; next(x) := go ? (x + 1) mod 3 : x;";
  CHECK(Graph(model + "INVARSPEC go | next(x) = x INVARSPEC next(x) >= x INVARSPEC go").verdicts() == "TFF");
  CHECK(Graph(model + "TRANS x < 2 INVARSPEC next(x) >= x INVARSPEC x < 2").verdicts() == "TF");
  CHECK(Graph(model + "LTLSPEC G (!go & x = 1 -> X x = 1) LTLSPEC G (x = 1 -> next(x) = 1) LTLSPEC F go")
            .verdicts() == "TFL");
  CHECK(Graph(model + "TRANS x < 2 LTLSPEC G (go -> x = 0)").verdicts() == "L");
}

TEST_CASE("properties are named, placed and listed once for each instance") {
  const Graph graph(
      "MODULE cell(on)\nSPEC AG (on -> -- why\n AF !on)\nINVARSPEC NAME lit := on;\n"
      "MODULE main VAR a : cell(TRUE); b : cell(FALSE);\nSPEC on IN b\nPSLSPEC always {a;b}[*] |=> @;\n"
      "COMPUTE MIN [a.on, b.on]\nCTLSPEC NAME spec1 := TRUE");
  std::vector<std::string> listed;
  for (const circuit::Specification& spec : graph.compiled.specs) {
    listed.push_back(fmt::format("{} {} {}", spec.property.line, spec.property.name, spec.property.text));
  }
  CHECK(listed == std::vector<std::string>{
                      "2 a.spec1 AG (on -> AF !on) IN a", "2 b.spec1 AG (on -> AF !on) IN b",
                      "4 a.lit on IN a", "4 b.lit on IN b", "6 spec1_ on IN b",
                      "7 pslspec1 always {a;b}[*] |=> @", "8 compute1 MIN [a.on, b.on]", "9 spec1 TRUE"});
  CHECK(graph.verdicts() == "FTTFF?NT");
  REQUIRE(graph.compiled.specs[1].property.premises.size() == 1);
  CHECK(graph.compiled.specs[1].property.premises[0].text == "on");
  CHECK(ctl::is_constant(graph.compiled.specs[1].property.premises[0].formula, false));
}

TEST_CASE("formulas replace the file's properties") {
  ReadOptions options;
  options.formulas = {"AG EF x = 0", "LTLSPEC F x = 2", "INVARSPEC x < 3"};
  const Graph graph(std::string(kRing) + "SPEC FALSE", options);
  CHECK(graph.verdicts() == "TFF");
  CHECK(graph.compiled.specs[2].property.name == "formula3");
  options.formulas = {"TRUE", "AG y"};
  CHECK(refusal(kRing, options).starts_with("formula2:1:4: error: `y` is not declared"));
}

TEST_CASE("a formula over plain signals") {
  circuit::Circuit circuit;
  Aig& logic = circuit.logic;
  const Literal a = logic.add_variable();
  const Literal b = logic.add_variable();
  const Signals signals{[&](std::string_view name) {
    return name == "top.a[3]" ? SignalWord{{a}}
           : name == "b<0>"   ? SignalWord{{b}}
                              : std::optional<SignalWord>();
  }};
  const Property property = read_formula("f", "AX (top.a[3] = 1 & !(\"b<0>\"))", circuit, signals).property;
  CHECK(lower(ctl::negation(property.formula)->operands[0], logic) == !logic.both(a, !b));
  CHECK_THROWS_AS(read_formula("f", "AG missing", circuit, signals), InputError);
}

TEST_CASE("the usual forms of LTL are translated, and the others are not") {
  CHECK(ring_verdicts("LTLSPEC G (x = 2 -> X x = 3) LTLSPEC G (x = 2 -> F x = 0) LTLSPEC G F x = 1 "
                      "LTLSPEC x = 0 U x = 1 LTLSPEC x = 2 V x < 3 LTLSPEC G [1, 3] x > 0") == "TTTTTT");
  CHECK(ring_verdicts("LTLSPEC !F x = 3 LTLSPEC G (x = 1 -> F x = 2) LTLSPEC F x = 2 -> G x < 3 LTLSPEC F "
                      "[2, 9] x = 2") == "FFFF");
  CHECK(ring_verdicts("LTLSPEC F G x = 1 LTLSPEC G F x = 2 -> G F x = 3 LTLSPEC G (x = 1 -> O x = 0) "
                      "LTLSPEC F (x = 1 & X x = 1)") == "LLLL");
}

// A path that ends by going back to the position `loop`.
struct Lasso {
  std::vector<std::uint32_t> states;
  std::size_t loop = 0;

  [[nodiscard]] std::size_t after(std::size_t i) const { return i + 1 < states.size() ? i + 1 : loop; }
};

struct PathFormula {
  std::string text;
  std::function<bool(const Lasso&, std::size_t)> at;
};

PathFormula until_of(std::string text, const PathFormula& f, const PathFormula& g, bool dual) {
  return {std::move(text), [=](const Lasso& path, std::size_t i) {
            for (std::size_t left = path.states.size(); left > 0; --left, i = path.after(i)) {
              if (g.at(path, i) != dual) return !dual;
              if (f.at(path, i) == dual) break;
            }
            return dual;
          }};
}

PathFormula random_ltl(std::mt19937& random, int depth) {
  if (depth == 0 || random() % 6 == 0) {
    const std::uint32_t state = random() % 3;
    const bool equal = random() % 2 == 0;
    return {fmt::format("x {} {}", equal ? "=" : "!=", state),
            [=](const Lasso& path, std::size_t i) { return (path.states[i] == state) == equal; }};
  }
  const PathFormula f = random_ltl(random, depth - 1);
  const PathFormula g = random_ltl(random, depth - 1);
  const auto infix = [&](const char* op) { return fmt::format("(({}) {} ({}))", f.text, op, g.text); };
  const auto fixed = [](bool value) {
    return PathFormula{"", [=](const Lasso&, std::size_t) { return value; }};
  };
  const auto connect = [&](const char* op, auto combine) {
    return PathFormula{infix(op),
                       [=](const Lasso& p, std::size_t i) { return combine(f.at(p, i), g.at(p, i)); }};
  };
  switch (random() % 10) {
    case 0:
      return {"!(" + f.text + ")", [=](const Lasso& p, std::size_t i) { return !f.at(p, i); }};
    case 1:
      return connect("&", std::logical_and());
    case 2:
      return connect("|", std::logical_or());
    case 3:
      return connect("->", std::less_equal());
    case 4:
      return connect("<->", std::equal_to());
    case 5:
      return {"X " + f.text, [=](const Lasso& p, std::size_t i) { return f.at(p, p.after(i)); }};
    case 6:
      return until_of("F " + f.text, fixed(true), f, false);
    case 7:
      return until_of("G " + f.text, fixed(false), f, true);
    case 8:
      return until_of(infix("U"), f, g, false);
    default:
      return until_of(infix("V"), f, g, true);
  }
}

// Tries every lasso of up to nine states whose loop visits `often`, or any loop if that is not a state.
bool breaks(const Graph& graph, const PathFormula& formula, std::uint32_t often, Lasso& path) {
  for (const std::uint32_t next : graph.successors[path.states.back()]) {
    for (std::size_t loop = 0; loop < path.states.size(); ++loop) {
      path.loop = loop;
      const auto cycle = path.states.begin() + static_cast<std::ptrdiff_t>(loop);
      const bool fair = often > 2 || std::count(cycle, path.states.end(), often) > 0;
      if (*cycle == next && fair && !formula.at(path, 0)) return true;
    }
    if (path.states.size() == 9) continue;
    path.states.push_back(next);
    if (breaks(graph, formula, often, path)) return true;
    path.states.pop_back();
  }
  return false;
}

TEST_CASE("translated LTL agrees with its meaning on lassos, with deadlocks and fairness") {
  std::mt19937 random(3);
  std::string all;
  for (int round = 0; round < 3000; ++round) {
    std::string text = "MODULE main VAR x : 0..2; INIT x = 0 TRANS FALSE";
    for (int arc = 0; arc < 9; ++arc) {
      if (random() % 9 < 5) text += fmt::format(" | x = {} & next(x) = {}", arc / 3, arc % 3);
    }
    const std::uint32_t often = random() % 6;
    if (often <= 2) text += fmt::format(" FAIRNESS x = {}", often);
    const PathFormula formula = random_ltl(random, 3);
    text += " LTLSPEC " + formula.text;
    const Graph graph(text);
    all += graph.verdicts();
    if (all.back() == 'L') continue;
    Lasso path{{0}};
    INFO(text);
    REQUIRE(all.back() == (breaks(graph, formula, often, path) ? 'F' : 'T'));
  }
  CHECK(std::count(all.begin(), all.end(), 'T') > 500);
  CHECK(std::count(all.begin(), all.end(), 'F') > 500);
}

}  // namespace
}  // namespace lockstep::smv::test
