// What declarations, assignments and constraints mean.
#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

using Texts = std::set<std::string>;

Texts states_of(const std::string& body) { return Graph("MODULE main " + body).states(); }
Texts faults_of(const std::string& body) { return Graph("MODULE main\n" + body).faults; }

TEST_CASE("an unassigned variable takes every value of its type, and no other") {
  CHECK(states_of("VAR x : -1..1;") == Texts{"-1", "0", "1"});
  CHECK(states_of("VAR x : {7, off, -2}; ASSIGN init(x) := off;") == Texts{"7", "off", "-2"});
  CHECK(states_of("VAR x : signed word[2];") == Texts{"-2", "-1", "0", "1"});
  CHECK(states_of("VAR x : {TRUE, FALSE}; y : 4..4; z : {only};") == Texts{"TRUE 4 only", "FALSE 4 only"});
  CHECK(states_of("IVAR i : 0..2; VAR x : 0..3; ASSIGN init(x) := 0; next(x) := i;") == Texts{"0", "1", "2"});
}

TEST_CASE("enumerations that share values are compared and assigned by value") {
  CHECK(states_of("VAR a : {p, q, r}; b : {r, 3, p}; INVAR a = b") == Texts{"p p", "r r"});
  CHECK(states_of("VAR a : 1..4; b : {none, 2, 4}; ASSIGN b := a mod 2 = 0 ? a : none;") ==
        Texts{"1 none", "2 2", "3 none", "4 4"});
  CHECK(states_of("VAR a : {s.on, s.off}; INVAR a != s.on") == Texts{"s.off"});
  CHECK(states_of("CONSTANTS hi, lo; VAR x : boolean; DEFINE d := x ? hi : lo; INVAR d = lo") ==
        Texts{"FALSE"});
}

TEST_CASE("an assignment chooses any member of a set") {
  const std::string head = "VAR x : 0..20; ASSIGN init(x) := 0; next(x) := ";
  CHECK(states_of(head + "{3, 5, 9};") == Texts{"0", "3", "5", "9"});
  CHECK(states_of(head + "2..4 union 11..15;") == Texts{"0", "2", "3", "4", "11", "12", "13", "14", "15"});
  CHECK(states_of(head +
                  "case x = 0 : {1, 2}; x = 1 : 10..14; x = 2 : {x + 5, 20} union 18; TRUE : x; esac;") ==
        Texts{"0", "1", "2", "7", "10", "11", "12", "13", "14", "18", "20"});
  CHECK(states_of(head + "(x = 0 ? 1..3 : 6) union 8;") == Texts{"0", "1", "2", "3", "6", "8"});
  CHECK(states_of("FROZENVAR x : 0..9; ASSIGN init(x) := {1, 4..5};") == Texts{"1", "4", "5"});
}

TEST_CASE("two uses of one set choose apart") {
  CHECK(states_of("DEFINE s := {1, 2}; VAR x : 0..2; y : 0..2;"
                  "ASSIGN init(x) := 0; init(y) := 0; next(x) := s; next(y) := s;") ==
        Texts{"0 0", "1 1", "1 2", "2 1", "2 2"});
}

TEST_CASE("assignments may read each other's next and first values, in any order") {
  CHECK(states_of("VAR a : 0..3; b : 0..2; DEFINE d := b + 1;"
                  "ASSIGN init(a) := d; next(a) := next(d); init(b) := 0; next(b) := {1, 2};") ==
        Texts{"1 0", "2 1", "3 2"});
  CHECK(states_of("VAR a : 0..3; b : boolean; ASSIGN a := b ? {1, 2} : 0;") ==
        Texts{"0 FALSE", "1 TRUE", "2 TRUE"});
}

TEST_CASE("INVAR holds at both ends of a step") {
  const Graph graph("MODULE main VAR x : 0..3; ASSIGN next(x) := (x + 1) mod 4; INVAR x != 2");
  CHECK(graph.states() == Texts{"0", "1", "3"});
  CHECK(graph.successors[1].empty());
}

TEST_CASE("conjuncts of TRANS that define the next state need no inputs") {
  const Graph graph(
      "MODULE main VAR x : 0..4; y : {a, b, c}; z : boolean; INIT x = 0 & y = a & z "
      "TRANS (x = 4 ? 0 : x + 1) = next(x) & next(y) = (next(x) = 1 ? b : y) TRANS next(z) <-> !z");
  CHECK(graph.compiled.circuit.inputs.empty());
  CHECK(graph.compiled.circuit.step.empty());
  CHECK(graph.reachable.size() == 11);
}

