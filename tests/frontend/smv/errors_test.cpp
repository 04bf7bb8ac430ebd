// Bad input gets a located error, and huge input either loads or is refused at a stated limit.
#include <fmt/core.h>

#include <random>

#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

void check_refusal(const std::string& text, const std::string& expected) {
  const std::string message = refusal(text);
  INFO(text.substr(0, 300) << "\ngave: " << message << "\nexpected: " << expected);
  CHECK(message.find(expected) != std::string::npos);
}

// `pattern` for each number below `count`, which it sees as {0}, and its successor as {1}.
std::string repeated(int count, const std::string& pattern) {
  std::string text;
  for (int i = 0; i < count; ++i) text += fmt::format(fmt::runtime(pattern), i, i + 1);
  return text;
}

TEST_CASE("words that NuSMV does not reserve are names") {
  const std::string word = GENERATE("clock", "continuous", "R", "W", "AGEF", "GF", "and");
  CHECK(refusal(fmt::format("MODULE {0} VAR {0} : boolean; SPEC {0} | !{0} MODULE main VAR m : {0};", word))
            .empty());
}

TEST_CASE("each kind of mistake has its message and place") {
  const auto [body, expected] = GENERATE(table<std::string, std::string>({
      {"VAR y : boolean z : boolean;", "2:16: error: expected `;` after `boolean`"},
      {"VAR A : boolean;", "2:5: error: expected a name, but `A` is a reserved word"},
      {"VAR y : {G, R};", "2:10: error: expected a name, but `G` is a reserved word"},
      {"VAR y : bolean;", "did you mean `boolean`?"},
      {"VAR y : 3..1;", "2:9: error: the range 3..1 is empty"},
      {"VAR y : 0..x;", "2:12: error: expected a constant"},
      {"VAR y : 0..1 / 0;", "2:14: error: division by zero"},
      {"VAR y : word[0];", "a word must have from 1 to 1024 bits"},
      {"VAR y : integer;", "2:9: error: the infinite type `integer`"},
      {"VAR y : clock;", "2:9: error: the infinite type `clock`"},
      {"SPEC x = 1 && x = 2", "2:12: error: `&&` is not an operator; write `&`"},
      {"DEFINE d := x = 1 || x = 2;", "2:19: error: `||` is not an operator; write `|`"},
      {"DEFINE d := x = 1 or x = 2;", "2:19: error: `or` is not an operator; write `|`"},
      {"SPEC x == 1", "2:8: error: `==` is not an operator; write `=`"},
      {"SPEC TRUE => TRUE", "2:11: error: `=>` is not an operator; write `->`"},
      {"SPEC TRUE <=> TRUE", "2:11: error: `<=>` is not an operator; write `<->`"},
      {"LTLSPEC x = 1 R x = 2", "2:15: error: `R` is not an operator; release is written `V`"},
      {"SPEC A [x = 1 W (x = 2)]", "2:15: error: there is no weak until `W`"},
      {"SPEC AGEF x = 1", "2:6: error: `AGEF` is two operators; write `AG EF`"},
      {"LTLSPEC GF (x = 1)", "2:9: error: `GF` is two operators; write `G F`"},
      {"VAR p : m(x); q : m(x); MODULE m(v) ASSIGN next(v) := 0;",
       "`x` is assigned by two instances: by `p` on line 2, and by `q` here"},
      {"VAR y : process boolean;", "2:17: error: expected the name of a module"},
      {"VAR y : m(1); MODULE m", "takes 0 arguments, not 1"},
      {"VAR y : m; MODULE m VAR z : n; MODULE n ISA m", "the module `m` contains itself"},
      {"VAR y : m(y.p); MODULE m(p) INIT p", "is defined in terms of itself"},
      {"VAR x : boolean;", "2:5: error: `x` is already declared, on line 1"},
      {"VAR y : {x}; INIT y = x", "both a symbolic constant and a variable"},
      {"MODULE main", "there is already a module `main`"},
      {"COMPASSION (b)", "2:14: error: expected `,`"},
      {"FAIRNESS running", "2:10: error: `running` is not declared, since the model has no `process`"},
      {"COMPUTE MID [b, b]", "2:9: error: expected `MIN` or `MAX`"},
      {"COMPUTE MIN [i, b]", "2:14: error: an input variable cannot be read in COMPUTE"},
      {"#define N 3", "2:1: error: the C preprocessor macro `N` is not supported; give --cpp"},
      {"#include \"a.smv\"", "`#include` is not supported"},
      {"#ifndef G", "has no `#endif`"},
      {"/-- open", "2:1: error: this comment has no closing `--/`"},
      {"DEFINE d := e; e := !d;", "is defined in terms of itself"},
      {"DEFINE d := x-1;", "a name may contain `-`"},
      {"DEFINE d := true;", "did you mean `TRUE`?"},
      {"DEFINE d := 1.5;", "real numbers"},
      {"DEFINE d := b + 1;", "convert it with `toint`"},
      {"DEFINE d := 0ub2_111;", "does not fit in 2 bits"},
      {"DEFINE d := 0sd4_9;", "does not fit in 4 bits with a sign"},
      {"DEFINE d := 0ub2_1 + 0sb2_1;", "cannot combine an unsigned word[2] with a signed word[2]"},
      {"DEFINE d := 0ub2_1[2:0];", "is not a part of the bits [1:0]"},
      {"DEFINE d := 4000000000 * 4000000000;", "2:24: error: this value could pass the limit"},
      {"DEFINE d := x = {1, 2};", "use `in`"},
      {"DEFINE d := cout(b);", "did you mean `count`?"},
      {"DEFINE d := AG b;", "may only stand in a SPEC"},
      {"ASSIGN next(x) = 1;", "expected `:=`, found `=`"},
      {"ASSIGN next(x) := 4;", "2:8: error: the value assigned to `x` is outside its range 0..3"},
      {"ASSIGN next(b) := x;", "cannot assign an integer to `b`"},
      {"ASSIGN x := 1; next(x) := 2;", "2:16: error: `x` is already assigned"},
      {"ASSIGN next(i) := b;", "`i` is an input variable"},
      {"ASSIGN init(b) := i;", "an input variable cannot be read in `init`"},
      {"ASSIGN next(b) := next(x) = 1; next(x) := toint(next(b));", "`x` needs `b` needs `x`"},
      {"ASSIGN init(b) := x = 1; x := toint(b);", "circular assignment"},
      {"FROZENVAR f : boolean; ASSIGN f := b;", "`f` is frozen"},
      {"VAR a : array 0..3 of boolean; ASSIGN a[x] := b;", "an index on the left must be a constant"},
      {"INIT next(b)", "2:6: error: `next` cannot be used in INIT"},
      {"TRANS next(next(b))", "2:12: error: this `next` ends up inside another"},
      {"TRANS next(i)", "the input variable `i` belongs to a step"},
      {"TRANS case b : b;\nSPEC b", "3:1: error: expected `esac` to close the `case` of line 2"},
      {"SPEC AG i", "an input variable cannot be read in a CTL property"},
      {"SPEC G b", "`G` is LTL"},
      {"LTLSPEC AG b", "`AG` is CTL"},
      {"LTLSPEC F G missing", "`missing` is not declared"},
      {"SPEC toint(AG b) = 1", "a temporal formula cannot be an operand of `toint`"},
      {"SPEC NAME p := b SPEC NAME p := !b", "there is already a property `p`"},
  }));
  check_refusal("MODULE main VAR x : 0..3; b : boolean; IVAR i : boolean;\n" + body, expected);
}

