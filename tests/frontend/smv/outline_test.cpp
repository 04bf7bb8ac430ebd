// What a property carries beside its formula: premises, spellings, atoms and its reading.
#include <fmt/format.h>

#include "engine/logic/lower.hpp"
#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

using Listing = std::vector<std::string>;

Compiled over_flags(const std::string& properties) {
  return compile("m.smv",
                 "MODULE main IVAR go : boolean; FROZENVAR f : boolean;"
                 "VAR a : boolean; b : boolean; c : boolean; d : boolean; x : 0..7;\n" +
                     properties,
                 {});
}

Property property_of(const std::string& text) { return over_flags(text).specs.at(0).property; }

bool same_formula(const Formula& f, const Formula& g, Aig& logic) {
  if (f->propositional && g->propositional) return lower(f, logic) == lower(g, logic);
  return f->op == g->op &&
         std::ranges::equal(f->operands, g->operands,
                            [&](const Formula& p, const Formula& q) { return same_formula(p, q, logic); });
}

// Each as `text: scope`, and `< outer` if it has one.
Listing premises_in(const std::string& text) {
  constexpr const char* kScopes[] = {"everywhere", "somewhere", "initial"};
  const Property property = property_of(text);
  Listing listed;
  for (const Premise& premise : property.premises) {
    listed.push_back(fmt::format("{}: {}", premise.text, kScopes[static_cast<int>(premise.scope)]));
    if (premise.outer) listed.back() += " < " + property.premises.at(*premise.outer).text;
  }
  return listed;
}

const Spelling& spelling_in(const Formula& f) {
  const auto [spelling, negated] = ctl::spelling_of(f);
  REQUIRE(spelling != nullptr);
  CHECK(!negated);
  return *spelling;
}

Listing conjuncts_in(const Formula& f) {
  Listing texts;
  for (const Spelling::Conjunct& conjunct : spelling_in(f).conjuncts) texts.push_back(conjunct.text);
  return texts;
}

TEST_CASE("a premise has the scope in which it is read") {
  CHECK(premises_in("SPEC AG (a -> AF b) & AG AG (c & (d -> a))") ==
        Listing{"a: everywhere", "d: everywhere"});
  CHECK(premises_in("SPEC a -> AF b") == Listing{"a: initial"});
  CHECK(premises_in("SPEC AG a -> AF b") == Listing{"AG a: initial"});
  CHECK(premises_in("SPEC AG (a -> b -> c -> d)") ==
        Listing{"a: everywhere", "b: somewhere < a", "c: somewhere < b"});
  CHECK(premises_in("SPEC AG (d | (a -> b))") == Listing{"a: somewhere"});
  CHECK(premises_in("INVARSPEC (a -> b) -> c") == Listing{"(a -> b): everywhere", "a: somewhere"});
  CHECK(premises_in("LTLSPEC G (a -> X (b -> c))") == Listing{"a: everywhere", "b: somewhere < a"});
}

TEST_CASE("a premise includes the way to it") {
  const auto [text, last] = GENERATE(table<std::string, std::string>({
      {"SPEC AG (a -> AX (b -> c))", "a & EX b"},
      {"SPEC AG (a -> (b -> c))", "a & b"},
      {"SPEC a -> AG AF (b -> c)", "a & EF b"},
      {"SPEC AX AG (b -> c)", "EX EF b"},
      {"SPEC A [d U EBF 1..2 (b -> c)]", "b"},
      {"SPEC AG (AF a -> (b -> c))", "b & AF a"},
      {"SPEC EF a -> b", "a"},
      {"LTLSPEC G a -> G b", "EG a"},
      {"LTLSPEC G (X a -> b)", "EX a"},
      {"INVARSPEC go -> (b -> c)", "b"},
  }));
  INFO(text);
  Compiled model = over_flags(text + " SPEC " + last);
  const std::vector<Premise>& premises = model.specs[0].property.premises;
  REQUIRE(!premises.empty());
  CHECK(same_formula(premises.back().formula, model.specs[1].property.formula, model.circuit.logic));
}

TEST_CASE("a premise that no formula about states can stand for is left out") {
  CHECK(premises_in("INVARSPEC (go -> a) & (next(a) -> b)").empty());
  CHECK(premises_in("LTLSPEC G (go -> X a)").empty());
  CHECK(premises_in("LTLSPEC X a -> X TRUE") == Listing{"X a: initial"});
  CHECK(premises_in("LTLSPEC (G F a | TRUE) & (a U (b U c) -> X b)") == Listing{"a U (b U c): initial"});
  const Property deep = property_of("SPEC EBG 0..999 a -> b");
  for (const Premise& premise : deep.premises)
    CHECK(ctl::ag(ctl::negation(premise.formula))->depth <= kMaxFormulaDepth);
  CHECK(deep.kind == Property::Kind::ctl);
}

