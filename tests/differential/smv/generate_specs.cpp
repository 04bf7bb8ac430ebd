#include <set>

#include "tests/differential/smv/checker.hpp"
#include "tests/differential/smv/expressions.hpp"
#include "tests/differential/smv/generate.hpp"

namespace naive::smv {
namespace {

class SpecBuilder {
 public:
  SpecBuilder(Dice& dice, const Module& module, const StateSpace& space)
      : dice_(dice), module_(module), space_(space) {
    for (int i = 0; i < module.size(); ++i) {
      if (!module.is_input(i)) state_variables_.push_back(i);
    }
  }

  Spec build() {
    using B = SpecBuilder;
    scope_.emplace(dice_, module_, Expressions::Reach::state, dice_.between(1, 3));
    const auto form = dice_.pick({&B::safety, &B::safety, &B::safety, &B::step_invariant, &B::common_ctl,
                                  &B::common_ctl, &B::any_ctl, &B::any_ctl, &B::common_ltl, &B::any_ltl});
    return (this->*form)();
  }

  Spec full_ltl() {
    scope_.emplace(dice_, module_, Expressions::Reach::state, dice_.between(1, 3));
    const bool of_steps = dice_.percent(45);
    std::vector<Expr> atoms;
    for (int left = dice_.between(2, 3); left > 0; --left)
      atoms.push_back(of_steps && dice_.percent(60) ? step_atom() : atom());
    const paths::Vocabulary vocabulary{static_cast<int>(atoms.size()), dice_.percent(55), false};
    return {Kind::ltl, from_linear(paths::random_formula(dice_, vocabulary), atoms)};
  }

  Spec compute() {
    scope_.emplace(dice_, module_, Expressions::Reach::state, dice_.between(1, 3));
    const auto end = [&] {
      if (dice_.percent(20))
        return nested({Op::ex, Op::ax, Op::ef, Op::af, Op::eg, Op::ag, Op::eu}, 1, false);
      return dice_.percent(50) ? point() : atom();
    };
    return {dice_.pick({Kind::min, Kind::max}), end(), end()};
  }

 private:
  using Kind = Spec::Kind;

  Expr step_atom() {
    if (module_.selector && dice_.percent(40))
      return module_.running(one_of(dice_, module_.variables[*module_.selector].values));
    return Expressions(dice_, module_, Expressions::Reach::step, 2).condition(dice_.below(2));
  }

  Spec safety() {
    Expr safe = dice_.percent(50) ? make(Op::negation, {point()}) : envelope();
    if (dice_.percent(40)) safe = make(Op::either, {flag_or_atom(), safe});
    if (dice_.percent(60)) return {Kind::invariant, safe};
    return dice_.percent(75) ? Spec{Kind::ctl, make(Op::ag, {safe})} : Spec{Kind::ltl, make(Op::g, {safe})};
  }

  Spec step_invariant() {
    Expressions step(dice_, module_, Expressions::Reach::step, dice_.between(1, 3));
    const Expr formula = make(Op::either, {step.condition(1), step.condition(1)});
    const bool unconstrained = module_.trans.empty() && module_.invar.empty() && module_.fairness.empty();
    if (unconstrained && dice_.percent(30)) return {Kind::ltl, make(Op::g, {formula})};
    return {Kind::invariant, formula};
  }

  Spec common_ctl() {
    const Op inner = dice_.pick({Op::ef, Op::ef, Op::af, Op::af, Op::ax, Op::ex, Op::ag, Op::eg});
    Expr formula = make(inner, {atom()});
    if (dice_.percent(50)) formula = make(Op::implies, {atom(), formula});
    return {Kind::ctl, dice_.percent(70) ? make(Op::ag, {formula}) : formula};
  }

  Spec any_ctl() {
    return {Kind::ctl, nested({Op::ex, Op::ax, Op::ef, Op::af, Op::eg, Op::ag, Op::eu, Op::au}, 3, true)};
  }

  // Forms that CTL can express.
  Spec common_ltl() {
    const Expr p = atom();
    const Expr q = atom();
    const Expr r = atom();
    const auto response = [&](const Expr& answer) { return make(Op::g, {make(Op::implies, {p, answer})}); };
    const std::vector<Expr> forms{
        make(Op::f, {p}),
        make(Op::g, {make(Op::f, {p})}),
        make(Op::u, {p, q}),
        make(Op::v, {p, q}),
        response(make(Op::f, {q})),
        response(make(Op::x, {q})),
        response(make(Op::u, {q, r})),
        response(make(Op::g, {q})),
        make(Op::implies, {make(Op::g, {p}), make(Op::g, {q})}),
        make(Op::implies, {make(Op::f, {p}), make(Op::u, {q, r})}),
        make(Op::negation, {make(Op::f, {make(Op::both, {p, make(Op::x, {q})})})}),
        bounded(make(Op::g, {p})),
        bounded(make(Op::f, {p})),
    };
    return {Kind::ltl, one_of(dice_, forms)};
  }

  Spec any_ltl() { return {Kind::ltl, nested({Op::x, Op::f, Op::g, Op::u, Op::v}, 2, false)}; }

