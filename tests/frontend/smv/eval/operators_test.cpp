// Random expressions, compiled to gates, against plain integer arithmetic in every state.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <random>

#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

using Int = std::int64_t;
using Point = std::array<Int, 2>;   // the values of x and y
using Result = std::optional<Int>;  // nothing where there is a fault

struct Sample {
  std::string text;
  std::function<Result(Point)> at;
};

// Integers if `width` is 0, and otherwise words.
class Sampler {
 public:
  Sampler(std::mt19937& random, Int width, bool is_signed)
      : random_(random), width_(width), signed_(is_signed) {}

  Int between(Int low, Int high) { return low + static_cast<Int>(random_() % (high - low + 1)); }

  std::string type() {
    if (width_ > 0) return fmt::format("{}signed word[{}]", signed_ ? "" : "un", width_);
    const Int low = between(-9, 6);
    if (between(0, 2) > 0) return fmt::format("{}..{}", low, low + between(0, 11));
    const Int second = between(-9, 9);
    return fmt::format("{{{}, {}, {}}}", low, second, between(-9, 9));
  }

  Sample number(int depth) {
    if (depth == 0 || between(0, 7) == 0) return leaf();
    const Sample a = number(depth - 1);
    const Sample b = number(depth - 1);
    switch (between(0, width_ > 0 ? 17 : 11)) {
      case 0:
        return join("({} + {})", a, b, std::plus());
      case 1:
        return join("({} - {})", a, b, std::minus());
      case 2:
        return join("({} * {})", a, b, std::multiplies());
      case 3:
        return join("({} / {})", a, b, [](Int p, Int q) { return q == 0 ? Result() : p / q; });
      case 4:
        return join("({} mod {})", a, b, [](Int p, Int q) { return q == 0 ? Result() : p % q; });
      case 5:
        return join("min({}, {})", a, b, [](Int p, Int q) { return std::min(p, q); });
      case 6:
        return join("max({}, {})", a, b, [](Int p, Int q) { return std::max(p, q); });
      case 7:
        return join("abs({})", a, a, [](Int p, Int) { return std::abs(p); });
      case 8:
        return join("(- {})", a, a, [](Int p, Int) { return -p; });
      case 9:
      case 10:
        return choice(depth, a, b);
      case 11:
        return width_ > 0 ? shift(a) : join("[4, -2, 7][{}]", a, a, [](Int p, Int) {
          return p < 0 || p > 2 ? Result() : std::array<Int, 3>{4, -2, 7}[p];
        });
      case 12:
        return join("({} & {})", a, b, std::bit_and());
      case 13:
        return join("({} | {})", a, b, std::bit_or());
      case 14:
        return join("({} xor {})", a, b, std::bit_xor());
      case 15:
        return join("({} -> {})", a, b, [](Int p, Int q) { return ~p | q; });
      case 16:
        return join("(!{} xnor {})", a, b, std::bit_xor());
      default:
        return shift(a);
    }
  }

 private:
  [[nodiscard]] Int wrap(Int value) const {
    if (width_ == 0) return value;
    const Int size = Int{1} << width_;
    value &= size - 1;
    return signed_ && value >= size / 2 ? value - size : value;
  }

  template <class Operator>
  Sample join(const std::string& pattern, const Sample& a, const Sample& b, Operator op, bool wraps = true) {
    return {fmt::format(fmt::runtime(pattern), a.text, b.text), [=, this](Point point) {
              const Result p = a.at(point);
              const Result q = b.at(point);
              const Result result = p && q ? Result(op(*p, *q)) : Result();
              return result && wraps ? wrap(*result) : result;
            }};
  }

  Sample leaf() {
    const Int which = between(0, 2);
    if (which < 2) return {which == 0 ? "x" : "y", [=](Point point) { return point[which]; }};
    const Int value = wrap(between(-6, 9));
    return {width_ == 0 ? fmt::format("({})", value)
                        : fmt::format("{}wconst({}, {})", signed_ ? 's' : 'u', value, width_),
            [=](Point) { return value; }};
  }

  Sample shift(const Sample& a) {
    const bool left = between(0, 1) == 0;
    const Int width = width_;
    return join(left      ? "({} << toint({}))"
                : signed_ ? "({} >> toint({}))"
                          : "({} >> {})",
                a, leaf(), [=](Int p, Int q) {
                  return q < 0 || q > width ? Result() : left ? p * (Int{1} << q) : p >> q;
                });
  }

  Sample test(int depth) {
    const Sample a = number(depth);
    const Sample b = number(depth);
    switch (between(0, width_ > 0 ? 5 : 6)) {
      case 0:
        return join("{} < {}", a, b, std::less(), false);
      case 1:
        return join("{} <= {}", a, b, std::less_equal(), false);
      case 2:
        return join("{} > {}", a, b, std::greater(), false);
      case 3:
        return join("{} >= {}", a, b, std::greater_equal(), false);
      case 4:
        return join("{} = {}", a, b, std::equal_to(), false);
      case 5:
        return join("{} != {}", a, b, std::not_equal_to(), false);
      default:
        return join("{} in {{-2..1, {}}}", a, b, [](Int p, Int q) { return (p >= -2 && p <= 1) || p == q; });
    }
  }

