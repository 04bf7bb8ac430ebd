#include "engine/portfolio/faults.hpp"

#include "engine/portfolio/race.hpp"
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
  return search(analysis, side_options(run, time), run.supervisor.halt());
}

}  // namespace lockstep
