#include "engine/symbolic/violation.hpp"

#include "engine/logic/bounded.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/structure.hpp"
#include "engine/symbolic/questions.hpp"
#include "engine/symbolic/tableau.hpp"

namespace lockstep::symbolic {
namespace {

// Whether one path can show that `f` has `value`. `budget` bounds the size of the monitor.
bool has_path(const Formula& f, bool value, int& budget) {
  if (f->propositional) return true;
  if (--budget < 0) return false;
  const auto operand_has_path = [&](const Formula& operand) { return has_path(operand, value, budget); };
  switch (f->op) {
    case Op::negation:
      return has_path(f->operands[0], !value, budget);
    case Op::conjunction:
      return (!value || std::ranges::count(f->operands, false, &FormulaNode::propositional) == 1) &&
             std::ranges::all_of(f->operands, operand_has_path);
    case Op::next:
      return value && operand_has_path(f->operands[0]);
    case Op::until:
    case Op::globally:
      return value && f->operands[0]->propositional && operand_has_path(f->operands.back());
    default:
      return false;
  }
}

bool has_path(const Formula& f, bool value) {
  int budget = 1000;
  return has_path(f, value, budget);
}

class Monitor {
 public:
  explicit Monitor(GateSystem& gates) : gates_(gates), logic_(gates.logic) {}

  Literal arrives;               // the token has seen all that it has to
  Literal stays;                 // it waits at an EG
  bool arrives_at_once = false;  // it may do so under no temporal operator

  // The token comes to `f` where `enters` is true.
  void show(const Formula& f, bool value, Literal enters, bool at_top) {
    if (f->propositional) {
      require(enters, gates_.lower(f) ^ !value);
      arrives = logic_.either(arrives, enters);
      arrives_at_once = arrives_at_once || at_top;
    } else if (f->op == Op::negation) {
      show(f->operands[0], !value, enters, at_top);
    } else if (f->op == Op::conjunction) {
      show_operands(*f, value, enters, at_top);
    } else if (f->op == Op::next) {
      show(f->operands[0], true, gates_.add_flag("monitor", [&](Literal) { return enters; }), false);
    } else {
      const Literal leaves = f->op == Op::until ? logic_.add_variable() : kFalse;
      const auto waits = [&](Literal waited) { return logic_.both(logic_.either(enters, waited), !leaves); };
      const Literal waited = gates_.add_flag("monitor", waits);
      require(waits(waited), gates_.lower(f->operands[0]));
      if (f->op == Op::globally) return void(stays = logic_.either(stays, waited));
      show(f->operands[1], true, logic_.both(logic_.either(enters, waited), leaves), false);
    }
  }

 private:
  void require(Literal where, Literal what) { gates_.step.push_back(logic_.either(!where, what)); }

  void show_operands(const FormulaNode& f, bool value, Literal enters, bool at_top) {
    for (const Formula& operand : f.operands) {
      if (value) {
        operand->propositional ? require(enters, gates_.lower(operand)) : show(operand, true, enters, at_top);
        continue;
      }
      const Literal chosen = &operand == &f.operands.back() ? kTrue : logic_.add_variable();
      show(operand, false, logic_.both(enters, chosen), at_top);
      enters = logic_.both(enters, !chosen);
    }
  }

