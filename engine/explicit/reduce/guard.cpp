#include "engine/explicit/reduce/guard.hpp"

namespace lockstep {
namespace {

double real(std::uint64_t count) { return static_cast<double>(count); }

}  // namespace

// Runs with different starts may merge, so their lengths cannot be added up. Runs with different ends do not.
// So a run counts as saved once for each new end, and the others for their first state alone.
double ChainWindow::saved() const {
  const double by_starts = work.advances == 0 ? 0 : starts * real(work.skipped) / real(work.advances);
  const double by_ends = work.runs == 0 ? 0 : ends * real(work.skipped) / real(work.runs);
  return std::min(by_starts, starts + by_ends);
}

bool ChainWindow::finds_ends() const {
  return real(work.remembered_runs) >= threshold::kLeastFoundEnds * real(work.runs);
}

bool ChainWindow::costs_more_than(double price) const {
  return real(work.probes) > real(work.arcs) + price * saved();
}

// A sketch tells small changes badly, so the window grows with what it has seen.
bool LevelGuard::allows_chains(const Reducer& reducer, std::uint64_t least_window, double price) {
  const std::uint64_t probes = reducer.statistics.probes - (start_ ? start_->work.probes : 0);
  if (!allowed_ || probes < least_window || (start_ && real(probes) < start_->starts)) return allowed_;
  const ChainWindow now{reducer.statistics, reducer.seen.advanced.estimate(),
                        reducer.seen.run_ends.estimate()};
  if (start_) {
    const ChainWindow window{now.work - start_->work, std::max(0.0, now.starts - start_->starts),
                             std::max(0.0, now.ends - start_->ends)};
    allowed_ = !window.costs_more_than(threshold::kWorkerPriceFactor * price);
  }
  start_ = now;
  return allowed_;
}

void Guard::decide(const SearchStatistics& total, const Sketches& seen, const threshold::GuardTerms& terms,
                   JoinCensus& census, ReductionConfig& reduction) {
  const SearchStatistics window = total - std::exchange(start_, total);
  const auto growth = [](const Sketch& sketch, double& before) {
    const double now = sketch.estimate();
    return std::max(0.0, now - std::exchange(before, now));
  };
  judge_chains({window, growth(seen.advanced, advanced_before_), growth(seen.run_ends, ends_before_)}, terms,
               reduction);
  judge_joins(window, growth(seen.transients, transients_before_), terms, census, reduction);
  census_acted_ = census.has_learnt();
  judge_rhombi(window, reduction);
}

void Guard::heed_census(const SearchStatistics& total, const threshold::GuardTerms& terms, JoinCensus& census,
                        ReductionConfig& reduction) {
  if (!joins_allowed_) census.distrust();
  const bool idle =
      census.share() < terms.least_transient && census_work_ / threshold::kWindowsOfCensus > window_;
  const std::uint64_t wait =
      std::max<std::uint64_t>(window_ / 2, idle ? census_work_ : census_work_ / threshold::kCensusParts);
  if (work(total) - census_work_ < wait && !census.distrusted()) return;
  census_work_ = work(total);
  census.update();
  census_acted_ = census_acted_ || census.has_learnt();
  if (census.share() >= terms.least_transient) reduction.joins = true;
}

void Guard::judge_chains(const ChainWindow& window, const threshold::GuardTerms& terms,
                         ReductionConfig& reduction) {
  const SearchStatistics& work = window.work;
  if (!reduction.chains) {
    const bool promising = real(work.forced_roots) >= terms.forced_share * real(work.roots);
    const bool affordable = failed_price_ <= terms.retry_price;
    reduction.chains = chain_backoff_.over() && promising && affordable;
    return;
  }

  // A run is walked before most of the states that lead into it are met, so what chains have saved in earlier
  // windows counts too. That holds all their probes to a multiple of all that they save.
  const double price = terms.probes_per_state * (keeps_arcs_ ? 1 : threshold::kPriceWithoutArcs);
  probe_credit_ +=
      threshold::kFreeProbesPerArc * real(work.arcs) + price * window.saved() - real(work.probes);
  state_credit_ += window.saved() - terms.least_saved * real(work.roots);

  // Without arcs, a state that is saved spares one insertion. A table of ends that is much used costs more.
  const bool table_in_vain = !keeps_arcs_ && reduction.remember && window.finds_ends() &&
                             window.costs_more_than(terms.probes_with_table);
  if (table_in_vain) return end_chains(work, reduction);
  if (!cure_merging(window, terms, reduction) && (probe_credit_ < 0 || state_credit_ < 0))
    end_chains(work, reduction);
}

// Beyond one probe for each arc, the probes may be spent on runs that have merged. To remember their ends
// cures that. If it does not, more stops may, if the runs are long enough to come to them. Returns whether it
// changed anything.
bool Guard::cure_merging(const ChainWindow& window, const threshold::GuardTerms& terms,
                         ReductionConfig& reduction) {
  const SearchStatistics& work = window.work;
  const double walking = real(work.probes) - real(work.arcs);
  const double distinct_moves = window.starts * std::max(1.0, walking / real(work.advances + 1));
  const bool repeating = walking > threshold::kWalksOfRepeatedRun * (distinct_moves + real(work.roots));
  const bool stops_help = work.advances > threshold::kAdvancesOfLongRun * work.runs;

  if (reduction.remember) {
    const bool failed = !std::exchange(table_cold_, false) && !window.finds_ends() && !repeating &&
                        walking > threshold::kMovesLeftByRemembering * moves_before_ * real(work.runs);
    if (failed && may_remember_) {
      reduction.remember = may_remember_ = false;
      reduction.sample_bits = sample_bits_before_.value_or(reduction.sample_bits);
      return true;
    }
    if (!repeating || !stops_help || reduction.sample_bits == 0) return false;
    reduction.sample_bits -= std::min(reduction.sample_bits, 2U);
    return true;
  }

  // Runs that merge within one call of `advance` do not show as repeats, only as few ends or as many moves.
  const bool few_ends = real(work.runs) > threshold::kRunsPerEnd * window.ends &&
                        walking > threshold::kMovesOfRememberedRun * real(work.runs);
  const bool many_moves =
      !stops_help && walking > terms.probes_per_state * (window.starts + real(work.roots));
  if (!repeating && !((few_ends || many_moves) && may_remember_)) return false;
  reduction.remember = table_cold_ = true;
  moves_before_ = walking / real(work.runs + 1);
  sample_bits_before_ = reduction.sample_bits;
  reduction.sample_bits = std::min(reduction.sample_bits, threshold::kRememberedSampleBits);
  probe_credit_ = std::max(probe_credit_, 0.0);
  state_credit_ = std::max(state_credit_, 0.0);
  return true;
}

void Guard::end_chains(const SearchStatistics& window, ReductionConfig& reduction) {
  reduction.chains = false;
  chain_backoff_.begin();
  failed_price_ = real(window.probes) / real(window.roots + window.arcs + 1);
  probe_credit_ = state_credit_ = 0;
}

void Guard::judge_rhombi(const SearchStatistics& window, ReductionConfig& reduction) {
  if (!reduction.rhombi) {
    reduction.rhombi = rhombus_backoff_.over();
  } else if (window.rhombus_arcs > threshold::kArcsPerSparedArc * window.spared_arcs) {
    reduction.rhombi = false;
    rhombus_backoff_.begin();
  }
}

// Transient states can repeat, and on a cycle they would do so for ever. That ends joins for good, unless the
// census can be blamed.
void Guard::judge_joins(const SearchStatistics& window, double distinct, const threshold::GuardTerms& terms,
                        JoinCensus& census, ReductionConfig& reduction) {
  if (!reduction.joins) {
    reduction.joins = joins_allowed_ && join_backoff_.over();
  } else if (real(window.transient) - distinct > terms.most_repeated * real(window.roots)) {
    census.distrust();
    census.update();
    if (!census_acted_) end_joins(reduction);
  } else if (distinct < terms.least_transient * real(window.roots) &&
             census.share() < terms.least_transient) {
    reduction.joins = false;
    join_backoff_.begin();
  }
}

}  // namespace lockstep
