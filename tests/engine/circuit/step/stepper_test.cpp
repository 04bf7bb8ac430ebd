// The ways of listing successors, on circuits that are too wide for all but one of them.
#include <utility>

#include "engine/circuit/model.hpp"
#include "engine/circuit/step/all_sat.hpp"
#include "engine/logic/lower.hpp"
#include "tests/engine/circuit/brute.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::circuit::testing {
namespace {

Literals variables(Aig& logic, std::size_t count) {
  Literals made(count);
  for (Literal& variable : made) variable = logic.add_variable();
  return made;
}

Literal same(Aig& logic, const Literals& a, const Literals& b) {
  Literal all = kTrue;
  for (std::size_t i = 0; i < a.size(); ++i) all = logic.both(all, logic.equal(a[i], b[i]));
  return all;
}

Literals sum(Aig& logic, Literals a, const Literals& b) {
  Literal carry = kFalse;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const Literal odd = logic.differ(a[i], b[i]);
    a[i] = logic.differ(odd, carry);
    carry = logic.choose(odd, carry, b[i]);
  }
  return a;
}

// A circuit whose latches start false, and a stepper for it.
struct Bench {
  Bench(std::size_t latches, std::size_t inputs) : now(variables(circuit.logic, latches)) {
    circuit.inputs = variables(circuit.logic, inputs);
  }

  Stepper& run(const Literals& next, const std::vector<Formula>& labels = {}) {
    for (std::size_t i = 0; i < now.size(); ++i) {
      circuit.latches.push_back({now[i], next[i]});
      circuit.start.push_back(!now[i]);
    }
    system = make_model(circuit, {})->whole(halt);
    program = system->compile(labels, halt);
    stepper = program->stepper(Ears::keep, halt);
    return *stepper;
  }

  Halt halt;
  Circuit circuit;
  Aig& logic = circuit.logic;
  Literals now;
  std::shared_ptr<const TransitionSystem> system;
  std::unique_ptr<Program> program;
  std::unique_ptr<Stepper> stepper;
};

// Keeps the one-word successors of each root of a batch.
class Lists final : public Successors {
 public:
  Lists() : Successors(1, Ears::keep) {}

  std::vector<std::multiset<Word>> lists{1};

 private:
  void drain(std::span<Word> states, std::span<const Piece> pieces) override {
    for (std::size_t begin = 0; const Piece& piece : pieces) {
      lists.back().insert(states.begin() + begin, states.begin() + piece.end);
      begin = piece.end;
      if (piece.last) lists.emplace_back();
    }
  }
};

}  // namespace

TEST_CASE("batches of every size get the successors and labels that single states get") {
  for (const unsigned size : {2, 9, 33, 130, 257, 512, 700, 5000}) {
    Generator random(size);
    Bench bench(64, 5);
    Literals next;
    for (int i = 0; i < 64; ++i) {
      next.push_back(random.function(
          bench.logic, i % 8 == 0 ? joined(bench.circuit.inputs, {&bench.now[i], 1}) : bench.now, 2));
    }
    bench.circuit.step = {bench.logic.either(bench.now[1], bench.logic.both(bench.now[2], next[0]))};
    Stepper& stepper = bench.run(next, {formula_of(next[1]), formula_of(next[2])});
    std::mt19937_64 bits(size);
    std::vector<Word> states(size);
    std::ranges::generate(states, bits);

    Lists batch;
    stepper.expand(states, batch);
    batch.finish();
    std::vector<Labels> labels(size);
    stepper.label(states, labels.data());
    std::vector<Word> advanced = states;
    std::vector<Run> runs(size);
    stepper.advance(advanced, {1, 2}, runs.data());
    for (std::size_t i = 0; i < size; i += 1 + size / 200) {
      const std::vector<Word> single = successors_of(stepper, &states[i]);
      REQUIRE(batch.lists[i] == std::multiset(single.begin(), single.end()));
      REQUIRE(labels[i] == labels_of(stepper, &states[i]));
      Run run;
      advance_one_step(stepper, {&states[i], 1}, {1, 2}, &run);
      REQUIRE(std::pair(advanced[i], runs[i].steps) == std::pair(states[i], run.steps));
    }
  }
}

