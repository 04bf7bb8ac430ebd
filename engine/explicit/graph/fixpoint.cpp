#include "engine/explicit/graph/fixpoint.hpp"

#include "engine/explicit/graph/backward.hpp"

namespace lockstep {
namespace {

std::span<const StateId> first_two(std::span<const StateId> list) {
  return list.first(std::min<std::size_t>(2, list.size()));
}

enum class Needs : std::uint8_t { some, every };

// Grows `won` by the `open` states of which some, or every, successor is won.
class Attractor {
 public:
  Attractor(GraphView& graph, BitSet open, BitSet won, Needs needs, ArcFilter filter)
      : graph_(graph),
        open_(std::move(open)),
        won_(std::move(won)),
        needs_(needs),
        filter_(std::move(filter)),
        blocks_(graph.blocks()) {}

  // Sweeps need no memory, and usually few are enough. Once they have done a fixed multiple of the graph's
  // size in work, a backward search finishes the job, so the total is linear. If that finds no room, the
  // sweeps go on.
  BitSet solve() && {
    const Workspace& workspace = graph_.workspace();
    const bool dense = graph_.arcs() >= workspace.tuning.long_list * graph_.states();
    const std::uint64_t sweeps =
        workspace.tuning.sweep_allowance * (dense ? threshold::kDenseSweepFactor : 1);
    const std::uint64_t allowance = sweeps * (graph_.states() + graph_.arcs());

    const double watch_share = workspace.budget.share(Numbers::bytes(graph_.bound(), graph_.bound()));
    const bool affordable = workspace.budget.pressure() + watch_share < threshold::kWatchPressure;
    const bool very_dense =
        graph_.arcs() >= threshold::kLongListsPerWatch * workspace.tuning.long_list * graph_.states();
    if (needs_ == Needs::every && very_dense && affordable)
      watched_successors_.emplace(graph_.bound(), graph_.bound(), graph_.meter());

    bool may_invert = true;
    while (sweep()) {
      if (work_ <= allowance || !std::exchange(may_invert, false)) continue;
      try {
        watched_successors_.reset();
        search_backwards();
        break;
      } catch (const Halted& halted) {
        if (!short_of_memory(halted, graph_)) throw;
      }
    }
    return std::move(won_);
  }

  // Only the states that are won in so many rounds, which are at least one. `levels` gets the round of each.
  BitSet solve_within(std::uint64_t rounds, Numbers* levels) && {
    last_level_ = rounds;
    levels_ = levels;
    search_backwards();
    return std::move(won_);
  }

 private:
  // One successor settles it: a won one if some is needed, and one that is not won if every one is.
  [[nodiscard]] bool decided(StateId source, std::span<const StateId> successors) {
    const bool decisive = needs_ == Needs::some;
    for (const StateId target : successors) {
      if (won_.has_shared(target) != decisive) continue;
      if (watched_successors_) watched_successors_->set(source, target + 1);
      return decisive;
    }
    return !decisive;
  }

  // The open states that have lost their watched successor, or never had one.
  BitSet unwatched() {
    constexpr StateId kPart = 1 << 18;
    BitSet found = graph_.none();
    graph_.workspace().pool.for_each(graph_.bound() / kPart + 1, [&](unsigned /*worker*/, std::size_t part) {
      open_.for_each(part * kPart, (part + 1) * kPart, [&](StateId state) {
        const StateId watched = (*watched_successors_)[state];
        found.add_if(state, watched == 0 || won_.has(watched - 1));
      });
    });
    work_ += graph_.bound() / 8;
    return found;
  }

  // Returns whether another sweep may win more.
  bool sweep() {
    constexpr std::size_t kDone = SIZE_MAX;
    constexpr std::size_t kAhead =
        12;  // rows; other workers keep taking the words of `won_` out of the cache
    std::atomic<bool> progress{false};
    std::vector<std::size_t> left = blocks_;
    std::optional<BitSet> doubtful;
    if (watched_successors_) doubtful = unwatched();
    graph_.scan(blocks_, doubtful ? *doubtful : open_, filter_, [&](std::size_t entry, const Rows& rows) {
      std::size_t wins = 0;
      for (std::size_t row = rows.size; row-- > 0;) {
        if (row >= kAhead) {
          won_.prefetch(rows.sources[row - kAhead]);
          for (const StateId target : first_two(rows.successors(row - kAhead))) won_.prefetch(target);
        }
        if (!decided(rows.sources[row], rows.successors(row))) continue;
        won_.add_shared(rows.sources[row]);
        ++wins;
      }
      if (wins != 0) progress.store(true, std::memory_order_relaxed);
      if (wins == rows.size && !doubtful) left[entry] = kDone;
      work_.fetch_add(1 + rows.passed / 4 + rows.size + rows.starts[rows.size], std::memory_order_relaxed);
    });
    std::erase(left, kDone);
    blocks_ = std::move(left);
    open_ -= won_;
    work_ += graph_.bound() / 256;
    return progress && !blocks_.empty();
  }

  template <class Visit>
  void for_each_open_row(Visit visit) {
    graph_.scan(blocks_, open_, filter_, [&](std::size_t /*entry*/, const Rows& rows) {
      for (std::size_t row = 0; row < rows.size; ++row) visit(rows.sources[row], rows.successors(row));
    });
  }

