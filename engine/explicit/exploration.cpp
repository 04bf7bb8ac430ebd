#include "engine/explicit/exploration.hpp"

#include <system_error>

#include "engine/explicit/graph/stored_program.hpp"

namespace lockstep {

// The program comes before the workspace, whose budget is what the program leaves.
Exploration::Exploration(RunContext& context, const Plan& plan, Cost& cost)
    : plan_(plan),
      cost_(cost),
      program_(plan.system->compile(plan.labels, context.supervisor.halt())),
      workspace_(context) {
  if (workspace_.cluster == nullptr) return;
  const SearchConfig& config = plan.search;
  const Visibility& visibility = config.reduction.visibility;
  const std::array<Word, 12> what{plan.system->bits(),
                                  plan.system->variant(),
                                  plan.labels.size(),
                                  static_cast<Word>(config.ears),
                                  static_cast<Word>(config.keep),
                                  static_cast<Word>(config.rule),
                                  config.goals,
                                  config.premise_labels,
                                  visibility.visible,
                                  visibility.pinned,
                                  visibility.ears,
                                  config.bypass};
  workspace_.cluster->note(std::as_bytes(std::span(what)));
}

Exploration::~Exploration() {
  update_cost();
  while (!stages_.empty()) stages_.pop_back();  // each reads the one before
}

void Exploration::update_cost() {
  cost_.states_expanded = 0;
  for (const Stage& stage : stages_) {
    const SearchStatistics& statistics = stage.search->statistics();
    cost_.states_stored = statistics.stored;
    cost_.arcs_stored = statistics.reduced_arcs;
    cost_.states_expanded += statistics.roots + statistics.skipped;
  }
  cost_.bytes = workspace_.peaks();
  cost_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Exploration::add_stage(SearchConfig config) {
  Stage stage;
  if (!stages_.empty()) stage.stored = make_stored_program(graph(), *program_);
  config.program = stage.stored ? stage.stored.get() : program_.get();
  stage.search = std::make_unique<Search>(workspace_, config);
  stages_.push_back(std::move(stage));
}

Search::Outcome Exploration::run_saved(const Jobs& jobs) { return run_stages(&jobs); }

Search::Outcome Exploration::run_with_checkpoints(const Jobs& jobs, Checkpoint& checkpoint) {
  const SearchConfig& config = search().config();
  SearchKey key{{},
                plan_.system->bits(),
                static_cast<std::uint64_t>(config.rule),
                config.keep == Keep::arcs,
                plan_.system->variant()};
  for (const Job* job : jobs) key.properties.push_back(job->index);

  Supervisor& supervisor = workspace_.supervisor;
  if (const SearchKey* saved = checkpoint.saved_search(); saved != nullptr && *saved == key) {
    supervisor.begin_phase("reading the checkpoint");
    checkpoint.resume_search(
        [&](ArchiveReader& in) { search().restore(in, checkpoint.format()); },
        [&](ArchiveReader& in, PartNumber part) { search().restore_part(in, checkpoint.format(), part); });
  }
  if (workspace_.options.checkpoint_dir.empty()) return search().run();

  supervisor.set_saveable(true);
  const std::unique_ptr<Supervisor, void (*)(Supervisor*)> unsaveable(
      &supervisor, [](Supervisor* s) { s->set_saveable(false); });
  const auto worth_writing = [&] {
    Cluster* const cluster = workspace_.cluster;
    return cluster != nullptr ? cluster->any(checkpoint.worth_writing(), workspace_.halt)
                              : checkpoint.worth_writing();
  };
  while (true) {
    const Search::Outcome outcome = search().run();
    // The checker cannot be saved, so a finished graph is: a stop from here on loses only the checking.
    const bool graph = outcome == Search::Outcome::complete && key.keeps_arcs;
    if (outcome != Search::Outcome::checkpoint && !(graph && worth_writing())) return outcome;
    supervisor.begin_phase("writing a checkpoint");
    checkpoint.write_search(
        key, [&](ArchiveWriter& out) { search().save(out); },
        [&](ArchiveWriter& out) { search().save_part(out); });
    supervisor.checkpoint_written();
    if (graph) return outcome;
  }
}

Search::Outcome Exploration::run_stages(const Jobs* saved_as) {
  SearchConfig first = plan_.search;
  if (plan_.offline) first = {plan_.system, nullptr, first.ears, Keep::arcs, Rule::none, {}};
  add_stage(first);
  Checkpoint* const checkpoint = saved_as != nullptr ? workspace_.context.checkpoint : nullptr;
  Search::Outcome outcome =
      checkpoint != nullptr ? run_with_checkpoints(*saved_as, *checkpoint) : search().run();
  if (plan_.offline && outcome == Search::Outcome::complete) {
    add_stage(plan_.search);
    outcome = search().run();
  }
  // A verdict from part of the graph would be a guess.
  if (outcome != Search::Outcome::complete && outcome != Search::Outcome::goal)
    throw std::logic_error("a search ended early, and not at a limit");
  return outcome;
}

Graph& Exploration::graph() {
  Stage& stage = stages_.back();
  if (!stage.graph) stage.graph = std::make_unique<Graph>(workspace_, stage.search->conclude());
  return *stage.graph;
}

}  // namespace lockstep
