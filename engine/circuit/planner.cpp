#include "engine/circuit/planner.hpp"

#include "engine/circuit/analyse.hpp"
#include "engine/circuit/census.hpp"
#include "engine/circuit/restate.hpp"
#include "engine/circuit/slice.hpp"
#include "engine/circuit/traps.hpp"
#include "engine/logic/lower.hpp"

namespace lockstep::circuit {

namespace {

// A slice is made to tell whether a premise that is read everywhere is ever true. The others are asked of it
// only if it happens to have what they need.
bool is_kept(const Premise& premise) { return premise.scope == Premise::Scope::everywhere; }

}  // namespace

// A claim and a machine, as they are transformed together.
struct Planner::Plan {
  Property property;
  bool needs_step = false;
  Literals fairness;  // over latches
  Family* family = nullptr;
  Machine machine;  // once it is a slice
  Lineage lineage;
  Simplifications simplifications;
  std::vector<std::string> notes;

  [[nodiscard]] bool is_invariant() const { return property.kind == Property::Kind::invariant; }

  // Whether the machine has no deadlock, or the claim looks at no state that is one.
  [[nodiscard]] bool ignores_deadlocks() const {
    return machine.total() || (needs_step && std::ranges::none_of(property.premises, is_kept));
  }

  // The `p` of a claim that says no more than that `p` is true in every reachable state, or else null.
  [[nodiscard]] Formula invariant() const {
    return ignores_deadlocks() && fairness.empty() ? invariant_of(property) : nullptr;
  }

  template <class Change>
  void change_formulas(Change change) {
    property.formula = change(property.formula);
    for (Premise& premise : property.premises) {
      if (premise.formula) premise.formula = change(premise.formula);
    }
  }