TEST_CASE("the search on outputs finds each answer once, however soon it asks the solver") {
  const Halt halt;
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    Generator random(seed);
    Circuit circuit = random.circuit(8, 7);
    circuit.step.push_back(random.function(circuit.logic, circuit.inputs, 5));
    Literals next;
    for (Latch& latch : circuit.latches)
      next.push_back(random.function(circuit.logic, joined(circuit.inputs, {&latch.now, 1}), 3));
    const Relation relation(circuit.logic, latches_of(circuit), next, circuit.step);
    const Word state = random.below(256);

    std::multiset<Word> expected;
    Brute brute(circuit);
    for (Word inputs = 0; inputs < 128; ++inputs) {
      brute.set(state, inputs);
      Word answer = 0;
      for (std::size_t i = 0; i < next.size(); ++i) set_bit(&answer, i, brute(next[i]));
      if (brute.all(circuit.step) && !expected.contains(answer)) expected.insert(answer);
    }

    Word known = 0;
    std::vector<Word> key(relation.key_words);
    Simulator().ternary(relation.ternary, {&state, 1}, &known, relation.segments, key.data());
    std::multiset<Word> found;
    if (!relation.ternary.refused(&known)) found = {known};
    for (std::size_t group = 0; group < relation.groups.size() && !found.empty(); ++group) {
      const std::multiset<Word> partial = std::exchange(found, {});
      AllSat(relation, group, halt, std::array{0, 10, 40, 100'000}[seed % 4])
          .run(&state, &key[relation.segments[group].key_at], AllSat::kNoBudget, [&](const Word* answer) {
            for (const Word other : partial) found.insert(other | *answer);
            return true;
          });
    }
    REQUIRE(found == expected);
  }
}

TEST_CASE("a relation over 300 next-state bits is solved, not enumerated") {
  Bench bench(300, 300);
  Literals shifted = bench.now;
  std::shift_right(shifted.begin(), shifted.end(), 1);
  shifted[0] = kTrue;
  const Literals& next = bench.circuit.inputs;
  const Literal reset = same(bench.logic, next, Literals(300, kFalse));
  const Literal stay = same(bench.logic, next, bench.now);
  bench.circuit.step = {
      bench.logic.either(same(bench.logic, next, shifted), bench.logic.either(reset, stay))};
  // Split into cases, it is no longer a plain choice between equations, and is left to the search.
  if (GENERATE(false, true)) {
    const Literal other = bench.logic.either(same(bench.logic, next, shifted), reset);
    bench.circuit.step = {bench.logic.choose(bench.now[0], bench.circuit.step[0], other)};
  }
  const GraphSize graph_size = walk(bench.run(next)).graph_size();
  CHECK(graph_size.states == 301);
  CHECK(graph_size.arcs == 3 * 301 - 2);
}

TEST_CASE("outputs that are equal for a deep reason do not make the search try every input") {
  Bench bench(3, 64);
  const Literals a(bench.circuit.inputs.begin(), bench.circuit.inputs.begin() + 32);
  const Literals b(bench.circuit.inputs.begin() + 32, bench.circuit.inputs.end());
  const Literals one_way = sum(bench.logic, a, b);
  const Literals other_way = sum(bench.logic, b, a);
  const Word start = 0;
  const std::vector<Word> found = successors_of(
      bench.run({one_way.back(), other_way.back(), same(bench.logic, one_way, other_way)}), &start);
  CHECK(std::multiset(found.begin(), found.end()) == std::multiset<Word>{0b100, 0b111});
}

TEST_CASE("lists too long to hold are streamed whole") {
  Bench bench(19, 19);
  Literal any = kFalse;
  for (std::size_t i = 0; i < 17; ++i) any = bench.logic.either(any, bench.circuit.inputs[i]);
  bench.circuit.step = {any};
  const Word start = 0;
  std::vector<bool> seen(1 << 19);
  std::size_t count = 0;
  CHECK_FALSE(any_successor(bench.run(bench.circuit.inputs), &start, [&](const Word* state) {
    const bool wrong = seen[*state] || (*state & low_bits(17)) == 0;
    seen[*state] = true;
    ++count;
    return wrong;
  }));
  CHECK(count == (1 << 19) - 4);
}

TEST_CASE("a stepper that is asked for successors while it hands some over refuses, and lives on") {
  Bench bench(11, 11);
  Stepper& stepper = bench.run(bench.circuit.inputs);
  const Word start = 0;
  const auto nested = [&](const Word* state) { return successors_of(stepper, state).empty(); };
  CHECK_THROWS_AS(any_successor(stepper, &start, nested), std::logic_error);
  CHECK(successors_of(stepper, &start).size() == 1 << 11);
}

TEST_CASE("a search that ends in a conflict at once still heeds the halt flag") {
  Aig logic;
  const Literals inputs = variables(logic, 2);
  const Literals clash{logic.both(inputs[0], inputs[1]), logic.both(inputs[0], !inputs[1])};
  const Relation relation(logic, {}, inputs, clash);
  const Word state = 0;
  Word known = 0;
  std::vector<Word> key(relation.key_words);
  Simulator().ternary(relation.ternary, {&state, 1}, &known, relation.segments, key.data());
  Halt halt;
  halt.raise(Limit::time);
  AllSat search(relation, 0, halt);
  CHECK_THROWS_AS(search.run(&state, key.data(), AllSat::kNoBudget, {}), Halted);
}

TEST_CASE("an endless list of successors stops at the halt flag, and the stepper lives on") {
  Bench bench(61, 60);
  Literals next = sum(bench.logic, bench.circuit.inputs, Literals(60, kTrue));
  for (Literal& bit : next) bit = bench.logic.both(bit, !bench.now.back());
  next.push_back(kTrue);
  Stepper& stepper = bench.run(next);
  const Word wide = 0;
  const auto raise = [&](const Word* /*state*/) { return bench.halt.raise(Limit::time), false; };
  CHECK_THROWS_AS(any_successor(stepper, &wide, raise), Halted);
  bench.halt.raise(Limit::none);
  const Word narrow = Word{1} << 60;
  CHECK(successors_of(stepper, &narrow) == std::vector{narrow});
}

}  // namespace lockstep::circuit::testing