  GateSystem& gates_;
  Aig& logic_;
};

// Probes occur negated in invariants, so one that breaks it is true, and its goal can take its place.
void break_invariant(const Question& question, GateSystem& gates, Violation& violation) {
  Rewriter unfolded(gates.logic);
  for (const GateSystem::Probe& probe : gates.probes) unfolded.replace(probe.variable, probe.goal);
  const Literal broken = !gates.lower(plain_invariant(question));
  const NodeSet latches = nodes_of(gates.now());
  const bool of_state = std::ranges::all_of(support(gates.logic, {&broken, 1}),
                                            [&](Literal v) { return latches.contains(v.node()); });
  violation.bad = of_state ? broken : gates.logic.both(unfolded(broken), all_of(gates.logic, gates.step));
  violation.bad_without_step = of_state && !question.system->total();
}

// For each pair of compassion, the path may promise at any time that the request will not come again.
void add_fairness(const Question& question, GateSystem& gates, Violation& violation) {
  Aig& logic = gates.logic;
  for (const Formula& constraint : question.fairness.justice)
    violation.fair.push_back(gates.lower(constraint));
  for (const auto& [request, response] : question.fairness.compassion) {
    const Literal promised =
        gates.add_flag("monitor", [&](Literal before) { return logic.either(before, logic.add_variable()); });
    gates.step.push_back(!logic.both(promised, gates.lower(request)));
    violation.fair.push_back(logic.either(promised, gates.lower(response)));
  }
}

[[noreturn]] void refuse(const std::string& why) { throw Halted(Limit::capacity, why); }

// True in each step that completes a round, in which each of `fair` has been true while `counts` was.
Literal add_rounds(GateSystem& gates, const Literals& fair, Literal counts) {
  if (fair.size() == 1) return gates.logic.both(fair[0], counts);
  const std::size_t first = gates.latches.size();
  Literal all = kTrue;
  for (const Literal each : fair) {
    gates.add_flag("monitor",
                   [&](Literal met) { return gates.logic.either(met, gates.logic.both(each, counts)); });
    all = gates.logic.both(all, gates.latches.back().next);
  }
  for (GateSystem::Latch& latch : std::span(gates.latches).subspan(first))
    latch.next = gates.logic.both(latch.next, !all);
  return all;
}

}  // namespace

Violation violation_of(const Question& question, GateSystem& gates, const RunContext& context) {
  Violation violation;
  violation.system_latches = gates.latches.size();
  const bool drops_ears = violation.any_ears = context.ears == Ears::drop && !gates.hides_motion;
  if (plain_invariant(question)) {
    break_invariant(question, gates, violation);
    return violation;
  }

  // Only a model with one initial state counts the unfair ones.
  const Formula formula = ctl::written_out(path_formula(question));
  if (!formula) refuse("its bounds are too high to write it out step by step");
  if (question.property->is_delay()) refuse("a solver finds paths, and no least or greatest delay");
  const bool linear = question.property->kind == Property::Kind::ltl;
  violation.is_witness = !linear && !has_path(formula, false);
  if (violation.is_witness && (question.fair_starts_only || !has_path(formula, true)))
    refuse("no single path can settle it");
  const bool paths_may_end = !question.fairness.empty() || !question.system->total();
  const bool needs_lasso = linear || paths_may_end || ctl::contains(formula, Op::globally);
  if (needs_lasso && context.options.fairness == Fairness::strong)
    refuse("no lasso of a circuit can show strong fairness");
  if (drops_ears && (needs_lasso || ctl::contains(formula, Op::next))) {
    const std::optional<Literal> no_ear = gates.without_ears(context.supervisor.halt());
    if (!no_ear) refuse("its terminal states are too hard to tell, so its ears cannot be dropped");
    gates.step.push_back(*no_ear);
    violation.any_ears = false;
    violation.without_ears = true;
  }

  if (linear) {
    violation.fair = add_tableau(gates, ctl::negation(formula));
    add_fairness(question, gates, violation);
    violation.loop_latches = gates.latches.size();
    return violation;
  }

  Monitor monitor(gates);
  monitor.show(formula, violation.is_witness, !gates.add_flag("monitor", [](Literal) { return kTrue; }),
               true);
  if (monitor.arrives_at_once && paths_may_end && !question.fair_starts_only)
    refuse("a part of it is asked even where no fair path starts");
  violation.shown = monitor.arrives;
  if (needs_lasso) {
    const Literal arrived = gates.add_flag(
        "monitor", [&](Literal before) { return gates.logic.either(before, monitor.arrives); });
    violation.fair = {gates.logic.either(arrived, monitor.stays)};
    add_fairness(question, gates, violation);
  } else {
    violation.bad = gates.logic.both(monitor.arrives, all_of(gates.logic, gates.step));
  }
  violation.loop_latches = gates.latches.size();
  return violation;
}

Violation faulty_step(GateSystem& gates) {
  Violation violation;
  violation.system_latches = gates.latches.size();
  for (const GateSystem::Fault& fault : gates.faults)
    violation.bad = gates.logic.either(violation.bad, fault.when);
  violation.bad = gates.logic.both(violation.bad, all_of(gates.logic, gates.step));
  return violation;
}

Literal add_loop_detector(GateSystem& gates, const Violation& violation) {
  Aig& logic = gates.logic;
  const Literal begins = logic.add_variable();
  const Literal begun =
      gates.add_flag("monitor", [&](Literal before) { return logic.either(before, begins); });
  const Literal round = add_rounds(gates, violation.fair, logic.either(begun, begins));
  Literal closes = gates.add_flag("monitor", [&](Literal before) { return logic.either(before, round); });
  for (std::size_t i = 0; i < violation.loop_latches; ++i) {
    const Literal latch = gates.latches[i].now;
    closes = logic.both(closes, logic.equal(latch, gates.add_flag("monitor", [&](Literal copy) {
      return logic.choose(begun, copy, latch);
    })));
  }
  return closes;
}

Literal add_round_counter(GateSystem& gates, const Violation& violation, std::size_t rounds) {
  Aig& logic = gates.logic;
  const Literal round = add_rounds(gates, violation.fair, kTrue);
  Literal counted = kTrue;
  for (std::size_t i = 0; i < rounds; ++i)
    counted = gates.add_flag(
        "monitor", [&](Literal before) { return logic.either(before, logic.both(counted, round)); });
  return logic.both(logic.both(counted, round), all_of(logic, gates.step));
}

}  // namespace lockstep::symbolic
