#include "engine/circuit/slicer.hpp"

#include <set>

#include "engine/circuit/count.hpp"
#include "engine/circuit/simplify/restate.hpp"
#include "engine/circuit/simplify/slice.hpp"
#include "engine/circuit/simplify/totality.hpp"
#include "engine/circuit/simplify/traps.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/ltl.hpp"
#include "engine/logic/rewriter.hpp"

namespace lockstep::circuit {

namespace {

// A slice is made to tell whether a premise that is read everywhere is ever true. The others are asked of it
// only if it happens to have what they need.
bool is_kept(const Premise& premise) { return premise.scope == Premise::Scope::everywhere; }

// State variables tell bisimilar states apart, and a move is about latches that need not be in the cone.
bool tells_states_apart(const Property& property) {
  return ctl::contains(property.formula, {Op::move, Op::exists, Op::future, Op::past, Op::at, Op::is});
}

}  // namespace

// A specification and a machine, as they are transformed together.
struct Slicer::Slice {
  Property property;
  bool needs_step = false;
  FairnessConstraints<Literal> fairness;  // over latches
  Family* family = nullptr;
  Machine machine;  // once it is a slice
  Lineage lineage;
  Simplifications simplifications;
  std::vector<std::string> notes;

  [[nodiscard]] bool is_invariant() const { return property.kind == Property::Kind::invariant; }

  // Whether the machine has no deadlock, or the specification looks at no state that is one.
  [[nodiscard]] bool ignores_deadlocks() const {
    return machine.total() || (needs_step && std::ranges::none_of(property.premises, is_kept));
  }

