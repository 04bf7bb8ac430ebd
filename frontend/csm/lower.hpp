// Folds a guard or a formula under the current indices. Whatever has no temporal operator becomes one
// literal of the network's logic, so the engine labels states with the largest such subformulas.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "engine/logic/ltl.hpp"
#include "engine/model/model.hpp"
#include "frontend/csm/arithmetic.hpp"
#include "frontend/csm/checks.hpp"
#include "frontend/csm/symbols.hpp"
#include "frontend/source/speller.hpp"

namespace lockstep::csm {

class Lowerer {
 public:
  static constexpr std::size_t kMostPremises = 256;  // of one property

  Lowerer(Symbols& symbols, Scope& scope)
      : symbols_(symbols),
        scope_(scope),
        arithmetic_(symbols.network.logic, symbols.data, or_unlimited(scope.halt())),
        checks_(symbols.network.logic, symbols.data, scope) {}

  void enter(std::uint32_t automaton) { own_ = automaton; }  // whose variables need no prefix

  // What guards and assignments have left to be checked. The checks of formulas go to the model's data.
  Checks& checks() { return checks_; }

  // After a fault, which is left in the scope, the results mean nothing.
  Literal guard(const Expr& expr) {
    use_ = Use::guard;
    return fold(expr).literal;
  }
  Meaning define(const Declaration& declared, bool temporal);  // whether a temporal operator is written in it
  Term constraint(const Declaration& declared);                // an assumption, or one of fairness

  // `assigned` says, by variable, when the arc has assigned it so far.
  void assign(const AssignmentSyntax& assignment, std::map<std::uint32_t, Literal>& assigned,
              std::vector<extended::Assignment>& result);
  Property property(const Declaration& declared);  // all but its name and line

  // A define without a temporal operator, as traces show it.
  Define shown(std::string name, const Meaning& meaning, bool is_integer);

  // The first such defines that properties have named.
  [[nodiscard]] const std::map<std::string, Define>& named_defines() const { return named_defines_; }

 private:
  enum class Use : std::uint8_t { guard, define, property, constraint, ltl };
  class Conjunction;

  Term fold(const Expr& expr) { return open_ == nullptr ? evaluate(expr) : outlined(expr); }
  Term evaluate(const Expr& expr) {
    scope_.spend(1);
    if (expr.kind == Expr::Kind::comparison)
      return {expr.varies ? comparison(expr) : Literal::constant(scope_.compare(expr))};
    return expr.kind == Expr::Kind::truth ? Term{Literal::constant(expr.value != 0)} : compound(expr);
  }
  Term compound(const Expr& expr);
  Term named(const Expr& expr);
  bool may_read(const Expr& name, const Meaning& meaning);
  void check_in_every_step(std::size_t mark);
  Term junction(const Expr& expr);
  Term over_range(const Expr& expr);
  Term equivalence(const Expr& expr);
  Term negated(Term term, const Expr& place, bool negate = true);
  void enforce_gate_limit(const Expr& place);

  // These are in values.cpp.
  template <class Entry>
  struct Candidate {
    Literal when;  // the indices select it
    const Entry* entry;
  };
  Number number(const Expr& expr);
  Number varying(const Expr& expr);
  Literal comparison(const Expr& expr);
  Literal plain_condition(const Expr& expr);
  template <class Branch>
  Number choice(const Expr& expr, Branch branch);
  Literal conditional(const Expr& expr);
  Number arithmetic(const Expr& expr);
  Number call(const Expr& expr);
  Number count(const Expr& expr);
  Number element(const Expr& expr);
  Number variable(const Expr& expr);
  Literal selected(const Expr& name);

  // The members that `name` may stand for. With `any_index`, even a constant one may be out of range until it
  // is needed.
  template <class Entry>
  std::vector<Candidate<Entry>> candidates(NameTable<Entry>& table, const Expr& name, bool any_index = false);
  template <class Entry, class Read>
  Number one_of(const std::vector<Candidate<Entry>>& members, Read read);

  // These are in outlining.cpp.
  Term fold_with_outline(const Expr& expr, Outline& outline);
  Term outlined(const Expr& expr);
  Formula spelled(Term term);
  void note_define(const Expr& name, const Meaning& define);

  // These are in temporal.cpp.
  Term beyond_guards(const Expr& expr);
  Formula path_formula(const Expr& expr);
  Term bounded(const Expr& expr);
  std::optional<ltl::Bounds> bounds_of(const Expr& expr);
  Term linear(const Expr& expr);
  Formula quantified(const Expr& expr);
  Term move(const Expr& expr);
  Term in_local(const Expr& expr);
  Term in_initial_state(const Expr& place);
  std::optional<std::uint32_t> automaton(const Expr& name);
  Literal state_wire(Wire::Kind kind, std::uint32_t automaton, std::uint32_t first, std::uint32_t last,
                     const Expr& place);

  Term keep(Formula formula, const Expr& place, std::size_t weight = 1);
  [[nodiscard]] Formula formula_for(Term term) const;
  Formula subformula(const Expr& expr);

  Symbols& symbols_;
  Scope& scope_;
  Arithmetic arithmetic_;
  Checks checks_;
  Use use_ = Use::guard;
  std::uint32_t own_ = 0;
  std::uint64_t assignments_ = 0;
  std::size_t input_reads_ = 0;  // names so far that stood for an input, or for a define that reads one
  Meaning define_;               // the one being folded; a property notes here whether it counts ticks
  std::vector<Formula> formulas_{nullptr};
  std::vector<StateVariable> variables_{kInitialState};  // by depth
  std::uint32_t quantifiers_ = 0;
  std::uint64_t temporal_size_ = 0;
  std::uint64_t text_bytes_ = 0;
  std::map<std::tuple<Wire::Kind, std::uint32_t, std::uint32_t, std::uint32_t>, Literal> state_wires_;
  std::vector<std::int64_t> indices_;

  Speller speller_;
  Outline* open_ = nullptr;    // of the expression being folded, if it gets one
  Outline* folded_ = nullptr;  // likewise, of its operand that was folded last
  std::size_t parts_ = 0;      // in all outlines so far
  std::size_t most_parts_ = 0;
  std::uint32_t premise_gates_ = 0;  // the user did not ask for these, so they count towards no limit
  std::map<std::string, Define> named_defines_;
};

}  // namespace lockstep::csm