  template <class Test>
  void drop_premises(Test test) {
    for (Premise& premise : property.premises) {
      if (!is_kept(premise) && premise.formula && test(premise)) premise.formula = nullptr;
    }
  }
};

namespace {

std::string counted_bits(std::size_t count) {
  return std::to_string(count) + (count == 1 ? " bit" : " bits");
}

}  // namespace

Planner::Planner(std::shared_ptr<Design> design, const Halt& halt)
    : design_(std::move(design)),
      logic_(design_->circuit.logic),
      machine_(analyse(design_->circuit, design_->statistics, halt)),
      first_(logic_.add_variable()),
      choosing_(logic_.add_variable()),
      latches_(nodes_of(machine_.now())) {}

// With ears dropped, a slice would lose the steps that change only what it leaves out. Reachability does not
// notice that, but every other property may, and a path with free variables absorbed may take an ear.
Question Planner::question(const Claim& claim, Ears ears, Slicing slicing, const Halt& halt) {
  halt.poll();
  Plan plan = unsliced(claim);
  const bool slice = slicing != Slicing::none && (ears == Ears::keep || plan.is_invariant());
  if (slice) cut_to_cone(plan, halt);
  if (slice && ears == Ears::keep) {
    if (slicing == Slicing::full) {
      absorb_free_variables(plan);
      avoid_traps(plan, halt);
    }
    if (plan.machine.focus.empty()) split_free_variables(plan, halt);
  }

  Question question;
  question.formula = plan.property.formula;
  question.premises = plan.property.premises;
  question.fair_starts_only = true;
  for (const Literal fair : plan.fairness) question.fairness.push_back(formula_of(fair));
  for (const std::string& note : plan.notes) question.note += (question.note.empty() ? "" : "; ") + note;
  question.simplifications = plan.simplifications;
  question.system = slice ? share(std::move(plan.machine), std::move(plan.lineage)) : whole_of(*plan.family);
  return question;
}

Planner::Family& Planner::family_for(const std::vector<Latch>& recorders) {
  Family& family = families_[each(recorders, &Latch::now)];
  if (family.origin) return family;
  Machine machine = machine_;
  for (const Latch& recorder : recorders) {
    machine.latches.push_back(recorder);
    machine.start.push_back(!recorder.now);
  }
  family.origin = std::make_shared<Origin>(std::move(machine));
  return family;
}

std::shared_ptr<const TransitionSystem> Planner::whole_of(Family& family) {
  if (!family.whole) family.whole = share(family.origin->machine, {family.origin, {}, {}, {}});
  return family.whole;
}

// A fairness literal that reads inputs belongs to a step, so a latch records it for the state that follows.
Planner::Plan Planner::unsliced(const Claim& claim) {
  Plan plan{claim.property, claim.needs_step, {}, nullptr, {}, {}, {}, {}};
  if (!plan.property.formula || plan.property.kind == Property::Kind::no_fair_path) {
    plan.property.formula = ctl::constant(true);
  }
  const auto is_latch = [&](Literal variable) { return latches_.contains(variable.node()); };
  std::vector<Latch> recorders;
  for (const Literal fair : plan.is_invariant() ? Literals{} : claim.fairness) {
    Literal seen = fair;
    if (!std::ranges::all_of(support(logic_, {&fair, 1}), is_latch)) {
      const auto [recorder, fresh] = recorders_.try_emplace(fair);
      if (fresh) recorder->second = logic_.add_variable();
      seen = recorder->second;
    }
    if (std::ranges::count(plan.fairness, seen) != 0) continue;
    plan.fairness.push_back(seen);
    if (seen != fair) recorders.push_back({seen, fair});
  }
  plan.family = &family_for(recorders);
  plan.lineage.origin = plan.family->origin;
  return plan;
}

// The atoms of `formula`, with each probe's goal in its place.
Literals Planner::goals_of(const Formula& formula) const {
  Literals goals;
  map_atoms(formula, [&](Literal atom) {
    const auto goal = design_->goals().find(atom);
    goals.push_back(goal == design_->goals().end() ? atom : goal->second);
    return atom;
  });
  return goals;
}

Literals Planner::all_goals(const Property& property) const {
  Literals goals = goals_of(property.formula);
  for (const Premise& premise : property.premises) {
    if (is_kept(premise)) goals = joined(goals, goals_of(premise.formula));
  }
  return goals;
}

void Planner::cut_to_cone(Plan& plan, const Halt& halt) {
  if (!lean_) lean_ = merge_latches(logic_, machine_, merged_.emplace(logic_), halt);
  Rewriter& merged = *merged_;
  const Machine& origin = plan.lineage.origin->machine;
  if (!plan.family->influence) {
    Machine machine = *lean_;
    machine.start = origin.start;
    for (const Latch& recorder : std::span(origin.latches).subspan(machine_.latches.size()))
      machine.latches.push_back({recorder.now, merged(recorder.next)});
    plan.family->influence.emplace(logic_, std::move(machine), halt);
  }
  plan.fairness = merged(plan.fairness);
  plan.change_formulas([&](const Formula& formula) {
    return map_atoms(formula, [&](Literal atom) {
      const auto goal = design_->goals().find(atom);
      return goal == design_->goals().end() ? merged(atom) : design_->probe(merged(goal->second));
    });
  });
  plan.machine = plan.family->influence->cone(joined(plan.fairness, all_goals(plan.property)));
  plan.drop_premises([&](const Premise& premise) {
    return Ties(logic_, goals_of(premise.formula), plan.machine.now()).parts() != 0;
  });

  const std::size_t left_out = origin.latches.size() - plan.machine.latches.size();
  if (left_out == 0) return;
  const std::size_t redundant = machine_.latches.size() - lean_->latches.size();
  plan.simplifications.latches_merged = redundant != 0;
  plan.simplifications.cone_cut = left_out > redundant;
  plan.notes.push_back("left out " + std::to_string(left_out) + " of " +
                       counted_bits(machine_.latches.size()) + " of state, which cannot affect the verdict");
}

// Those that have no latch among `pinned`.
std::vector<FreeVariable> Planner::free_variables_of(Plan& plan, const NodeSet& pinned) {
  FreeVariables found = free_variables(logic_, plan.machine, all_goals(plan.property));
  for (std::vector<FreeVariable>* variables : {&found.usable, &found.unlisted}) {
    std::erase_if(*variables, [&](const FreeVariable& variable) {
      return std::ranges::any_of(variable.latches,
                                 [&](const Latch& latch) { return pinned.contains(latch.now.node()); });
    });
    plan.simplifications.several_constraint_groups |=
        std::ranges::any_of(*variables, &FreeVariable::several_rules);
  }
  return std::move(found.usable);
}

// A state whose absorbed variables have some values that deadlock, and some that do not, would hide that
// deadlock.
void Planner::absorb_free_variables(Plan& plan) {
  if (!plan.ignores_deadlocks()) return;
  const Formula invariant = plan.invariant();
  if (!invariant && !speaks_of_all_paths(plan.property.formula)) return;

  // An invariant and a premise ask whether some state has a property, which a probe can tell. Others must not
  // read an absorbed variable at all.
  const Literals pinned = invariant ? Literals{} : joined(goals_of(plan.property.formula), plan.fairness);
  const std::vector<FreeVariable> variables = free_variables_of(plan, nodes_of(support(logic_, pinned)));
  if (variables.empty()) return;

  const FreeVariable variable = together(variables);
  plan.lineage.freed = each(variable.latches, &Latch::now);
  plan.lineage.absorbed = absorb(logic_, plan.machine, variable, first_);
  plan.machine = plan.lineage.absorbed->machine;
  plan.simplifications.free_variables_absorbed = true;
  plan.notes.push_back("treated " + counted_bits(variable.latches.size()) + " of free variables as inputs");

  const auto somewhere = [&](const Formula& formula) {
    const Literal goal = design_->goal_of(lower(formula, logic_));
    const bool of_state = Ties(logic_, {&goal, 1}, plan.machine.now()).parts() == 0;
    return of_state ? formula : formula_of(design_->probe(goal));
  };
  plan.drop_premises([](const Premise& premise) {
    return !premise.formula->propositional || premise.scope == Premise::Scope::initial;
  });
  for (Premise& premise : plan.property.premises) {
    if (premise.formula) premise.formula = somewhere(premise.formula);
  }
  if (!invariant) return;
  const Formula safe = ctl::negation(somewhere(ctl::negation(invariant)));
  plan.property.formula = plan.is_invariant() ? safe : ctl::ag(safe);
}

// Nothing else may be lost behind a trap: no fault, no premise, and no deadlock that would be reported.
void Planner::avoid_traps(Plan& plan, const Halt& halt) {
  const Formula invariant = plan.invariant();
  if (!invariant || !plan.machine.faults.empty()) return;
  Literal goal = !lower(invariant, logic_);
  for (const Premise& premise : plan.property.premises) {
    if (is_kept(premise)) goal = logic_.either(goal, lower(premise.formula, logic_));
  }
  plan.machine.focus = trap_avoidance(logic_, plan.machine, design_->goal_of(goal), halt);
  if (plan.machine.focus.empty()) return;
  plan.drop_premises([](const Premise&) { return true; });
  plan.simplifications.traps_avoided = true;
  plan.notes.emplace_back("left out steps after which the property cannot fail");
}

void Planner::split_free_variables(Plan& plan, const Halt& halt) {
  const FreeVariable variable = together(free_variables_of(plan, {}));
  if (count_values(logic_, variable, kLeastSplitValues, halt) < kLeastSplitValues) return;

  plan.machine = split_steps(logic_, plan.machine, variable, choosing_);
  plan.lineage.choosing = choosing_;
  plan.simplifications.steps_split = true;
  plan.notes.push_back("chose " + counted_bits(variable.latches.size()) + " of free variables in half steps");
  const Formula half = formula_of(choosing_);
  Formula& formula = plan.property.formula;
  formula = plan.is_invariant() ? ctl::any_of({half, formula}) : over_split_steps(formula, choosing_);
  for (Premise& premise : plan.property.premises) {
    if (premise.formula)
      premise.formula = ctl::all_of({ctl::negation(half), over_split_steps(premise.formula, choosing_)});
  }
  for (Literal& fair : plan.fairness) fair = logic_.both(!choosing_, fair);
}

// Gates are hashed, so machines that came about in the same way have the same literals.
std::shared_ptr<const TransitionSystem> Planner::share(Machine machine, Lineage lineage) {
  Literals key;
  for (const Literals& part : {machine.now(), machine.next(), machine.step(), machine.focus, lineage.freed}) {
    key.push_back(Literal{static_cast<std::uint32_t>(part.size())});
    key.insert(key.end(), part.begin(), part.end());
  }
  std::shared_ptr<const TransitionSystem>& system = systems_[{lineage.origin.get(), key}];
  if (!system) system = std::make_shared<MachineSystem>(design_, std::move(machine), std::move(lineage));
  return system;
}

}  // namespace lockstep::circuit