TEST_CASE("TRANS stays a relation where it is one") {
  CHECK(states_of("VAR x : 0..2; INIT x = 0 TRANS next(x) = x + 1") == Texts{"0", "1", "2"});
  CHECK(states_of("VAR x : 0..2; y : 0..3; INIT x = 0 & y = 3 TRANS next(x) = y") == Texts{"0 3"});
  CHECK(states_of(
            "VAR a : 0..2; b : 0..2; INIT a = 0 & b = 1 TRANS next(a) = next(b) & next(b) = 2 - next(a)") ==
        Texts{"0 1", "1 1"});
  CHECK(states_of(
            "VAR a : boolean; b : boolean; INIT !a & b ASSIGN next(a) := next(b); TRANS next(b) = next(a)") ==
        Texts{"FALSE TRUE", "TRUE TRUE", "FALSE FALSE"});
  CHECK(states_of("FROZENVAR f : 0..2; VAR x : 0..2; INIT x = 0 & f > 0 TRANS next(x) = next(f)") ==
        Texts{"1 0", "1 1", "2 0", "2 2"});
}

TEST_CASE("arrays nest, take variable indices and are assigned whole") {
  CHECK(
      states_of("DEFINE t := [[5, 6], [7, 8]]; VAR i : 0..1; j : word[1]; v : 5..8; ASSIGN v := t[i][j];") ==
      Texts{"0 0 5", "0 1 6", "1 0 7", "1 1 8"});
  CHECK(states_of("VAR a : array -1..0 of array 2..2 of 0..2; INVAR a[-1][2] = 1 & a[a[-1][2] - 1][2] = 2") ==
        Texts{"1 2"});
  CHECK(states_of("DEFINE first := [1, 2]; swapped := [a[1], a[0]]; VAR a : array 0..1 of 0..2; c : boolean;"
                  "ASSIGN init(a) := first; next(a) := c ? swapped : a; c := a = first;") ==
        Texts{"1 2 TRUE", "2 1 FALSE"});
  CHECK(states_of("VAR b[0] : boolean; b[1] : boolean; i : 0..1; INVAR b[i] & !b[1 - i]") ==
        Texts{"TRUE FALSE 0", "FALSE TRUE 1"});
  CHECK(states_of(
            "VAR a : array 0..1 of boolean; INIT a[0] & !a[1] TRANS next(a)[0] = a[1] & next(a[1]) = a[0]") ==
        Texts{"TRUE FALSE", "FALSE TRUE"});
}

TEST_CASE("parameters are references, read where the instance is declared") {
  CHECK(states_of("DEFINE k := 1; VAR x : 0..3; s : setter(x, k + 1);"
                  "MODULE setter(target, value) DEFINE k := 0; ASSIGN target := value + k;") == Texts{"2"});
  CHECK(states_of("VAR r : reader(c, self); c : cell(2); DEFINE top := 1;"
                  "MODULE cell(n) VAR v : 0..n;"
                  "MODULE reader(other, parent) VAR w : 0..other.n; INVAR w = other.v & w > parent.top") ==
        Texts{"2 2"});
  CHECK(states_of(
            "VAR a : array 0..1 of 0..1; f : fill(a); MODULE fill(row) ASSIGN row[0] := 1; row[1] := 0;") ==
        Texts{"1 0"});
}

TEST_CASE("a define can be placed in another instance") {
  CHECK(states_of("VAR a : link(b); b : link(self); DEFINE a.fed := 0; INVAR fed = 2 "
                  "MODULE link(onward) VAR v : 0..3; ASSIGN v := fed + 1; DEFINE onward.fed := v;") ==
        Texts{"1 2"});
}

TEST_CASE("ISA, arrays of instances, and an instance that is named like a constant") {
  CHECK(states_of("VAR m : child(1); MODULE base VAR v : 0..2; INVAR v > low MODULE child(low) ISA base") ==
        Texts{"2"});
  CHECK(states_of("DEFINE n := 2; VAR m : array 1..n of cell; i : 1..2; INVAR m[i].on & !m[3 - i].v "
                  "MODULE cell VAR v : boolean; DEFINE on := v;") == Texts{"TRUE FALSE 1", "FALSE TRUE 2"});
  CHECK(
      states_of(
          "VAR left : cell; turn : {left, right}; INVAR turn = left & left.v MODULE cell VAR v : boolean;") ==
      Texts{"TRUE left"});
}

