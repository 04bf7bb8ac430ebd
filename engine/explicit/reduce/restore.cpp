#include "engine/explicit/reduce/restore.hpp"

#include <deque>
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
    waiting_.clear();
    meet(from, true, 0);
    const Labels origin = visible(from);
    for (std::uint32_t node = 0; rule_ != Rule::none && node != kNoNode; node = next_node()) {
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
        if (!meet(&successors_[at], inner, node)) continue;
        const auto met = static_cast<std::uint32_t>(met_.size() - 1);
        count == 1 ? waiting_.push_front(met) : waiting_.push_back(met);
      }
    }
    throw std::logic_error("a reduced arc has no path in the model");
  }

 private:
  static constexpr std::uint32_t kNoNode = UINT32_MAX;

  // An arc stands for few choices but for any number of forced steps. So forced steps are followed first.
  std::uint32_t next_node() {
    if (waiting_.empty()) return kNoNode;
    const std::uint32_t node = waiting_.front();
    waiting_.pop_front();
    return node;
  }

  Labels visible(const Word* state) { return labels_of(stepper_, state) & reduction_.visibility.visible; }

  // `near` states follow the origin, or a state whose arcs the origin could have taken over. Returns
  // whether it is new.
  bool meet(const Word* state, bool near, std::uint32_t parent) {
    key_.assign(state, state + words_);
    key_.push_back(near ? 1 : 0);
    // Restriction v depends on the way in, so under it a state is met once for each parent.
    if (near && rule_ == Rule::paper_branching && met_.size() != 0)
      key_.back() += hash_state(met_[parent], words_) << 1;
    if (!met_.insert(key_.data()).second) return false;
    parents_.push_back(parent);
    return true;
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
  std::deque<std::uint32_t> waiting_;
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
