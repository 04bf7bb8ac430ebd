// Small models that use every form of the language.
#include <algorithm>

#include "tests/differential/data/generate.hpp"

namespace naive::data {
namespace {

Family small_family(Dice& dice, int chance) {
  if (!dice.percent(chance)) return {};
  return {dice.pick<Range>({{0, 1}, {0, 1}, {0, 1}, {0, 2}, {1, 2}})};
}

Range small_range(Dice& dice) {
  const int low = dice.pick({0, 0, 0, 0, 1, -1, -2, -4, 5});
  return {low, low + dice.pick({0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 4, 5, 7, 8})};
}

void declare_inputs(Dice& dice, Model& model) {
  int choices = 1;
  for (int left = dice.pick({0, 1, 1, 2, 2, 2, 3, 3}); left > 0; --left) {
    const Input input{small_family(dice, 25),
                      dice.percent(45) ? std::optional(small_range(dice)) : std::nullopt};
    int more = choices;
    for (std::size_t n = members_of(input.family).size(); n > 0; --n)
      more *= input.range ? input.range->size() : 2;
    if (more > 18) continue;
    choices = more;
    model.inputs.push_back(input);
  }
}

Automaton declare_automaton(Dice& dice, const Model& model, bool has_variables) {
  Automaton automaton{small_family(dice, 25), {}, {}};
  for (int left = has_variables ? dice.pick({0, 1, 1, 1, 2, 2, 3}) : 0; left > 0; --left) {
    Variable variable{small_family(dice, 30), small_range(dice), {}};
    if (!variable.family.empty() && dice.percent(15)) variable.family.push_back({0, 1});
    variable.first = Expressions(dice, model, {})
                         .binding(automaton.family)
                         .binding(variable.family)
                         .fixed(variable.range)
                         .expr;
    automaton.variables.push_back(variable);
  }
  for (int left = dice.pick({1, 1, 2, 2, 3}); left > 0; --left)
    automaton.states.push_back({small_family(dice, 15), {}, {}});
  return automaton;
}

class ArcMaker {
 public:
  ArcMaker(Dice& dice, const Automaton& automaton, Expressions expressions)
      : dice_(dice), automaton_(automaton), expressions_(std::move(expressions)) {}

  // They are complete whatever their guards are.
  std::vector<Arc> arcs() {
    std::vector<Arc> all;
    for (int left = dice_.pick({0, 1, 1, 2, 2, 3}); left > 0; --left) {
      const std::optional<Expressions::Partial> partial =
          dice_.percent(12) ? expressions_.partial() : std::nullopt;
      if (partial) {
        all.push_back(arc(Arc::Kind::plain, !partial->defined));
        all.push_back(arc(dice_.pick({Arc::Kind::else_for, Arc::Kind::for_else}), partial->test));
      } else {
        const bool is_else = !all.empty() && dice_.percent(40);
        all.push_back(
            guarded(is_else ? dice_.pick({Arc::Kind::else_for, Arc::Kind::for_else}) : Arc::Kind::plain));
      }
    }
    if (all.empty() || dice_.percent(10)) {
      all.push_back(arc(Arc::Kind::plain, std::nullopt));
    } else if (dice_.percent(40)) {
      all.push_back(arc(Arc::Kind::else_for, std::nullopt));
    } else {
      const int place = dice_.between(1, static_cast<int>(all.size()));
      all.insert(all.begin() + place, arc(Arc::Kind::otherwise, std::nullopt));
    }
    return all;
  }

 private:
  Arc guarded(Arc::Kind kind) {
    const Family loop = small_family(dice_, 25);
    ArcMaker inner(dice_, automaton_, expressions_.binding(loop));
    Expr guard = inner.expressions_.condition(dice_.pick({0, 0, 1, 1, 2}));
    if (const auto input = dice_.percent(55) ? inner.expressions_.input_test() : std::nullopt)
      guard = dice_.percent(50) ? *input : Expr{dice_.pick({Op::both, Op::either}), {*input, guard}};
    Arc made = inner.arc(kind, guard, true);
    made.loop = loop;
    return made;
  }