TEST_CASE("a file needs a main module") {
  check_refusal("", "m.smv:1:1: error: expected `MODULE`");
  check_refusal("MODULE other", "there is no `MODULE main`");
}

TEST_CASE("one run reports several mistakes") {
  const std::string syntax =
      "MODULE main\nVAR a : ;\nb : boolean;\nASSIGN b := case ( : 1; b : 2; esac;\nSPEC AG";
  for (const char* place : {"m.smv:2:9:", "m.smv:4:20:", "m.smv:5:8:"}) check_refusal(syntax, place);
  const std::string names = "MODULE main\nDEFINE d := p;\nINIT q\nSPEC r";
  for (const char* place : {"m.smv:2:13:", "m.smv:3:6:", "m.smv:4:6:"}) check_refusal(names, place);
}

TEST_CASE("a damaged file is read or gets a located error") {
  const std::string text =
      "MODULE cell(left, n) VAR v : 0..n; w : signed word[3]; DEFINE left.seen := v; t := [[1, 2], [0, v]];\n"
      "ASSIGN init(v) := {0, 1}; next(v) := case v < n : v + 1; TRUE : t[1][0] union 0..1; esac;\n"
      "TRANS next(w) = (w >> 1) * 0sd3_2 | w[1:0] :: 0b_1 = uwconst(3, 3)\n"
      "MODULE main IVAR i : {p, q, 3}; VAR c : cell(self, 2); a : array 0..2 of boolean; FAIRNESS i = p\n"
      "INVAR a[c.v] ? count(a[0], a[1]) > 0 : seen mod 2 = 0\n"
      "SPEC NAME s := A [a[0] BU 1..2 EX v = 1] LTLSPEC G (a[1] -> a[0] U X a[2]) INVARSPEC v < 3 IN c";
  std::mt19937 random(4);
  for (std::size_t round = 0; round < 6 * text.size(); ++round) {
    std::string damaged = text.substr(0, round);
    if (round > text.size()) {
      damaged.replace(damaged.find("EX v"), 4, "EX c.v");
      const std::size_t at = random() % text.size();
      const std::size_t from = random() % text.size();
      const std::size_t length = random() % 5;
      damaged.replace(at, random() % 4,
                      round % 8 == 0 ? std::string(1, static_cast<char>(from)) : text.substr(from, length));
    }
    const std::string message = refusal(damaged);
    INFO(damaged << "\ngave: " << message);
    REQUIRE((message.empty() || message.starts_with("m.smv:")));
  }
}

