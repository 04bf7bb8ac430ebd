#include <numeric>

#include "tests/differential/smv/expressions.hpp"
#include "tests/differential/smv/generate.hpp"

namespace naive::smv {
namespace {

using Reach = Expressions::Reach;
using Role = Variable::Role;

Variable range(int low, int high, Role role = Role::state) {
  std::vector<int> values(high - low + 1);
  std::iota(values.begin(), values.end(), low);
  return {role, kInteger, values};
}

Variable flag() { return {Role::state, kBoolean, {0, 1}}; }

// A part reads only what was declared before it, so no assignment is circular.
class ModuleBuilder {
 public:
  explicit ModuleBuilder(Dice& dice) : dice_(dice) {}

  Module build(Fanout fanout) {
    if (fanout == Fanout::past_the_lister) add_fan(257, false, true);
    if (fanout == Fanout::past_the_buffer) {
      const int kind = dice_.below(4);
      add_fan(dice_.between(33, 60), kind < 2, kind == 2);
    }
    const int parts = fanout == Fanout::small ? dice_.between(2, 6) : dice_.between(0, 2);
    for (int i = 0; i < parts; ++i) add_part();
    if (dice_.percent(15)) module_.init.push_back(over(Reach::state, 2).condition(1));
    if (dice_.percent(12)) module_.invar.push_back(likely(Reach::state));
    if (dice_.percent(15))
      module_.trans.push_back(likely(dice_.pick({Reach::state, Reach::inputs, Reach::step})));
    for (int left = dice_.pick({0, 0, 0, 0, 1, 1, 2}); left > 0; --left)
      module_.fairness.push_back(over(dice_.pick({Reach::state, Reach::inputs}), 2).condition(1));
    return std::move(module_);
  }

 private:
  void add_part() {
    using B = ModuleBuilder;
    const auto part =
        dice_.pick({&B::add_input, &B::add_input, &B::add_assigned, &B::add_assigned, &B::add_assigned,
                    &B::add_assigned, &B::add_counter, &B::add_counter, &B::add_free, &B::add_free,
                    &B::add_sum_of_inputs, &B::add_narrowed_input, &B::add_frozen, &B::add_redundant,
                    &B::add_trap, &B::add_related, &B::add_interleaving, &B::add_define, &B::add_arbiter});
    (this->*part)();
  }

  void add_input() {
    const int input = declare(any_type(Role::input));
    if (dice_.percent(30))
      module_.trans.push_back(over(Reach::state, dice_.below(2)).with(input).condition(1));
  }

  void add_assigned() {
    Expressions earlier = over(dice_.percent(15) ? Reach::step : Reach::inputs, 2);
    const int variable = declare_started(any_type());
    if (dice_.percent(70)) earlier.with(variable);
    at(variable).next = earlier.choice_for(at(variable));
  }

  // Forced runs. If it turns back early, it has values that are out of reach, and from which it would
  // overflow.
  void add_counter() {
    const Expr enabled = dice_.percent(50) ? truth(true) : over(Reach::inputs, 1).condition(0);
    const int top = dice_.between(2, 12);
    const int counter = declare(range(0, top + dice_.pick({0, 0, 2})));
    const Expr count = module_.read(counter);
    const Expr at_top = make(Op::equal, {count, number(top)});
    const Expr stepped =
        if_else(at_top, number(dice_.pick({0, 0, 1, top})), make(Op::plus, {count, number(1)}));
    at(counter).init = number(0);
    at(counter).next = if_else(enabled, stepped, count);
  }

  void add_free() {
    const int variable = dice_.percent(50) ? declare(any_type()) : declare_started(any_type());
    Expressions none = over(Reach::state, 0);
    if (dice_.percent(25)) {
      at(variable).next = make(
          Op::set, {none.value_of(at(variable)), none.value_of(at(variable)), none.value_of(at(variable))});
    } else if (dice_.percent(15)) {
      module_.trans.push_back(none.with(variable, true).condition(1));
    }
  }

