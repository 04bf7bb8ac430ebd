#include "engine/circuit/model.hpp"
#include "engine/circuit/netlist/ports.hpp"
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
  std::vector<Specification> specs(2);
  specs[0].property.name = "dark";
  specs[0].property.formula = ctl::af(ctl::ag(formula_of(!on)));
  specs[1].property.name = "light";
  specs[1].property.formula = ctl::ef(formula_of(on));
  return make_model(std::move(c), std::move(specs));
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
  const auto system = model->question(model->properties[0], Ears::keep, Slicing::full, halt).system;
  CHECK(system == model->question(model->properties[1], Ears::keep, Slicing::full, halt).system);
  REQUIRE(system->bits() == 1);
  Trace trace = system->describe({{0, 1}, 1}, {}, halt);
  REQUIRE(trace.steps.size() == 4);
  CHECK(trace.loop == 1);
  CHECK(trace[trace.steps[0].inputs()[0]] == "press");
  CHECK(trace[trace.steps[2].values()[1]] == "3");
  CHECK(model->reject(trace, Ears::keep, halt) == std::nullopt);
  CHECK_THROWS_AS(system->describe({{0, 1, 0}, {}}, {}, halt), std::logic_error);

  const auto rejected = [&](const std::string& reason) {
    CHECK_THAT(model->reject(trace, Ears::keep, halt).value_or(""), mentions(reason));
  };
  SECTION("another loop") { trace.loop = 2, rejected("step 3: with these inputs"); }
  SECTION("a loop to nowhere") { trace.loop = 9, rejected("the loop"); }
  const auto edit = [&](std::size_t at, const std::function<void(Trace::Draft&)>& change) {
    const auto copy = [](Texts texts) { return std::vector(texts.begin(), texts.end()); };
    const Trace::Step step = trace.steps[at];
    Trace::Draft draft{copy(step.values()), copy(step.signals()), copy(step.inputs()), {}};
    change(draft);
    trace.append(draft);
    trace.steps[at] = trace.steps.back();
    trace.steps.pop_back();
  };
  SECTION("a missing input") {
    edit(0, [](auto& step) { step.inputs.clear(); }), rejected("step 0: with these inputs");
  }
  SECTION("an unknown input") {
    edit(1, [&](auto& step) { step.inputs = {trace.intern("kick")}; }), rejected("no input `kick`");
  }
  SECTION("a wrong start") {
    edit(0, [&](auto& step) { step.values[1] = trace.intern("2"); }), rejected("not an initial state");
  }
  SECTION("a bad value") {
    edit(0, [&](auto& step) { step.values[1] = trace.intern("9"); }), rejected("not a value of `phase`");
  }
  SECTION("a missing signal") {
    edit(1, [](auto& step) { step.signals.clear(); }), rejected("`lit` is true");
  }
  SECTION("a missing variable") { trace.variables.pop_back(), rejected("lacks the variable `phase`"); }
}

}  // namespace lockstep::circuit::testing
