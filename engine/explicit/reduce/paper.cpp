// The on-line algorithm of W. B. Daszczuk, "State Space Reduction For Reachability Graph of CSM Automata",
// section IX: steps 4 to 8, for one preserved root at a time.
//
// The trace rule bypasses invisible arcs for as long as it can. Every reduced arc is an invisible path and
// one more step, and every infinite path either leaves the bypassed region or closes a cycle in it, at a
// state that is then preserved. So stuttering traces are kept, but not the points of choice.
//
// With the branching condition a state is skipped only in favour of a bisimilar one: of the root, under
// restriction v, or of its own only successor.
//
// Cost: the region is walked again from each root, and is remembered up to a bound.
#include "engine/explicit/reduce/reducer.hpp"
#include "engine/explicit/reduce/successor_lists.hpp"

namespace lockstep {
namespace {

class PaperReducer final : public Reducer {
 public:
  PaperReducer(Stepper& stepper, PaperConfig config, const Meter& meter, const Halt& halt)
      : stepper_(stepper),
        config_(std::move(config)),
        halt_(halt),
        words_(stepper.words()),
        lists_(stepper, meter),
        met_(words_, meter),
        on_path_(meter),
        frames_(meter),
        stack_(meter),
        next_(meter),
        targets_(meter) {}

  void reduce(Words roots, const ReductionConfig& reduction, const Sink& sink) override {
    reduction_ = reduction;
    for (std::size_t at = 0; at < roots.size(); at += words_) {
      const Word* const root = &roots[at];
      met_.clear();
      met_.insert(root);
      stack_.clear();
      targets_.clear();
      const std::size_t successors = lists_.append(root, stack_);
      count_root(root, successors, stack_.data(), words_);
      const Labels labels = labels_of(stepper_, root);
      if (config_.branching) {
        if (reduction.absorb) absorb(labels);
        for (std::size_t i = 0; i < stack_.size(); i += words_) preserve_end_of_run(&stack_[i]);
      } else {
        bypass(labels);
      }
      const Successors::Piece piece{static_cast<std::uint32_t>(targets_.size() / words_), true};
      sink({targets_, {&piece, 1}, nullptr, true});
    }
  }

 private:
  // A skipped state whose successors, from `next` to the end of the stack, are still to be looked at.
  struct Frame {
    std::uint32_t state;
    std::size_t first;
    std::size_t next;
  };

  void preserve(const Word* state) { targets_.insert(targets_.end(), state, state + words_); }

  // Assumption b is the last test: a state that is in the result already is not skipped.
  bool skippable(const Word* state, Labels root_labels) {
    halt_.poll();
    const Labels labels = labels_of(stepper_, state);
    return ((labels ^ root_labels) & reduction_.visibility.visible) == 0 &&
           (labels & reduction_.visibility.pinned) == 0 && met_.size() <= config_.scratch_states &&
           !config_.preserved(state);
  }

  void bypass(Labels labels) {
    on_path_.assign(1, 1);
    frames_.assign(1, Frame{0, 0, 0});
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      if (frame.next == stack_.size()) {
        on_path_[frame.state] = 0;
        stack_.resize(frame.first);
        frames_.pop_back();
        continue;
      }
      const Word* const state = &stack_[frame.next];
      frame.next += words_;
      if (const auto known = met_.find(state)) {
        // An arc back into the path is an ear (i, ii), would make one (iii), or closes a cycle (assumption
        // a): the state that it leaves is preserved. Step 5 preserves any other state that is met again.
        preserve(on_path_[*known] != 0 ? met_[frame.state] : state);
      } else if (skippable(state, labels)) {
        const std::uint32_t number = met_.insert(state).first;
        const std::size_t first = stack_.size();
        ++statistics.skipped;
        on_path_.push_back(1);
        if (lists_.append(met_[number], stack_) == 0) preserve(met_[number]);  // a deadlock stays one
        frames_.push_back({number, first, first});
      } else {
        preserve(state);
      }
    }
  }

  // Restriction v. If a successor can go wherever the root can, the root stands for it and takes its arcs.
  void absorb(Labels labels) {
    for (std::size_t at = 0; at < stack_.size();) {
      const Word* const state = &stack_[at];
      at += words_;
      if (met_.find(state) || !skippable(state, labels)) continue;
      next_.clear();
      ++statistics.skipped;
      if (lists_.append(state, next_) == 0 || !lists_.covers(state, next_, stack_)) continue;
      bool closes_cycle = false;
      for (std::size_t i = 0; i < next_.size(); i += words_) {
        closes_cycle = closes_cycle || same_state(&next_[i], state, words_) || met_.find(&next_[i]);
      }
      if (closes_cycle) continue;
      met_.insert(state);
      stack_.swap(next_);
      at = 0;
    }
  }

  // Restriction iv keeps the range of a quantifier out of this.
  void preserve_end_of_run(const Word* first) {
    State state(first, first + words_);
    while (!met_.find(state.data())) {
      next_.clear();
      if (lists_.append(state.data(), next_) != 1 || met_.find(next_.data())) break;
      const Labels labels = labels_of(stepper_, next_.data());
      if ((labels & reduction_.ranged) != 0 || !skippable(state.data(), labels)) break;
      ++statistics.skipped;
      met_.insert(state.data());
      state.assign(next_.begin(), next_.end());
    }
    preserve(state.data());
  }

  Stepper& stepper_;
  PaperConfig config_;
  const Halt& halt_;
  std::size_t words_;
  ReductionConfig reduction_;
  SuccessorLists lists_;

  StateIndex met_;  // the root, and the states skipped from it
  Vector<std::uint8_t> on_path_;
  Vector<Frame> frames_;
  Vector<Word> stack_;
  Vector<Word> next_;
  Vector<Word> targets_;
};

}  // namespace

std::unique_ptr<Reducer> make_paper_reducer(Stepper& stepper, PaperConfig config, const Meter& meter,
                                            const Halt& halt) {
  return std::make_unique<PaperReducer>(stepper, std::move(config), meter, halt);
}

}  // namespace lockstep
