#include "engine/symbolic/sets/fixpoint.hpp"

#include "engine/tuning.hpp"

namespace lockstep::symbolic {
namespace {

// The least set that has `first`, and all that `step` gives for it.
struct Equation {
  Bdd first;
  Bdd bound;                                                     // no other states are added
  std::function<Bdd(const Bdd& states, const Bdd& among)> step;  // monotone; it gives only states of `among`
  bool distributes;  // over union, so that it need only be given the new states
};

class BreadthFirst {
 public:
  explicit BreadthFirst(const Equation& equation)
      : found(equation.first), equation_(equation), level_(found) {}

  Bdd found;

  // Returns false at the fixpoint.
  bool advance() {
    const Bdd open = equation_.bound - found;
    if (open.empty()) return false;
    const Bdd before = found;
    found |= equation_.step(equation_.distributes && level_.size() <= found.size() ? level_ : found, open);
    if (equation_.distributes) level_ = found - before;
    return found != before;
  }

 private:
  const Equation& equation_;
  Bdd level_;
};

// All that `step` gives for `used_` has been found, so it is at the fixpoint when all that was found has been
// used.
class FewWordsFirst {
 public:
  FewWordsFirst(const Equation& equation, StateGraph& graph)
      : found(equation.first), equation_(equation), graph_(graph), used_(graph.none()), ignored_(!used_) {}

  Bdd found;

  bool advance() {
    if (found == used_ || !equation_.bound.meets(!found)) return false;
    const Bdd missing = graph_.reached() - found;
    const Bdd unused = found - used_;
    Bdd doubtful = missing.exists(ignored_);
    if (!unused.meets(!doubtful) || found.size() > size_at_choice_ + size_at_choice_ / 2)
      doubtful = choose_words(missing, unused);
    const Bdd sure = graph_.reached() - doubtful;
    used_ |= sure;
    found |= equation_.step(equation_.distributes ? sure : used_, equation_.bound & missing);
    return true;
  }

 private:
  // Ignores one word after another, as long as some unused state can still be told from all missing ones.
  // Those that the first set does not read go first. Returns the states that cannot.
  Bdd choose_words(Bdd doubtful, const Bdd& unused) {
    Encoding& encoding = graph_.encoding();
    const std::vector<bdd::Variable> read = equation_.first.simplified(graph_.reached()).support();
    ignored_ = !graph_.none();
    for (const bool of_first : {false, true}) {
      for (const GateSystem::Word& word : encoding.gates.words) {
        std::vector<bdd::Variable> bits;
        for (const std::uint32_t latch : word.latches) bits.push_back(encoding.now[latch]);
        if (std::ranges::any_of(bits, [&](bdd::Variable v) { return std::ranges::binary_search(read, v); }) !=
            of_first)
          continue;
        const Bdd cube = encoding.manager().cube(bits);
        if (const Bdd wider = doubtful.exists(cube); unused.meets(!wider)) {
          doubtful = wider;
          ignored_ &= cube;
        }
      }
    }
    size_at_choice_ = found.size();
    return doubtful;
  }

  const Equation& equation_;
  StateGraph& graph_;
  Bdd used_;
  Bdd ignored_;  // a cube
  std::size_t size_at_choice_ = 0;
};

Bdd solve(const Equation& equation, StateGraph& graph) {
  const bdd::Manager& manager = graph.encoding().manager();
  const Tuning& tuning = graph.encoding().workspace().tuning;
  const std::uint64_t start = manager.work();
  const std::size_t usual =
      tuning.swollen_set * (graph.reached().size() + equation.first.size() + equation.bound.size()) / 3;
  BreadthFirst plain(equation);
  while (plain.found.size() <= usual) {
    if (!plain.advance()) return plain.found;
  }

  FewWordsFirst other(equation, graph);
  for (std::uint64_t other_work = 0;;) {
    const std::uint64_t before = manager.work();
    if (other_work > threshold::kFewWordsShare * (before - start - other_work)) {
      if (!plain.advance()) return plain.found;
    } else if (other.advance()) {
      other_work += 1 + manager.work() - before;
    } else {
      tuning.took("few words first");
      return other.found;
    }
  }
}

}  // namespace

Bdd reaching(StateGraph& graph, const Bdd& through, const Bdd& goal, const Bdd* arcs) {
  if (goal.empty()) return goal;
  const Bdd allowed = arcs != nullptr ? *arcs : !graph.none();
  return solve(
      {goal, through,
       [&](const Bdd& states, const Bdd& among) { return graph.predecessors(states, allowed, among); }, true},
      graph);
}

// The others are those from which every path leaves `stay`, or ends.
Bdd remaining(StateGraph& graph, const Bdd& stay, Ears ears) {
  const Bdd& all = graph.reached();
  const auto must_go_to = [&](const Bdd& states, const Bdd& among) {
    return among - graph.predecessors(all - states, ears, among);
  };
  return all - solve({(all - stay) | graph.deadlocks(), stay, must_go_to, false}, graph);
}

}  // namespace lockstep::symbolic
