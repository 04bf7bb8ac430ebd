#include "engine/export.hpp"

#include <set>

#include "engine/logic/bounded.hpp"
#include "engine/logic/lower.hpp"
#include "engine/logic/quantify.hpp"
#include "engine/symbolic/questions.hpp"
#include "engine/symbolic/violation.hpp"

namespace lockstep {
namespace {

using Claim = ExportedCircuit::Claim;

// Restates a formula over literals, in plain CTL or LTL.
class FormulaTranslator {
 public:
  // With `strong`, the question's fairness constraints become part of the formula.
  FormulaTranslator(GateSystem& gates, const Question& question, bool strong) : gates_(gates) {
    if (!strong) return;
    if (!question.system->total())
      throw Halted(Limit::capacity, "strong fairness cannot be written in CTL where paths may end");
    std::vector<Formula> reachable;
    for (const Formula& constraint : question.fairness.justice)
      reachable.push_back(ctl::ef((*this)(constraint)));
    for (const auto& [request, response] : question.fairness.compassion)
      reachable.push_back(ctl::implies((*this)(request), ctl::ef((*this)(response))));
    hopeful_ = ctl::all_of(reachable);
    if (!reachable.empty()) fair = ctl::ef(ctl::ag(hopeful_));
  }

  Formula fair = ctl::constant(true);  // where a strongly fair path starts

  Formula operator()(const Formula& f) {
    if (const auto known = known_.find(f); known != known_.end()) return known->second;
    return known_[f] = f->propositional ? formula_of(gates_.lower(f)) : translate(f);
  }

 private:
  Formula translate(const Formula& f) {
    if (f->op >= Op::exists && f->op <= Op::is)
      throw Halted(Limit::capacity, "CTL has no quantifiers over states");
    std::vector<Formula> parts;
    for (const Formula& operand : f->operands) parts.push_back((*this)(operand));
    const Formula goal = ctl::all_of({parts.back(), fair});
    switch (f->op) {
      case Op::next:
        return ctl::ex(goal);
      case Op::until:
        return ctl::eu(parts[0], goal);
      case Op::globally:
        return hopeful_ ? ctl::eu(parts[0], ctl::ag(ctl::all_of({parts[0], hopeful_}))) : ctl::eg(parts[0]);
      case Op::move:
        return first_move(f->watched, goal);
      default:
        return with_operands(f, parts);
    }
  }

  // One case for each local state.
  Formula first_move(const std::vector<Atom>& watched, const Formula& goal) {
    constexpr std::size_t kMostBits = 8;
    if (watched.size() > kMostBits)
      throw Halted(Limit::capacity, "its automaton has too many states to write its moves in CTL");
    std::vector<Formula> cases;
    for (std::size_t value = 0; value < std::size_t{1} << watched.size(); ++value) {
      Literal is = kTrue;
      for (std::size_t bit = 0; bit < watched.size(); ++bit)
        is = gates_.logic.both(is, gates_.atoms.at(watched[bit]) ^ ((value >> bit & 1) == 0));
      const Formula here = formula_of(is);
      cases.push_back(ctl::all_of({here, ctl::eu(here, ctl::all_of({ctl::negation(here), goal}))}));
    }
    return ctl::any_of(cases);
  }

