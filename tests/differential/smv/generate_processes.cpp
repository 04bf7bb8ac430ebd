#include <utility>

#include "tests/differential/smv/expressions.hpp"
#include "tests/differential/smv/generate.hpp"

namespace naive::smv {
namespace {

int some_instance(Dice& dice, const Module& module) {
  return dice.below(static_cast<int>(module.instances.size()));
}

Expr someone_runs(Dice& dice, const Module& module) {
  return module.running(module.process_of(some_instance(dice, module)));
}

void add_instances(Dice& dice, Module& module) {
  Variable selector{Variable::Role::input, kInteger, {0}};
  for (int instance = 1, last = dice.between(1, 4); instance <= last; ++instance) {
    module.instances.push_back(
        {dice.percent(60) ? 0 : dice.below(instance), instance == 1 || dice.percent(55)});
    if (module.instances.back().is_process) selector.values.push_back(instance);
  }
  module.selector = module.size();
  module.variables.push_back(selector);
}

// It reads no next value, so that no assignment is circular.
void add_assigner(Dice& dice, Module& module, int variable) {
  const int instance = some_instance(dice, module);
  Variable& assigned = module.variables[variable];
  for (const Placed& other : assigned.nexts) {
    if (module.process_of(other.instance) == module.process_of(instance)) return;
  }
  Expressions scope(dice, module, Expressions::Reach::inputs, 1);
  assigned.nexts.push_back({instance, scope.with(variable).choice_for(assigned)});
}

}  // namespace

void add_processes(Dice& dice, Module& module) {
  add_instances(dice, module);
  for (int i = 0; i < *module.selector; ++i) {
    Variable& variable = module.variables[i];
    if (dice.percent(50)) variable.instance = some_instance(dice, module);
    if (!variable.next) continue;
    const int assigner = dice.percent(60) ? variable.instance : some_instance(dice, module);
    variable.nexts.push_back({assigner, *std::exchange(variable.next, std::nullopt)});
    // An integer may be a counter, which another process could put where it overflows.
    if (variable.sort != kInteger && dice.percent(50)) add_assigner(dice, module, i);
  }
  if (dice.percent(60)) {
    module.variables.push_back({Variable::Role::state, kInteger, {0, 1, 2}, number(0)});
    for (int left = 3; left > 0; --left) add_assigner(dice, module, module.size() - 1);
  }
  if (dice.percent(25)) {
    Expressions scope(dice, module, dice.pick({Expressions::Reach::state, Expressions::Reach::step}), 2);
    module.trans.push_back(make(Op::implies, {someone_runs(dice, module), scope.condition(1)}));
  }
  const int chance = dice.pick({0, 50, 100});
  for (const int process : module.variables[*module.selector].values) {
    if (process != 0 && dice.percent(chance)) module.fairness.push_back(module.running(process));
  }
}

// A request whose response is never given cuts cycles out of a component, which justice cannot do.
void add_compassion(Dice& dice, Module& module) {
  const auto condition = [&] {
    if (module.selector && dice.percent(25)) return someone_runs(dice, module);
    const auto reach = dice.percent(65) ? Expressions::Reach::state : Expressions::Reach::inputs;
    return Expressions(dice, module, reach, 2).condition(dice.below(2));
  };
  for (int left = dice.pick({1, 1, 2, 3}); left > 0; --left) {
    const Expr request = condition();
    const Expr response = dice.percent(40) ? make(Op::both, {request, condition()}) : condition();
    module.compassion.push_back({request, dice.percent(15) ? truth(false) : response});
  }
}

}  // namespace naive::smv
