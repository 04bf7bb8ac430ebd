// Models of timers.
//
// A leap is wrong if it passes a step at which anything but the timers would change. So runs are long and
// forced, and are cut short at odd places: by an equality, by another timer, by a remainder or by an input.
#include "tests/differential/data/generate.hpp"

namespace naive::data {
namespace {

bool is_timer(const Variable& variable) { return variable.range.size() > 10; }

Automaton declare_timers(Dice& dice) {
  Automaton automaton;
  if (dice.percent(10)) automaton.family = {{0, 1}};
  for (int left = dice.pick({1, 1, 1, 2, 2, 3}); left > 0; --left) {
    const int low = dice.pick({0, 0, 0, 0, 1, -20, -64, 7});
    const int length =
        dice.percent(30) ? dice.pick({31, 32, 63, 64, 127, 128}) : dice.between(20, dice.pick({50, 80, 200}));
    const Range range{low, low + length};
    const Family family = dice.percent(8) ? Family{{0, 1}} : Family{};
    automaton.variables.push_back(
        {family, range, number(dice.pick({low, low, range.high, dice.between(low, range.high)}))});
  }
  if (dice.percent(40)) automaton.variables.push_back({{}, {0, dice.between(1, 3)}, number(0)});
  automaton.states.resize(dice.pick({1, 2, 2, 3, 3}));
  return automaton;
}

class RunMaker {
 public:
  RunMaker(Dice& dice, const Automaton& automaton, int state, Expressions expressions)
      : dice_(dice), automaton_(automaton), state_(state), expressions_(std::move(expressions)) {}

  std::vector<Arc> arcs() {
    if (automaton_.states.size() > 1 && dice_.percent(20))
      return {exit(Arc::Kind::plain, dice_.percent(70) ? with_input(truth(true)) : event()),
              {Arc::Kind::otherwise, {}, state_}};
    std::vector<Arc> all;
    for (int left = dice_.pick({0, 0, 1, 1, 2}); left > 0; --left)
      all.push_back(exit(Arc::Kind::plain, dice_.percent(40) ? with_input(event()) : event()));
    // A plain arc leaves a choice between the run and the exits above it.
    Arc run{all.empty() || dice_.percent(25) ? Arc::Kind::plain : Arc::Kind::else_for, {}, state_};
    if (dice_.percent(6)) run.target = next_state();
    for (int variable = 0; variable < std::ssize(automaton_.variables); ++variable) {
      if (is_timer(automaton_.variables[variable]) && (variable == 0 || dice_.percent(70)))
        advance(run, variable);
    }
    all.push_back(run);
    if (run.guard) all.push_back(exit(dice_.pick({Arc::Kind::otherwise, Arc::Kind::else_for}), std::nullopt));
    return all;
  }

 private:
  int next_state() {
    const int states = static_cast<int>(automaton_.states.size());
    return dice_.percent(75) ? (state_ + 1) % states : dice_.below(states);
  }

  // Mostly true at one step of a run.
  Expr event() {
    if (dice_.percent(45)) return expressions_.condition(dice_.below(2));
    const Term timer = expressions_.own(0);
    if (dice_.percent(35)) return {Op::equal, {timer.expr, expressions_.integer(dice_.below(2)).expr}};
    const Expr moment{Op::equal, {timer.expr, expressions_.fixed(timer.range).expr}};
    return dice_.percent(70) ? moment : moment & expressions_.condition(0);
  }

  Expr with_input(const Expr& condition) {
    Expressions open = expressions_;
    open.scope.inputs = true;
    if (dice_.percent(25)) return condition & open.comparison(1);
    return condition & open.input_test().value_or(truth(true));
  }

  Arc exit(Arc::Kind kind, std::optional<Expr> guard) {
    Arc arc{kind, std::move(guard), next_state()};
    Expressions open = expressions_;
    for (int variable = 0; variable < std::ssize(automaton_.variables); ++variable) {
      if (dice_.percent(25)) continue;
      const Term old = expressions_.own(variable);
      const Range range = old.range;
      open.scope.inputs = dice_.percent(30);
      Term value =
          constant(dice_.pick({range.low, range.low, range.high, dice_.between(range.low, range.high)}));
      if (dice_.percent(25)) value = open.integer(dice_.below(2));
      if (dice_.percent(is_timer(automaton_.variables[variable]) ? 10 : 60))
        value = apply(Op::add, old, constant(1));
      arc.assignments.push_back({variable, old.expr.operands, expressions_.fit(value, range).expr});
    }
    return arc;
  }