  // The `p` of a specification that says no more than that `p` is true in every reachable state, or else
  // null.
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

Slicer::Slicer(std::shared_ptr<SharedCircuit> shared, const Halt& halt)
    : shared_(std::move(shared)),
      logic_(shared_->circuit.logic),
      machine_(analyse(shared_->circuit, shared_->statistics, halt)),
      first_(logic_.add_variable()),
      choosing_(logic_.add_variable()),
      latches_(nodes_of(machine_.now())) {}

// With ears dropped, a slice would lose the steps that change only what it leaves out. Reachability does not
// notice that, but every other property may, and a path with free variables absorbed may take an ear. Leaps
// are worth more than the passes that would stand in their way.
Question Slicer::question(const Specification& spec, Ears ears, Slicing slicing, const Halt& halt) {
  halt.poll();
  Slice slice = unsliced(spec);
  const bool only_reachability =
      slice.is_invariant() || (machine_.total() && slice.fairness.empty() && invariant_of(slice.property) &&
                               std::ranges::all_of(slice.property.premises, is_kept));
  const bool may_slice = slicing != Slicing::none && (ears == Ears::keep || only_reachability) &&
                         !tells_states_apart(slice.property);
  if (may_slice) cut_to_cone(slice, slicing == Slicing::merged, halt);
  const bool has_counters = !shared_->circuit.arithmetic.variables.empty();
  if (may_slice && ears == Ears::keep && slicing >= Slicing::bisimilar && !slice.property.is_delay() &&
      !has_counters) {
    if (slicing == Slicing::full) {
      absorb_free_variables(slice);
      avoid_traps(slice, halt);
    }
    if (slice.machine.focus.empty() && !ltl::counts_steps(slice.property.formula) &&
        !slice.property.counts_ticks)
      split_free_variables(slice, halt);
  }

  Question question;
  question.formula = slice.property.formula;
  question.premises = slice.property.premises;
  question.fair_starts_only = true;
  question.fairness = slice.fairness.map(formula_of);
  for (const std::string& note : slice.notes) question.note += (question.note.empty() ? "" : "; ") + note;
  question.simplifications = slice.simplifications;
  question.system =
      may_slice ? share(std::move(slice.machine), std::move(slice.lineage)) : whole_of(*slice.family);
  return question;
}

Slicer::Family& Slicer::family_for(const std::vector<Latch>& recorders) {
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

std::shared_ptr<const TransitionSystem> Slicer::whole_of(Family& family) {
  if (!family.whole) family.whole = share(family.origin->machine, {family.origin, {}, {}, {}});
  return family.whole;
}

std::shared_ptr<const TransitionSystem> Slicer::with_all_recorders() {
  std::vector<Latch> recorders;
  for (const auto& [fair, recorder] : recorders_) recorders.push_back({recorder, fair});
  return whole_of(family_for(recorders));
}

// A literal that reads inputs belongs to a step, so a latch records it for the state that follows. Fairness
// does not mind that delay, and LTL makes up for it with X.
Slicer::Slice Slicer::unsliced(const Specification& spec) {
  Slice slice{spec.property, spec.needs_step, {}, nullptr, {}, {}, {}, {}};
  if (!slice.property.formula || slice.property.kind == Property::Kind::no_fair_path) {
    slice.property.formula = ctl::constant(true);
  }
  const auto is_latch = [&](Literal variable) { return latches_.contains(variable.node()); };
  std::vector<Latch> recorders;
  const auto seen = [&](Literal literal) {
    if (std::ranges::all_of(support(logic_, {&literal, 1}), is_latch)) return literal;
    const auto [recorder, fresh] = recorders_.try_emplace(literal);
    if (fresh) recorder->second = logic_.add_variable();
    if (std::ranges::count(recorders, literal, &Latch::next) == 0)
      recorders.push_back({recorder->second, literal});
    return recorder->second;
  };
  if (!slice.is_invariant()) slice.fairness = spec.fairness.map(seen);
  std::set<Literal> distinct;
  std::erase_if(slice.fairness.justice, [&](Literal fair) { return !distinct.insert(fair).second; });
  if (slice.property.kind == Property::Kind::ltl) {
    slice.property.formula =
        rebuild(slice.property.formula, [&](const Formula& node, std::vector<Formula>& parts) {
          if (node->op != Op::atom) return with_operands(node, parts);
          const Literal recorder = seen(literal_of(node->atom));
          return recorder == literal_of(node->atom) ? node : ltl::unary('X', formula_of(recorder));
        });
  }
  slice.family = &family_for(recorders);
  slice.lineage.origin = slice.family->origin;
  return slice;
}

// The atoms of `formula`, with each probe's goal in its place.
Literals Slicer::goals_of(const Formula& formula) const {
  Literals goals;
  map_atoms(formula, [&](Literal atom) {
    const auto goal = shared_->goals().find(atom);
    goals.push_back(goal == shared_->goals().end() ? atom : goal->second);
    return atom;
  });
  return goals;
}

Literals Slicer::all_goals(const Property& property) const {
  Literals goals = goals_of(property.formula);
  for (const Premise& premise : property.premises) {
    if (is_kept(premise)) goals = joined(goals, goals_of(premise.formula));
  }
  return goals;
}

void Slicer::cut_to_cone(Slice& slice, bool keep_all, const Halt& halt) {
  if (!merged_machine_) {
    NodeSet counted;  // a leap needs its variables whole, and read only as the reader saw them read
    for (const Arithmetic::Variable& variable : shared_->circuit.arithmetic.variables)
      counted.merge(nodes_of(variable.bits));
    merged_machine_ = merge_latches(logic_, machine_, counted, merged_.emplace(logic_), halt);
  }
  Rewriter& merged = *merged_;
  const Machine& origin = slice.lineage.origin->machine;
  if (!slice.family->influence) {
    Machine machine = *merged_machine_;
    machine.start = origin.start;
    for (const Latch& recorder : std::span(origin.latches).subspan(machine_.latches.size()))
      machine.latches.push_back({recorder.now, merged(recorder.next)});
    slice.family->influence.emplace(logic_, std::move(machine), halt);
  }
  slice.fairness = slice.fairness.map([&](Literal fair) { return merged(fair); });
  slice.change_formulas([&](const Formula& formula) {
    return map_atoms(formula, [&](Literal atom) {
      const auto goal = shared_->goals().find(atom);
      return goal == shared_->goals().end() ? merged(atom) : shared_->probe(merged(goal->second));
    });
  });
  const Literals goals = joined(slice.fairness.conditions(), all_goals(slice.property));
  slice.machine = slice.family->influence->cone(keep_all ? joined(goals, merged_machine_->now()) : goals);
  slice.drop_premises([&](const Premise& premise) {
    return InputPartition(logic_, goals_of(premise.formula), slice.machine.now()).parts() != 0;
  });

  const std::size_t left_out = origin.latches.size() - slice.machine.latches.size();
  if (left_out == 0) return;
  const std::size_t redundant = machine_.latches.size() - merged_machine_->latches.size();
  slice.simplifications.latches_merged = redundant != 0;
  slice.simplifications.cone_cut = left_out > redundant;
  slice.notes.push_back("left out " + std::to_string(left_out) + " of " +
                        counted_bits(machine_.latches.size()) + " of state, which cannot affect the verdict");
}

// Those that have no latch among `pinned`.
std::vector<FreeVariable> Slicer::free_variables_of(Slice& slice, const NodeSet& pinned) {
  FreeVariables found = free_variables(logic_, slice.machine, all_goals(slice.property));
  for (std::vector<FreeVariable>* variables : {&found.usable, &found.unlisted}) {
    std::erase_if(*variables, [&](const FreeVariable& variable) {
      return std::ranges::any_of(variable.latches,
                                 [&](const Latch& latch) { return pinned.contains(latch.now.node()); });
    });
    slice.simplifications.several_constraint_groups |=
        std::ranges::any_of(*variables, &FreeVariable::several_groups);
  }
  return std::move(found.usable);
}

// A state whose absorbed variables have some values that deadlock, and some that do not, would hide that
// deadlock.
void Slicer::absorb_free_variables(Slice& slice) {
  if (!slice.ignores_deadlocks()) return;
  const Formula invariant = slice.invariant();
  if (!invariant && !speaks_of_all_paths(slice.property.formula)) return;

  // An invariant and a premise ask whether some state has a property, which a probe can tell. Others must not
  // read an absorbed variable at all.
  const Literals pinned =
      invariant ? Literals{} : joined(goals_of(slice.property.formula), slice.fairness.conditions());
  const std::vector<FreeVariable> variables = free_variables_of(slice, nodes_of(support(logic_, pinned)));
  if (variables.empty()) return;

  const FreeVariable variable = together(variables);
  slice.lineage.freed = each(variable.latches, &Latch::now);
  slice.lineage.absorbed = absorb(logic_, slice.machine, variable, first_);
  slice.machine = slice.lineage.absorbed->machine;
  slice.simplifications.free_variables_absorbed = true;
  slice.notes.push_back("treated " + counted_bits(variable.latches.size()) + " of free variables as inputs");

  const auto somewhere = [&](const Formula& formula) {
    const Literal goal = shared_->goal_of(lower(formula, logic_));
    const bool of_state = InputPartition(logic_, {&goal, 1}, slice.machine.now()).parts() == 0;
    return of_state ? formula : formula_of(shared_->probe(goal));
  };
  slice.drop_premises([](const Premise& premise) {
    return !premise.formula->propositional || premise.scope == Premise::Scope::initial;
  });
  for (Premise& premise : slice.property.premises) {
    if (premise.formula) premise.formula = somewhere(premise.formula);
  }
  if (!invariant) return;
  const Formula safe = ctl::negation(somewhere(ctl::negation(invariant)));
  slice.property.formula = slice.is_invariant() ? safe : ctl::ag(safe);
}

// Nothing else may be lost behind a trap: no fault, no premise, and no deadlock that would be reported.
void Slicer::avoid_traps(Slice& slice, const Halt& halt) {
  const Formula invariant = slice.invariant();
  if (!invariant || !slice.machine.faults.empty()) return;
  Literal goal = !lower(invariant, logic_);
  for (const Premise& premise : slice.property.premises) {
    if (is_kept(premise)) goal = logic_.either(goal, lower(premise.formula, logic_));
  }
  slice.machine.focus = trap_avoidance(logic_, slice.machine, shared_->goal_of(goal), halt);
  if (slice.machine.focus.empty()) return;
  slice.drop_premises([](const Premise&) { return true; });
  slice.simplifications.traps_avoided = true;
  slice.notes.emplace_back("left out steps after which the property cannot fail");
}

void Slicer::split_free_variables(Slice& slice, const Halt& halt) {
  const FreeVariable variable = together(free_variables_of(slice, {}));
  if (count_values(logic_, variable, threshold::kLeastSplitValues, halt) < threshold::kLeastSplitValues)
    return;

  slice.machine = split_steps(logic_, slice.machine, variable, choosing_);
  slice.lineage.choosing = choosing_;
  slice.simplifications.steps_split = true;
  slice.notes.push_back("chose " + counted_bits(variable.latches.size()) +
                        " of free variables in half steps");
  const Formula half = formula_of(choosing_);
  Formula& formula = slice.property.formula;
  formula = slice.is_invariant() ? ctl::any_of({half, formula}) : over_split_steps(formula, choosing_);
  for (Premise& premise : slice.property.premises) {
    if (premise.formula && !premise.formula->linear)
      premise.formula = ctl::all_of({ctl::negation(half), over_split_steps(premise.formula, choosing_)});
  }
  slice.fairness = slice.fairness.map([&](Literal fair) { return logic_.both(!choosing_, fair); });
}

// Gates are hashed, so machines that came about in the same way have the same literals.
std::shared_ptr<const TransitionSystem> Slicer::share(Machine machine, Lineage lineage) {
  Literals key;
  for (const Literals& part : {machine.now(), machine.next(), machine.step(), machine.focus, lineage.freed}) {
    key.push_back(Literal{static_cast<std::uint32_t>(part.size())});
    key.insert(key.end(), part.begin(), part.end());
  }
  std::shared_ptr<const TransitionSystem>& system = systems_[{lineage.origin.get(), key}];
  if (!system) system = std::make_shared<MachineSystem>(shared_, std::move(machine), std::move(lineage));
  return system;
}

}  // namespace lockstep::circuit
