#include "engine/portfolio/faults.hpp"

#include "engine/portfolio/race.hpp"
#include "engine/run/cluster.hpp"
#include "engine/tuning.hpp"

namespace lockstep {
namespace {

std::optional<FaultReport> search(const FaultAnalysis& analysis, Options options, const Halt& halt) {
  options.reduce = Reduce::automatic;
  options.ears = Ears::keep;
  std::optional<FaultReport> report;
  within_limits([&] {
    if (std::optional<std::string> message = analysis.at_start(halt))
      return void(report = {*message, nullptr});
    const Model& detector = analysis.detector();
    const SharedTrace trace =
        decide_aside(detector, detector.properties, {Slicing::full, {true, false}}, options)[0].result.trace;
    if (trace) report = {analysis.after(*trace, true, halt), trace};
  });
  return report;
}

}  // namespace

FaultReport trace_fault(const FaultAnalysis& analysis, const ModelFault& met, const RunContext& run) {
  return search(analysis, side_options(run), run.supervisor.halt())
      .value_or(FaultReport{met.what(), nullptr});
}

std::optional<FaultReport> seek_fault(const FaultAnalysis& analysis, const RunContext& run,
                                      double seconds_so_far) {
  const std::chrono::duration<double> time(std::max(threshold::kLeastFaultSeconds, seconds_so_far));
  Cluster* const cluster = run.options.cluster;
  if (cluster == nullptr) return search(analysis, side_options(run, time), run.supervisor.halt());

  // A search against the clock is for one rank. The others need only know whether there is a fault.
  Options options = side_options(run);
  options.cluster = nullptr;
  options.engine = EngineChoice::automatic;
  const auto end = RunContext::Clock::now() + std::chrono::duration_cast<RunContext::Clock::duration>(time);
  options.deadline = std::min(options.deadline.value_or(end), end);
  const std::optional<FaultReport> found =
      cluster->rank() == 0 ? search(analysis, options, run.supervisor.halt()) : std::nullopt;
  if (!cluster->any(found.has_value(), run.supervisor.halt())) return std::nullopt;
  return found.value_or(FaultReport{});
}

}  // namespace lockstep
