#include "frontend/csm/lower.hpp"

#include <fmt/core.h>

#include <utility>

#include "engine/logic/lower.hpp"
#include "frontend/csm/resolver.hpp"

namespace lockstep::csm {

// Gathers operands until one is plainly false. That one decides, and the faults of the others are forgiven.
// Likewise, their checks count only where no operand that has a value is false.
class Lowerer::Conjunction {
 public:
  Conjunction(Lowerer& lowerer, const Expr& place)
      : lowerer_(lowerer),
        place_(place),
        kept_(lowerer.scope_.faults()),
        seen_(kept_),
        first_check_(lowerer.checks_.mark()),
        next_check_(first_check_) {}

  // False once the result is decided.
  bool add(Term term) {
    Scope& scope = lowerer_.scope_;
    Aig& logic = lowerer_.symbols_.network.logic;
    const Literal no_value = lowerer_.checks_.any_fails(std::exchange(next_check_, lowerer_.checks_.mark()));
    if (scope.faults() != seen_) {
      seen_ = scope.faults();
    } else if (term.temporal != 0) {
      const Outline* const part = lowerer_.folded_;
      const bool conjunct = part != nullptr && lowerer_.open_->kind == Outline::Kind::conjunction;
      temporal_.push_back(conjunct ? lowerer_.speller_.conjunct(*part) : lowerer_.formula_for(term));
      scope.enforce(kTemporalLimit, temporal_.size(), place_);
    } else if (term.literal == kFalse && no_value == kFalse) {
      scope.forgive(kept_);
      plain_ = undecided_ = kFalse;
      forget_other_operands();
      return false;
    } else if (term.literal != kTrue) {
      plain_ = logic.both(plain_, term.literal);
      undecided_ =
          next_check_ == first_check_ ? plain_ : logic.both(undecided_, logic.either(term.literal, no_value));
      lowerer_.enforce_gate_limit(place_);
    }
    return true;
  }

  Term result() {
    lowerer_.checks_.narrow(first_check_, undecided_);
    if (temporal_.empty() || plain_ == kFalse) return {plain_};
    const Outline* const whole = lowerer_.open_;
    temporal_.push_back(whole != nullptr ? lowerer_.speller_.beside_temporal(*whole, plain_)
                                         : formula_of(plain_));
    return lowerer_.keep(ctl::all_of(temporal_), place_, temporal_.size());
  }

 private:
  void forget_other_operands() {
    if (lowerer_.open_ == nullptr) return;
    std::vector<Outline>& operands = lowerer_.open_->operands;
    operands.erase(operands.begin(), operands.end() - (lowerer_.folded_ != nullptr ? 1 : 0));
  }