  // Inverts the arcs among the open states by a counting sort: the first scan counts the arcs into each
  // state, and the second places them, from the end of each range down. A state that needs every successor
  // counts those that are missing, and is won when the count reaches zero. Each arc is then followed once.
  void search_backwards() {
    const Meter meter = graph_.meter();
    const Ranking rank(open_, meter);
    Numbers starts(rank.size() + 1, 2 * graph_.arcs() + UINT32_MAX / 2, meter);
    Numbers missing(needs_ == Needs::every ? rank.size() : 0, graph_.states() + UINT32_MAX / 2, meter);
    BitSet ready = graph_.none();
    for_each_open_row([&](StateId source, std::span<const StateId> successors) {
      std::uint64_t unwon = 0;
      for (const StateId target : successors) {
        if (open_.has(target)) starts.add_shared(rank(target), 1);
        unwon += won_.has(target) ? 0 : 1;
      }
      if (needs_ == Needs::every) missing.set(rank(source), unwon);
      if (needs_ == Needs::every ? unwon == 0 : unwon < successors.size()) ready.add_shared(source);
    });
    std::uint64_t arcs = 0;
    for (std::uint64_t i = 0; i <= rank.size(); ++i) starts.set(i, arcs += starts[i]);

    if (meter.budget->share(Numbers::bytes(arcs, graph_.bound())) > threshold::kInverseShare)
      throw Halted(Limit::memory);
    Numbers sources(arcs, graph_.bound(), meter);
    for_each_open_row([&](StateId source, std::span<const StateId> successors) {
      for (const StateId target : successors) {
        if (open_.has(target)) sources.set(starts.add_shared(rank(target), -1), source);
      }
    });

    won_ |= ready;
    spread(ready, [&](StateId state, Vector<StateId>& next) {
      const std::uint64_t at = rank(state);
      for (std::uint64_t arc = starts[at]; arc < starts[at + 1]; ++arc) {
        const StateId source = sources[arc];
        const bool wins =
            needs_ == Needs::some ? !won_.has_shared(source) : missing.add_shared(rank(source), -1) == 0;
        if (wins && won_.add_shared(source)) next.push_back(source);
      }
    });
  }

  // Breadth-first from `first`; `step` lists the states that one state wins.
  template <class Step>
  void spread(const BitSet& first, Step step) {
    struct alignas(64) Found {
      Vector<StateId> states;
    };
    Workspace& workspace = graph_.workspace();
    const std::size_t chunk = 8 * workspace.tuning.narrow_frontier + 1;
    Vector<StateId> level(graph_.meter());
    std::vector<Found> found(workspace.pool.size(), Found{level});
    first.for_each([&](StateId state) { level.push_back(state); });
    for (std::uint64_t number = 1; !level.empty(); ++number) {
      for (std::size_t i = 0; levels_ != nullptr && i < level.size(); ++i) levels_->set(level[i], number);
      if (number == last_level_) break;
      workspace.pool.for_each((level.size() + chunk - 1) / chunk, [&](unsigned worker, std::size_t part) {
        workspace.halt.poll();
        for (std::size_t i = part * chunk; i < std::min(level.size(), (part + 1) * chunk); ++i) {
          step(level[i], found[worker].states);
        }
      });
      level.clear();
      for (Found& each : found) {
        level.insert(level.end(), each.states.begin(), each.states.end());
        each.states.clear();
      }
    }
  }

  GraphView& graph_;
  BitSet open_;
  BitSet won_;
  Needs needs_;
  ArcFilter filter_;
  std::vector<std::size_t> blocks_;  // those that may still have open states
  // Where lists are long: by state, a successor that was not won, plus one. While that is so, the list is not
  // read.
  std::optional<Numbers> watched_successors_;
  std::atomic<std::uint64_t> work_{0};
  std::uint64_t last_level_ = UINT64_MAX;
  Numbers* levels_ = nullptr;
};

}  // namespace

bool short_of_memory(const Halted& halted, const GraphView& graph) {
  return halted.limit() == Limit::memory && graph.workspace().halt.raised() == Limit::none;
}

BitSet predecessors(GraphView& graph, const BitSet& goal, const ArcFilter& filter) {
  if (graph.incoming() != nullptr && !filter) return predecessors_on_ranks(graph, goal);
  BitSet found = graph.none();
  BitSet all = graph.all();
  graph.scan(graph.blocks(), all, filter, [&](std::size_t /*entry*/, const Rows& rows) {
    for (std::size_t row = 0; row < rows.size; ++row) {
      const std::span<const StateId> successors = rows.successors(row);
      if (std::any_of(successors.begin(), successors.end(),
                      [&](StateId target) { return goal.has(target); })) {
        found.add_shared(rows.sources[row]);
      }
    }
  });
  return found;
}

BitSet reach(GraphView& graph, const BitSet& stay, BitSet goal, const ArcFilter& filter) {
  BitSet open = stay - goal;
  if (graph.is_empty(goal) || graph.is_empty(open)) return goal;
  if (graph.incoming() != nullptr && !filter) return reach_on_ranks(graph, open, std::move(goal));
  return Attractor(graph, std::move(open), std::move(goal), Needs::some, filter).solve();
}

BitSet reach_within(GraphView& graph, const BitSet& goal, std::uint64_t steps) {
  return Attractor(graph, graph.all() - goal, goal, Needs::some, {}).solve_within(steps, nullptr);
}

BitSet remain_for(GraphView& graph, const BitSet& stay, std::uint64_t steps, Numbers* levels) {
  return stay - Attractor(graph, stay, graph.all() - stay, Needs::every, {}).solve_within(steps, levels);
}

BitSet remain(GraphView& graph, const BitSet& stay) { return may_remain(graph, stay, stay); }

BitSet may_remain(GraphView& graph, const BitSet& stay, const BitSet& part) {
  if (graph.is_empty(part)) return part;
  if (graph.incoming() != nullptr) return may_remain_on_ranks(graph, stay, part);
  return part - Attractor(graph, part, graph.all() - stay, Needs::every, {}).solve();
}

}  // namespace lockstep
