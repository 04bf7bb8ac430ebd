// Skips the states of a forced invisible run, and leaves out of the store what has one predecessor.
//
// Chains. A state whose only successor has the same labels is stuttering-bisimilar to it, so the run's last
// state stands for all of them. A long run also stops at a sample of states, picked by hash, where runs that
// have merged meet. A run that closes on itself stops at its least state, which then has a loop. The end
// depends on the state alone. Cost: the steps, and no memory.
//
// Joins. Where no graph is wanted, a state is stored only to be recognised when it is met again. One that
// seems to have a single predecessor is expanded without that. Where a graph is wanted and the formula allows
// it, such a state is bypassed instead; see bypass.hpp.
#include "engine/explicit/reduce/bypass.hpp"
#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep {
namespace {

class ChainReducer final : public Reducer, private Successors {
 public:
  ChainReducer(Stepper& stepper, const Halt& halt, std::optional<BypassConfig> bypass)
      : Successors(stepper.words(), stepper.ears()),
        stepper_(stepper),
        halt_(halt),
        bypass_config_(bypass),
        only_(stepper.words()) {}

  void reduce(Words roots, const ReductionConfig& reduction, const Sink& sink) override {
    root_ = roots.data();
    reduction_ = &reduction;
    sink_ = &sink;
    stepper_.expand(roots, *this);
    finish();
  }

