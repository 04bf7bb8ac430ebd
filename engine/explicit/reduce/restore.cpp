#include "engine/explicit/reduce/restore.hpp"

#include <stdexcept>

#include "engine/explicit/reduce/successor_lists.hpp"

namespace lockstep {
namespace {

class Restorer {
 public:
  Restorer(Stepper& stepper, Rule rule, const ReductionConfig& reduction, const JoinKinds& bypassed,
           const Meter& meter, const Halt& halt)
      : stepper_(stepper),
        rule_(rule),
        reduction_(reduction),
        bypassed_(bypassed),
        halt_(halt),
        words_(stepper.words()),
        lists_(stepper, meter),
        met_(words_ + 1, meter),
        parents_(meter),
        successors_(meter),
        siblings_(meter) {}

  // Appends the states between `from` and `to`.
  void connect(const Word* from, const Word* to, std::vector<Word>& path) {
    // A state may have too many successors to list, so a direct arc is looked for without doing that.
    if (any_successor(stepper_, from, [&](const Word* state) { return same_state(state, to, words_); }))
      return;
    met_.clear();
    parents_.clear();
    meet(from, true, 0);
    const Labels origin = visible(from);
    for (std::uint32_t node = 0; node < met_.size() && rule_ != Rule::none; ++node) {
      halt_.poll();
      const State state(met_[node], met_[node] + words_);
      const bool near = met_[node][words_] != 0;
      successors_.clear();
      const std::size_t count = lists_.append(state.data(), successors_);
      const bool inner =
          node == 0 || (near && visible(state.data()) == origin && may_be_bypassed(node, state.data()));
      if (!inner && (count != 1 || visible(successors_.data()) != visible(state.data()))) continue;
      for (std::size_t at = 0; at < successors_.size(); at += words_) {
        if (same_state(&successors_[at], to, words_)) return append_way_to(node, path);
        meet(&successors_[at], inner, node);
      }
    }
    throw std::logic_error("a reduced arc has no path in the model");
  }

 private:
  Labels visible(const Word* state) { return labels_of(stepper_, state) & reduction_.visibility.visible; }

  // `near` states follow the origin, or a state whose arcs the origin could have taken over.
  void meet(const Word* state, bool near, std::uint32_t parent) {
    key_.assign(state, state + words_);
    key_.push_back(near ? 1 : 0);
    // Restriction v depends on the way in, so under it a state is met once for each parent.
    if (near && rule_ == Rule::paper_branching && met_.size() != 0)
      key_.back() += hash_state(met_[parent], words_) << 1;
    if (met_.insert(key_.data()).second) parents_.push_back(parent);
  }

  bool may_be_bypassed(std::uint32_t node, const Word* state) {
    if (bypassed_.any()) {
      JoinKind kind = kNoJoin;
      stepper_.classify_joins({state, words_}, &kind);
      return bypassed_[kind];
    }
    if (rule_ != Rule::paper_branching || !reduction_.absorb) return rule_ == Rule::paper_trace;
    siblings_.clear();
    lists_.append(met_[parents_[node]], siblings_);
    return lists_.covers(state, successors_, siblings_);
  }

  void append_way_to(std::uint32_t node, std::vector<Word>& path) const {
    std::vector<std::uint32_t> way;
    for (; node != 0; node = parents_[node]) way.push_back(node);
    for (auto step = way.rbegin(); step != way.rend(); ++step)
      path.insert(path.end(), met_[*step], met_[*step] + words_);
  }

  Stepper& stepper_;
  Rule rule_;
  ReductionConfig reduction_;
  const JoinKinds& bypassed_;
  const Halt& halt_;
  std::size_t words_;
  SuccessorLists lists_;
  StateIndex met_;  // a state, and a word that is 0 unless it is near
  State key_;
  Vector<std::uint32_t> parents_;
  Vector<Word> successors_;
  Vector<Word> siblings_;
};

}  // namespace

Path restore_skipped(const Path& reduced, Stepper& stepper, Rule rule, const ReductionConfig& reduction,
                     const JoinKinds& bypassed, const Meter& meter, const Halt& halt,
                     std::vector<std::size_t>& places) {
  const std::size_t words = stepper.words();
  const std::size_t length = reduced.states.size() / words;
  Restorer restorer(stepper, rule, reduction, bypassed, meter, halt);
  Path path;
  for (std::size_t i = 0; i < length; ++i) {
    halt.poll();
    const Word* const state = &reduced.states[i * words];
    places.push_back(path.states.size() / words);
    if (reduced.loop == i) path.loop = path.states.size() / words;
    path.states.insert(path.states.end(), state, state + words);
    const std::optional<std::size_t> next = i + 1 < length ? i + 1 : reduced.loop;
    if (next) restorer.connect(state, &reduced.states[*next * words], path.states);
  }
  return path;
}

}  // namespace lockstep
