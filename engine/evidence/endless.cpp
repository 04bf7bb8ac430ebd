#include "engine/evidence/endless.hpp"

#include "engine/tuning.hpp"
#include "storage/state_index.hpp"

namespace lockstep {
namespace {

// A bottom component, with the arcs that a tour has not taken yet.
class Tour {
 public:
  Tour(std::size_t words, const Meter& meter) : states(words, meter) {}

  StateIndex states;

  bool load(const Word* start, Stepper& stepper, const Halt& halt) {
    constexpr std::size_t kMostArcs = threshold::kMostArcsInTour;
    states.insert(start);
    for (std::uint32_t node = 0; node < states.size(); ++node) {
      halt.poll();
      const std::vector<Word> successors = successors_of(stepper, states[node], kMostArcs + 1);
      std::vector<std::uint32_t>& targets = after_.emplace_back();
      for (std::size_t at = 0; at < successors.size(); at += stepper.words()) {
        targets.push_back(states.insert(&successors[at]).first);
      }
      untaken_ += targets.size();
      if (untaken_ > kMostArcs) return false;
    }
    taken_.resize(after_.size());
    parents_.assign(after_.size(), kUnmet);
    return true;
  }

  // From node 0 back to it. Always goes to the nearest arc that is left.
  std::optional<std::vector<std::uint32_t>> walk(const Halt& halt) {
    constexpr std::size_t kMostSteps = 1000000;
    std::vector<std::uint32_t> nodes{0};
    for (; untaken_ > 0; --untaken_) {
      halt.poll();
      go_to(nodes, [&](std::uint32_t node) { return taken_[node] < after_[node].size(); });
      nodes.push_back(after_[nodes.back()][taken_[nodes.back()]++]);
      if (nodes.size() > kMostSteps) return std::nullopt;
    }
    go_to(nodes, [](std::uint32_t node) { return node == 0; });
    return nodes;
  }

 private:
  static constexpr std::uint32_t kUnmet = UINT32_MAX;

  template <class Goal>
  void go_to(std::vector<std::uint32_t>& nodes, Goal goal) {
    const std::uint32_t from = nodes.back();
    std::vector<std::uint32_t> met{from};
    parents_[from] = from;
    std::size_t next = 0;
    for (; !goal(met.at(next)); ++next) {
      for (const std::uint32_t target : after_[met[next]]) {
        if (parents_[target] != kUnmet) continue;
        parents_[target] = met[next];
        met.push_back(target);
      }
    }
    const auto before = static_cast<std::ptrdiff_t>(nodes.size());
    for (std::uint32_t node = met[next]; node != from; node = parents_[node]) nodes.push_back(node);
    std::reverse(nodes.begin() + before, nodes.end());
    for (const std::uint32_t node : met) parents_[node] = kUnmet;
  }

  std::vector<std::vector<std::uint32_t>> after_;
  std::vector<std::size_t> taken_;
  std::vector<std::uint32_t> parents_;
  std::size_t untaken_ = 0;
};

}  // namespace

std::optional<bool> goes_on_forever(Stepper& stepper, const Word* state, const Meter& meter,
                                    const Halt& halt) {
  constexpr std::size_t kMostStates = 200000;
  constexpr std::size_t kMostSuccessors = 64;
  struct Frame {
    std::uint32_t node;
    std::size_t first;  // of its successors on the stack
  };
  const std::size_t words = stepper.words();
  StateIndex met(words, meter);
  std::vector<bool> on_path;
  std::vector<Frame> frames;
  Vector<Word> stack(meter);
  bool exhaustive = true;
  const auto push_successors = [&](const Word* from) {
    const std::vector<Word> successors = successors_of(stepper, from, kMostSuccessors);
    exhaustive = exhaustive && successors.size() < kMostSuccessors * words;
    stack.insert(stack.end(), successors.begin(), successors.end());
  };
  push_successors(state);
  while (!stack.empty()) {
    halt.poll();
    for (; !frames.empty() && frames.back().first == stack.size(); frames.pop_back())
      on_path[frames.back().node] = false;
    const auto [node, fresh] = met.insert(&stack[stack.size() - words]);
    stack.resize(stack.size() - words);
    if (!fresh && on_path[node]) return true;
    if (!fresh) continue;
    if (met.size() > kMostStates) return std::nullopt;
    on_path.push_back(true);
    frames.push_back({node, stack.size()});
    push_successors(met[node]);
  }
  return exhaustive ? std::optional(false) : std::nullopt;
}

bool close_with_tour(Path& path, Stepper& stepper, const Meter& meter, const Halt& halt) {
  const std::size_t words = stepper.words();
  Tour tour(words, meter);
  if (!tour.load(&path.states[path.states.size() - words], stepper, halt)) return false;
  const std::optional<std::vector<std::uint32_t>> nodes = tour.walk(halt);
  if (!nodes) return false;
  path.loop = path.states.size() / words - 1;
  for (std::size_t i = 1; i + 1 < nodes->size(); ++i) {
    path.states.insert(path.states.end(), tour.states[(*nodes)[i]], tour.states[(*nodes)[i]] + words);
  }
  return true;
}

}  // namespace lockstep