  // A free variable whose inputs are each constrained on their own, by their types or by a TRANS.
  void add_sum_of_inputs() {
    std::vector<Expr> terms;
    int most = 0;
    for (int left = dice_.pick({2, 2, 3}); left > 0; --left) {
      const int high = dice_.pick({1, 2, 2, 4});
      terms.push_back(module_.read(declare(range(0, high, Role::input))));
      if (dice_.percent(25))
        module_.trans.push_back(make(Op::unequal, {terms.back(), number(dice_.below(high + 1))}));
      most += high;
    }
    const int sum = declare_started(range(0, most + dice_.between(0, 3)));
    at(sum).next = joined(dice_.pick({Op::plus, Op::plus, Op::most}), terms);
  }

  // Only a constraint keeps the assignment in range.
  void add_narrowed_input() {
    const int high = dice_.between(1, 4);
    const Expr input = module_.read(declare(range(0, high + dice_.between(1, 2), Role::input)));
    module_.trans.push_back(make(Op::at_most, {input, number(high)}));
    at(declare_started(range(0, high))).next = input;
  }

  void add_frozen() {
    dice_.percent(70) ? declare(any_type(Role::frozen)) : declare_started(any_type(Role::frozen));
  }

  // A twin, a constant, or a function of other variables. A twin of a variable with a choice only looks like
  // one.
  void add_redundant() {
    if (module_.size() != 0 && dice_.percent(50)) {
      const Variable original = one_of(dice_, module_.variables);
      if (original.next) return void(declare(original));
    }
    Expressions earlier = over(Reach::state, 2);
    const int variable = declare(any_type());
    if (dice_.percent(60)) {
      at(variable).always =
          dice_.percent(80) ? earlier.function_for(at(variable)) : earlier.choice_for(at(variable));
    } else {
      at(variable).init = earlier.value_of(at(variable));
      at(variable).next = if_else(earlier.condition(0), module_.read(variable), *at(variable).init);
    }
  }

  // A flag that is kept for ever once it has changed.
  void add_trap() {
    const Expr condition = over(Reach::inputs, 2).condition(1);
    const bool first = dice_.percent(50);
    const int trap = declare(flag());
    at(trap).init = truth(first);
    at(trap).next = make(first ? Op::both : Op::either, {module_.read(trap), condition});
  }

  // A variable that is given by constraints: an equation, or any relation, which may leave no successor.
  void add_related() {
    Expressions earlier = over(Reach::inputs, 2);
    Expressions state = over(Reach::state, 2);
    const int variable = declare(any_type());
    const Expr now = module_.read(variable);
    if (dice_.percent(20))
      return module_.invar.push_back(make(Op::equal, {now, state.function_for(at(variable))}));
    if (dice_.percent(70)) module_.init.push_back(make(Op::equal, {now, state.value_of(at(variable))}));
    earlier.with(variable);
    if (dice_.percent(50))
      return module_.trans.push_back(earlier.with(variable, true).with(variable, true).condition(2));
    const Expr value = dice_.percent(70) ? earlier.function_for(at(variable)) : earlier.term(now.sort, 1);
    module_.trans.push_back(make(Op::equal, {make(Op::next, {now}), value}));
  }

  // A choice between equations: each alternative moves one variable, and keeps the others. They have enough
  // bits for the choice to be solved.
  void add_interleaving() {
    Expressions scope = over(Reach::inputs, 1);
    std::vector<int> members;
    for (int i = 0; i < 3; ++i) {
      members.push_back(declare(range(0, dice_.pick({4, 4, 7}))));
      at(members.back()).init = number(0);
      scope.with(members.back());
    }
    std::vector<Expr> alternatives;
    for (int left = dice_.between(2, 4); left > 0; --left) {
      std::vector<Expr> parts{dice_.percent(40) ? truth(true) : scope.condition(0)};
      const int moving = one_of(dice_, members);
      for (const int member : members) {
        const Expr now = module_.read(member);
        parts.push_back(make(
            Op::equal, {make(Op::next, {now}), member == moving ? scope.function_for(at(member)) : now}));
      }
      alternatives.push_back(joined(Op::both, parts));
    }
    module_.trans.push_back(joined(Op::either, alternatives));
  }

