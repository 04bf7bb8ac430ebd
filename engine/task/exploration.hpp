// One plan carried out: its workspace, its search, and the graph if it keeps one.
#pragma once

#include "engine/graph/graph.hpp"
#include "engine/task/journal.hpp"
#include "engine/task/plan.hpp"

namespace lockstep {

// What all tasks of a run share.
struct Session {
  Session(const Options& chosen, Ears model_ears)
      : options(chosen),
        ears(chosen.ears.value_or(model_ears)),
        supervisor(chosen),
        crew(affordable_threads(chosen)) {}

  const Options& options;
  Ears ears;
  Supervisor supervisor;
  Crew crew;
};

class Exploration {
 public:
  // `cost` is filled in on destruction too, so that a run that hits a limit has its figures.
  Exploration(Session& session, const Plan& plan, Cost& cost);
  Exploration(const Exploration&) = delete;
  Exploration& operator=(const Exploration&) = delete;
  ~Exploration();

  // Searches to the end, or to a goal. With a journal it is saved, and resumed, under `name`.
  Search::Outcome run(Journal* journal = nullptr, const std::string& name = {});

  Workspace& workspace() { return workspace_; }
  [[nodiscard]] bool started() const { return !stages_.empty(); }
  Search& search() { return *stages_.back().search; }
  Graph& graph();

  // The search that met the model itself, and the program that it did so with.
  Search& first_search() { return *stages_.front().search; }
  [[nodiscard]] const Program& program() const { return *program_; }
  [[nodiscard]] std::unique_ptr<Stepper> stepper() const {
    return program_->stepper(plan_.mission.ears, workspace_.halt);
  }

  void update_cost();

 private:
  struct Stage {
    std::unique_ptr<Program> stored;  // the graph of the stage before
    std::unique_ptr<Search> search;
    std::unique_ptr<Graph> graph;
  };

  void add_stage(Mission mission);

  const Plan& plan_;
  Cost& cost_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::unique_ptr<Program> program_;
  Workspace workspace_;
  std::vector<Stage> stages_;
};

// Runs `task`, and returns what stopped it if a limit did.
std::optional<Halted> within_limits(const std::function<void()>& task);

}  // namespace lockstep
