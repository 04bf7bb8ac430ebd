#include "engine/explicit/reduce/chains.hpp"

#include "engine/explicit/reduce/guard.hpp"
#include "engine/explicit/reduce/runs.hpp"
#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep {
namespace {

class ChainReducer final : public Reducer, private Successors {
 public:
  ChainReducer(Stepper& stepper, const Halt& halt, ChainMemory* memory, std::optional<BypassConfig> bypass)
      : Successors(stepper.words(), stepper.ears()),
        stepper_(stepper),
        halt_(halt),
        memory_(memory),
        bypass_config_(bypass),
        follower_(stepper, *this, halt),
        only_(stepper.words()) {
    if (memory != nullptr) counter_.emplace(memory->census, stepper);
  }

  void reduce(Words roots, const ReductionConfig& reduction, const Sink& sink) override {
    root_ = roots.data();
    reduction_ = &reduction;
    sink_ = &sink;
    stepper_.expand(roots, *this);
    finish();
  }

  void end_level() override {
    if (counter_) counter_->flush();
    level_guard_ = {};
    if (!awaits_census_) return;
    awaits_census_ = repeating_ = false;
    memory_->transients.forgive();
    unjudged_ = 0;
  }

 private:
  void drain(std::span<Word> states, std::span<const Piece> pieces) override {
    with_width(words(), [&](auto width) {
      const Word* const first_root = root_;
      count(states.data(), pieces, width);
      const bool chains =
          reduction_->chains &&
          (memory_ == nullptr || level_guard_.allows_chains(*this, memory_->window, memory_->price));
      const bool joins = memory_ != nullptr && reduction_->joins && !joins_repeat();
      Reduced reduced{states, pieces};
      if (joins && may_bypass(states)) {
        reduced = bypass(first_root, states, pieces, chains);
      } else {
        reduced.may_repeat = arrive(states, chains);
        if (joins && !bypass_config_ && mark_transient(states, pieces, chains, width))
          reduced.transient = transient_.data();
      }
      reduced.unrepeatable = reduced.unrepeatable || chains != reduction_->chains;
      (*sink_)(reduced);
    });
  }

  template <class Width>
  void count(const Word* states, std::span<const Piece> pieces, Width width) {
    std::size_t begin = 0;
    for (const Piece& piece : pieces) {
      const Word* const first = states + begin * width;
      const std::uint64_t size = piece.end - begin;
      begin = piece.end;
      if (!piece.last) [[unlikely]] {
        carried_ += size;
        copy_state(only_.data(), first, width);
        continue;
      }
      count_root(root_, carried_ + size, size != 0 ? first : only_.data(), width);
      if (piece.dropped_ear) [[unlikely]]
        count_ear(root_, carried_ + size, width);
      carried_ = 0;
      root_ += width;
    }
  }

  // With `chains`, moves the targets to the ends of their runs. Returns whether any moved.
  bool arrive(std::span<Word> targets, bool chains) {
    RunEnds* const ends = memory_ != nullptr && memory_->ends.slots() != 0 ? &memory_->ends : nullptr;
    const bool moved = chains && follower_.follow(targets, *reduction_, ends);
    if (counter_) counter_->count(targets);
    return moved;
  }

  bool may_bypass(Words targets) {
    if (!bypass_config_ || bypass_) return bypass_.has_value();
    kinds_.resize(kCapacity);
    if (!bypass_config_->ignore_joins && !stepper_.classify_joins(targets, kinds_.data())) return false;
    bypass_.emplace(*bypass_config_, memory_->census.single(), stepper_, halt_);
    return true;
  }

  Reduced bypass(const Word* roots, Words targets, std::span<const Piece> pieces, bool chains) {
    const std::uint64_t before = statistics.transient;
    bool followed = false;
    bypass_->begin(roots, targets, pieces);
    do {
      halt_.poll();
      followed = arrive(bypass_->candidates(), chains) || followed;
    } while (bypass_->round(chains ? follower_.moved() : nullptr, *reduction_, statistics, seen.transients));
    unjudged_ += statistics.transient - before;
    Reduced reduced = bypass_->result();
    reduced.may_repeat = reduced.may_repeat || followed;
    return reduced;
  }

  // A run may have passed a join, so its end is stored. So are all but a few targets of each root, which
  // bounds the harm that wrong guesses do before the guard sees them.
  template <class Width>
  bool mark_transient(Words states, std::span<const Piece> pieces, bool chains, Width width) {
    kinds_.resize(kCapacity);
    if (!stepper_.classify_joins(states, kinds_.data())) return false;
    transient_.assign(states.size() / width, 0);
    const JoinKinds& single = memory_->census.single();
    const std::uint8_t* const moved = chains ? follower_.moved() : nullptr;
    std::size_t i = 0;
    for (const Piece& piece : pieces) {
      for (unsigned taken = 0; i < piece.end; ++i) {
        if (!single[kinds_[i]] || taken == threshold::kTransientsPerRoot ||
            (moved != nullptr && moved[i] != 0))
          continue;
        transient_[i] = 1;
        ++taken;
        ++statistics.transient;
        ++unjudged_;
        seen.transients.add(hash_state(&states[i * width], width));
      }
    }
    return true;
  }

  // The guard acts between levels, and one level can be most of the graph. So each worker also stops when a
  // sixth of the transient states of all workers were repeats. That is for good, unless the census can be
  // blamed.
  bool joins_repeat() {
    if (unjudged_ < threshold::kTransientsPerJudgement) return repeating_;
    repeating_ =
        memory_->transients.add(std::exchange(unjudged_, 0), seen.transients) > threshold::kTransientRepeats;
    awaits_census_ = repeating_ && memory_->census.has_learnt();
    if (awaits_census_) memory_->census.distrust();
    return repeating_;
  }

  Stepper& stepper_;
  const Halt& halt_;
  ChainMemory* memory_;
  std::optional<BypassConfig> bypass_config_;
  std::optional<Bypass> bypass_;  // made when it is first of use
  RunFollower follower_;
  std::optional<JoinCensus::Counter> counter_;
  LevelGuard level_guard_;
  const ReductionConfig* reduction_ = nullptr;
  const Sink* sink_ = nullptr;

  const Word* root_ = nullptr;
  std::uint64_t carried_ = 0;  // successors of `root_` in earlier pieces
  State only_;

  std::vector<JoinKind> kinds_;
  std::vector<std::uint8_t> transient_;
  std::uint64_t unjudged_ = 0;
  bool repeating_ = false;
  bool awaits_census_ = false;
};

}  // namespace

std::unique_ptr<Reducer> make_chain_reducer(Stepper& stepper, const Halt& halt, ChainMemory* memory,
                                            std::optional<BypassConfig> bypass) {
  return std::make_unique<ChainReducer>(stepper, halt, memory, bypass);
}

}  // namespace lockstep
