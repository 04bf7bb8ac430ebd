#include "engine/explicit/reduce/guard.hpp"

namespace lockstep {
namespace {

double real(std::uint64_t count) { return static_cast<double>(count); }

}  // namespace

void Guard::decide(const SearchStatistics& total, const Sketches& seen, bool memory_short,
                   ReductionConfig& reduction) {
  const SearchStatistics window = total - std::exchange(start_, total);
  const auto growth = [](const Sketch& sketch, double& before) {
    const double now = sketch.estimate();
    return std::max(0.0, now - std::exchange(before, now));
  };
  const threshold::GuardTerms& terms =
      memory_short ? threshold::kShortOfMemoryTerms : threshold::kOrdinaryTerms;
  judge_chains(window, growth(seen.advanced, advanced_before_), growth(seen.run_ends, ends_before_), terms,
               reduction);
  judge_joins(window, growth(seen.transients, transients_before_), terms, reduction);
}

void Guard::judge_chains(const SearchStatistics& window, double distinct, double ends,
                         const threshold::GuardTerms& terms, ReductionConfig& reduction) {
  if (!reduction.chains) {
    const bool promising = real(window.forced_roots) >= terms.forced_share * real(window.roots);
    const bool affordable = failed_price_ <= terms.retry_price;
    reduction.chains = chain_backoff_.over() && promising && affordable;
    return;
  }

  // Runs with different starts may merge, so their lengths cannot be added up. Runs with different ends do
  // not. So a run counts as saved once for each new end, and the others for their first state alone.
  const double by_starts = window.advances == 0 ? 0 : distinct * real(window.skipped) / real(window.advances);
  const double by_ends = window.runs == 0 ? 0 : ends * real(window.skipped) / real(window.runs);
  const double saved = std::min(by_starts, distinct + by_ends);
  const double price = terms.probes_per_state;

  // Beyond one probe for each arc, the probes are spent on runs that have merged. More stops cure that, if
  // the runs are long enough to come to them.
  const bool repeating = real(window.probes) > real(window.arcs) + price * (distinct + real(window.roots));
  const bool stops_help = window.advances > threshold::kAdvancesOfLongRun * window.runs;
  if (repeating && stops_help && reduction.sample_bits > 0) {
    reduction.sample_bits -= std::min(reduction.sample_bits, 2U);
  } else if (saved < terms.least_saved * real(window.roots) ||
             real(window.probes) > real(window.arcs) + price * saved) {
    reduction.chains = false;
    chain_backoff_.begin();
    failed_price_ = real(window.probes) / real(window.roots + window.arcs + 1);
  }
}

// Transient states can repeat, and on a cycle they would do so for ever. That ends joins for good.
void Guard::judge_joins(const SearchStatistics& window, double distinct, const threshold::GuardTerms& terms,
                        ReductionConfig& reduction) {
  if (!reduction.joins) {
    reduction.joins = joins_allowed_ && join_backoff_.over();
  } else if (real(window.transient) - distinct > terms.most_repeated * real(window.roots)) {
    end_joins(reduction);
  } else if (distinct < terms.least_transient * real(window.roots)) {
    reduction.joins = false;
    join_backoff_.begin();
  }
}

}  // namespace lockstep
