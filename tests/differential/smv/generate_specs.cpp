#include <set>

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
                                  &B::common_ctl, &B::any_ctl, &B::any_ctl, &B::supported_ltl, &B::any_ltl});
    return (this->*form)();
  }

 private:
  using Kind = Spec::Kind;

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
    return {unconstrained && dice_.percent(30) ? Kind::step_ltl : Kind::invariant, formula};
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

  // The forms that the manual promises.
  Spec supported_ltl() {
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

  Spec any_ltl() { return {Kind::ltl, nested({Op::x, Op::f, Op::g, Op::u, Op::v}, 2, false), true}; }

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
