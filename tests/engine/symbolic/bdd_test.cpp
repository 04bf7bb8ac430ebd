// Diagrams against truth tables, in a table so small that it is collected, grown and reordered all the time.
#include <bitset>
#include <random>

#include "engine/symbolic/bdd/manager.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::bdd {
namespace {

constexpr Variable kVariables = 10;
using Table = std::bitset<1U << kVariables>;

VariableGroups in_pairs(Variable count) {
  VariableGroups groups;
  for (Variable v = 0; v < count; ++v) {
    groups.partners.push_back(v ^ 1);
    groups.words.push_back(v / 4);
  }
  return groups;
}

Table table_of(const Bdd& f) {
  Table table;
  std::vector<bool> valuation(kVariables);
  for (std::size_t row = 0; row < table.size(); ++row) {
    for (Variable v = 0; v < kVariables; ++v) valuation[v] = (row >> v & 1) != 0;
    table[row] = f.at(valuation);
  }
  return table;
}

Table without(Table table, Variable v) {
  for (std::size_t row = 0; row < table.size(); ++row) table[row] = table[row] || table[row ^ 1U << v];
  return table;
}

TEST_CASE("operations agree with truth tables") {
  Budget budget;
  const Halt halt;
  Manager manager(in_pairs(kVariables), 16, {&budget, Purpose::states}, halt);
  std::vector<Variable> all;
  std::vector<std::pair<Bdd, Table>> pool;
  for (Variable v = 0; v < kVariables; ++v) {
    all.push_back(v);
    pool.emplace_back(manager.variable(v), table_of(manager.variable(v)));
  }
  std::mt19937 random(GENERATE(1, 2, 3));
  for (int round = 0; round < 300; ++round) {
    const auto [f, a] = pool[random() % pool.size()];
    const auto [g, b] = pool[random() % pool.size()];
    const std::array<Variable, 2> some{static_cast<Variable>(random() % 5),
                                       static_cast<Variable>(5 + random() % 5)};
    const std::array<std::pair<Bdd, Table>, 5> results{
        {{f & g, a & b},
         {f | !g, a | ~b},
         {f ^ g, a ^ b},
         {f ^ !g, ~(a ^ b)},
         {f.and_exists(g, manager.cube(some)), without(without(a & b, some[0]), some[1])}}};
    const auto& [h, c] = pool.emplace_back(results[random() % results.size()]);
    REQUIRE(table_of(h) == c);
    REQUIRE(h.count(all).fitting() == c.count());
    REQUIRE(f.meets(g) == (a & b).any());
    REQUIRE((f == g) == (a == b));
    REQUIRE((table_of(f.simplified(g)) & b) == (a & b));
    if (c.any()) REQUIRE(h.at(h.pick(std::vector<bool>(kVariables, true))));
    if (pool.size() > 60) pool.erase(pool.begin() + kVariables);
  }
  CHECK(manager.reorderings() > 2);
  for (const auto& [f, table] : pool) CHECK(table_of(f) == table);
}

TEST_CASE("sifting finds the order in which two words are equal in few nodes") {
  constexpr Variable kBits = 24;
  Budget budget(64 << 20);
  const Halt halt;
  Manager manager(in_pairs(4 * kBits), 1024, {&budget, Purpose::states}, halt);
  Bdd equal = manager.constant(true);
  std::vector<Variable> read;
  for (Variable bit = 0; bit < kBits; ++bit) {
    read.insert(read.end(), {2 * bit, 2 * (kBits + bit)});
    equal -= manager.variable(2 * bit) ^ manager.variable(2 * (kBits + bit));
  }
  CHECK(equal.size() < 20'000);
  CHECK(equal.count(read).fitting() == 1U << kBits);
  CHECK(equal.renamed().renamed() == equal);
}

TEST_CASE("counts have as many digits as they need") {
  Natural count(999'999'999);
  count.add(Natural(1));
  CHECK(count.decimal() == "1000000000");
  count.add(Natural(UINT64_MAX), 70);
  CHECK(count.decimal() == "21778071482940061660475383254916754229760");
  CHECK(count.saturated() == UINT64_MAX);
  CHECK(Natural().decimal() == "0");
}

}  // namespace
}  // namespace lockstep::bdd
