#include "engine/explicit/reduce/guard.hpp"

namespace lockstep {
namespace {

double real(std::uint64_t count) { return static_cast<double>(count); }

}  // namespace

void Guard::decide(const SearchStatistics& total, const Sketch& advanced, const Sketch& transients,
                   bool memory_short, ReductionConfig& reduction) {
  const SearchStatistics window = total - std::exchange(start_, total);
  const auto growth = [](const Sketch& sketch, double& before) {
    const double now = sketch.estimate();
    return std::max(0.0, now - std::exchange(before, now));
  };
  const threshold::GuardTerms& terms =
      memory_short ? threshold::kShortOfMemoryTerms : threshold::kOrdinaryTerms;
  judge_chains(window, growth(advanced, advanced_before_), terms, reduction);
  judge_joins(window, growth(transients, transients_before_), terms, reduction);
}

void Guard::judge_chains(const SearchStatistics& window, double distinct, const threshold::GuardTerms& terms,
                         ReductionConfig& reduction) {
  if (!reduction.chains) {
    const bool promising = real(window.forced_roots) >= terms.forced_share * real(window.roots);
    reduction.chains = chain_backoff_.over() && promising;
    return;
  }
  const double saved = window.advances == 0 ? 0 : distinct * real(window.skipped) / real(window.advances);
  const double price = terms.probes_per_state;

  // Beyond one probe for each arc, the probes are spent on runs that have merged. More stops cure that.
  const bool repeating = real(window.probes) > real(window.arcs) + price * (distinct + real(window.roots));
  if (repeating && reduction.sample_bits > 0) {
    reduction.sample_bits -= std::min(reduction.sample_bits, 2U);
  } else if (saved < terms.least_saved * real(window.roots) || price * saved < real(window.probes)) {
    reduction.chains = false;
    chain_backoff_.begin();
  }
}

// Transient states can repeat, and on a cycle they would do so for ever. That ends joins for good.
void Guard::judge_joins(const SearchStatistics& window, double distinct, const threshold::GuardTerms& terms,
                        ReductionConfig& reduction) {
  if (!reduction.joins) {
    reduction.joins = joins_allowed_ && join_backoff_.over();
  } else if (real(window.transient) - distinct > terms.most_repeated * real(window.roots)) {
    reduction.joins = joins_allowed_ = false;
  } else if (distinct < terms.least_transient * real(window.roots)) {
    reduction.joins = false;
    join_backoff_.begin();
  }
}

}  // namespace lockstep
