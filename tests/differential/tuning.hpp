// Random thresholds for a run, and its options in words, for the report of a failure.
#pragma once

#include <fmt/format.h>

#include <array>

#include "engine/options.hpp"
#include "tests/differential/dice.hpp"

namespace naive {

// Shrinks some of the thresholds, so that small models take the paths meant for large ones.
inline void shrink(Dice& dice, lockstep::Tuning& tuning) {
  if (dice.percent(50)) tuning.shard_bits = dice.between(0, 4);
  if (dice.percent(60)) tuning.batch_states = dice.pick({1, 2, 5, 16});
  if (dice.percent(70)) tuning.narrow_frontier = dice.pick({0, 1, 4});
  if (dice.percent(50)) tuning.guard_window = dice.pick({1, 8, 50, 300});
  if (dice.percent(50)) tuning.sample_bits = dice.between(0, 4);
  if (dice.percent(40)) tuning.paper_scratch = dice.pick({1, 3, 10, 40});
  if (dice.percent(50)) {
    tuning.sweep_allowance = dice.between(0, 2);
    tuning.fairness_rounds = tuning.sweep_allowance / 2;
  }
  if (dice.percent(60)) tuning.brief_history = dice.between(0, 200);
  if (dice.percent(50)) tuning.long_list = dice.between(1, 3);
  if (dice.percent(40)) tuning.compress_above_bits = dice.pick({0, 64});
  tuning.bypass_joins = dice.percent(50);
  if (dice.percent(50)) tuning.bypass_arcs = dice.pick({1, 3, 10});
  tuning.remember_runs = dice.percent(50);
  if (dice.percent(70)) tuning.census_states = dice.between(1, 2);
  tuning.small_network_bits = dice.percent(60) ? 0 : SIZE_MAX;
}

// Returns how many ranks there are to be.
inline unsigned choose_ranks(Dice& dice, lockstep::Options& options) {
  options.threads = dice.pick({1, 1, 1, 3});
  options.tuning.batch_bytes = dice.pick({1, 40, 1000});
  options.tuning.levels_before_lookahead = dice.pick({0, 0, 1, 8});
  options.tuning.listed_level = dice.pick({0, 3, 4096});
  if (dice.percent(60)) options.tuning.narrow_frontier = dice.pick({8, 128, 10000});
  return dice.between(2, 4);
}

// One of the symbolic engines, or the race of all.
enum class Symbolic : std::uint8_t { bdd, ic3, bmc, race };
inline constexpr std::array kSymbolic{Symbolic::bdd, Symbolic::ic3, Symbolic::bmc, Symbolic::race};

inline void choose_engine(Dice& dice, Symbolic engine, lockstep::Options& options) {
  using lockstep::EngineChoice;
  options.engine = engine == Symbolic::bdd    ? EngineChoice::bdd
                   : engine == Symbolic::race ? EngineChoice::automatic
                                              : EngineChoice::sat;
  options.reduce = dice.percent(25) ? lockstep::Reduce::none : lockstep::Reduce::automatic;
  lockstep::Tuning& tuning = options.tuning;
  tuning.head_start = engine == Symbolic::race ? 0 : 1e9;
  tuning.bmc_leads = engine == Symbolic::bmc;
  tuning.longest_unrolling = 12;
  tuning.first_bdd_nodes = dice.pick({16, 256, 4096});
  tuning.cluster_nodes = dice.pick({1, 30, 1000});
  tuning.swollen_set = dice.pick({0, 3});
  tuning.first_product_method = dice.between(0, 2);
  tuning.questions_per_solver = dice.pick({5, 2000, 2000});
}

inline std::string in_words(const lockstep::Options& options) {
  constexpr std::array kModeNames{"auto", "none", "paper", "paper-offline"};
  const lockstep::Tuning& t = options.tuning;
  const auto optional = [](const auto& value) { return value ? std::to_string(*value) : "default"; };
  const std::string symbolic = fmt::format(
      "engine {}, bmc_leads {}, first_bdd_nodes {}, cluster_nodes {}, swollen_set {}, first_product_method "
      "{}\n",
      static_cast<int>(options.engine), t.bmc_leads, t.first_bdd_nodes, t.cluster_nodes, t.swollen_set,
      t.first_product_method);
  return symbolic +
         fmt::format(
             "--reduce {} --threads {} --ears {} --fairness {}\nshard_bits {}, batch_states {}, "
             "narrow_frontier {}, "
             "guard_window {}, sample_bits {}, paper_scratch {}, sweep_allowance {}, long_list {}, "
             "brief_history {}, compress_above_bits {}, state_bytes {}, queue_bytes {}, arc_bytes {}, "
             "recompute_arcs {}, "
             "bypass_joins {}, bypass_arcs {}, remember_runs {}, census_states {}, small_network_bits {}",
             kModeNames[static_cast<std::size_t>(options.reduce)], options.threads,
             options.ears == lockstep::Ears::keep ? "keep" : "drop",
             options.fairness == lockstep::Fairness::strong ? "strong" : "none", optional(t.shard_bits),
             t.batch_states, t.narrow_frontier, t.guard_window, t.sample_bits, t.paper_scratch,
             t.sweep_allowance, t.long_list, t.brief_history, t.compress_above_bits, optional(t.state_bytes),
             optional(t.queue_bytes), optional(t.arc_bytes), t.recompute_arcs, t.bypass_joins, t.bypass_arcs,
             t.remember_runs, t.census_states, t.small_network_bits);
}

}  // namespace naive
