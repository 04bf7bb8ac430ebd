#include <algorithm>
#include <numeric>
#include <utility>

#include "tests/differential/generate.hpp"

namespace naive {
namespace {

constexpr int kMostInputs = 4;

class AutomatonMaker {
 public:
  AutomatonMaker(Dice& dice, Model& model) : dice_(dice), model_(model) {}

  Automaton busy() {
    using Shape = void (AutomatonMaker::*)();
    (this->*dice_.pick<Shape>({&AutomatonMaker::runs, &AutomatonMaker::runs, &AutomatonMaker::tree,
                               &AutomatonMaker::tree, &AutomatonMaker::cycles, &AutomatonMaker::timer,
                               &AutomatonMaker::timer, &AutomatonMaker::poller, &AutomatonMaker::watchdog,
                               &AutomatonMaker::tangle}))();
    if (dice_.percent(20)) renumber();
    if (dice_.percent(40)) made_.group_size = dice_.between(2, 9);
    return std::move(made_);
  }

  // Remembers one signal of the last step in three bits, so it adds width but few states.
  Automaton follower() {
    const Expr seen{Op::signal, {}, dice_.below(2)};
    const int low = dice_.below(8);
    const int high = dice_.below(8);
    made_.states.assign(8, {0, {{seen, high}, {!seen, low}}});
    made_.initial = low;
    return std::move(made_);
  }

 private:
  int add(Bits emits) {
    made_.states.push_back({emits});
    return made_.size() - 1;
  }
  void arc(int from, int to, const Expr& guard = {}) { made_.states[from].arcs.push_back({guard, to}); }
  void fork(int from, const Expr& guard, int then, int otherwise) {
    arc(from, then, guard);
    arc(from, otherwise, !guard);
  }

  Bits some_signal() { return Bits{1} << dice_.below(model_.signals); }
  Bits colour() { return dice_.percent(45) ? 0 : some_signal() | (dice_.percent(25) ? some_signal() : 0); }
  Expr read_signal() { return {Op::signal, {}, dice_.below(model_.signals)}; }

  // One that no other automaton reads so far, or a shared one.
  Expr read_input() {
    if (model_.inputs > 0 && (model_.inputs == kMostInputs || dice_.percent(30))) {
      return {Op::input, {}, dice_.below(model_.inputs)};
    }
    if (own_input_ < 0 || dice_.percent(15)) own_input_ = model_.inputs++;
    return {Op::input, {}, own_input_};
  }

  Expr condition(int depth = 2) {
    if (depth > 0 && dice_.percent(25)) {
      return {dice_.pick({Op::both, Op::either, Op::iff}), {condition(depth - 1), condition(depth - 1)}};
    }
    const Expr read = dice_.percent(model_.automata.empty() ? 75 : 45) ? read_input() : read_signal();
    return dice_.percent(30) ? !read : read;
  }

  // Complete arcs to the targets: a free choice, a chain of tests, or tests that overlap.
  void choose(int from, const std::vector<int>& targets) {
    const int style = dice_.below(4);
    Expr rest;
    for (std::size_t i = 0; i + 1 < targets.size(); ++i) {
      const Expr test = style < 2 ? Expr{} : condition();
      arc(from, targets[i], style == 2 && i > 0 ? rest & test : test);
      if (style >= 2) rest = i == 0 ? !test : rest & !test;
    }
    arc(from, targets.back(), rest);
  }

  // The first state of a forced run that leads to `target`.
  int run_to(int target, int length, Bits emits) {
    if (length == 0) return target;
    const int first = made_.size();
    for (int i = 0; i < length; ++i) arc(add(emits), i + 1 < length ? first + i + 1 : target);
    return first;
  }

  // A small graph whose arcs are stretched into runs.
  void runs() {
    const int corners = dice_.between(2, 5);
    for (int n = 0; n < corners; ++n) add(colour());
    for (int n = 0; n < corners; ++n) {
      std::vector<int> targets(dice_.pick({1, 2, 2, 3}));
      for (int& target : targets) {
        const int corner = &target == targets.data() ? (n + 1) % corners : dice_.below(corners);
        const int length = dice_.pick({0, 0, 1, 2, 3, 5, 12});
        target = run_to(corner, length, made_.states[dice_.percent(70) ? n : corner].emits);
      }
      choose(n, targets);
    }
  }

  void tree() { subtree(dice_.between(2, 3), dice_.percent(70) ? 0 : some_signal()); }

  int subtree(int depth, Bits quiet) {
    if (depth == 0) {
      const int ending = add(dice_.percent(85) ? some_signal() : quiet);
      arc(ending, dice_.percent(70) ? ending : dice_.below(made_.size()));
      return ending;
    }
    const int node = add(quiet);
    std::vector<int> children(dice_.pick({1, 2, 2, 2, 3}));
    for (int& child : children) {
      child =
          dice_.percent(12) ? dice_.below(made_.size()) : subtree(dice_.percent(25) ? 0 : depth - 1, quiet);
      child = run_to(child, dice_.pick({0, 0, 0, 1, 3}), quiet);
    }
    choose(node, children);
    return node;
  }