  Expr nested(std::initializer_list<Op> temporal, int depth, bool with_bounds) {
    if (depth == 0) return atom();
    const auto operand = [&] {
      return dice_.percent(35) ? atom() : nested(temporal, depth - 1, with_bounds);
    };
    const Op op = dice_.percent(70)
                      ? dice_.pick(temporal)
                      : dice_.pick({Op::negation, Op::both, Op::either, Op::implies, Op::iff, Op::differ});
    const bool binary = (op > Op::negation && op <= Op::iff) || op == Op::eu || op == Op::au || op >= Op::u;
    const Expr formula = binary ? make(op, {operand(), operand()}) : make(op, {operand()});
    return with_bounds && op >= Op::ef && dice_.percent(20) ? bounded(formula) : formula;
  }

  Expr bounded(Expr formula) {
    const int low = dice_.between(0, 2);
    formula.bounds = {low, dice_.between(low, 3)};
    return formula;
  }

  Expr atom() { return dice_.percent(20) ? point() : scope_->condition(dice_.below(2)); }

  // A flag may be a trap, behind which the property then cannot fail.
  Expr flag_or_atom() {
    std::vector<Expr> flags;
    for (const int variable : state_variables_) {
      const std::optional<Expr>& first = module_.variables[variable].init;
      if (first && first->op == Op::constant && first->sort == kBoolean)
        flags.push_back(make(Op::unequal, {module_.read(variable), *first}));
    }
    return flags.empty() ? atom() : one_of(dice_, flags);
  }

  // Some variables have the values that they have in one reachable state, or nearly so.
  Expr point() {
    if (space_.states.empty() || state_variables_.empty()) return scope_->condition(1);
    const Valuation& state = one_of(dice_, space_.states);
    std::vector<Expr> parts;
    for (int left = dice_.between(1, 5); left > 0; --left) {
      const int variable = one_of(dice_, state_variables_);
      const Variable& type = module_.variables[variable];
      const Expr value = dice_.percent(85) ? constant(type.sort, state[variable]) : scope_->value_of(type);
      parts.push_back(make(Op::equal, {module_.read(variable), value}));
    }
    return joined(Op::both, parts);
  }

  // A variable has one of the values that it has in the reachable states, or in those that meet a condition.
  Expr envelope() {
    if (state_variables_.empty()) return atom();
    const int variable = one_of(dice_, state_variables_);
    const Expr condition = dice_.percent(50) ? truth(true) : atom();
    Interpreter interpreter(module_);
    std::set<int> seen;
    for (const Valuation& state : space_.states) {
      if (interpreter.value_in(state, condition) != 0) seen.insert(state[variable]);
    }
    if (seen.empty()) return make(Op::negation, {condition});
    const Expr read = module_.read(variable);
    const Expr within = make(Op::in, {read, set_of(read.sort, {seen.begin(), seen.end()})});
    return condition.op == Op::constant ? within : make(Op::implies, {condition, within});
  }

  Dice& dice_;
  const Module& module_;
  const StateSpace& space_;
  std::vector<int> state_variables_;
  std::optional<Expressions> scope_;  // of the property in hand
};

}  // namespace

void add_specs(Dice& dice, Module& module, const StateSpace& space, int count) {
  SpecBuilder builder(dice, module, space);
  for (int i = 0; i < count; ++i) module.specs.push_back(builder.build());
}

// Most random formulas fail, so for some a few more are drawn in search of one that holds.
void add_ltl(Dice& dice, Module& module, const StateSpace& space, int count) {
  SpecBuilder builder(dice, module, space);
  const Checker checker(module, space, Ears::keep);
  for (int i = 0; i < count; ++i) {
    Spec spec = builder.full_ltl();
    for (int left = dice.pick({0, 2}); left > 0 && !checker.holds(spec); --left) spec = builder.full_ltl();
    module.specs.push_back(spec);
  }
}

// Likewise most values are 0 or no number.
void add_computes(Dice& dice, Module& module, const StateSpace& space, int count) {
  SpecBuilder builder(dice, module, space);
  const Checker checker(module, space, dice.pick({Ears::keep, Ears::drop}));
  const std::set<std::string> common{"0", "infinity", "undefined"};
  for (int i = 0; i < count; ++i) {
    Spec spec = builder.compute();
    for (int left = dice.pick({0, 12}); left > 0 && common.contains(checker.value(spec)); --left)
      spec = builder.compute();
    module.specs.push_back(spec);
  }
}

void add_starvation(Module& module) {
  for (const auto& [request, response] : module.compassion) {
    if (reads_step(module, request) || reads_step(module, response)) continue;
    const Expr starves = make(Op::eg, {make(Op::both, {request, make(Op::negation, {response})})});
    module.specs.push_back({Spec::Kind::ctl, make(Op::ef, {starves})});
    module.specs.push_back({Spec::Kind::min, truth(true), starves});
    return;
  }
}

void add_samples(Dice& dice, Module& module, const StateSpace& space, int count) {
  for (int i = 0; i < count && !space.states.empty(); ++i) {
    const Valuation& state = one_of(dice, space.states);
    std::vector<Expr> parts{truth(true)};
    for (int variable = 0; variable < module.size(); ++variable) {
      const Expr read = module.read(variable);
      if (!module.is_input(variable))
        parts.push_back(make(Op::equal, {read, constant(read.sort, state[variable])}));
    }
    module.specs.push_back({Spec::Kind::invariant, make(Op::negation, {joined(Op::both, parts)})});
  }
}

}  // namespace naive::smv