  Arc arc(Arc::Kind kind, std::optional<Expr> guard, bool may_narrow = false) {
    Arc made{kind, std::move(guard), dice_.below(static_cast<int>(automaton_.states.size()))};
    made.indices = expressions_.fixed_indices(automaton_.states[made.target].family);
    for (int variable = 0; variable < std::ssize(automaton_.variables); ++variable) {
      if (dice_.percent(made.guard ? 35 : 50)) continue;
      assign(made, variable, may_narrow);
      if (dice_.percent(expressions_.scope.risk / 2)) assign(made, variable, may_narrow);
    }
    return made;
  }

  void assign(Arc& arc, int number, bool may_narrow) {
    const Variable& variable = automaton_.variables[number];
    if (!variable.family.empty() && dice_.percent(35)) return assign_all(arc, number);
    const Term old = expressions_.own(number);
    Term value = dice_.percent(50) ? apply(Op::add, old, constant(dice_.pick({1, 1, 1, -1, -1, 2})))
                                   : expressions_.integer(dice_.pick({0, 1, 1, 2}));
    if (may_narrow && value.varies && dice_.percent(50)) {
      arc.guard = arc.guard.value() & lies_in(value, variable.range);
    } else {
      value = expressions_.fit(value, variable.range);
    }
    arc.assignments.push_back({number, old.expr.operands, value.expr});
    // Another member in the same step, which is a fault only if the indices meet.
    if (variable.family.size() != 1 || dice_.percent(75)) return;
    const Range range = variable.family[0];
    const Term beside = apply(Op::add, {old.expr.operands[0], range}, constant(1 - range.low));
    const Term other =
        apply(Op::add, apply(Op::remainder, beside, constant(range.size())), constant(range.low));
    arc.assignments.push_back({number, {other.expr}, old.expr});
  }

  // Often a shift, whose index passes the end of the family in a branch that is not chosen.
  void assign_all(Arc& arc, int number) {
    const Variable& variable = automaton_.variables[number];
    Expressions inner = expressions_.binding(variable.family);
    Assignment made{number, {}, inner.fit(inner.integer(1), variable.range).expr, variable.family};
    for (std::size_t depth = expressions_.scope.indices.size(); depth < inner.scope.indices.size(); ++depth)
      made.indices.push_back({Op::index, {}, static_cast<int>(depth)});
    if (dice_.percent(50)) {
      Expr next{Op::own, made.indices, inner.scope.automaton, number};
      next.operands[0] = {Op::add, {made.indices[0], data::number(1)}};
      const Op test = dice_.percent(inner.scope.risk) ? Op::at_most : Op::less;
      made.value = {Op::choice,
                    {{test, {made.indices[0], data::number(variable.family[0].high)}}, next, made.value}};
    }
    arc.assignments.push_back(made);
  }