  GateSystem& gates_;
  Formula hopeful_;
  std::map<Formula, Formula> known_;
};

class Exporter {
 public:
  Exporter(const Model& model, std::span<const Property> properties, const Options& options)
      : context_(options, model.default_ears), halt_(context_.supervisor.halt()) {
    std::vector<Formula> formulas;
    for (const Property& property : properties) {
      if (property.kind == Property::Kind::unsupported) {
        result_.omissions.push_back(property.name + ": " + property.obstacle);
        continue;
      }
      if (property.is_cover) {
        result_.omissions.push_back(property.name + ": neither format can ask for a state to be reached");
        continue;
      }
      if (property.ears_in(context_.ears) != context_.ears) {
        result_.omissions.push_back(property.name + ": it counts ticks, so export it with --ears keep");
        continue;
      }
      // Other checkers let LTL read inputs, so the model is not told to record them.
      Property unrecorded = property;
      if (property.kind == Property::Kind::ltl) unrecorded.kind = Property::Kind::ctl;
      Question& question =
          questions_.emplace_back(model.question(unrecorded, context_.ears, Slicing::none, halt_));
      question.property = &property;
      formulas.push_back(question.formula);
      if (property.kind == Property::Kind::ctl) formulas.push_back(property.linear);
      std::ranges::copy(question.fairness.conditions(), std::back_inserter(formulas));
    }
    gates_ = model.common_system(halt_)->gates(atoms_of(formulas), halt_);
  }

  ExportedCircuit with_formulas() {
    const bool strong = context_.options.fairness == Fairness::strong;
    if (!strong) result_.fairness = {common_justice(), common_compassion()};
    add_claims([&](const Question& question) { return claim_as_formula(question, strong); });
    if (!gates_.faults.empty()) result_.claims.push_back({"no_fault", symbolic::faulty_step(gates_).bad});
    forbid_faults();
    const std::optional<Literal> no_ear = context_.ears == Ears::drop ? gates_.without_ears(halt_) : kTrue;
    const std::optional<Literal> start =
        quantify_others(gates_.logic, all_of(gates_.logic, gates_.start), nodes_of(gates_.now()), halt_);
    if (!no_ear)
      throw Halted(
          Limit::capacity,
          "its terminal states are too hard to tell, so its ears cannot be dropped; use --ears keep");
    if (!start)
      throw Halted(Limit::capacity,
                   "its initial states are too hard to write without inputs; use --to aiger");
    gates_.step.push_back(*no_ear);
    gates_.start = conjuncts(gates_.logic, {&*start, 1}, Equivalences::keep);
    return std::move(result_);
  }

  // A latch remembers that a constraint has been broken, since checkers differ on what AIGER's own mean.
  ExportedCircuit with_monitors() {
    Aig& logic = gates_.logic;
    const Literal started = fix_start();
    const Literal faulty = symbolic::faulty_step(gates_).bad;
    const Literals steps = gates_.step;
    forbid_faults();
    const Literal valid = logic.both(started, so_far(logic.both(started, all_of(logic, gates_.step))));
    add_claims([&](const Question& question) {
      gates_.step = steps;
      const symbolic::Violation violation = symbolic::violation_of(question, gates_, context_);
      if (violation.is_witness) throw Halted(Limit::capacity, "AIGER cannot ask for a path to exist");
      const Literal own =
          logic.both(valid, so_far(all_of(logic, std::span(gates_.step).subspan(steps.size()))));
      if (violation.fair.empty()) return Claim{question.property->name, logic.both(own, violation.bad)};
      return Claim{question.property->name, std::nullopt,
                   own == kTrue ? violation.fair : joined(violation.fair, {&own, 1})};
    });
    if (!gates_.faults.empty()) result_.claims.push_back({"no_fault", logic.both(valid, faulty)});
    gates_.step.clear();
    return std::move(result_);
  }

 private:
  void add_claims(const std::function<Claim(const Question&)>& claim_for) {
    for (const Question& question : questions_) {
      try {
        result_.claims.push_back(claim_for(question));
      } catch (const Halted& halted) {
        if (halted.limit() != Limit::capacity) throw;
        result_.omissions.push_back(question.property->name + ": " + halted.what());
      }
    }
  }

  void forbid_faults() {
    for (const GateSystem::Fault& fault : gates_.faults) gates_.step.push_back(!fault.when);
  }

  Literals fairness_of(const Question& question) {
    std::set<Literal> constraints;
    for (const Formula& constraint : question.fairness.justice) constraints.insert(gates_.lower(constraint));
    return {constraints.begin(), constraints.end()};
  }

