// The parallel search: breadth-first over the reduced graph, one level at a time.
//
// A level ends when its count of batches is used up and every worker has returned, so termination needs no
// guessing. Levels also give shortest traces, a moment for delayed duplicate detection, and a moment at which
// the guard can change the reduction for all workers at once.
//
// On several ranks each has one of these, with the states that it owns. Its statistics, labels and outcomes
// are those of all ranks together.
#pragma once

#include "engine/explicit/reduce/guard.hpp"
#include "engine/explicit/reduce/restore.hpp"
#include "engine/explicit/search/level_summary.hpp"
#include "engine/explicit/search/saved_part.hpp"
#include "engine/explicit/search/worker.hpp"

namespace lockstep {

// Whether lists of successors are so long that they are computed again instead of kept. The arcs of bypassed
// states have to be kept, and then take more memory than those states would.
bool recomputes_arcs(const SearchStatistics& statistics, const TransitionSystem& system,
                     const Tuning& tuning);

class Search {
 public:
  enum class Outcome : std::uint8_t {
    complete,
    goal,        // a goal or the special state was found
    checkpoint,  // the supervisor wants one
    stopped,     // `most_work` was reached, or an earlier stop gave up work
  };

  Search(Workspace& workspace, const SearchConfig& config);
  Search(const Search&) = delete;
  Search& operator=(const Search&) = delete;

  // Starts, or goes on. Throws Halted at a limit.
  Outcome run(std::uint64_t most_work = UINT64_MAX);

  // Also right after an exception, and in a destructor: it allocates nothing.
  [[nodiscard]] const SearchStatistics& statistics();
  [[nodiscard]] std::uint64_t work() const { return total_.roots + total_.arcs + total_.probes; }
  [[nodiscard]] std::uint64_t depth() const { return depth_; }
  [[nodiscard]] Labels seen() const { return pipeline_ ? pipeline_->seen.load() : 0; }
  [[nodiscard]] bool resumed() const { return resumed_; }
  [[nodiscard]] const SearchConfig& config() const { return config_; }

  [[nodiscard]] bool bypassed() { return config_.bypass && statistics().transient != 0; }

  // Whether each state with a dropped ear was stored and counted.
  [[nodiscard]] bool preserved_all_ears() const { return pipeline_->reduction.visibility.ears; }

  [[nodiscard]] bool has_history() const { return pipeline_->history && pipeline_->history->whole(); }

  // With a history: a path of the full model to the first state that has the `goal`, or to the special state.
  Path path_to(Labels goal);
  Path path_to_special();

  // The skipped states of a path of this search's graph. `places` may be given, for where its states end up.
  Path restore(const Path& reduced, std::vector<std::size_t>* places = nullptr);

  // After a complete search: frees the workers, and leaves the store and the arcs.
  SearchOutput conclude();

  // At Outcome::checkpoint, and before the first `run`.
  // What all ranks have in common comes first, and then each part.
  void save(ArchiveWriter& out);
  void save_part(ArchiveWriter& out);
  void restore(ArchiveReader& in, std::uint64_t format);
  void restore_part(ArchiveReader& in, std::uint64_t format, PartNumber part);

 private:
  // When ranks are to look ahead, and how far.
  struct Pace {
    std::size_t narrow_levels = 0;  // in a row
    unsigned misses = 0;
    std::size_t states = threshold::kLeastLookahead;
  };

  void start(bool compressed);
  Outcome advance(std::uint64_t most_work);
  void begin_level();
  void update_visibility();
  [[nodiscard]] Outcome complete() const;
  void settle();
  void gather(unsigned workers);
  void take_statistics(Worker& from);
  void consult_guard();
  void provide_run_ends(ReductionConfig before);
  [[nodiscard]] bool compression_pays();
  Worker& worker(unsigned number);
  Path path_to_key(const State& key);
  [[nodiscard]] std::uint64_t waiting(Worklist::Level level) const;
  [[nodiscard]] bool is_narrow(std::uint64_t states) const;
  [[nodiscard]] bool memory_short_here() const;

  // In search_ranks.cpp. On one process `run_round` only runs its task.
  void run_round(const std::function<void()>& task);
  bool look_ahead();
  void follow(const Lookahead& lookahead);
  std::vector<Word> states_to_key_on_ranks(const State& key);

  Workspace& workspace_;
  Cluster* cluster_;
  SearchConfig config_;
  std::optional<Pipeline> pipeline_;
  std::vector<std::unique_ptr<Worker>> workers_;  // each made when it is first needed
  std::optional<Guard> guard_;
  SearchStatistics total_;
  std::uint64_t depth_ = 0;
  std::uint64_t stored_before_level_ = 0;
  Labels reported_ = 0;
  bool seeded_ = false;
  bool resumed_ = false;
  bool restored_ = false;  // and not run since
  std::uint64_t next_compression_check_ = 0;
  std::uint64_t stored_here_ = 0;

  // On ranks.
  LevelSummary shared_;
  SearchStatistics unshared_;
  std::uint64_t levels_ahead_ = 0;
  Pace pace_;
};

}  // namespace lockstep
