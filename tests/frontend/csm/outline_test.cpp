// What a property carries beside its formula, and the defines that traces show.
#include "engine/logic/lower.hpp"
#include "frontend/csm/expand.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::csm {
namespace {

using Texts = std::vector<std::string>;

Expansion over_ring(const std::string& rest) {
  const std::string ring =
      "input go automaton M { state S[i in 0..3] emits s[i], p when i > 1, q when i == 1, r when i < 3 {"
      "-> S[(i + 1) % 4] } }\n";
  return expand(Source("m.csm", ring + rest), {});
}

Property property_of(const std::string& formula) {
  return over_ring("property f: " + formula).properties.at(0);
}

bool same_formula(const Formula& f, const Formula& g, Aig& logic) {
  if (f->propositional && g->propositional) return lower(f, logic) == lower(g, logic);
  return f->op == g->op &&
         std::ranges::equal(f->operands, g->operands,
                            [&](const Formula& a, const Formula& b) { return same_formula(a, b, logic); });
}

Texts premise_texts(const std::string& formula) {
  Texts texts;
  for (const Premise& premise : property_of(formula).premises) texts.push_back(premise.text);
  return texts;
}

Texts conjunct_texts(const Formula& f) {
  const Spelling* const spelling = ctl::spelling_of(f).first;
  REQUIRE(spelling != nullptr);
  Texts texts;
  for (const Spelling::Conjunct& conjunct : spelling->conjuncts) texts.push_back(conjunct.text);
  return texts;
}

Texts define_names(const std::string& rest) {
  Texts names;
  for (const Define& define : over_ring(rest).network.defines) names.push_back(define.name);
  return names;
}

TEST_CASE("a premise includes the way to where it is read") {
  using enum Premise::Scope;
  const auto [formula, last, scope] = GENERATE(table<std::string, std::string, Premise::Scope>({
      {"AG all(i in 0..1: s[i] -> AF p)", "s[1]", everywhere},
      {"p -> AF q", "p", initial},
      {"AG p -> AF q", "AG p", initial},
      {"AG (p -> q -> r)", "p & q", somewhere},
      {"AG (p -> AX (q -> r))", "p & EX q", somewhere},
      {"p -> AX[M] (q -> r)", "p & EF q", initial},
      {"p -> forall t in {r}; q -> r", "p & EF q", initial},
      {"p -> forall t in {r}; t: q -> r", "q", somewhere},
      {"p -> exists t in {q -> r}; EF in t", "q", somewhere},
  }));
  INFO(formula);
  Expansion model = over_ring("property f: " + formula + " property g: " + last);
  const std::vector<Premise>& premises = model.properties[0].premises;
  REQUIRE(!premises.empty());
  CHECK(premises.back().scope == scope);
  CHECK(same_formula(premises.back().formula, model.properties[1].formula, model.network.logic));
}

TEST_CASE("a nested premise knows the one that guards it") {
  const Property property = property_of("AG ((r -> p) & (p -> AF (q -> r)))");
  REQUIRE(property.premises.size() == 3);
  CHECK(property.premises[1].outer == std::nullopt);
  CHECK(property.premises[2].outer == 1);
}

TEST_CASE("a condition on indices or on a state variable is no premise") {
  CHECK(premise_texts("AG all(i in 0..1, j in 0..1: i != j -> s[i] -> !s[j])") == Texts{"s[0]", "s[1]"});
  CHECK(premise_texts("AG all(i in 0..0, j in 0..0: s[i] -> !s[j] -> p)") == Texts{"s[0]"});
  CHECK(premise_texts("AG all(i in 0..1: (s[i-1] -> p) & i > 0 | q)") == Texts{"s[1-1]"});
  CHECK(premise_texts("forall t in {p}; AG (in t -> q -> r)") == Texts{"q"});
  CHECK(premise_texts("AG (false -> p)") == Texts{"false"});
}

TEST_CASE("the members of `all` are spelled with their indices") {
  CHECK(
      conjunct_texts(ctl::invariant_of(property_of("AG (r & all(i in 0..2: i > 0 -> !s[i] & p))").formula)) ==
      Texts{"r", "!s[1]", "p", "!s[2]", "p"});
  const Formula members = property_of("all(i in 2..3: s[i] -> AF p) & q").formula;
  CHECK(conjunct_texts(members->operands.at(0)) == Texts{"q"});
  const Spelling* const last = ctl::spelling_of(members->operands.at(1)->operands.at(1)).first;
  REQUIRE(last != nullptr);
  CHECK(last->text == "s[3] -> AF p");
  CHECK(last->is_conjunct);
}

TEST_CASE("a temporal define keeps its spelling and its atoms") {
  const Property property = over_ring("define live: AG /* why */ EF p property f: live").properties.at(0);
  const Spelling* const spelling = ctl::spelling_of(property.formula).first;
  REQUIRE(spelling != nullptr);
  CHECK(spelling->text == "AG EF p");
  CHECK(property.atoms.size() == 1);
}

TEST_CASE("the atoms and spellings of a huge formula are bounded") {
  CHECK(property_of("AG (p & !q -> AF (in M.S[2] | q | 1 > 2))").atoms.size() == 3);
  const Expansion model = over_ring(
      "automaton N { state T[i in 0..9999] emits t[i] { -> T[0] } } property f: all(i in 0..9999: !t[i])");
  CHECK(model.properties[0].atoms.size() == 256);
  CHECK(conjunct_texts(model.properties[0].formula).size() == 4096);
}

TEST_CASE("brackets show how a doubtful formula was read") {
  const auto [formula, reading] = GENERATE(table<std::string, std::string>({
      {"AG p -> AF q", "(AG p) -> (AF q)"},
      {"p | q & r", "p | (q & r)"},
      {"p -> q -> r -> p", "p -> (q -> (r -> p))"},
      {"p <-> q -> r", "(p <-> q) -> r"},
      {"forall t in {p}; EF in t | q", "forall t in {p}; ((EF in t) | q)"},
      {"init: p & q", "init: (p & q)"},
      {"AG (p & !q -> AF r)", ""},
      {"(AG p) & all(i in 0..1: i + 1 > 0 -> s[i] | q) & AG EF r", ""},
      {"forall t in {p | q}; t: AG (p | q)", ""},
  }));
  CHECK(property_of(formula).reading == reading);
  CHECK(over_ring("property f[i in 2..2]: s[i] | p & i > 1").properties[0].reading == "s[2] | (p & 2 > 1)");
}

TEST_CASE("traces show the defines that are about one step") {
  CHECK(define_names("define a: p & go define b[i in 0..1]: in M.S[i] define c: EF p define d: 1 > 0") ==
        Texts{"a", "b[0]", "b[1]"});
  CHECK(define_names("define d: 1 > 0 property f: d") == Texts{"d"});
  CHECK(define_names("define d[i in 1..200]: p").size() == 200);
  CHECK(define_names("define d[i in 1..201]: p fair g: d[3] property f: AG d[7]") == Texts{"d[7]"});
}

}  // namespace
}  // namespace lockstep::csm