  Lowerer& lowerer_;
  const Expr& place_;
  std::size_t kept_;
  std::size_t seen_;
  std::size_t first_check_;
  std::size_t next_check_;
  Literal plain_ = kTrue;
  Literal undecided_ = kTrue;
  std::vector<Formula> temporal_;
};

Meaning Lowerer::define(const Declaration& declared, bool temporal) {
  use_ = Use::define;
  define_ = {};
  Outline outline;
  Details details;
  if (declared.is_integer) {
    details.number = number(declared.body);
  } else {
    define_.term = temporal ? fold_with_outline(declared.body, outline) : fold(declared.body);
  }
  details.checks = checks_.take(0);
  if (declared.is_integer || !details.checks.empty()) {
    define_.details = static_cast<std::uint32_t>(symbols_.details.size());
    scope_.make_room(symbols_.details);
    symbols_.details.push_back(std::move(details));
  }
  return define_;
}

Define Lowerer::shown(std::string name, const Meaning& meaning, bool is_integer) {
  const Details& details = symbols_.details[meaning.details];
  Define define{std::move(name), meaning.term.literal};
  if (is_integer) define.number = details.number;
  for (const extended::Check& check : details.checks)
    define.known = symbols_.network.logic.both(define.known, !check.fails);
  return define;
}

// An assumption lets the steps through in which it has no value, so that they are reported.
Term Lowerer::constraint(const Declaration& declared) {
  use_ = Use::constraint;
  Term term = fold(declared.body);
  if (declared.kind == Declaration::Kind::assume)
    term.literal = symbols_.network.logic.either(term.literal, checks_.any_fails(0));
  check_in_every_step(0);
  return term;
}

void Lowerer::check_in_every_step(std::size_t mark) {
  if (checks_.mark() != mark) std::ranges::move(checks_.take(mark), std::back_inserter(symbols_.data.checks));
}

Term Lowerer::compound(const Expr& expr) {
  switch (expr.kind) {
    case Expr::Kind::invalid:
      scope_.fault_already_reported();
      return {};
    case Expr::Kind::name:
      return named(expr);
    case Expr::Kind::conditional:
      return {conditional(expr)};
    case Expr::Kind::negation:
      return negated(fold(expr.operands[0]), expr);
    case Expr::Kind::conjunction:
    case Expr::Kind::disjunction:
    case Expr::Kind::implication:
      return junction(expr);
    case Expr::Kind::any:
    case Expr::Kind::all:
      return over_range(expr);
    case Expr::Kind::equivalence:
      return equivalence(expr);
    default:
      define_.reads_states = true;
      return beyond_guards(expr);
  }
}

Term Lowerer::named(const Expr& expr) {
  if (std::ranges::any_of(expr.operands, &Expr::varies)) return {selected(expr)};
  if (!scope_.indices(expr, indices_)) return {};
  const Meaning* const meaning = symbols_.meanings.find(expr, indices_);
  if (meaning == nullptr) scope_.fault(expr, symbols_.meanings.missing(expr, indices_));
  if (meaning == nullptr || !may_read(expr, *meaning)) return {};
  if (meaning->kind == Meaning::Kind::define && use_ >= Use::property) note_define(expr, *meaning);
  return meaning->term;
}

// If so, it counts as read.
bool Lowerer::may_read(const Expr& name, const Meaning& meaning) {
  if (meaning.kind == Meaning::Kind::broken_define) {
    scope_.fault_already_reported();
  } else if (use_ == Use::guard && meaning.reads_states) {
    scope_.fault(
        name, quote(name.name) + " belongs in a property; a guard reads only signals, inputs and integers");
  } else if (use_ == Use::property && meaning.input) {
    const std::string through = meaning.kind == Meaning::Kind::input ? "" : "in " + quote(name.name) + ", ";
    scope_.fault(name, through + input_in_property(symbols_.network.wires[*meaning.input].name));
  } else if (use_ == Use::ltl && meaning.term.temporal != 0) {
    scope_.fault(name, quote(name.name) + " is a formula of CTL, which an `ltl` formula cannot use");
  } else {
    if (meaning.kind == Meaning::Kind::signal)
      symbols_.unread[symbols_.wire_of(meaning.term.literal)] = nullptr;
    if (meaning.input) define_.input = meaning.input;
    if (meaning.input) ++input_reads_;
    define_.reads_states = define_.reads_states || meaning.reads_states;
    define_.counts_ticks = define_.counts_ticks || meaning.counts_ticks;
    if (meaning.details != 0) checks_.add(symbols_.details[meaning.details].checks, name);
    return true;
  }
  return false;
}

Term Lowerer::negated(Term term, const Expr& place, bool negate) {
  if (term.temporal == 0) return {term.literal ^ negate};
  return negate ? keep(ctl::negation(formula_for(term)), place) : term;
}

// `a | b` is `!(!a & !b)`, and `a -> b -> c` is `!(a & b & !c)`.
Term Lowerer::junction(const Expr& expr) {
  const bool dual = expr.kind != Expr::Kind::conjunction;
  Conjunction parts(*this, expr);
  for (const Expr& operand : expr.operands) {
    const Term term = fold(operand);
    const bool premise = expr.kind == Expr::Kind::implication && &operand != &expr.operands.back();
    if (folded_ != nullptr) folded_->is_premise = premise;
    if (!parts.add(negated(term, operand, dual && !premise))) break;
  }
  return negated(parts.result(), expr, dual);
}

Term Lowerer::over_range(const Expr& expr) {
  constexpr std::size_t kMostFaults = 1000;  // after so many, no later operand is waited for to forgive them
  const bool dual = expr.kind == Expr::Kind::any;
  Conjunction parts(*this, expr);
  for (Loop loop(scope_, Binders(expr.operands).first(expr.operands.size() - 1), kRangeLimit); loop.next();) {
    if (!parts.add(negated(fold(expr.operands.back()), expr, dual)) || scope_.faults() > kMostFaults) break;
  }
  return negated(parts.result(), expr, dual);
}

Term Lowerer::equivalence(const Expr& expr) {
  Aig& logic = symbols_.network.logic;
  Term left = fold(expr.operands[0]);
  for (const Expr& operand : std::span(expr.operands).subspan(1)) {
    const Term right = fold(operand);
    left = left.temporal == 0 && right.temporal == 0
               ? Term{logic.equal(left.literal, right.literal)}
               : keep(ctl::iff(formula_for(left), formula_for(right)), operand);
    enforce_gate_limit(operand);
  }
  return left;
}

void Lowerer::enforce_gate_limit(const Expr& place) {
  const Aig& logic = symbols_.network.logic;
  scope_.enforce(kGateLimit, logic.nodes() - logic.variables() - premise_gates_, place);
}

Term Lowerer::keep(Formula formula, const Expr& place, std::size_t weight) {
  temporal_size_ += weight;
  scope_.enforce(kTemporalLimit, temporal_size_, place);
  scope_.enforce({kMaxFormulaDepth, "levels in a formula after expansion"}, formula->depth, place);
  formulas_.push_back(std::move(formula));
  return {kFalse, static_cast<std::uint32_t>(formulas_.size() - 1)};
}

Formula Lowerer::formula_for(Term term) const {
  return term.temporal == 0 ? formula_of(term.literal) : formulas_[term.temporal];
}

}  // namespace lockstep::csm