 private:
  void drain(std::span<Word> states, std::span<const Piece> pieces) override {
    with_width(words(), [&](auto width) {
      const Word* const first_root = root_;
      count(states.data(), pieces, width);
      if (may_bypass(states)) return (*sink_)(bypass(first_root, states, pieces, width));
      Reduced reduced{states, pieces};
      if (reduction_->chains) reduced.may_repeat = follow(states, width);
      if (!bypass_config_ && reduction_->joins && mark_transient(states, pieces, width))
        reduced.transient = transient_.data();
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

  bool may_bypass(Words targets) {
    if (!bypass_config_ || !reduction_->joins || joins_repeat()) return false;
    if (bypass_) return true;
    transient_.resize(kCapacity);
    if (!bypass_config_->ignore_joins && !stepper_.guess_joins(targets, transient_.data())) return false;
    bypass_.emplace(*bypass_config_, stepper_, halt_);
    return true;
  }

  template <class Width>
  Reduced bypass(const Word* roots, Words targets, std::span<const Piece> pieces, Width width) {
    const std::uint64_t before = statistics.transient;
    bool followed = false;
    bypass_->begin(roots, targets, pieces);
    do {
      halt_.poll();
      if (reduction_->chains && follow(bypass_->candidates(), width)) followed = true;
    } while (bypass_->round(reduction_->chains ? moved_.data() : nullptr, reduction_->visibility, statistics,
                            transients));
    unjudged_ += statistics.transient - before;
    Reduced reduced = bypass_->result();
    reduced.may_repeat = reduced.may_repeat || followed;
    return reduced;
  }

  // Moves each state to the end of its run, all runs in step. Returns whether any moved.
  template <class Width>
  bool follow(std::span<Word> states, Width width) {
    const std::size_t size = states.size() / width;
    const std::uint64_t advances = statistics.advances;
    walkers_.assign(states.begin(), states.end());
    marks_.assign(states.begin(), states.end());
    moved_.assign(size, 0);
    runs_.resize(size);
    places_.resize(size);
    for (std::uint32_t i = 0; i < size; ++i) places_[i] = i;

    // Brent's cycle detection: a walker leaves a mark in rounds 1, 2, 4 and so on.
    for (std::size_t active = size, round = 1; active != 0; ++round) {
      halt_.poll();
      stepper_.advance({walkers_.data(), active * width}, reduction_->visibility, runs_.data());
      statistics.probes += active;
      std::size_t kept = 0;
      for (std::size_t i = 0; i < active; ++i) {
        if (runs_[i].steps == 0) continue;
        const Word* const walker = &walkers_[i * width];
        Word* const end = &states[places_[i] * width];
        Word* const mark = &marks_[places_[i] * width];
        ++statistics.advances;
        statistics.skipped += runs_[i].steps;
        statistics.probes += runs_[i].moves - 1;
        advanced.add(hash_state(end, width));
        moved_[places_[i]] = 1;
        copy_state(end, walker, width);
        if (!runs_[i].open || (hash_state(walker, width) & low_bits(reduction_->sample_bits)) == 0) continue;
        if (same_state(walker, mark, width)) {
          move_to_least(end);
          continue;
        }
        if (std::has_single_bit(round)) copy_state(mark, walker, width);
        copy_state(&walkers_[kept * width], walker, width);
        places_[kept++] = places_[i];
      }
      active = kept;
    }
    if (statistics.advances == advances) return false;
    for (std::size_t i = 0; i < size; ++i) {
      if (moved_[i] == 0) continue;
      ++statistics.runs;
      run_ends.add(hash_state(&states[i * width], width));
    }
    return true;
  }

  void move_to_least(Word* on_cycle) {
    const State start(on_cycle, on_cycle + words());
    State least = start;
    State walker = start;
    do {
      halt_.poll();
      Run run;
      stepper_.advance(walker, reduction_->visibility, &run);
      least = std::min(least, walker);
    } while (walker != start);
    std::copy(least.begin(), least.end(), on_cycle);
  }

  // A run may have passed a join, so its end is stored. So are all but a few targets of each root, which
  // bounds the harm that wrong guesses do before the guard sees them.
  template <class Width>
  bool mark_transient(Words states, std::span<const Piece> pieces, Width width) {
    if (joins_repeat()) return false;
    transient_.resize(kCapacity);
    std::uint8_t* const marks = transient_.data();
    if (!stepper_.guess_joins(states, marks)) return false;
    const std::uint8_t* const moved = reduction_->chains ? moved_.data() : nullptr;
    std::size_t i = 0;
    for (const Piece& piece : pieces) {
      for (unsigned taken = 0; i < piece.end; ++i) {
        if (std::exchange(marks[i], 0) != 0 || taken == threshold::kTransientsPerRoot ||
            (moved != nullptr && moved[i] != 0))
          continue;
        marks[i] = 1;
        ++taken;
        ++statistics.transient;
        ++unjudged_;
        transients.add(hash_state(&states[i * width], width));
      }
    }
    return true;
  }

  // The guard acts between levels, and one level can be most of the graph. So each worker also stops for good
  // when a sixth of the transient states that it has seen itself were repeats.
  bool joins_repeat() {
    if (unjudged_ >= threshold::kTransientsPerJudgement) {
      judged_ += std::exchange(unjudged_, 0);
      repeating_ = static_cast<double>(judged_) > threshold::kTransientRepeats * transients.estimate();
    }
    return repeating_;
  }

  Stepper& stepper_;
  const Halt& halt_;
  std::optional<BypassConfig> bypass_config_;
  std::optional<Bypass> bypass_;  // made when it is first of use
  const ReductionConfig* reduction_ = nullptr;
  const Sink* sink_ = nullptr;

  const Word* root_ = nullptr;
  std::uint64_t carried_ = 0;  // successors of `root_` in earlier pieces
  State only_;

  std::vector<Word> walkers_;
  std::vector<std::uint32_t> places_;  // by walker: the state that it came from
  std::vector<Run> runs_;
  std::vector<Word> marks_;
  std::vector<std::uint8_t> moved_;
  std::vector<std::uint8_t> transient_;
  std::uint64_t judged_ = 0;
  std::uint64_t unjudged_ = 0;
  bool repeating_ = false;
};

}  // namespace

std::unique_ptr<Reducer> make_chain_reducer(Stepper& stepper, const Halt& halt,
                                            std::optional<BypassConfig> bypass) {
  return std::make_unique<ChainReducer>(stepper, halt, bypass);
}

}  // namespace lockstep