  Sample choice(int depth, const Sample& a, const Sample& b) {
    const Sample first = test(depth - 1);
    const Sample second = between(0, 1) == 0 ? test(0) : Sample{"TRUE", [](Point) { return 1; }};
    return {fmt::format("case {} : {}; {} : {}; esac", first.text, a.text, second.text, b.text),
            [=](Point point) {
              const Result taken = first.at(point);
              if (taken != 0) return taken ? a.at(point) : Result();
              return second.at(point) == 1 ? b.at(point) : Result();
            }};
  }

  std::mt19937& random_;
  Int width_;
  bool signed_;
};

// The expression is assigned to `next(r)`, so its value and its faults can be read off the circuit.
void compare_with_arithmetic(const std::string& x, const std::string& y, const std::string& r,
                             const Sample& sample) {
  constexpr Int kLowest = -40;
  constexpr Int kHighest = 50;
  const std::string text =
      fmt::format("MODULE main FROZENVAR x : {}; y : {}; VAR r : {}; ASSIGN next(r) := {};", x, y,
                  r.empty() ? fmt::format("{}..{}", kLowest, kHighest) : r, sample.text);
  INFO(text);
  const Graph points(fmt::format("MODULE main FROZENVAR x : {}; y : {};", x, y));
  const std::string refused = refusal(text);
  const circuit::Circuit circuit =
      refused.empty() ? compile("m.smv", text, {}).circuit : points.compiled.circuit;
  std::string wrong;
  for (const std::uint32_t state : points.initial) {
    const Simulation values(circuit, state, 0);
    const Point point{std::stoll(values.show(circuit.state_ports[0])),
                      std::stoll(values.show(circuit.state_ports[1]))};
    Result expected = sample.at(point);
    if (r.empty() && (expected < kLowest || expected > kHighest)) expected.reset();
    Result actual;
    const auto is_met = [&](const circuit::Fault& fault) { return values(fault.when); };
    if (refused.empty() && std::none_of(circuit.faults.begin(), circuit.faults.end(), is_met)) {
      circuit::Port next = circuit.state_ports[2];
      const std::size_t first = circuit.latches.size() - next.bits.size();
      for (std::size_t i = 0; i < next.bits.size(); ++i) next.bits[i] = circuit.latches[first + i].next;
      actual = std::stoll(values.show(next));
    }
    if (actual != expected) wrong += fmt::format(" x={},y={}", point[0], point[1]);
  }
  INFO(refused);
  REQUIRE(wrong == "");
}

TEST_CASE("integer operators and their faults agree with plain arithmetic") {
  std::mt19937 random(1);
  Sampler sampler(random, 0, false);
  for (int round = 0; round < 2500; ++round) {
    const std::string x = sampler.type();
    const std::string y = sampler.type();
    compare_with_arithmetic(x, y, "", sampler.number(1 + round % 3));
  }
}

TEST_CASE("word operators and their faults agree with plain arithmetic") {
  std::mt19937 random(2);
  for (int round = 0; round < 1200; ++round) {
    Sampler sampler(random, 1 + round % 4, round / 4 % 2 == 0);
    const std::string type = sampler.type();
    compare_with_arithmetic(type, type, type, sampler.number(1 + round % 3));
  }
}

TEST_CASE("constant expressions have the values that the language defines") {
  const std::string fact = GENERATE(
      as<std::string>(), "-7 / 2 = -3 & -7 mod 2 = -1 & 7 / -2 = -3 & 7 mod -2 = 1",
      "2 + 3 * 4 = 14 & 9 - 3 - 2 = 4", "1 + 5 mod 3 = 3", "FALSE -> FALSE -> FALSE",
      "(TRUE | TRUE xor TRUE) = FALSE", "TRUE | FALSE & FALSE", "FALSE <-> TRUE ? FALSE : TRUE",
      "(FALSE ? 1 : FALSE ? 2 : 3) = 3", "(TRUE ? FALSE ? 1 : 2 : 3) = 2", "1 + 1 in 2 union 5 = TRUE",
      "{1, 3} in 1..3 & !(1..3 in {1, 3}) & 1..2 in {2, 1}", "{{1, 2}, {3}} in 1..3",
      "count(TRUE, FALSE, TRUE, TRUE, FALSE) = 3 & count(TRUE) = 1", "toint(TRUE) = 1 & bool(-2) & !bool(0)",
      "0ub4_1001 = 0h_9 & 0o_17 = 0ud6_15 & 0b_1010_0001 = 0uH8_a1",
      "-0sd4_8 = 0sb_1000 & toint(0sb_110) = -2", "0sb6_101100[4:2] = 0ub_011",
      "0sb_10 :: 0ub_011 = 0ub_10011", "!0ub_10 :: 0ub_1 = 0ub_011",
      "extend(0sb_10, 2) = 0sb_1110 & extend(0ub_10, 1) = 0ub_010",
      "resize(0sb_10011, 3) = 0sb_111 & resize(0sb_01100, 3) = 0sb_000 & resize(0ub_1101, 2) = 0ub_01",
      "signed(0ub_11) < 0sb_00 & unsigned(0sb_11) > 0ub_00", "sizeof(0ub7_0) = 7 & bool(word1(TRUE))",
      "0uh80_ffffffffffffffff + 0ud80_1 = 0ud80_18446744073709551616", "swconst(-1, 70) = -0sd70_1",
      "0ub_0001 << 1 + 1 = 0ub_0100");
  INFO(fact);
  CHECK(Graph("MODULE main INVARSPEC " + fact).verdicts() == "T");
}

}  // namespace
}  // namespace lockstep::smv::test