TEST_CASE("names, comments and include guards") {
  CHECK(
      states_of(
          "VAR a-1$#b : 0..1; żółć : 2..2; 状態 : {待機}; \"a b\" : 3..3; max : 1..1; INVAR a-1$#b = max") ==
      Texts{"1 2 待機 3 1"});
  CHECK(states_of("VAR p : boolean; /-- INIT\n FALSE --/ INVAR p->FALSE -- INVAR p\n/* x */ // y") ==
        Texts{"FALSE"});
  const std::string guarded = "#ifndef CELL\n#define CELL\nMODULE cell VAR v : 1..1;\n#endif // CELL\n";
  CHECK(Graph("#pragma once\n" + guarded + guarded + "#if 0\n@\n#else\nMODULE main VAR c : cell;\n#endif")
            .states() == Texts{"1"});
}

TEST_CASE("0 and 1 stand for booleans, with a warning") {
  const Graph graph(
      "MODULE main VAR b : boolean; ASSIGN init(b) := 0; next(b) := case b = 1 : 0; 1 : {0, 1}; esac;"
      "SPEC AG (b -> AX !b) & EF b");
  CHECK(graph.verdicts() == "T");
  CHECK(graph.compiled.warnings.size() == 1);
}

TEST_CASE("a constant of main can be overridden") {
  ReadOptions options;
  options.constants["N"] = 1;
  const std::string text = "MODULE main DEFINE N := 5; VAR x : 0..N;";
  CHECK(Graph(text, options).states() == Texts{"0", "1"});
  CHECK(Graph(text, options).compiled.fingerprint != Graph(text).compiled.fingerprint);
  options.constants["M"] = 1;
  CHECK(refusal(text, options).starts_with("`main` has no DEFINE `M`"));
}

TEST_CASE("a fault is met where its expression is evaluated") {
  const std::string counter = "VAR x : 0..3; ASSIGN init(x) := 0;\n";
  const Texts overflow{"m.smv:3:1: error: the value assigned to `x` is outside its range 0..3"};
  CHECK(faults_of(counter + "next(x) := x + 1;") == overflow);
  CHECK(faults_of(counter + "next(x) := x = 0 ? 2..4 : 0;") == overflow);
  CHECK(faults_of(counter + "next(x) := case x < 2 : x + 1; esac;") ==
        Texts{"m.smv:3:12: error: no condition of this `case` is true"});
  CHECK(faults_of(counter + "next(x) := 3 / x;") == Texts{"m.smv:3:14: error: division by zero"});
  CHECK(faults_of(counter + "VAR a : array 0..2 of 1..1;\nINVARSPEC a[x] = 1") ==
        Texts{"m.smv:4:12: error: the index `x` is outside the range 0..2 of `a`"});
  CHECK(faults_of("VAR a : {p, q}; b : {p, r}; ASSIGN\ninit(b) := a;") ==
        Texts{"m.smv:3:1: error: the value assigned to `b` is not in its enumeration"});
}

TEST_CASE("a constraint does not hide a fault") {
  CHECK(faults_of("VAR x : 0..3; INVAR x != 0 ASSIGN next(x) := x + 1;").size() == 1);
  CHECK(faults_of("VAR x : 0..3; INIT x = 0 TRANS case x = 1 : FALSE; esac").size() == 1);
  CHECK(faults_of("VAR x : 0..3; INIT x = 0 ASSIGN next(x) := 1; INIT 4 / x = 7").size() == 1);
}

TEST_CASE("a fault that cannot be reached is none") {
  const std::string table = "VAR i : 0..3; a : array 0..2 of boolean; r : boolean; ASSIGN ";
  CHECK(faults_of(table + "r := i < 3 & a[i];").empty());
  CHECK(faults_of(table + "r := a[i] | i = 3;").empty());
  CHECK(faults_of(table + "r := case i = 3 : TRUE; a[i] : FALSE; TRUE : a[i]; esac;").empty());
  CHECK(faults_of(table + "r := a[i]; INVAR i < 3").empty());
  CHECK(faults_of("VAR x : 0..3; ASSIGN init(x) := 0; next(x) := x = 2 ? 0 : x + 1;").empty());
  CHECK(
      faults_of("VAR x : 0..1; b : boolean; ASSIGN next(x) := next(b) ? x + 1 : 0; TRANS !next(b)").empty());
  CHECK(Graph("MODULE main VAR x : 0..2; ASSIGN next(x) := case x < 2 : x + 1; x = 2 : 0; esac;")
            .compiled.circuit.faults.empty());
}

}  // namespace
}  // namespace lockstep::smv::test