TEST_CASE("input past a limit is refused") {
  const std::string head = "MODULE main VAR b : boolean; ";
  check_refusal(head + "INIT " + std::string(200'000, '('), "nested past the limit");
  check_refusal(head + "SPEC " + repeated(200'000, "AX ") + "b", "nested past the limit");
  check_refusal(head + "a : array 0..999999999999 of boolean;", "over the limit");
  check_refusal(head + "a : array 0..999 of array 0..999 of array 0..999 of m; MODULE m", "over the limit");
  check_refusal(head + "a : array 0..9999 of word[1000];", "bits in variables");
  check_refusal(head + "m : m0; " + repeated(60, "MODULE m{0} VAR a : m{1}; b : m{1}; ") + "MODULE m60",
                "over the limit");
  check_refusal(head + "m : m0; " + repeated(500, "MODULE m{0} VAR a : m{1}; ") + "MODULE m500",
                "levels of modules");
  check_refusal(head + "DEFINE s0 := {b, !b}; " + repeated(80, "s{1} := s{0} union s{0}; "), "alternatives");
}

TEST_CASE("long generated chains load") {
  constexpr int kLong = 30'000;
  const std::string body = GENERATE_COPY(
      "INVARSPEC " + repeated(kLong, "x != {0} + 4 & ") + "TRUE",
      "INVARSPEC " + repeated(kLong, "x = 9 -> ") + "FALSE",
      "INVARSPEC " + repeated(kLong, "(x < 4 & ") + "TRUE" + std::string(kLong, ')'),
      "INVARSPEC x = case " + repeated(kLong, "x = {0} : {0}; ") + "esac",
      "INVARSPEC x = (" + repeated(kLong, "x = {0} ? {0} : ") + "0)",
      "INVARSPEC x = " + repeated(kLong, "case x = {0} : {0}; TRUE : ") + "0" + repeated(kLong, "; esac"),
      "DEFINE " + repeated(kLong, "d{0} := d{1} + 1; ") +
          fmt::format("d{0} := x; INVARSPEC d0 = x + {0}", kLong),
      "SPEC " + repeated(kLong, "AG x < {0} + 4 & ") + "TRUE");
  CHECK(Graph("MODULE main FROZENVAR x : 0..3; " + body).verdicts() == "T");
}

TEST_CASE("deeply nested defaults that choose from sets stay small") {
  const std::string text = "MODULE main VAR x : 0..20000; ASSIGN next(x) := " +
                           repeated(20'000, "case x = {0} : {{0, {1}}}; TRUE : ") + "0" +
                           repeated(20'000, "; esac") + ";";
  CHECK(compile("m.smv", text, {}).circuit.logic.nodes() < 1'000'000);
}

TEST_CASE("a fault that is hard to rule out is left to the search") {
  const std::string text =
      "MODULE main VAR a : word[32]; b : word[32]; TRANS case a * b = b * a : TRUE; esac";
  CHECK(compile("m.smv", text, {}).circuit.faults.size() == 1);
}

TEST_CASE("a long chain of next values is put in order") {
  const std::string text = "MODULE main VAR a : array 0..30000 of boolean; ASSIGN " +
                           repeated(30'000, "next(a[{0}]) := next(a[{1}]); ");
  const circuit::Circuit circuit = compile("m.smv", text, {}).circuit;
  REQUIRE(circuit.inputs.size() == 1);
  CHECK(circuit.latches[0].next == circuit.inputs[0]);
}

TEST_CASE("reading stops when the halt flag is raised") {
  Halt halt;
  halt.raise(Limit::time);
  ReadOptions options;
  options.halt = &halt;
  CHECK_THROWS_AS(compile("m.smv", "MODULE main", options), Halted);
}

}  // namespace
}  // namespace lockstep::smv::test
