// The size of a network's tables, and flags that fill many words.
#include "engine/csm/tables.hpp"

#include "engine/csm/csm_model.hpp"
#include "engine/csm/labeller.hpp"
#include "engine/csm/program.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::csm {
namespace {

// A token goes round, and each automaton reads a signal of its own.
constexpr const char* kTokenRing = R"(
  const N = 2
  automaton Node[i in 0..N-1] {
    state Start { -> Hold when i == 0; -> Wait otherwise }
    state Wait { -> Hold when token[(i + N - 1) % N]; -> Wait otherwise }
    state Hold emits token[i], busy { -> Wait }
  }
  property first: token[0]
  property last: token[N-1] & busy
  property middle: in Node[N/2].Hold
)";

const Network& network_of(const Model& model) { return dynamic_cast<const CsmModel&>(model).network(); }

TEST_CASE("the sets of flags grow with the automata, not with their square") {
  const auto words_of_sets = [](std::int64_t automata) {
    const auto model = testing::read_csm(kTokenRing, {{"N", automata}});
    return Tables(network_of(*model), Layout(network_of(*model)), {}, Halt()).flag_sets.size();
  };
  CHECK(words_of_sets(10000) <= 11 * words_of_sets(1000));
}

TEST_CASE("steps and labels are right for narrow, dense and sparse flags") {
  const std::int64_t automata = GENERATE(4, 40, 200, 700);
  const auto model = testing::read_csm(kTokenRing, {{"N", automata}});
  const Network& network = network_of(*model);
  std::vector<Formula> labels;
  for (const Property& property : model->properties) labels.push_back(property.formula);
  const Halt halt;
  const auto program = make_program(network, Layout(network), labels, halt);
  const auto labeller = make_labeller(network, Layout(network), labels, halt);
  const auto stepper = program->stepper(Ears::drop, halt);
  const auto label_stepper = labeller->stepper(Ears::drop, halt);

  std::vector<Word> state = initial_states(*stepper);
  for (std::int64_t step = 0; step <= automata; ++step) {
    state = successors_of(*stepper, state.data());
    const std::int64_t holder = step % automata;
    const Labels expected =
        (holder == 0 ? 1 : 0) | (holder == automata - 1 ? 2 : 0) | (holder == automata / 2 ? 4 : 0);
    REQUIRE(labels_of(*stepper, state.data()) == expected);
    REQUIRE(labels_of(*label_stepper, state.data()) == expected);
  }
}

TEST_CASE("tables that would pass the cap are refused") {
  const auto model = testing::read_csm("automaton M { state S[t in 0..99999] { -> S[(t + 1) % 100000] } }");
  Halt halt;
  halt.set_memory_cap(1 << 20);
  CHECK_THROWS_AS(Tables(network_of(*model), Layout(network_of(*model)), {}, halt), Halted);
}

TEST_CASE("a member of a family is named without a list of the members") {
  const auto model = testing::read_csm(R"(
    automaton M { state A[i in -1..1, j in 5..8] { -> B[0, 0] } state B[i in 0..2, j in 0..i] { -> A[1, 6] } }
  )");
  const Automaton& automaton = network_of(*model).automata[0];
  CHECK(automaton.families[0].indices.size() == 4);
  CHECK(automaton.state_name(0) == "A[-1,5]");
  CHECK(automaton.state_name(6) == "A[0,7]");
  CHECK(automaton.state_name(automaton.arcs.back().target) == "A[1,6]");
  CHECK(automaton.state_name(16) == "B[2,1]");
}

}  // namespace
}  // namespace lockstep::csm
