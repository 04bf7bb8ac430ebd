#include "frontend/csm/expand.hpp"

#include <algorithm>
#include <array>

#include "engine/logic/lower.hpp"
#include "engine/logic/satisfy.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::csm {
namespace {

using Strings = std::vector<std::string>;

const std::string kToggle =
    "input x\n"
    "automaton M { state Off { -> On when x; -> Off otherwise } state On emits p, q, r { -> Off } }\n";

Expansion expanded(const std::string& text, const ReadOptions& options = {}) {
  return expand(Source("m.csm", text), options);
}

// Each state of the first automaton, as `name emitted... > target...`.
Strings outline(const std::string& text, const ReadOptions& options = {}) {
  const Network network = expanded(text, options).network;
  const Automaton& automaton = network.automata[0];
  Strings lines;
  for (std::uint32_t s = 0; s < automaton.states.size(); ++s) {
    std::string& line = lines.emplace_back(automaton.state_name(s));
    for (const std::uint32_t wire : network.emit_sets[automaton.states[s].emits])
      line += " " + network.wires[wire].name;
    line += " >";
    for (const Arc& arc : automaton.arcs_of(s)) line += " " + automaton.state_name(arc.target);
  }
  return lines;
}

// State variables are left out, since each quantifier has a number of its own.
bool same_shape(const Formula& f, const Formula& g, Aig& logic) {
  if (f->propositional && g->propositional) {
    return !satisfy(logic, std::array{logic.differ(lower(f, logic), lower(g, logic))});
  }
  return f->op == g->op &&
         std::equal(f->operands.begin(), f->operands.end(), g->operands.begin(), g->operands.end(),
                    [&](const Formula& a, const Formula& b) { return same_shape(a, b, logic); });
}

bool read_alike(const std::string& f, const std::string& g) {
  Expansion model = expanded(kToggle + "property f: " + f + "\nproperty g: " + g);
  return same_shape(model.properties[0].formula, model.properties[1].formula, model.network.logic);
}

std::string repeated(const std::string& piece, std::size_t times) {
  std::string text;
  while (times-- != 0) text += piece;
  return text;
}

TEST_CASE("families expand in order, and arcs whose guards fold to false are dropped") {
  CHECK(outline("automaton M { state S[i in 0..2] emits s[i%2] when i > 0 {"
                " -> S[i+1] when i < 2; -> Nowhere when false; -> S[0] otherwise } }") ==
        Strings{"S[0] > S[1]", "S[1] s[1] > S[2]", "S[2] s[0] > S[0]"});
  CHECK(outline("automaton M { state T[i in -1..1, j in 0..i] { for k in 0..j -> T[1, k] } state None[i in "
                "1..0] {} }") == Strings{"T[0,0] > T[1,0]", "T[1,0] > T[1,0]", "T[1,1] > T[1,0] T[1,1]"});
}

TEST_CASE("integers round down, and -D replaces a constant before it is used") {
  const std::string model =
      "const N = -7 const K = N / 2\n"
      "automaton M { state S emits s[K, N % 3, 7 % -3, 1 + 2 * -3 - 4, (1 + 2) * 3] { -> S } }";
  CHECK(outline(model) == Strings{"S s[-4,2,-2,-9,9] > S"});
  ReadOptions options;
  options.constants["N"] = 9;
  CHECK(outline(model, options) == Strings{"S s[4,0,-2,-9,9] > S"});
  options.constants["n"] = 1;
  CHECK_THROWS_WITH(expanded(model, options), mentions("no such constant; did you mean `N`?"));
}

TEST_CASE("indices are part of a name") {
  CHECK(
      outline(
          "input carry[0..0]\n"
          "define low[i in 0..0]: carry[0] define low[i in 1..2]: low[i-1] & carry[i]\n"
          "automaton A { initial E state W[i in 0..0] emits carry[1] { -> W[1] when low[2]; -> E otherwise }"
          " state W[i in 1..1] emits carry[2] { -> W[0] } state E { -> W[0] } }\n"
          "property all: AX[A] in A.W") ==
      Strings{"W[0] carry[1] > W[1] E", "W[1] carry[2] > W[0]", "E > W[0]"});
}

TEST_CASE("a mistake does not count where a constant beside it decides") {
  CHECK(outline("automaton M { state S[i in 0..1] emits s[i], t[1/i] when i > 0 {"
                " -> S[0] when s[i-1] & i > 0; -> S[1] when i == 0 | !s[1/i - 1] } }") ==
        Strings{"S[0] s[0] > S[1]", "S[1] s[1] t[1] > S[0] S[1]"});
}

TEST_CASE("names may be in any script, and comments in any code page") {
  CHECK(outline("# \xB3\xF3\n/* \xFF */automaton Żuraw{state Łódź emits 信号{->Łódź}}// end") ==
        Strings{"Łódź 信号 > Łódź"});
}

TEST_CASE("operators bind as the manual says") {
  CHECK(read_alike("!p & q | r <-> p -> q -> r", "((((!p) & q) | r) <-> p) -> (q -> r)"));
  CHECK(read_alike("AG p & EF q", "(AG p) & (EF q)"));
  CHECK_FALSE(read_alike("AG p & EF q", "AG (p & EF q)"));
  CHECK(read_alike("!1 + 1 == 3 & p", "p"));
  CHECK(read_alike("p & forall s in {q}; s: r -> EX in s", "p & (forall s in {q}; (s: (r -> EX in s)))"));
  CHECK(read_alike("∀s ∈ {p}; ∃u ∈ FUT(s); □(¬p ∧ q ∨ r → ◊○p ⇒ ◇q)",
                   "forall s in {p}; exists u in FUT(s); AG(!p & q | r -> AF AX p -> AF q)"));
  CHECK(read_alike("in init", "in M.Off"));
  CHECK(read_alike("any(i in 1..0: p) | all(i in 0..3, j in 0..i: j <= i) & q", "q"));
}

TEST_CASE("a formula without temporal operators is one atom") {
  const Expansion model = expanded(kToggle + "property f: p & q & !in M.Off");
  CHECK(model.properties[0].formula->op == Op::atom);
}

TEST_CASE("a property has its name, line, text and premises") {
  const Expansion model = expanded(
      "automaton M[i in 0..1] { state S emits s[i] { -> S } }\n"
      "property f[i in 0..1]: AG (s[(i)] /* why */ ->\n all(j in 0..1: i != j -> AF s[j]))");
  REQUIRE(model.properties.size() == 2);
  const Property& second = model.properties[1];
  CHECK(second.name == "f[1]");
  CHECK(second.line == 2);
  CHECK(second.text == "AG (s[(1)] -> all(j in 0..1: 1 != j -> AF s[j]))");
  REQUIRE(second.premises.size() == 1);
  CHECK(second.premises[0].text == "s[(1)]");
}

TEST_CASE("given formulas replace the file's properties, and may use its defines") {
  ReadOptions options;
  options.formulas = {"EF both", "AG p"};
  const std::string text = kToggle + "define both: p & q property own: r";
  const Expansion model = expanded(text, options);
  REQUIRE(model.properties.size() == 2);
  CHECK(model.properties[0].text == "EF both");
  CHECK(model.warnings.empty());
  options.formulas = {"EF boht"};
  CHECK_THROWS_WITH(expanded(text, options), mentions("--formula:1:4: error: unknown name `boht`"));
}

TEST_CASE("signals that nothing reads are warned of") {
  CHECK(expanded(kToggle + "fair f: p define d: q").warnings ==
        Strings{"m.csm:2: nothing reads the signal `r`"});
  CHECK(expanded("automaton M { state S[i in 0..2] emits s[i] { -> S[0] when s[1]; -> S[1] } }").warnings ==
        Strings{"m.csm:1: nothing reads the signals `s[0]` and `s[2]`"});
}

TEST_CASE("completeness is decided without listing valuations") {
  const std::string start =
      "input x[0..99] automaton M { state S { for i in 0..99 -> S when x[i] & !any(j in 0..i-1: x[j])";
  CHECK_NOTHROW(expanded(start + " -> S when all(i in 0..99: !x[99-i]) } }"));
  CHECK_THROWS_WITH(expanded(start + " } }"),
                    mentions("incomplete") && mentions("all that they read is false"));
}

TEST_CASE("each kind of mistake gets its own located message") {
  using Row = std::pair<const char*, const char*>;
  const auto [line, message] = GENERATE(values<Row>({
      {"property f: AG pp", "3:16: error: unknown name `pp`; did you mean `p`?"},
      {"property f: EF Off", "for the state, write `in M.Off`"},
      {"property f: in M.Of", "3:18: error: `M` has no state `Of`; did you mean `Off`?"},
      {"property f: AX[N] p", "3:16: error: there is no automaton `N`"},
      {"property f: EF in s", "3:19: error: unknown state variable `s`"},
      {"property f: AG x", "3:16: error: `x` is an input"},
      {"define d: p & x property f: d", "3:29: error: in `d`, `x` is an input"},
      {"property f: p[0]", "3:13: error: wrong number of indices"},
      {"property f: p property f: q", "3:24: error: duplicate name"},
      {"property f: d define d: p", "3:13: error: the define `d` must be declared before"},
      {"property f: p && q", "3:15: error: `&&` is not an operator; write `&`"},
      {"property f: p || q", "3:15: error: `||` is not an operator; write `|`"},
      {"property f: p => q", "3:15: error: `=>` is not an operator; write `->`"},
      {"property f: p == q", "3:13: error: `==` and `!=` compare integers; for conditions write `p <-> q`"},
      {"property f: A[p R q]", "3:17: error: there is no release operator"},
      {"property f: AG (p W q)", "3:19: error: `W` needs a path quantifier"},
      {"property f: AGEF p", "3:13: error: `AGEF` is two operators; write `AG EF`"},
      {"property f: 1 < 2 < 3", "3:19: error: comparisons do not chain"},
      {"property f: p + 1 > 0", "3:13: error: `p` is true or false, not an integer"},
      {"property f: A[p U", "3:18: error: expected an expression, but the text ends here"},
      {"fair f: AF p", "3:9: error: a fairness constraint is about one state"},
      {"input p", "2:75: error: `p` is an input, so no state may emit it"},
      {"input x", "3:7: error: duplicate name: `x` is also an input, on line 1"},
      {"input when", "3:7: error: expected the name of an input, found `when`, which is a keyword"},
      {"define q: p", "3:8: error: duplicate name: `q` is also a signal"},
      {"const K = 1 const K = 2", "3:19: error: duplicate name"},
      {"const K = L const L = 1", "3:11: error: the constant `L` must be declared before"},
      {"const K = 1 / 0", "3:15: error: division by zero"},
      {"const K = 9223372036854775807 + 1", "3:11: error: integer overflow"},
      {"const K = (-9223372036854775807 - 1) / -1", "3:11: error: integer overflow"},
      {"const K = 9223372036854775808", "3:11: error: integer overflow"},
      {"/* open", "3:1: error: this comment is never closed"},
      {"input \xB3uk", "3:7: error: this is not UTF-8 text"},
      {"automata N {}", "did you mean `automaton`?"},
      {"automaton M { state S { -> S } }", "3:11: error: duplicate name"},
      {"automaton N { }", "3:11: error: the automaton `N` has no state"},
      {"automaton N { state S { -> S } state S { -> S } }", "3:38: error: duplicate name"},
      {"automaton N { state Idle { -> Idel } }",
       "3:31: error: `N` has no state `Idel`; did you mean `Idle`?"},
      {"automaton N { state S[i in 0..2] { -> S[i+1] } }",
       "3:39: error: index out of range: there is no `S[3]`, only `S[0]` to `S[2]` (where i = 2)"},
      {"automaton N { state S { -> S when p; -> S when !x } }",
       "3:21: error: the state `S` of `N` is incomplete: none of its guards is true when `x & !p`"},
      {"automaton N { state S { } }", "incomplete: it has no arc"},
      {"automaton N { state S emits s when p { -> S } }",
       "3:36: error: what a state emits can depend on constants"},
      {"automaton N { state S { -> S when (p -> q) } }", "a guard has no implication"},
      {"automaton N { state S { -> S when EF p } }", "3:35: error: this belongs in a property"},
      {"define d: in M.On automaton N { state S { -> S when d } }", "3:53: error: `d` belongs in a property"},
  }));
  CHECK_THROWS_WITH(expanded(kToggle + line), mentions(message));
}

TEST_CASE("a model needs an automaton") {
  CHECK_THROWS_WITH(expanded(""), mentions("m.csm:1:1: error: the file is empty"));
  CHECK_THROWS_WITH(expanded("input x"), mentions("the model has no automaton"));
}

TEST_CASE("one run reports several errors") {
  CHECK_THROWS_WITH(expanded("automaton M {\nstate A { -> }\nstate B { => A }\n}\nproperty f AG p"),
                    mentions("m.csm:2:") && mentions("m.csm:3:") && mentions("m.csm:5:"));
  CHECK_THROWS_WITH(
      expanded("input x automaton M {\nstate A { -> A when y }\nstate B { -> A when x }\n}\nproperty f: x"),
      mentions("unknown name `y`") && mentions("`B` of `M` is incomplete") && mentions("`x` is an input") &&
          !mentions("`A` of `M`"));
}

TEST_CASE("long chains of operators are not nesting") {
  const std::string op = GENERATE("&", "|", "->", "<->");
  CHECK_NOTHROW(
      expanded(kToggle + "property f: 0" + repeated("+1", 20'000) + " > 0" + repeated(op + "p", 20'000)));
}

TEST_CASE("nesting past the limit is refused") {
  const std::string opener =
      GENERATE("(", "!", "-", "AG ", "s[", "A[", "any(i in 0..1: ", "init: ", "forall s in {");
  CHECK_THROWS_WITH(expanded(kToggle + "property f: " + repeated(opener, 200'000)),
                    mentions("limit of 1,000 levels"));
}

TEST_CASE("expansion past a limit is refused") {
  using Row = std::pair<const char*, const char*>;
  const auto [line, limit] = GENERATE(values<Row>({
      {"automaton N { state S[i in 1..H] { -> S[1] } }", "local states"},
      {"automaton N { state S[i in 1..H, j in 1..H, k in -H..H] {} }", "local states"},
      {"automaton N { state S[i in 1..H, j in 1..i] {} }", "local states"},
      {"automaton N[k in 1..1000] { state S[i in 1..1000000] {} }", "local states"},
      {"automaton N[k in 1..H] { state S { -> S } }", "automata"},
      {"automaton N { state S { for i in 1..H -> S } }", "list of ranges"},
      {"automaton N { state S[i in 1..20000] { for j in 1..20000 -> S[j] } }", "arcs"},
      {"input y[-9223372036854775807-1..9223372036854775807]", "inputs, signals"},
      {"define d[i in 1..H]: p", "inputs, signals"},
      {"property f[i in 1..H]: p", "properties"},
      {"property f: any(i in 1..H: p)", "list of ranges"},
      {"property f: all(i in 1..1000000: any(j in 1..1000000: p))", "steps"},
      {"define d[i in 0..0]: p define d[i in 1..9999]: EX d[i-1]", "levels in a formula"},
  }));
  CHECK_THROWS_WITH(expanded(kToggle + "const H = 1000000000000\n" + line),
                    mentions("m.csm:4:") && mentions("past the limit") && mentions(limit));
}

TEST_CASE("defines that double at each step are shared, not copied") {
  const Expansion model = expanded(kToggle +
                                   "define d[i in 0..0]: p define d[i in 1..200]: d[i-1] & q <-> d[i-1] & r\n"
                                   "property f: AG d[200]");
  CHECK(model.network.logic.nodes() < 2000);
}

TEST_CASE("a raised halt flag stops the expansion") {
  Halt halt;
  halt.raise(Limit::time);
  ReadOptions options;
  options.halt = &halt;
  CHECK_THROWS_AS(expanded(kToggle, options), Halted);
}

}  // namespace
}  // namespace lockstep::csm