  // The first of many requests is granted. There are few successors for so many inputs, so they are searched
  // for.
  void add_arbiter() {
    Expressions earlier = over(Reach::state, 1);
    const int grant = declare_started(range(0, dice_.between(2, 5)));
    earlier.with(grant);
    std::vector<Expr> branches;
    for (int left = dice_.pick({6, 12, 14, 24}); left > 0; --left) {
      const Expr request = module_.read(declare({Role::input, kBoolean, {0, 1}}));
      branches.push_back(dice_.percent(20) ? make(Op::both, {earlier.condition(0), request}) : request);
      branches.push_back(earlier.value_of(at(grant)));
    }
    branches.push_back(truth(true));
    branches.push_back(dice_.percent(70) ? module_.read(grant) : number(0));
    at(grant).next = make(Op::cases, branches);
  }

  void add_define() {
    const Sort sort = dice_.pick({kBoolean, kInteger});
    module_.defines.push_back(over(Reach::state, 2).term(sort, 2));
  }

  // Two variables of about `size` values each are loaded once, and then go their own way. Loaded in turn,
  // they fill a buffer with the successors of many states. Loaded at once, they may be tied to each other, so
  // that the list cannot be kept as a product of two short ones.
  void add_fan(int size, bool in_turn, bool tied) {
    const int wait = dice_.between(0, 2);
    const int phase = declare(range(0, wait + 2));
    const Expr time = module_.read(phase);
    at(phase).init = number(0);
    at(phase).next = make(Op::least, {make(Op::plus, {time, number(1)}), number(wait + 2)});
    for (const int turn : {wait, in_turn ? wait + 1 : wait}) {
      const int high = size - 1 + dice_.below(3);
      const int variable = declare(range(0, high));
      const Expr now = module_.read(variable);
      const Expr later =
          dice_.percent(50) ? now : over(Reach::state, 0).with(variable).function_for(at(variable));
      const Expr loaded = make(Op::greater, {time, number(wait + 1)});
      const Expr any = make(Op::range, {number(0), number(high)});
      at(variable).init = number(0);
      at(variable).next = if_else(make(Op::equal, {time, number(turn)}), any, if_else(loaded, later, now));
    }
    if (!tied) return;
    const Expr sum = make(Op::next, {make(Op::plus, {module_.read(phase + 1), module_.read(phase + 2)})});
    const Expr loading = make(Op::equal, {time, number(wait)});
    module_.trans.push_back(
        make(Op::implies, {loading, make(Op::unequal, {sum, number(dice_.below(size))})}));
  }

  Variable any_type(Role role = Role::state) {
    const int low = dice_.pick({0, 0, 0, 1, -2});
    Variable variable = range(low, low + dice_.pick({1, 2, 2, 3, 4, 5, 6}));
    const int kind = dice_.below(10);
    if (kind < 3) {
      variable = flag();
    } else if (kind < 5) {
      variable = range(0, dice_.between(1, 4));
      variable.sort = dice_.pick({kSymbol, kSymbol, kInteger});
      for (int& value : variable.values) value += variable.sort == kInteger ? value * value : low & 1;
    } else if (kind < 6) {
      const Sort sort{Sort::Kind::word, dice_.between(2, 3), dice_.percent(40)};
      const int least = sort.is_signed ? -(1 << (sort.width - 1)) : 0;
      variable = range(least, least + (1 << sort.width) - 1);
      variable.sort = sort;
    }
    variable.role = role;
    return variable;
  }

  int declare(const Variable& variable) {
    module_.variables.push_back(variable);
    return module_.size() - 1;
  }

  int declare_started(Variable variable) {
    Expressions earlier = over(Reach::state, 1);
    variable.init = dice_.percent(80) ? earlier.value_of(variable) : earlier.choice_for(variable);
    return declare(variable);
  }

  // A constraint that is seldom so strict that nothing is left of the model.
  Expr likely(Reach reach) {
    Expressions scope = over(reach, 3);
    return make(Op::either, {scope.condition(1), scope.condition(0)});
  }

  Expressions over(Reach reach, int count) { return {dice_, module_, reach, count}; }
  Variable& at(int variable) { return module_.variables[variable]; }

  Dice& dice_;
  Module module_;
};

}  // namespace

Module random_module(Dice& dice, Fanout fanout) { return ModuleBuilder(dice).build(fanout); }

void add_deadlocks(Dice& dice, Module& module) {
  Expressions scope(dice, module, Reach::state, 3);
  module.trans.push_back(make(Op::either, {scope.condition(0), scope.condition(0)}));
}

}  // namespace naive::smv
