// `lockstep simulate`.
#include <iostream>

#include "frontend/cli/commands.hpp"
#include "frontend/cli/dialogue.hpp"
#include "frontend/cli/outputs.hpp"
#include "frontend/cli/walk_printer.hpp"
#include "frontend/report/json.hpp"
#include "frontend/report/vcd.hpp"

namespace lockstep::cli {
namespace {

constexpr std::uint64_t kDefaultMoves = 20;

}  // namespace

Status run_simulate(Session& session) {
  const Arguments& arguments = session.arguments();
  const bool by_hand = !arguments.seed && !arguments.steps;
  const std::uint64_t seed = arguments.seed.value_or(std::random_device()());
  std::mt19937_64 random(seed);

  SharedTrace trace;
  std::string ending;
  {
    Simulation simulation(session);
    std::optional<Simulation::Loaded> loaded;
    if (!arguments.result.empty()) loaded = simulation.load(arguments.result, arguments.trace_name);
    vet_selection(arguments, simulation.walk().driver());
    if (by_hand) {
      std::ostream& out = arguments.json || takes_standard_output(arguments) ? std::cerr : std::cout;
      run_dialogue(simulation, loaded, arguments.traces, random, out);
    } else {
      std::uint64_t moves = arguments.steps.value_or(kDefaultMoves) + (loaded ? 0 : 1);
      while (moves != 0 && simulation.walk().take_any(random)) --moves;
    }
    if (const std::optional<ModelFault> fault = simulation.fault()) throw ModelFault(*fault);
    trace = simulation.conclude();
    if (simulation.walk().is_deadlock()) ending = dead_end(simulation.walk());
  }

  const std::array traces{report::NamedTrace{"simulation", trace}};
  session.write_file(arguments.vcd, [&](auto& out) {
    report::write_vcd(out, std::span(traces).first(trace->steps.empty() ? 0 : 1));
  });
  const auto members = [&](report::JsonWriter& json) {
    if (!by_hand) json.key("seed").number(seed);
    json.key("deadlock").boolean(!ending.empty());
    report::add_trace(json, *trace);
  };
  session.print(members, [&](std::ostream& out) {
    if (by_hand) return;
    out << "A random walk, with --seed " << seed << ":\n";
    report::write_trace(out, *trace, arguments.traces);
    out << ending;
  });
  return Status::success;
}

}  // namespace lockstep::cli
