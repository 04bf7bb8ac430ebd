// What tests of whole runs share: a model that scales, small thresholds, and results as text.
#pragma once

#include <tbb/global_control.h>

#include <array>
#include <string>

#include "engine/verify.hpp"
#include "frontend/csm/read.hpp"

namespace lockstep::testing {

inline constexpr std::array kModes{Reduce::automatic, Reduce::none, Reduce::paper, Reduce::paper_offline};

// Machines that work for a while, and then wait for a robot that polls them.
inline constexpr const char* kWorkshop = R"(
  const N = 2
  const WORK = 3
  input part[0..N-1]
  automaton Machine[i in 0..N-1] {
    state Empty { -> Work[0] when part[i]; -> Empty otherwise }
    state Work[t in 0..WORK-1] { -> Work[t+1] when t < WORK-1; -> Done otherwise }
    state Done emits call[i] { -> Empty when open[i]; -> Done otherwise }
  }
  automaton Robot {
    state Look[i in 0..N-1] { -> Hold[i] when call[i]; -> Look[(i+1) % N] otherwise }
    state Hold[i in 0..N-1] emits open[i] { -> Look[(i+1) % N] }
  }
  property exclusive: AG !(open[0] & open[1])
  property never_all: AG !all(i in 0..N-1: call[i])
  property served: AG (call[0] -> AF open[0])
  property busy: AG AF call[0]
  property recoverable: AG (call[0] -> EF (open[0] & EF call[1]))
)";
inline constexpr const char* kWorkshopVerdicts = "holds fails holds fails holds";

inline std::unique_ptr<Model> read_csm(const std::string& text,
                                       std::map<std::string, std::int64_t> constants = {},
                                       std::vector<std::string> formulas = {}) {
  ReadOptions reading;
  reading.constants = std::move(constants);
  reading.formulas = std::move(formulas);
  return csm::read("test.csm", text, reading);
}

// Small models then use several shards and workers, and the guard.
inline Options small_thresholds(unsigned threads) {
  static const tbb::global_control more_than_cores(tbb::global_control::max_allowed_parallelism, 8);
  Options options;
  options.threads = threads;
  options.tuning.shard_bits = 2;
  options.tuning.batch_states = 16;
  options.tuning.narrow_frontier = 2;
  options.tuning.guard_window = 200;
  options.tuning.paper_scratch = 64;
  return options;
}

// States, worklist, history and arcs all go to disk once they have `bytes`.
inline void force_spilling(Options& options, const std::filesystem::path& folder, std::size_t bytes) {
  options.spill_dir = folder;
  options.tuning.state_bytes = options.tuning.queue_bytes = options.tuning.arc_bytes = bytes;
  options.tuning.recompute_arcs = false;
}

inline std::string verdicts(const CheckResult& result) {
  std::string text;
  for (const PropertyResult& property : result.properties) {
    text += text.empty() ? "" : " ";
    text += std::array{"holds", "fails", "unknown"}.at(static_cast<std::size_t>(property.verdict));
  }
  return text;
}

inline std::string counts(const GraphSize& graph_size) {
  std::string text = graph_size.complete ? "complete" : "incomplete";
  for (const std::uint64_t count : {graph_size.states, graph_size.arcs, graph_size.depth,
                                    graph_size.terminal_states, graph_size.deadlocks})
    text += " " + std::to_string(count);
  return text;
}

}  // namespace lockstep::testing
