#include "engine/explicit/graph/components.hpp"

#include "engine/tuning.hpp"
#include "storage/numbers.hpp"

namespace lockstep {
namespace {

class ComponentSearch {
 public:
  ComponentSearch(GraphView& graph, const BitSet& within, const ArcFilter& filter)
      : halt_(graph.workspace().halt),
        cursor_(graph.cursor()),
        filter_(filter),
        unassigned_(within),
        heights_(graph.bound(), graph.states(), graph.meter()),
        open_(graph.meter()),
        boundaries_(graph.meter()),
        frames_(graph.meter()),
        long_lists_(graph.meter()) {}

  bool explore(StateId root, const std::function<bool(const Component&)>& visit) {
    if (unassigned_.has(root)) enter(root);
    while (!frames_.empty()) {
      halt_.poll();
      if (descend()) continue;
      const std::uint64_t height = heights_[frames_.back().state];
      long_lists_.resize(long_lists_.size() - frames_.back().kept);
      frames_.pop_back();
      if (boundaries_.back() >> 1 != height) continue;
      const Component component{std::span(open_).subspan(height - 1), (boundaries_.back() & 1) != 0};
      boundaries_.pop_back();
      for (const StateId state : component.states) unassigned_.remove(state);
      if (visit(component)) return true;
      open_.resize(height - 1);
    }
    return false;
  }

 private:
  struct Frame {
    StateId state;
    std::uint32_t next;
    std::uint32_t kept;  // the length of its list at the end of `long_lists_`
  };

  void enter(StateId state) {
    open_.push_back(state);
    heights_.set(state, open_.size());
    boundaries_.push_back(open_.size() << 1);
    frames_.push_back({state, 0, 0});
  }

  // Goes on with the arcs of the top state, up to one that leads to a new state. A short list is read again
  // on each return, which is cheaper than keeping the lists of a whole path.
  bool descend() {
    Frame& frame = frames_.back();
    const std::span<const StateId> successors = frame.kept != 0
                                                    ? std::span<const StateId>(long_lists_).last(frame.kept)
                                                    : cursor_->successors(frame.state);
    while (frame.next < successors.size()) {
      const StateId target = successors[frame.next++];
      if (!unassigned_.has(target) || (filter_ && !filter_(frame.state, target))) continue;
      if (heights_[target] != 0) {
        while (boundaries_.back() >> 1 > heights_[target]) boundaries_.pop_back();
        boundaries_.back() |= 1;
        continue;
      }
      if (frame.kept == 0 && successors.size() > threshold::kLongListOnStack) {
        long_lists_.insert(long_lists_.end(), successors.begin(), successors.end());
        frame.kept = static_cast<std::uint32_t>(successors.size());
      }
      enter(target);
      return true;
    }
    return false;
  }

  const Halt& halt_;
  std::unique_ptr<GraphView::Cursor> cursor_;
  const ArcFilter& filter_;
  BitSet unassigned_;
  Numbers heights_;  // by state: its place in `open_`, from 1
  Vector<StateId> open_;
  Vector<std::uint64_t>
      boundaries_;  // twice the height at which a component starts, plus one if it is cyclic
  Vector<Frame> frames_;
  Vector<StateId> long_lists_;
};

}  // namespace

void for_each_component(GraphView& graph, const BitSet& roots, const BitSet& within, const ArcFilter& filter,
                        const std::function<bool(const Component&)>& visit) {
  ComponentSearch search(graph, within, filter);
  for (StateId root = roots.next(); root != kNoState && !search.explore(root, visit);)
    root = roots.next(root + 1);
}

}  // namespace lockstep
