#include "engine/model/gate_system.hpp"

#include <set>

#include "engine/logic/lower.hpp"
#include "engine/logic/quantify.hpp"

namespace lockstep {

void GateSystem::add_latch(Literal now, Literal next, std::uint32_t place) {
  words.back().latches.push_back(static_cast<std::uint32_t>(latches.size()));
  latches.push_back({now, next, place, static_cast<std::uint32_t>(words.size() - 1)});
}

Literal GateSystem::add_flag(const char* name, const std::function<Literal(Literal now)>& next) {
  const Literal flag = logic.add_variable();
  start.push_back(!flag);
  const Literal value = next(flag);
  words.push_back({name, {}});
  add_latch(flag, value, 0);
  ++flags;
  return flag;
}

Literals GateSystem::now() const {
  Literals all;
  for (const Latch& latch : latches) all.push_back(latch.now);
  return all;
}

Literals GateSystem::next() const {
  Literals all;
  for (const Latch& latch : latches) all.push_back(latch.next);
  return all;
}

Literal GateSystem::lower(const Formula& formula) {
  return lockstep::lower(formula, logic, [&](Atom atom) { return atoms.at(atom); });
}

Literal GateSystem::changes() {
  Literal any = kFalse;
  for (const Latch& latch : std::span(latches).first(latches.size() - flags))
    any = logic.either(any, logic.differ(latch.now, latch.next));
  return any;
}

std::optional<Literal> GateSystem::without_ears(const Halt& halt) {
  if (hides_motion) return kTrue;
  const std::optional<Literal> can_leave = quantify_others(logic, may_leave, nodes_of(now()), halt);
  if (!can_leave) return std::nullopt;
  return logic.either(changes(), !*can_leave);
}

std::vector<Atom> atoms_of(std::span<const Formula> formulas) {
  std::set<Atom> atoms;
  std::set<const FormulaNode*> seen;
  for (std::vector<Formula> open(formulas.begin(), formulas.end()); !open.empty();) {
    const Formula f = std::move(open.back());
    open.pop_back();
    if (!f || !seen.insert(f.get()).second) continue;
    if (f->op == Op::atom) atoms.insert(f->atom);
    atoms.insert(f->watched.begin(), f->watched.end());
    open.insert(open.end(), f->operands.begin(), f->operands.end());
  }
  return {atoms.begin(), atoms.end()};
}

}  // namespace lockstep
