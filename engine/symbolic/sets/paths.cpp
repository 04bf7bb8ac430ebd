#include "engine/symbolic/sets/paths.hpp"

#include "engine/logic/bounded.hpp"
#include "engine/symbolic/sets/fixpoint.hpp"

namespace lockstep::symbolic {

StateId SetPaths::number_of(const State& state) {
  const auto [entry, fresh] = numbers_.try_emplace(state, states_.size());
  if (fresh) states_.push_back(state);
  return entry->second;
}

SetPaths::Way SetPaths::numbered(std::span<const State> states) {
  Way way;
  for (const State& each : states) way.push_back(number_of(each));
  return way;
}

Bdd SetPaths::successors(StateId from) {
  const Bdd state = only(from);
  const Bdd all = graph_.successors(state);
  return fair_.ears == Ears::drop && !graph_.has_lost_ears() && all != state ? all - state : all;
}

// A shortest path takes no ear, so it does not matter whether they are dropped.
SetPaths::Way SetPaths::go_to(StateId from, const Bdd& through, const Bdd& goal) {
  const States path = graph_.path(only(from), through, goal);
  if (path.empty()) throw std::logic_error("the sets lack a path that the checker found");
  return numbered(std::span(path).subspan(1));
}

bool SetPaths::holds(const Formula& f, StateId at) {
  const Bdd care = only(at);
  return checker_.where(f, &care).meets(care);
}

SetPaths::Way SetPaths::way_for(const Formula& f, StateId from) {
  const Bdd goal = checker_.where(f->operands.back()) & fair_.starts();
  if (f->op == Op::until || f->op == Op::within) return go_to(from, checker_.where(f), goal);
  if (f->op != Op::move) {
    Way way;
    const auto step_into = [&](const Bdd& states) {
      way.push_back(from = number_of(encoding_.pick(successors(from) & states, states_[from])));
    };
    f->op == Op::next ? step_into(goal)
                      : ctl::Layers(*f, goal, Preimages{graph_, fair_.ears}).descend(step_into);
    return way;
  }
  const Bdd unmoved =
      only(from).and_exists(checker_.still(f->watched), encoding_.manager().cube(encoding_.now)).renamed();
  return go_to(from, unmoved, goal - unmoved);
}

SetPaths::Way SetPaths::way_to(StateId from, StateId to) {
  const States path = graph_.path(only(from), graph_.reached(), only(to));
  return path.empty() ? Way() : numbered(std::span(path).subspan(1));
}

SetPaths::Choice SetPaths::choose(const Formula& f, StateId from) {
  const Bdd choices = checker_.choices(f, states_[from]);
  const States path = graph_.path(only(from), graph_.reached(), choices);
  const State picked = path.empty() ? encoding_.pick(choices) : path.back();
  checker_.bind(f->variable, picked);
  return {number_of(picked), !path.empty()};
}

// Tries to pass all constraints and come back. If the way back is cut off, the farthest state met lies in a
// lower component, and the next try starts there. `inside` is a core, so where a response is out of reach,
// its request is too.
SetPaths::Way SetPaths::cycle_in(const Bdd& inside, StateId anchor) {
  while (true) {
    Way cycle{anchor};
    const auto pass = [&](const Bdd& goal) {
      if (std::ranges::any_of(cycle, [&](StateId id) { return encoding_.has(goal, states_[id]); })) return;
      const States path = graph_.path(only(cycle.back()), inside, inside & goal);
      if (!path.empty()) std::ranges::copy(numbered(std::span(path).subspan(1)), std::back_inserter(cycle));
    };
    std::ranges::for_each(fair_.constraints.justice, pass);
    for (const auto& pair : fair_.constraints.compassion) pass(pair.response);
    Bdd farthest;
    const States back = graph_.path(successors(cycle.back()) & inside, inside, only(anchor), &farthest);
    if (back.empty()) {
      anchor = number_of(encoding_.pick(farthest));
      continue;
    }
    std::ranges::copy(numbered(std::span(back).first(back.size() - 1)), std::back_inserter(cycle));
    return cycle;
  }
}

Bdd SetPaths::bottom_below(StateId from) {
  for (Bdd state = only(from);;) {
    const Bdd future = graph_.future(state);
    const Bdd lower = future - reaching(graph_, future, state);
    if (lower.empty()) return future;
    state = encoding_.only(encoding_.pick(lower));
  }
}

Lasso SetPaths::lasso_for(const Formula& f, StateId from) {
  const Bdd inside = checker_.where(f);
  if (fair_.strong) {
    const Bdd trapped = fair_.trapped(checker_.where(f->operands[0]));
    Way stem = go_to(from, inside, trapped);
    const StateId entry = stem.empty() ? from : stem.back();
    std::ranges::copy(go_to(entry, trapped, bottom_below(entry)), std::back_inserter(stem));
    return {stem, {}};
  }
  return lasso_in(inside, from);
}

Lasso SetPaths::lasso_in(const Bdd& inside, StateId from) {
  const Bdd core = fair_.constraints.compassion.empty() ? inside : fair_.core(inside);
  const Way entry = go_to(from, inside, core);
  const Way cycle = cycle_in(core, entry.empty() ? from : entry.back());
  Bdd on_cycle = graph_.none();
  for (const StateId id : cycle) on_cycle |= only(id);
  return {go_to(from, inside, on_cycle), cycle};
}

Path SetPaths::full_path(const Evidence& evidence, std::vector<std::size_t>& places) {
  Path path{{}, evidence.loop};
  for (const StateId id : evidence.states) {
    places.push_back(places.size());
    std::ranges::copy(states_[id], std::back_inserter(path.states));
  }
  return path;
}

}  // namespace lockstep::symbolic
