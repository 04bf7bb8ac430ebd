// Whole batches of states take other paths through a network's stepper than the few of a small search do.
#include <set>

#include "engine/csm/csm_model.hpp"
#include "engine/csm/tables.hpp"
#include "frontend/csm/read.hpp"
#include "tests/differential/generate.hpp"
#include "tests/differential/naive_graph.hpp"
#include "tests/support/catch.hpp"

namespace naive {
namespace {

using lockstep::Word;

// All reachable states of a random model, packed, and a stepper whose one label is the signal p0.
struct Batch {
  Batch(const Model& source, const Graph& full)
      : model(source),
        graph(full),
        product(lockstep::csm::read("random.csm", to_csm(model), {})),
        network(dynamic_cast<const lockstep::csm::CsmModel&>(*product).network()),
        layout(network),
        words(lockstep::words_for(layout.bits)),
        system(product->whole(halt)),
        program(system->compile({&product->properties.at(0).formula, 1}, halt)),
        stepper(program->stepper(model.keep_ears ? lockstep::Ears::keep : lockstep::Ears::drop, halt)),
        states(graph.states.size() * words) {
    for (int n = 0; n < graph.size(); ++n) {
      for (std::size_t a = 0; a < model.automata.size(); ++a) {
        const std::string name = model.automata[a].state_name(graph.states[n][a]);
        layout.fields[a].set(&states[n * words], network.automata[a].state_named(name).value());
      }
      numbers[{&states[n * words], &states[n * words] + words}] = n;
    }
  }

  [[nodiscard]] int number_of(const Word* state) const { return numbers.at({state, state + words}); }
  [[nodiscard]] bool label_of(int state) const { return (emitted(model, graph.states[state]) & 1) != 0; }

  const Model& model;
  const Graph& graph;
  lockstep::Halt halt;
  std::unique_ptr<lockstep::Model> product;
  const lockstep::csm::Network& network;
  lockstep::csm::Layout layout;
  std::size_t words;
  std::shared_ptr<const lockstep::TransitionSystem> system;
  std::unique_ptr<lockstep::Program> program;
  std::unique_ptr<lockstep::Stepper> stepper;
  std::vector<Word> states;
  std::map<std::vector<Word>, int> numbers;
};

class Lists final : public lockstep::Successors {
 public:
  explicit Lists(const Batch& batch) : Successors(batch.words, batch.stepper->ears()), batch_(batch) {}

  std::vector<std::multiset<int>> after{1};

 private:
  void drain(std::span<Word> states, std::span<const Piece> pieces) override {
    std::size_t at = 0;
    for (const Piece& piece : pieces) {
      for (; at < piece.end; ++at) after.back().insert(batch_.number_of(&states[at * words()]));
      if (piece.last) after.emplace_back();
    }
  }

  const Batch& batch_;
};

int wrong_lists(Batch& batch) {
  Lists lists(batch);
  batch.stepper->expand(batch.states, lists);
  lists.finish();
  int wrong = 0;
  for (int n = 0; n < batch.graph.size(); ++n)
    wrong +=
        lists.after.at(n) != std::multiset(batch.graph.after[n].begin(), batch.graph.after[n].end()) ? 1 : 0;
  return wrong;
}

int wrong_runs(Batch& batch, int& leaps) {
  std::vector<Word> ends = batch.states;
  std::vector<lockstep::Run> runs(batch.graph.size());
  batch.stepper->advance(ends, {1, 0, false}, runs.data());
  int wrong = 0;
  for (int n = 0; n < batch.graph.size(); ++n) {
    int state = n;
    for (std::uint32_t step = 0; step < runs[n].steps; ++step) {
      const std::vector<int>& after = batch.graph.after[state];
      wrong += after.size() != 1 || batch.label_of(after[0]) != batch.label_of(n) ? 1 : 0;
      state = after[0];
    }
    wrong += state != batch.number_of(&ends[n * batch.words]) ? 1 : 0;
    leaps += runs[n].steps > runs[n].moves ? 1 : 0;
  }
  return wrong;
}

TEST_CASE("successors and runs of many states at once agree with the naive graph") {
  int with_cases = 0;
  int leaps = 0;
  for (const std::uint64_t seed : seeds(400)) {
    Dice dice(seed);
    Model model = random_model(dice, dice.between(2, 4));
    model.properties = {{Op::signal}};
    const std::optional<Graph> graph = full_graph(model, 600);
    if (!graph || graph->size() < 30) continue;
    Batch batch(model, *graph);
    CAPTURE(seed);
    CHECK(wrong_lists(batch) == 0);
    CHECK(wrong_runs(batch, leaps) == 0);
    with_cases += lockstep::csm::Tables(batch.network, batch.layout, {}, batch.halt).cases ? 1 : 0;
  }
  CHECK(with_cases > 20);
  CHECK(leaps > 200);
}

}  // namespace
}  // namespace naive