  Dice& dice_;
  const Automaton& automaton_;
  Expressions expressions_;
};

Expressions in_state(Dice& dice, const Model& model, Scope scope, int automaton, const State& state) {
  scope.automaton = automaton;
  return Expressions(dice, model, scope).binding(model.automata[automaton].family).binding(state.family);
}

}  // namespace

void add_defines(Dice& dice, Model& model, const Scope& style) {
  for (int left = dice.pick({0, 0, 1, 2, 3}); left > 0; --left) {
    Define define{small_family(dice, 30), {}, {}};
    Expressions expressions = Expressions(dice, model, style).binding(define.family);
    expressions.scope.inputs = dice.percent(25);
    expressions.scope.risk = 0;  // since properties read them
    if (dice.percent(45)) {
      const Term term = expressions.integer(dice.between(1, 2));
      define.body = term.expr;
      define.range = term.range;
    } else {
      define.body = expressions.condition(dice.between(0, 2));
    }
    define.reads_inputs = model.reads_inputs(define.body);
    model.defines.push_back(define);
  }
  // Nothing reads this one, so it may lack a value without a fault.
  if (const auto partial =
          style.plain < 100 && dice.percent(15) ? Expressions(dice, model, style).partial() : std::nullopt)
    model.unread = partial->test;
}

// Each member of each signal is declared by some state.
void add_emissions(Dice& dice, Model& model, const Scope& style) {
  const auto emit = [&](int signal, const std::optional<Indices>& member) {
    const int automaton = dice.below(static_cast<int>(model.automata.size()));
    std::vector<State>& states = model.automata[automaton].states;
    State& state = states[dice.below(static_cast<int>(states.size()))];
    Expressions expressions = in_state(dice, model, style, automaton, state);
    expressions.scope.others = false;
    Emission emission{{Op::signal, expressions.fixed_indices(model.signals[signal]), signal}, {}};
    if (member) std::ranges::transform(*member, emission.signal.operands.begin(), number);
    if (dice.percent(states.size() == 1 ? 95 : 55)) emission.condition = expressions.condition(dice.below(2));
    state.emissions.push_back(emission);
  };
  for (int signal = 0; signal < std::ssize(model.signals); ++signal) {
    for (const Indices& member : members_of(model.signals[signal])) emit(signal, member);
    if (dice.percent(35)) emit(signal, std::nullopt);
  }
}

void add_constraints(Dice& dice, Model& model, const Scope& style) {
  Expressions expressions(dice, model, style);
  expressions.scope.inputs = true;
  for (int left = dice.pick({0, 0, 0, 0, 1, 1, 2}); left > 0; --left) {
    const Expr condition = expressions.condition(1);
    const std::optional<Expr> input = dice.percent(60) ? expressions.input_test() : std::nullopt;
    model.assumptions.push_back(condition | (input ? *input : expressions.condition(0)));
  }
  expressions.scope.formula = true;
  expressions.scope.risk /= 2;
  for (int left = dice.pick({0, 0, 0, 0, 1, 1, 2}); left > 0; --left) {
    expressions.scope.inputs = dice.percent(60);
    const std::optional<Expr> input = dice.percent(60) ? expressions.input_test() : std::nullopt;
    model.fairness.push_back(input && dice.percent(60) ? *input : expressions.condition(dice.below(2)));
    if (input && dice.percent(30)) model.fairness.back() = model.fairness.back() & *input;
  }
  if (dice.percent(40)) model.keeps_ears = dice.percent(70);
}

void add_deadlock(Dice& dice, Model& model) {
  Expressions expressions(dice, model, {.plain = 80});
  const Term x = expressions.integer(0);
  const Expr elsewhere{Op::unequal, {x.expr, expressions.fixed(x.range).expr}};
  model.assumptions.push_back(dice.percent(50) ? elsewhere : elsewhere | expressions.condition(0));
}

Model random_model(Dice& dice) {
  Model model;
  const Scope style{.risk = dice.pick({0, 0, 0, 5, 15, 30})};
  for (int left = dice.pick({0, 1, 1, 2}); left > 0; --left) {
    for (int& entry : model.tables.emplace_back(dice.between(1, 5))) entry = dice.between(-3, 5);
  }
  declare_inputs(dice, model);
  for (int left = dice.between(0, 3); left > 0; --left) model.signals.push_back(small_family(dice, 30));
  const bool has_variables = dice.percent(90);
  for (int left = dice.pick({1, 1, 2, 2, 2, 3}); left > 0; --left)
    model.automata.push_back(declare_automaton(dice, model, has_variables));
  add_defines(dice, model, style);
  add_emissions(dice, model, style);
  for (int number = 0; number < std::ssize(model.automata); ++number) {
    for (State& state : model.automata[number].states) {
      Expressions expressions = in_state(dice, model, style, number, state);
      expressions.scope.inputs = true;
      state.arcs = ArcMaker(dice, model.automata[number], expressions).arcs();
    }
  }
  add_constraints(dice, model, style);
  // Such a model may have nothing else that a plain network lacks.
  if (const auto input =
          has_variables ? std::nullopt : Expressions(dice, model, {.inputs = true}).input_test())
    model.fairness.push_back(*input);
  return model;
}

}  // namespace naive::data
