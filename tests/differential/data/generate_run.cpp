// One long run with one hazard in it.
//
// In a model with much going on, some comparison ends a leap in time by chance, and hides that the one that
// matters was overlooked. Here there is just one expression of the timers, and the hazard is a value that it
// first takes late in the run. The properties read control states, so they stop no leap.
#include "tests/differential/data/generate.hpp"

namespace naive::data {
namespace {

constexpr Range kWide{-9000, 9000};

enum : int { kRun, kHit, kEnd };  // the states

class HazardMaker {
 public:
  explicit HazardMaker(Dice& dice)
      : dice_(dice), high_(dice.pick({15, 31, dice.between(16, 60), dice.between(16, 60)})) {
    const int stride = dice.pick({1, 1, 1, -1, -1, 2, 3, -2});
    first_ = stride > 0 ? dice.pick({0, 0, 3}) : high_;
    second_ = first_ + stride;
    model_.inputs = {{{}, Range{0, dice.pick({0, 1, 2})}}};
    for (int& entry : model_.tables.emplace_back(high_ + 1))
      entry = dice.percent(90) ? 0 : dice.between(1, 3);
    model_.defines = {{{{0, high_}}, {Op::table, {{Op::index}}}, Range{0, 3}}};
    model_.keeps_ears = dice.percent(50);
    model_.automata = {
        {{}, {{{}, {0, high_}, number(first_)}, {{}, kWide, number(dice.pick({0, high_}))}}, {{}, {}, {}}}};
    for (const int state : {kHit, kEnd})
      model_.automata[0].states[state].arcs = {{Arc::Kind::plain, {}, state}};
    add_run(stride);
  }

  // Nothing if the expression that was drawn takes no new value late in the run.
  std::optional<Model> finish() {
    if (dice_.percent(15)) {
      add_rival();
    } else if (const std::optional<Expr> hazard = late_value(shape(dice_.between(1, 2), true))) {
      add_hazard(*hazard);
    } else {
      return std::nullopt;
    }
    const auto in = [](int state) { return Expr{Op::in_state, {}, 0, state}; };
    const std::vector<Expr> asked{
        {Op::ag, {!in(kHit)}}, {Op::ag, {!in(kEnd)}}, {Op::af, {in(kEnd)}}, {Op::af, {in(kHit)}}};
    for (const Expr& formula : asked) model_.properties.push_back({{formula}});
    return model_;
  }

 private:
  static Term variable(int number, Range range) { return {{Op::variable, {}, 0, number}, range, true}; }
  [[nodiscard]] Term timer() const { return variable(0, {0, high_}); }
  static Term follower() { return variable(1, kWide); }
  std::vector<Arc>& arcs() { return model_.automata[0].states[kRun].arcs; }
  Term some(int low, int high) { return constant(dice_.between(low, high)); }

  Term shape(int depth, bool is_hazard) {
    if (depth == 0) return timer();
    const Term x = shape(depth - 1, is_hazard);
    switch (dice_.below(is_hazard ? 13 : 9)) {
      case 0:
        return apply(dice_.pick({Op::min, Op::max}), x, some(5, high_ - 5));
      case 1:
        return apply(Op::remainder, x, some(high_ / 2 + 1, high_ - 2));
      case 2:
        return apply(dice_.pick({Op::remainder, Op::divide}), x, some(6, 13));
      case 3:
        return apply(Op::multiply, timer(), apply(Op::subtract, some(high_ / 2, high_), timer()));
      case 4:
        return {{Op::table, {timer().expr}}, {0, 3}};
      case 5:
        return {{Op::define, {timer().expr}}, {0, 3}};
      case 6:
        return apply(Op::pow, apply(Op::subtract, timer(), some(5, high_ - 5)), constant(2));
      case 7:
        return apply(Op::subtract, x, shape(depth - 1, is_hazard));
      case 8:
        return {{Op::choice, {{Op::less, {timer().expr, some(5, high_ - 5).expr}}, x.expr, number(0)}},
                kWide};
      case 9:
      case 10:
        return apply(Op::add, x, {{Op::input}, model_.inputs[0].range.value()});
      case 11:
        return apply(Op::subtract, x, follower());
      default:
        return x;
    }
  }

  void add_run(int stride) {
    const Term moved = apply(Op::add, timer(), constant(stride));
    Arc run{Arc::Kind::plain, lies_in(moved, {0, high_}), kRun, {}, {{0, {}, moved.expr}}};
    if (dice_.percent(25)) {
      const Term end = some(high_ / 2 + 2, high_ - 1);
      const Term wrapped = apply(Op::remainder, moved, end);
      run.assignments[0].value =
          stride > 0 && dice_.percent(50) ? apply(Op::min, moved, end).expr : wrapped.expr;
      run.guard.reset();
    }
    const Term step = run.guard && dice_.percent(50) ? timer() : some(-2, 2);
    if (run.guard && dice_.percent(35)) {
      run.assignments.push_back({1, {}, apply(Op::add, follower(), step).expr});
    } else if (dice_.percent(30)) {
      run.assignments.push_back({1, {}, shape(1, false).expr});
    }
    arcs() = {run, {Arc::Kind::otherwise, {}, kEnd}};
  }

  // A second arc that agrees with the run in its first step, and only there.
  void add_rival() {
    const Term gone = apply(Op::subtract, timer(), constant(first_));
    const Term value =
        apply(Op::add, constant(second_), apply(Op::multiply, gone, constant(dice_.pick({0, 0, 2, -1}))));
    arcs()[0].assignments.resize(1);  // lest the other variable grow round a loop
    Arc rival = arcs()[0];
    rival.guard = rival.guard.value_or(truth(true)) & lies_in(value, {0, high_});
    rival.assignments[0].value = value.expr;
    arcs().insert(arcs().begin() + dice_.below(2), rival);
  }

  std::optional<Expr> late_value(const Term& x) {
    const StateSpace space(model_, 200);
    std::set<long> seen;
    std::vector<int> late;
    for (int state = 0; state < space.size(); ++state) {
      for (const Inputs& inputs : space.inputs) {
        const long value = space.interpreter.value(x.expr, space.states[state], inputs).value();
        if (seen.insert(value).second && state > 4) late.push_back(static_cast<int>(value));
      }
    }
    if (late.empty()) return std::nullopt;
    return Expr{Op::equal, {x.expr, number(late[dice_.below(static_cast<int>(late.size()))])}};
  }

  void add_hazard(const Expr& hazard) {
    const int place = dice_.below(10);
    if (place == 0) {
      model_.assumptions = {!hazard};
    } else if (place == 1) {
      model_.fairness = {hazard};
    } else if (place == 2 && !model_.reads_inputs(hazard)) {
      model_.properties = {{{{Op::ag, {!hazard}}}}};
    } else if (place == 3) {
      arcs().insert(arcs().begin(), {Arc::Kind::plain, hazard, kHit, {}, {{0, {}, number(-1)}}});  // a fault
    } else {
      arcs()[0].kind = dice_.pick({Arc::Kind::plain, Arc::Kind::else_for});
      arcs().insert(arcs().begin(), {Arc::Kind::plain, hazard, kHit});
    }
  }

  Dice& dice_;
  int high_;  // of the timer
  int first_ = 0;
  int second_ = 0;
  Model model_;
};

}  // namespace

Model random_run(Dice& dice) {
  while (true) {
    if (const std::optional<Model> model = HazardMaker(dice).finish()) return *model;
  }
}

}  // namespace naive::data