  // Quiet rings, some with no way out.
  void cycles() {
    std::vector<int> next;
    for (int rings = dice_.between(2, 4); rings > 0; --rings) {
      const Bits emits = next.empty() ? 0 : colour();
      const int first = made_.size();
      const int length = dice_.pick({1, 2, 3, 4, 9});
      for (int i = 1; i <= length; ++i) {
        add(emits);
        next.push_back(first + i % length);
      }
    }
    for (int n = 0; n < made_.size(); ++n) {
      const bool exit = n == 0 || dice_.percent(20);
      choose(n, exit ? std::vector{dice_.below(made_.size()), next[n]} : std::vector{next[n]});
    }
    made_.initial = run_to(0, dice_.pick({0, 2, 6}), 0);
  }

  // Counts ticks while it holds a value, so that each step adds `stride` to the number of the state.
  // Some timers sample a signal on the way, or watch one at every tick.
  void timer() {
    const int stride = dice_.pick({1, 1, 2, 3});
    const int ticks = dice_.pick({4, 7, 12, 25});
    const int idle = add(colour());
    const int done = 1 + ticks * stride;
    const int sample_at = dice_.percent(40) ? dice_.below(ticks) : -1;
    const int change_at = dice_.percent(30) ? dice_.below(ticks) : ticks;
    const bool watches = dice_.percent(30);
    const Expr watched = read_signal();
    std::vector<int> starts;
    std::vector<Bits> colours;
    for (int value = 0; value < stride; ++value) {
      starts.push_back(1 + value);
      colours.push_back(colour());
    }
    for (int t = 0; t < ticks; ++t) {
      for (int value = 0; value < stride; ++value) {
        const int state = add(colours[value] ^ (t >= change_at ? 1 : 0));
        if (t == sample_at) {
          fork(state, condition(), state - value + stride + (value + 1) % stride, state + stride);
        } else if (watches) {
          fork(state, watched, value == 0 ? idle : state, state + stride);
        } else {
          arc(state, state + stride);
        }
      }
    }
    for (int value = 0; value < stride; ++value) {
      add(some_signal());
      choose(done + value, dice_.percent(50) ? std::vector{idle} : std::vector{idle, done + value});
    }
    if (dice_.percent(80)) starts.push_back(idle);
    choose(idle, starts);
  }

  // Looks at one signal after another, and serves those that are set.
  void poller() {
    const int places = dice_.between(2, 5);
    for (int n = 0; n < places; ++n) add(0);
    for (int n = 0; n < places; ++n) {
      const int next = (n + 1) % places;
      const int length = dice_.between(1, 4);
      const int service = run_to(next, length, some_signal());
      fork(n, read_signal(), service, next);
    }
  }

  // Branches at every tick.
  void watchdog() {
    const int limit = dice_.between(3, 9);
    const Expr kick = read_input();
    for (int t = 0; t < limit; ++t) fork(add(0), kick, 0, t + 1);
    add(some_signal());
    fork(limit, condition(), 0, limit);
  }

  void tangle() {
    const int size = dice_.between(1, 7);
    for (int n = 0; n < size; ++n) {
      std::vector<int> targets(dice_.between(1, 3));
      for (int& target : targets) target = dice_.below(size);
      choose(add(colour()), targets);
    }
  }

  // Reverses or shuffles the numbers of the states.
  void renumber() {
    std::vector<int> place(made_.states.size());
    std::iota(place.rbegin(), place.rend(), 0);
    for (int n = dice_.percent(50) ? made_.size() : 0; n > 1; --n)
      std::swap(place[n - 1], place[dice_.below(n)]);
    std::vector<State> states(place.size());
    for (int n = 0; n < made_.size(); ++n) {
      for (Arc& moved : made_.states[n].arcs) moved.target = place[moved.target];
      states[place[n]] = std::move(made_.states[n]);
    }
    made_.states = std::move(states);
    made_.initial = place[made_.initial];
  }

  Dice& dice_;
  Model& model_;
  Automaton made_;
  int own_input_ = -1;
};

}  // namespace

Model random_model(Dice& dice, int automata) {
  Model model;
  model.signals = dice.between(2, 3) + automata - 1;
  model.keep_ears = dice.percent(35);
  while (automata-- > 0) model.automata.push_back(AutomatonMaker(dice, model).busy());
  for (int followers = dice.percent(8) ? dice.pick({19, 24, 48, 90}) : 0; followers > 0; --followers) {
    const int place = dice.between(0, static_cast<int>(model.automata.size()));
    model.automata.insert(model.automata.begin() + place, AutomatonMaker(dice, model).follower());
  }
  return model;
}

}  // namespace naive
