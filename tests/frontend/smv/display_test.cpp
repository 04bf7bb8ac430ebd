// The values that are shown: defines in traces, and the value at fault.
#include <fmt/core.h>

#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

using Rows = std::vector<std::string>;

// The only variable is `x`, so a state is its value.
circuit::Circuit over_x(const std::string& rest) {
  return compile("m.smv", "MODULE main VAR x : 0..3; CONSTANTS low, high;\n" + rest, {}).circuit;
}

// For each define, its name and its values as `x` goes from 0 to 3.
Rows define_table(const std::string& rest) {
  const circuit::Circuit circuit = over_x(rest);
  Rows rows;
  for (const circuit::Shown& define : circuit.defines) {
    std::string& row = rows.emplace_back(define.port.name);
    for (std::uint32_t x = 0; x < 4; ++x) {
      const Simulation values(circuit, x, 0);
      row += " " + (values(define.when) ? values.show(define.port) : "-");
    }
  }
  return rows;
}

std::string value_at_fault(const std::string& rest, std::uint32_t x) {
  const circuit::Circuit circuit = over_x(rest);
  const Simulation values(circuit, x, 0);
  for (const circuit::Fault& fault : circuit.faults) {
    for (const circuit::Shown& shown : fault.values) {
      if (values(fault.when) && values(shown.when)) return values.show(shown.port);
    }
  }
  return "";
}

TEST_CASE("defines of every type are shown") {
  CHECK(define_table("DEFINE odd := x mod 2 = 1; less := x - 2; same := x; step := x < 2 ? 10 : x;") ==
        Rows{"odd FALSE TRUE FALSE TRUE", "less -2 -1 0 1", "same 0 1 2 3", "step 10 10 2 3"});
  CHECK(define_table("DEFINE level := x < 2 ? low : high; mixed := x = 3 ? high : x + 5;") ==
        Rows{"level low low high high", "mixed 5 6 7 high"});
  CHECK(define_table("DEFINE w := x = 0 ? -0sd4_3 : 0sd4_2; part := 6 / x;") ==
        Rows{"w -3 2 2 2", "part - 6 3 2"});
}

TEST_CASE("a define is not shown if it has no one value in a state, or an unremarkable one") {
  CHECK(define_table("DEFINE set := {x, 1}; after := next(x); row := [x, 1]; N := 3; me := self;").empty());
  CHECK(define_table("DEFINE N := 3; M := 2; INVARSPEC x < N") == Rows{"N 3 3 3 3"});
}

TEST_CASE("of many defines, only those that properties name are shown") {
  std::string text = "DEFINE d0 := x;";
  for (int i = 1; i < 200; ++i) text += fmt::format("d{} := d{} + 1;", i, i - 1);
  CHECK(define_table(text).size() == 200);
  CHECK(define_table(text + "more := !(x = 0); INVARSPEC next(d7) > 7 SPEC EF more") ==
        Rows{"d7 7 8 9 10", "more FALSE TRUE TRUE TRUE"});
}

TEST_CASE("a fault has its value") {
  CHECK(value_at_fault("ASSIGN next(x) := x + 2;", 3) == "5");
  CHECK(value_at_fault("ASSIGN next(x) := {0, x - 1, x + 1};", 0) == "-1");
  CHECK(value_at_fault("ASSIGN next(x) := {0, x - 1, x + 1};", 3) == "4");
  CHECK(value_at_fault("ASSIGN next(x) := x = 1 ? 2..9 : 0;", 1) == "4");
  CHECK(value_at_fault("ASSIGN next(x) := x = 1 ? high : 0;", 1) == "high");
  CHECK(value_at_fault("VAR e : {1, 2, 4}; ASSIGN next(e) := x = 1 ? 1..4 : 1;", 1) == "3");
  CHECK(value_at_fault("DEFINE a := [1, 2]; ASSIGN next(x) := a[x * 2];", 2) == "4");
  CHECK(value_at_fault("INVARSPEC (0ud2_1 << x) != 0ud2_3", 3) == "3");
}

}  // namespace
}  // namespace lockstep::smv::test
