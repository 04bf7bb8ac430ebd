#include "engine/circuit/ports.hpp"
#include "engine/logic/lower.hpp"
#include "tests/engine/circuit/brute.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::circuit::testing {
namespace {

// `on` follows the input `press`; `phase` counts modulo 3, and nothing reads it.
std::unique_ptr<Model> lamp_and_clock() {
  Circuit c;
  const Literal on = c.logic.add_variable();
  const Literal low = c.logic.add_variable();
  const Literal high = c.logic.add_variable();
  const Literal press = c.logic.add_variable();
  c.inputs = {press};
  c.latches = {{on, c.logic.either(on, press)}, {low, c.logic.both(!low, !high)}, {high, low}};
  c.start = {!on, !low, !high};
  c.state_ports = {{"on", Port::Type::boolean, {on}, 0, {}},
                   {"phase", Port::Type::integer, {low, high}, 1, {}}};
  c.input_ports = {{"press", Port::Type::boolean, {press}, 0, {}}};
  c.signals = {{"lit", on}};
  std::vector<Claim> claims(2);
  claims[0].property = {"dark", 1, "", Property::Kind::ctl, ctl::af(ctl::ag(formula_of(!on))), {}, {}};
  claims[1].property = {"light", 2, "", Property::Kind::ctl, ctl::ef(formula_of(on)), {}, {}};
  return make_model(std::move(c), std::move(claims));
}

}  // namespace

TEST_CASE("values of every type are written and read back") {
  const auto check = [](Port::Type type, const PortBits& bits, const std::string& text) {
    const Port port{"x", type, std::vector<Literal>(bits.size()), -2, {"red", "amber", "green"}};
    CHECK(value_text(port, bits) == text);
    CHECK(value_bits(port, text) == bits);
    CHECK_FALSE(value_bits(port, text + "7"));
    CHECK_FALSE(value_bits(port, ""));
  };
  check(Port::Type::boolean, {true}, "TRUE");
  check(Port::Type::bit, {false}, "0");
  check(Port::Type::integer, {true, false}, "-1");
  check(Port::Type::integer, {}, "-2");
  check(Port::Type::enumeration, {false, true}, "green");
  check(Port::Type::unsigned_word, {true, false, true}, "0ud3_5");
  check(Port::Type::signed_word, {false, false, true}, "-0sd3_4");
  check(Port::Type::unsigned_word, PortBits(64, true), "0ud64_18446744073709551615");
  check(Port::Type::signed_word, PortBits(70, true), "0sb70_" + std::string(70, '1'));
}

TEST_CASE("a lasso of a slice is unrolled until the rest repeats, and spoilt copies are rejected") {
  const Halt halt;
  const auto model = lamp_and_clock();
  const auto system = model->question(model->properties[0], Ears::keep, true, halt).system;
  CHECK(system == model->question(model->properties[1], Ears::keep, true, halt).system);
  REQUIRE(system->bits() == 1);
  Trace trace = system->describe({{0, 1}, 1}, nullptr, halt);
  REQUIRE(trace.steps.size() == 4);
  CHECK(trace.loop == 1);
  CHECK(trace[trace.steps[0].inputs.at(0)] == "press");
  CHECK(trace[trace.steps[2].values[1]] == "3");
  CHECK(model->reject(trace, Ears::keep, halt) == std::nullopt);
  CHECK_THROWS_AS(system->describe({{0, 1, 0}, {}}, nullptr, halt), std::logic_error);

  const auto rejected = [&](const std::string& reason) {
    CHECK_THAT(model->reject(trace, Ears::keep, halt).value_or(""), mentions(reason));
  };
  SECTION("another loop") { trace.loop = 2, rejected("step 3: with these inputs"); }
  SECTION("a loop to nowhere") { trace.loop = 9, rejected("the loop"); }
  SECTION("a missing input") { trace.steps[0].inputs.clear(), rejected("step 0: with these inputs"); }
  SECTION("an unknown input") { trace.steps[1].inputs = {trace.intern("kick")}, rejected("no input `kick`"); }
  SECTION("a wrong start") { trace.steps[0].values[1] = trace.intern("2"), rejected("not an initial state"); }
  SECTION("a bad value") { trace.steps[0].values[1] = trace.intern("9"), rejected("not a value of `phase`"); }
  SECTION("a missing signal") { trace.steps[1].signals.clear(), rejected("`lit` is true"); }
  SECTION("a missing variable") { trace.variables.pop_back(), rejected("lacks the variable `phase`"); }
}

}  // namespace lockstep::circuit::testing