  // Only SMV has compassion, and there it applies to all properties of paths.
  std::vector<FairnessConstraints<Literal>::Pair> common_compassion() {
    const auto first =
        std::ranges::find_if(questions_, [](const Question& each) { return path_formula(each) != nullptr; });
    if (first == questions_.end()) return {};
    return first->fairness.map([&](const Formula& condition) { return gates_.lower(condition); }).compassion;
  }

  Literals common_justice() {
    std::optional<Literals> common;
    for (const Question& question : questions_) {
      if (!path_formula(question)) continue;
      const Literals own = fairness_of(question);
      if (!common) common = own;
      std::erase_if(*common, [&](Literal constraint) { return std::ranges::count(own, constraint) == 0; });
    }
    return common.value_or(Literals{});
  }

  Claim claim_as_formula(const Question& question, bool strong) {
    const std::string& name = question.property->name;
    if (symbolic::plain_invariant(question) && (result_.fairness.empty() || !path_formula(question)))
      return {name, symbolic::violation_of(question, gates_, context_).bad};
    if (!strong && fairness_of(question) != result_.fairness.justice) {
      if (question.property->kind == Property::Kind::no_fair_path)
        return {name, std::nullopt, fairness_of(question)};
      throw Halted(Limit::capacity, "it has other fairness constraints than the rest; export it alone");
    }
    const Property::Kind kind = question.property->kind;
    if (question.property->linear && !result_.fairness.compassion.empty() && kind == Property::Kind::ctl)
      return {name,
              std::nullopt,
              {},
              FormulaTranslator(gates_, question, false)(question.property->linear),
              Property::Kind::ltl};
    if (kind != Property::Kind::ltl && !result_.fairness.compassion.empty())
      throw Halted(Limit::capacity, "NuSMV heeds COMPASSION only in LTL");
    FormulaTranslator translator(gates_, question, strong);
    if (strong && kind != Property::Kind::ctl && kind != Property::Kind::no_fair_path)
      throw Halted(Limit::capacity, "only CTL can be restated for strong fairness");
    const Formula plain = ctl::written_out(path_formula(question));
    if (!plain) throw Halted(Limit::capacity, "its bounds are too high to write it out step by step");
    const Formula formula = translator(plain);
    return {name,
            std::nullopt,
            {},
            question.fair_starts_only ? ctl::implies(translator.fair, formula) : formula,
            kind};
  }

  // True while `condition` has been in all steps before this one.
  Literal so_far(Literal condition) {
    if (condition == kTrue) return kTrue;
    return !gates_.add_flag("broken",
                            [&](Literal broken) { return gates_.logic.either(broken, !condition); });
  }

  // Leaves only the conjuncts that fix a latch. Returns what is true unless this is a first step that breaks
  // another.
  Literal fix_start() {
    const NodeSet latches = nodes_of(gates_.now());
    NodeSet fixed;
    Literal rest = kTrue;
    for (const Literal part : std::exchange(gates_.start, {})) {
      const bool fixes = latches.contains(part.node()) && fixed.insert(part.node()).second;
      fixes ? gates_.start.push_back(part) : void(rest = gates_.logic.both(rest, part));
    }
    return rest == kTrue
               ? kTrue
               : gates_.logic.either(gates_.add_flag("started", [](Literal) { return kTrue; }), rest);
  }

  RunContext context_;
  const Halt& halt_;
  ExportedCircuit result_;
  GateSystem& gates_ = result_.gates;
  std::vector<Question> questions_;
};

}  // namespace

ExportedCircuit export_with_formulas(const Model& model, std::span<const Property> properties,
                                     const Options& options) {
  return Exporter(model, properties, options).with_formulas();
}

ExportedCircuit export_with_monitors(const Model& model, std::span<const Property> properties,
                                     const Options& options) {
  return Exporter(model, properties, options).with_monitors();
}

}  // namespace lockstep