  void advance(Arc& run, int variable) {
    const Term old = expressions_.own(variable);
    const Range range = old.range;
    const int stride = dice_.pick({1, 1, 1, 1, 1, -1, -1, -1, 2, 2, 3, 5, -2, -3, -7});
    const Term moved = apply(stride > 0 ? Op::add : Op::subtract, old, constant(std::abs(stride)));
    const int end = stride > 0 ? range.high : range.low;
    const int limit = dice_.percent(60) ? end : dice_.between(range.low, range.high);
    const auto require = [&](const Expr& condition) {
      run.guard = run.guard ? *run.guard & condition : condition;
    };

    Expr value = moved.expr;
    if (dice_.percent(expressions_.scope.risk)) {
      require({Op::unequal, {old.expr, number(limit)}});  // which a stride may miss
    } else if (dice_.percent(variable == 0 ? 55 : 20)) {
      require({stride > 0 ? Op::at_most : Op::at_least, {old.expr, number(limit - stride)}});
      if (dice_.percent(20)) require(expressions_.comparison(0));
    } else {
      value = kept_in_range(old, moved, stride, limit);
    }
    run.assignments.push_back({variable, old.expr.operands, value});
  }

  Expr kept_in_range(const Term& old, const Term& moved, int stride, int limit) {
    const Range range = old.range;
    switch (dice_.below(10)) {
      case 0:
      case 1:
        return {stride > 0 ? Op::min : Op::max, {moved.expr, number(limit)}};
      case 2:
      case 3:
        if (!range.has(0) || range.high < 10) return expressions_.fit(moved, range).expr;
        return {Op::remainder, {moved.expr, number(range.high + dice_.pick({1, 1, 0, -5}))}};
      case 4:
        return {Op::choice, {lies_in(moved, range), moved.expr, expressions_.fixed(range).expr}};
      case 5:  // it pauses
        return {Op::choice, {lies_in(moved, range) & expressions_.condition(0), moved.expr, old.expr}};
      case 6:  // it follows another
        return expressions_.fit(expressions_.integer(dice_.below(2)), range).expr;
      case 7:  // its stride is a variable
        return expressions_.fit(apply(Op::add, old, expressions_.fit(expressions_.integer(0), {0, 3})), range)
            .expr;
      case 8:  // its stride grows
        return expressions_
            .fit(apply(Op::add, old, apply(Op::subtract, expressions_.own(0), constant(range.low - 1))),
                 range)
            .expr;
      default:
        return expressions_.fit(moved, range).expr;
    }
  }

  Dice& dice_;
  const Automaton& automaton_;
  int state_;
  Expressions expressions_;
};

}  // namespace

Model random_timers(Dice& dice) {
  Model model;
  const Scope style{.risk = dice.pick({0, 0, 0, 0, 10, 25}), .plain = dice.pick({100, 100, 100, 90, 50})};
  if (dice.percent(25)) {
    for (int& entry : model.tables.emplace_back(dice.between(2, 6))) entry = dice.between(0, 60);
  }
  for (int left = dice.pick({0, 1, 1, 1, 2}); left > 0; --left)
    model.inputs.push_back(
        {{}, dice.percent(25) ? std::optional(Range{dice.pick({0, -1}), 1}) : std::nullopt});
  model.signals.resize(dice.between(0, 3));
  for (int left = dice.pick({1, 1, 2, 2, 3}); left > 0; --left)
    model.automata.push_back(declare_timers(dice));
  add_defines(dice, model, style);
  add_emissions(dice, model, style);
  for (int number = 0; number < std::ssize(model.automata); ++number) {
    Automaton& automaton = model.automata[number];
    Scope scope = style;
    scope.automaton = number;
    scope.indices = automaton.family;
    for (int state = 0; state < std::ssize(automaton.states); ++state)
      automaton.states[state].arcs = RunMaker(dice, automaton, state, {dice, model, scope}).arcs();
  }
  add_constraints(dice, model, style);
  return model;
}

}  // namespace naive::data
