#include "engine/explicit/graph/stored_program.hpp"

namespace lockstep {
namespace {

class StoredStepper final : public Stepper {
 public:
  StoredStepper(Graph& graph, std::unique_ptr<Stepper> labeller)
      : Stepper(labeller->words(), Ears::keep),
        graph_(graph),
        reader_(graph),
        labeller_(std::move(labeller)) {}

  void initial_states(Successors& out) override {
    graph_.initial().for_each([&](StateId id) { out.add(reader_.state(id).data()); });
  }

  void expand(Words roots, Successors& out) override {
    for (std::size_t at = 0; at < roots.size(); at += words()) {
      out.open(&roots[at]);
      for (const StateId id : reader_.successors(reader_.id(&roots[at]))) out.add(reader_.state(id).data());
      out.close();
    }
  }

  void label(Words states, Labels* out) override { labeller_->label(states, out); }

 private:
  Graph& graph_;
  Graph::Reader reader_;
  std::unique_ptr<Stepper> labeller_;
};

class StoredProgram final : public Program {
 public:
  StoredProgram(Graph& graph, const Program& labelled) : graph_(graph), labelled_(labelled) {
    graph.index();
    pin_.emplace(graph.log());
  }

  // The ears that were to go are gone already; a loop in the graph stays.
  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& halt) const override {
    return std::make_unique<StoredStepper>(graph_, labelled_.stepper(ears, halt));
  }

 private:
  Graph& graph_;
  const Program& labelled_;
  std::optional<ArcLog::Pin> pin_;
};

}  // namespace

std::unique_ptr<Program> make_stored_program(Graph& graph, const Program& labelled) {
  return std::make_unique<StoredProgram>(graph, labelled);
}

}  // namespace lockstep
