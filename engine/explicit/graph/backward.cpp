#include "engine/explicit/graph/backward.hpp"

namespace lockstep {
namespace {

// Each state of `part` counts its successors in `stay`. One that has none left is dropped, and is taken off
// the counts of its predecessors.
template <class Count>
BitSet keep_states_with_successors(GraphView& graph, const BitSet& stay, const BitSet& part) {
  Vector<Count> counts(graph.bound(), graph.meter());
  const bool alone = graph.workspace().pool.size() == 1;  // an atomic change waits for its cache line
  BackwardSearch(graph, stay, [&](StateId source, StateId /*target*/) {
    if (part.has(source)) alone ? ++counts[source] : ++std::atomic_ref(counts[source]);
    return false;
  }).step();
  BitSet dropped = graph.none();
  part.for_each([&](StateId state) { dropped.add_if(state, counts[state] == 0); });
  BackwardSearch(graph, dropped, [&](StateId source, StateId /*target*/) {
    return part.has(source) && (alone ? --counts[source] : --std::atomic_ref(counts[source])) == 0 &&
           dropped.add_shared(source);
  }).run(part.count() - dropped.count());
  return part - dropped;
}

}  // namespace

// A record is the code of a notice, and perhaps its target, whose number stands above the bits of its rank.
BackwardSearch::Worker::Worker(BackwardSearch& search, const IncomingArcs& arcs)
    : reader(arcs.reader()),
      outboxes(search.graph_.workspace(),
               std::max<std::size_t>(
                   arcs.code_bits(),
                   search.with_targets_ ? std::bit_width(search.graph_.bound()) + search.rank_bits_ : 0),
               [this, &search](Words records) {
                 if (!search.with_targets_) {
                   for (const Word code : records) search.deliver(*this, code, kNoState);
                   return;
                 }
                 for (std::size_t at = 0; at < records.size(); at += 2) {
                   const Word target = records[at + 1];
                   search.deliver(*this, records[at],
                                  on_rank(target & low_bits(search.rank_bits_), target >> search.rank_bits_));
                 }
               }) {}

BackwardSearch::BackwardSearch(GraphView& graph, BitSet first, Arrive arrive, bool with_targets)
    : graph_(graph),
      arrive_(std::move(arrive)),
      with_targets_(with_targets),
      rank_(graph.cluster()->rank()),
      rank_bits_(std::bit_width(graph.cluster()->size() - 1)),
      wide_(std::move(first)),
      next_(graph.none()) {
  for (unsigned worker = 0; worker < graph.workspace().pool.size(); ++worker)
    workers_.emplace_back(*this, *graph.incoming());
}

void BackwardSearch::deliver(Worker& worker, Word code, StateId target) {
  for (const StateId source : worker.reader->sources(code)) {
    if (!arrive_(source, target)) continue;
    next_.add_shared(source);
    ++worker.arrivals;
    if (worker.found.size() <= graph_.workspace().tuning.listed_level) worker.found.push_back(source);
  }
}

void BackwardSearch::follow(Worker& worker, StateId target) {
  for (const IncomingArcs::Notice& notice : worker.reader->notices(target)) {
    if (notice.rank == rank_) {
      deliver(worker, notice.code, on_rank(rank_, target));
    } else {
      const std::array record{notice.code, target << rank_bits_ | rank_};
      worker.outboxes.add(notice.rank, Words(record).first(with_targets_ ? 2 : 1));
    }
  }
}

bool BackwardSearch::step(bool enough) {
  constexpr StateId kPart = 1 << 13;
  Workspace& workspace = graph_.workspace();
  const bool busy = wide_ ? !wide_->empty() : !narrow_.empty();
  if (wide_ && busy && !enough) {
    workspace.pool.for_each(graph_.bound() / kPart + 1, [&](unsigned number, std::size_t part) {
      workspace.halt.poll();
      bool any = false;
      wide_->for_each(part * kPart, (part + 1) * kPart, [&](StateId target) {
        follow(workers_[number], target);
        any = true;
      });
      if (any) workers_[number].outboxes.poll();
    });
    for (Worker& worker : workers_) worker.outboxes.flush();
  } else if (!enough) {
    for (const StateId target : narrow_) follow(workers_[0], target);
  }
  const std::array<Word, 3> own{busy, enough, wide_ && busy};
  const Cluster::ByRank all = workers_[0].outboxes.end_round(own);
  turn();
  const auto any = [&](std::size_t field) {
    return std::ranges::any_of(all, [&](const std::vector<Word>& each) { return each.at(field) != 0; });
  };
  was_wide_ = any(2);
  return any(0) && !any(1);
}

// The last level of a dense graph may have most of its arcs, and they lead to nothing new. To see that costs
// a round, which a narrow level is not worth.
void BackwardSearch::run(std::uint64_t open) {
  while (step()) {
    for (Worker& worker : workers_) open -= std::exchange(worker.arrivals, 0);
    if (was_wide_ && !graph_.on_any_rank(open != 0)) return;
  }
}

void BackwardSearch::turn() {
  narrow_.clear();
  for (Worker& worker : workers_) {
    narrow_.insert(narrow_.end(), worker.found.begin(), worker.found.end());
    worker.found.clear();
  }
  wide_.reset();
  if (narrow_.size() > graph_.workspace().tuning.listed_level) {
    wide_ = std::exchange(next_, graph_.none());
    narrow_.clear();
  }
  for (const StateId state : narrow_) next_.remove(state);
}

BitSet predecessors_on_ranks(GraphView& graph, const BitSet& goal) {
  BitSet found = graph.none();
  BackwardSearch(graph, goal, [&](StateId source, StateId /*target*/) {
    found.add_shared(source);
    return false;
  }).step();
  return found;
}

BitSet reach_on_ranks(GraphView& graph, const BitSet& stay, BitSet goal) {
  const std::uint64_t open = (stay - goal).count();
  BackwardSearch(graph, goal, [&](StateId source, StateId /*target*/) {
    return stay.has(source) && !goal.has_shared(source) && goal.add_shared(source);
  }).run(open);
  return goal;
}

BitSet may_remain_on_ranks(GraphView& graph, const BitSet& stay, const BitSet& part) {
  const std::uint64_t most = graph.incoming()->most_successors();
  if (most <= UINT8_MAX) return keep_states_with_successors<std::uint8_t>(graph, stay, part);
  graph.workspace().tuning.took("wide counts");
  return most <= UINT16_MAX ? keep_states_with_successors<std::uint16_t>(graph, stay, part)
                            : keep_states_with_successors<std::uint64_t>(graph, stay, part);
}

}  // namespace lockstep
