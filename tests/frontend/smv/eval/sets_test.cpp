// Random choices among symbols, integers and sets, against the sets that they stand for.
#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <random>

#include "tests/frontend/smv/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::smv::test {
namespace {

using Members = std::set<std::string>;

// An expression, and its members for given values of x and y.
struct Choice {
  std::string text;
  std::function<Members(const std::string&, const std::string&)> at;
};

std::string random_constant(std::mt19937& random) {
  constexpr const char* kConstants[] = {"-1", "0", "1", "2", "3", "p", "q", "r"};
  return kConstants[random() % std::size(kConstants)];
}

Members random_domain(std::mt19937& random, std::size_t draws) {
  Members domain;
  while (draws-- > 0) domain.insert(random_constant(random));
  return domain;
}

std::string braced(const Members& members) {
  std::string text;
  for (const std::string& member : members) text += (text.empty() ? "{" : ", ") + member;
  return text + "}";
}

bool is_subset(const Members& a, const Members& b) {
  return std::includes(b.begin(), b.end(), a.begin(), a.end());
}

Choice random_choice(std::mt19937& random, int depth) {
  const std::uint32_t kind = random() % (depth == 0 ? 5 : 12);
  if (kind < 2) return {kind == 0 ? "x" : "y", [=](auto& x, auto& y) { return Members{kind == 0 ? x : y}; }};
  if (kind < 4) {
    const Members members = random_domain(random, kind - 1);
    return {braced(members), [=](auto&, auto&) { return members; }};
  }
  if (kind == 4) {
    const int low = static_cast<int>(random() % 3) - 1;
    const int high = low + static_cast<int>(random() % 3);
    Members members;
    for (int i = low; i <= high; ++i) members.insert(std::to_string(i));
    return {fmt::format("{}..{}", low, high), [=](auto&, auto&) { return members; }};
  }
  const Choice a = random_choice(random, depth - 1);
  const Choice b = random_choice(random, depth - 1);
  if (kind < 7) {
    return {fmt::format("({} union {})", a.text, b.text), [=](auto& x, auto& y) {
              Members members = a.at(x, y);
              members.merge(b.at(x, y));
              return members;
            }};
  }
  const Choice part = random_choice(random, 0);
  const Choice whole = random_choice(random, depth - 1);
  return {fmt::format("({} in {} ? {} : {})", part.text, whole.text, a.text, b.text),
          [=](auto& x, auto& y) { return (is_subset(part.at(x, y), whole.at(x, y)) ? a : b).at(x, y); }};
}

TEST_CASE("assignments and constraints give just the members of a set") {
  std::mt19937 random(5);
  int faulty = 0;
  constexpr int kRounds = 600;
  for (int round = 0; round < kRounds; ++round) {
    const Members xs = random_domain(random, 3);
    const Members ys = random_domain(random, 3);
    const Members zs = random_domain(random, 12);
    const Choice choice = random_choice(random, 1 + round % 3);
    const std::string head =
        fmt::format("MODULE main CONSTANTS p, q, r; FROZENVAR x : {}; y : {}; VAR z : {}; ", braced(xs),
                    braced(ys), braced(zs));
    Members expected;
    bool fits = true;
    for (const std::string& x : xs) {
      for (const std::string& y : ys) {
        for (const std::string& z : choice.at(x, y)) {
          fits = fits && zs.contains(z);
          if (zs.contains(z)) expected.insert(fmt::format("{} {} {}", x, y, z));
        }
      }
    }
    INFO(head << choice.text);
    REQUIRE(Graph(head + "INVAR z in " + choice.text).states() == expected);
    const std::string assigned = head + "ASSIGN z := " + choice.text + ";";
    if (!fits) {
      ++faulty;
      REQUIRE((!refusal(assigned).empty() || !Graph(assigned).faults.empty()));
      continue;
    }
    const Graph graph(assigned);
    REQUIRE(graph.faults.empty());
    REQUIRE(graph.states() == expected);
    REQUIRE(graph.successors == Graph(head + "INVAR z in " + choice.text).successors);
  }
  CHECK(faulty > kRounds / 5);
  CHECK(faulty < kRounds * 4 / 5);
}

}  // namespace
}  // namespace lockstep::smv::test