TEST_CASE("premises that are read elsewhere take no room from those that are read everywhere") {
  std::string text = "INVARSPEC TRUE";
  for (int i = 0; i < 40; ++i) text += fmt::format(" & (x = {} -> x = {} -> a)", i % 8, i / 8);
  const std::vector<Premise> premises = property_of(text).premises;
  CHECK(std::ranges::count(premises, Premise::Scope::everywhere, &Premise::scope) == 16);
  CHECK(premises.size() <= 32);
}

TEST_CASE("temporal operators and conjuncts have their text") {
  const Formula both = property_of("SPEC a & AF b & (c -> EX d) & x = 1").formula;
  REQUIRE(both->operands.size() == 3);
  CHECK(conjuncts_in(both->operands[0]) == Listing{"a", "x = 1"});
  CHECK(spelling_in(both->operands[1]).text == "AF b");
  CHECK(spelling_in(both->operands[2]).text == "(c -> EX d)");
  for (const Formula& operand : both->operands) CHECK(spelling_in(operand).is_conjunct);
  CHECK(!spelling_in(property_of("SPEC A [a U b]").formula).is_conjunct);
  CHECK(spelling_in(property_of("LTLSPEC G a & F b").formula->operands[1]).text == "F b");
}

TEST_CASE("a proposition lists its conjuncts, each under its premises") {
  Compiled model = over_flags("INVARSPEC a & (go -> next(b) & (c | d)) & (c -> d) INVARSPEC go -> next(b)");
  const Formula whole = model.specs[0].property.formula;
  CHECK(conjuncts_in(whole) == Listing{"a", "next(b)", "(c | d)", "(c -> d)"});
  CHECK(same_formula(spelling_in(whole).conjuncts[1].formula, model.specs[1].property.formula,
                     model.circuit.logic));
  for (const char* text : {"SPEC AG (a & b)", "LTLSPEC G (a & b)"}) {
    CHECK(conjuncts_in(ctl::invariant_of(property_of(text).formula)) == Listing{"a", "b"});
  }
}

TEST_CASE("the spellings of a huge formula are bounded") {
  std::string text = "INVARSPEC a";
  for (int i = 0; i < 20'000; ++i) text += " & x != 3";
  const Property property = property_of(text);
  CHECK(spelling_in(property.formula).conjuncts.size() == 4096);
  CHECK(spelling_in(property.formula).text.size() < 210);
  CHECK(property.atoms.size() == 2);
}

TEST_CASE("the atoms are the distinct smallest propositions about a state") {
  CHECK(property_of("SPEC AG (a & x > 2 -> AF (!a | x <= 2 | b | TRUE))").atoms.size() == 3);
  CHECK(property_of("INVARSPEC a & go -> next(b)").atoms.size() == 1);
}

TEST_CASE("an invariant says whether it reads the next state") {
  CHECK(property_of("INVARSPEC next(a) -> b").reads_next);
  CHECK(property_of("LTLSPEC G (go -> X a)").reads_next);
  CHECK(!property_of("INVARSPEC go -> a").reads_next);
  CHECK(!property_of("INVARSPEC next(f) -> a").reads_next);
}

TEST_CASE("next of a frozen variable is that variable, also in a deadlock") {
  const std::string model = "MODULE main FROZENVAR f : boolean; VAR a : boolean; DEFINE g := !f; TRANS !f ";
  CHECK(Graph(model + "INVARSPEC !next(f) INVARSPEC next(g) INVARSPEC !next(f & a)").verdicts() == "FFT");
}

TEST_CASE("brackets are added where a reader could be in doubt") {
  const auto [text, reading] = GENERATE(table<std::string, std::string>({
      {"SPEC AG a -> AF b", "(AG a) -> (AF b)"},
      {"SPEC !EF a | b", "(!EF a) | b"},
      {"SPEC a & AG b -> c", "(a & AG b) -> c"},
      {"SPEC AG (a | b & c)", "AG (a | (b & c))"},
      {"SPEC a -> b -> c", "a -> (b -> c)"},
      {"SPEC a -> b <-> c", "a -> (b <-> c)"},
      {"SPEC a xor b | c", "(a xor b) | c"},
      {"SPEC !a = b", "(!a) = b"},
      {"LTLSPEC a & b U c", "a & (b U c)"},
      {"SPEC AG (a -> AF b)", ""},
      {"SPEC AG EF x = 5", ""},
      {"SPEC a & !b -> c | x + 1 = 2", ""},
      {"SPEC (AG a) & (b | c) & AF d", ""},
      {"SPEC (a & AG b) & c", ""},
      {"SPEC E [a | b U c & d]", ""},
      {"LTLSPEC G (a -> b U c)", ""},
  }));
  CHECK(property_of(text).reading == reading);
}

}  // namespace
}  // namespace lockstep::smv::test
