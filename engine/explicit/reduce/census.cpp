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
  Sample& sample = census_.unshared_ ? *census_.unshared_ : census_.sample_;
  for (std::size_t i = 0; i < kinds_.size(); ++i)
    census_.add(sample, census_hash(&states_[i * words], words), {kinds_[i], 1});
  states_.clear();
}

void JoinCensus::add(Sample& sample, Word hash, Tally tally) {
  if (hash > largest_hash_) return;
  sample.try_emplace(hash, Tally{tally.kind, 0}).first->second.arrivals += tally.arrivals;
  while (sample.size() > threshold::kCensusStates) lower_largest_hash(largest_hash_ / 2);
}

void JoinCensus::lower_largest_hash(Word largest) {
  if (largest >= largest_hash_) return;
  largest_hash_ = largest;
  const auto too_large = [&](const auto& entry) { return entry.first > largest; };
  std::erase_if(sample_, too_large);
  if (unshared_) std::erase_if(*unshared_, too_large);
}

void JoinCensus::take_arrivals(std::vector<Word>& out) {
  out.insert(out.end(), {Word{open_}, Word{distrusted_}, largest_hash_});
  for (const auto& [hash, tally] : std::exchange(unshared_.value(), {}))
    out.insert(out.end(), {hash, Word{tally.kind} << 32 | tally.arrivals});
}

void JoinCensus::add_arrivals(Words arrivals) {
  if (arrivals[0] == 0) open_ = false;
  if (arrivals[1] != 0) distrust();
  lower_largest_hash(arrivals[2]);
  for (std::size_t at = 3; at < arrivals.size(); at += 2)
    add(sample_, arrivals[at],
        {static_cast<JoinKind>(arrivals[at + 1] >> 32), static_cast<std::uint32_t>(arrivals[at + 1])});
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
