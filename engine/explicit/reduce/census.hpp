// Learns which kinds of state have one predecessor, from how often the search arrives at them.
//
// The model can only say that a state might be a join, as when a timer has just run out or has long been at
// rest. Whether both ways really occur depends on the other automata. So the arrivals at a sample of states,
// picked by hash, are counted. The sample is halved whenever it is full, and depends neither on the order of
// the arrivals nor on the threads.
#pragma once

#include <atomic>
#include <bitset>
#include <mutex>
#include <unordered_map>

#include "engine/model/system.hpp"

namespace lockstep {

using JoinKinds = std::bitset<kJoinKinds>;

class JoinCensus {
 public:
  // One worker's arrivals, on their way to the census.
  class Counter {
   public:
    Counter(JoinCensus& census, Stepper& stepper) : census_(census), stepper_(stepper) {}

    void count(Words targets);
    void flush();

   private:
    JoinCensus& census_;
    Stepper& stepper_;
    std::vector<Word> states_;
    std::vector<JoinKind> kinds_;
  };

  // `least_states` of a kind have to be in the sample before it is trusted.
  explicit JoinCensus(std::size_t least_states) : least_states_(least_states) {}

  // The kinds that are taken to have one predecessor now, and those that ever were.
  [[nodiscard]] const JoinKinds& single() const { return single_; }
  JoinKinds ever_single{1U << kNoJoin};

  // Whether `single` has more than kNoJoin.
  [[nodiscard]] bool has_learnt() const { return share_ > 0; }

  // The share of the sample that is of a kind that was learnt.
  [[nodiscard]] double share() const { return share_; }

  // What was learnt has led to repeats. No more is, and the next `update` forgets it. Safe from any thread.
  void distrust() { distrusted_ = true; }
  [[nodiscard]] bool distrusted() const { return distrusted_; }

  // Only while no worker runs, and all have flushed.
  void update();

  // On ranks, what the workers count goes into the sample only by way of these, so that all have the same
  // one.
  void share_among_ranks() { unshared_.emplace(); }
  void take_arrivals(std::vector<Word>& out);
  void add_arrivals(Words arrivals);

 private:
  struct Tally {
    JoinKind kind;
    std::uint32_t arrivals;
  };

  using Sample = std::unordered_map<Word, Tally>;  // by hash

  void add(Sample& sample, Word hash, Tally tally);
  void lower_largest_hash(Word largest);
  [[nodiscard]] bool is_open() const { return open_ && !distrusted_; }

  std::size_t least_states_;
  JoinKinds single_{1U << kNoJoin};
  double share_ = 0;
  std::atomic<bool> open_{true};
  std::atomic<bool> distrusted_{false};

  std::mutex lock_;
  std::atomic<Word> largest_hash_{UINT64_MAX};  // in the sample
  Sample sample_;
  std::optional<Sample> unshared_;
};

}  // namespace lockstep
