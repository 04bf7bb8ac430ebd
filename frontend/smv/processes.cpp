#include "frontend/smv/processes.hpp"

#include "engine/logic/bitvector.hpp"

namespace lockstep::smv {

void declare_selector(Design& design, Aig& logic) {
  Entity& top = design.entities.front();
  const auto add_input = [&](std::string name, Variable& variable) -> Entity& {
    Entity& entity = design.add(std::move(name), *top.token);
    entity.kind = Entity::Kind::variable;
    entity.variable = &variable;
    variable.entity = &entity;
    variable.role = Item::Kind::input_variable;
    return entity;
  };

  for (Process& process : design.processes)
    process.symbol = design.add_unnamed_symbol(process.instance == &top ? "main" : process.instance->name);
  const std::int64_t first = design.processes.front().symbol;
  const std::int64_t last = design.processes.back().symbol;
  Variable& selector = design.variables.emplace_back();
  selector.type = Type::scalar;
  selector.next = selector.now = {{first, last, bits::fresh(logic, number::width_of(first, last))}};
  design.selector = &add_input(std::string(kSelectorName), selector);

  std::vector<Entity*> running;
  for (Process& process : design.processes) {
    const Literal moves = number::equal(logic, selector.now.number, Number::constant(process.symbol));
    process.running.next = process.running.now = {Number::of(moves)};
    process.moves = moves;
    const std::string& owner = process.instance->name;
    running.push_back(&add_input(owner + (owner.empty() ? "running" : ".running"), process.running));
  }
  if (design.symbol("running")) return;
  for (Entity& entity : design.entities) {
    if (entity.kind == Entity::Kind::instance) entity.members.try_emplace("running", running[entity.process]);
  }
}

}  // namespace lockstep::smv
