#include "engine/explicit/reduce/census.hpp"

#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep {
namespace {

// It is computed for every arc, so it is cheap. Only its high bits need to be good.
template <class Width>
Word census_hash(const Word* state, Width words) {
  Word hash = 0;
  for (std::size_t i = 0; i < words; ++i) hash = (hash >> 32 ^ hash ^ state[i]) * XXH_PRIME64_1;
  return (hash >> 32 ^ hash) * XXH_PRIME64_2;
}

}  // namespace

void JoinCensus::Counter::count(Words targets) {
  constexpr std::size_t kWordsPerFlush = 256;
  if (!census_.is_open()) return;
  const Word largest = census_.largest_hash_.load(std::memory_order_relaxed);
  with_width(stepper_.words(), [&](auto words) {
    for (std::size_t at = 0; at < targets.size(); at += words) {
      if (census_hash(&targets[at], words) > largest) continue;
      for (std::size_t i = 0; i < words; ++i) states_.push_back(targets[at + i]);
    }
  });
  if (states_.size() >= kWordsPerFlush) flush();
}

void JoinCensus::Counter::flush() {
  if (states_.empty()) return;
  const std::size_t words = stepper_.words();
  kinds_.resize(states_.size() / words);
  if (!stepper_.classify_joins(states_, kinds_.data())) {
    census_.open_ = false;
    kinds_.clear();
  }
  const std::lock_guard hold(census_.lock_);
  for (std::size_t i = 0; i < kinds_.size(); ++i) {
    const Word hash = census_hash(&states_[i * words], words);
    if (hash > census_.largest_hash_) continue;
    ++census_.sample_.try_emplace(hash, Tally{kinds_[i], 0}).first->second.arrivals;
    while (census_.sample_.size() > threshold::kCensusStates) {
      const Word largest = census_.largest_hash_ = census_.largest_hash_ / 2;
      std::erase_if(census_.sample_, [&](const auto& entry) { return entry.first > largest; });
    }
  }
  states_.clear();
}

void JoinCensus::update() {
  if (!open_ && !has_learnt()) return;
  struct Sum {
    double states = 0;
    double arrivals = 0;
  };
  std::vector<Sum> sums(kJoinKinds);
  Sum all;
  for (const auto& [hash, tally] : sample_) {
    for (Sum* const sum : {&sums[tally.kind], &all}) {
      sum->states += 1;
      sum->arrivals += tally.arrivals;
    }
  }
  const bool dense = largest_hash_ != UINT64_MAX && all.arrivals > threshold::kDenseArrivals * all.states;
  if (dense || distrusted_) open_ = false;

  share_ = 0;
  for (std::size_t kind = kNoJoin + 1; kind < kJoinKinds; ++kind) {
    const auto [states, arrivals] = sums[kind];
    single_[kind] = open_ && states >= static_cast<double>(least_states_) &&
                    arrivals <= threshold::kSingleArrivals * states;
    if (single_[kind]) share_ += states / all.states;
  }
  ever_single |= single_;
  if (!open_) sample_ = {};
}

}  // namespace lockstep
