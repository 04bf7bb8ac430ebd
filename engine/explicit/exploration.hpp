// One plan carried out: its workspace, its search, and the graph if it keeps one.
#pragma once

#include "engine/explicit/graph/graph.hpp"
#include "engine/explicit/plan.hpp"
#include "engine/explicit/search/search.hpp"
#include "engine/run/checkpoint.hpp"

namespace lockstep {

class Exploration {
 public:
  // `cost` is filled in on destruction too, so that a run that hits a limit has its figures.
  Exploration(RunContext& context, const Plan& plan, Cost& cost);
  Exploration(const Exploration&) = delete;
  Exploration& operator=(const Exploration&) = delete;
  ~Exploration();

  // Searches to the end, or to a goal.
  Search::Outcome run() { return run_stages(nullptr); }

  // The same, but the search is saved in the run's checkpoint, and resumed from it, as that of `jobs`.
  Search::Outcome run_saved(const Jobs& jobs);

  Workspace& workspace() { return workspace_; }
  [[nodiscard]] bool started() const { return !stages_.empty(); }
  Search& search() { return *stages_.back().search; }
  Graph& graph();

  // The search that met the model itself, and the program that it did so with.
  Search& first_search() { return *stages_.front().search; }
  [[nodiscard]] const Program& program() const { return *program_; }
  [[nodiscard]] std::unique_ptr<Stepper> stepper() const {
    return program_->stepper(plan_.search.ears, workspace_.halt);
  }

  void update_cost();

 private:
  struct Stage {
    std::unique_ptr<Program> stored;  // the graph of the stage before
    std::unique_ptr<Search> search;
    std::unique_ptr<Graph> graph;
  };

  void add_stage(SearchConfig config);
  Search::Outcome run_stages(const Jobs* saved_as);
  Search::Outcome run_with_checkpoints(const Jobs& jobs, Checkpoint& checkpoint);

  const Plan& plan_;
  Cost& cost_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::unique_ptr<Program> program_;
  Workspace workspace_;
  std::vector<Stage> stages_;
};

}  // namespace lockstep
