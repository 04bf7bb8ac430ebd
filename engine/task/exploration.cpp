#include "engine/task/exploration.hpp"

#include <system_error>

#include "engine/graph/stored_program.hpp"

namespace lockstep {

// The program comes before the workspace, whose budget is what the program leaves.
Exploration::Exploration(Session& session, const Plan& plan, Cost& cost)
    : plan_(plan),
      cost_(cost),
      program_(plan.system->compile(plan.labels, session.supervisor.halt())),
      workspace_(session.options, session.supervisor, session.crew) {}

Exploration::~Exploration() {
  update_cost();
  while (!stages_.empty()) stages_.pop_back();  // each reads the one before
}

void Exploration::update_cost() {
  cost_.states_expanded = 0;
  for (const Stage& stage : stages_) {
    const Tally& tally = stage.search->tally();
    cost_.states_stored = tally.stored;
    cost_.arcs_stored = tally.reduced_arcs;
    cost_.states_expanded += tally.roots + tally.skipped;
  }
  cost_.bytes = workspace_.peaks();
  cost_.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Exploration::add_stage(Mission mission) {
  Stage stage;
  if (!stages_.empty()) stage.stored = make_stored_program(graph(), *program_);
  mission.program = stage.stored ? stage.stored.get() : program_.get();
  stage.search = std::make_unique<Search>(workspace_, mission);
  stages_.push_back(std::move(stage));
}

Search::Outcome Exploration::run(Journal* journal, const std::string& name) {
  Mission first = plan_.mission;
  if (plan_.offline) first = {plan_.system, nullptr, first.ears, Keep::arcs, Rule::none, {}};
  add_stage(first);
  Search::Outcome outcome =
      journal != nullptr ? journal->drive(search(), name, workspace_.supervisor) : search().run();
  if (plan_.offline && outcome == Search::Outcome::complete) {
    add_stage(plan_.mission);
    outcome = search().run();
  }
  // A verdict from part of the graph would be a guess.
  if (outcome != Search::Outcome::complete && outcome != Search::Outcome::goal)
    throw std::logic_error("a search ended early, and not at a limit");
  return outcome;
}

Graph& Exploration::graph() {
  Stage& stage = stages_.back();
  if (!stage.graph) {
    const std::uint64_t arcs = stage.search->tally().reduced_arcs;
    stage.graph = std::make_unique<Graph>(stage.search->conclude(), arcs);
  }
  return *stage.graph;
}

std::optional<Halted> within_limits(const std::function<void()>& task) {
  try {
    task();
    return std::nullopt;
  } catch (const Halted& halted) {
    return halted;
  } catch (const std::bad_alloc&) {
    return Halted(Limit::memory);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::resource_unavailable_try_again) throw;
    return Halted(Limit::capacity, "the system has no more threads to give; lower --threads");
  }
}

}  // namespace lockstep
