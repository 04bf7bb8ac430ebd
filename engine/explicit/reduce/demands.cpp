#include "engine/explicit/reduce/demands.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "engine/logic/ltl.hpp"

namespace lockstep {
namespace {

// Recognises Boolean combinations of formulas that say "some path is like this" with no choice in between:
//   e ::= p | e or e | p and e | EF e | EG p | E[p U q]
// With `recovery`, the combination may also have `AG EF p`. That is no question about traces, but the trace
// rule keeps it. Each preserved state reaches the same labels as before. A skipped state that cannot reach
// `p` has a fair path, if it counts at all, and that path leads to a preserved state which cannot either.
class LinearClass {
 public:
  explicit LinearClass(bool recovery) : recovery_(recovery) {}

  bool combination(const Formula& f) {
    if (f->propositional) return true;
    if (f->op > Op::equivalence) return existential(f, true) || (recovery_ && denies_recovery(f));
    return remembered(f, 2, [&] {
      return std::all_of(f->operands.begin(), f->operands.end(),
                         [&](const Formula& g) { return combination(g); });
    });
  }

 private:
  static bool is_ef(const Formula& f) { return f->op == Op::until && ctl::is_constant(f->operands[0], true); }

  // EF !EF p
  static bool denies_recovery(const Formula& f) {
    if (!is_ef(f) || f->operands[1]->op != Op::negation) return false;
    const Formula& inner = f->operands[1]->operands[0];
    return is_ef(inner) && inner->operands[1]->propositional;
  }

  // Whether `f`, or its negation if not `positive`, is an `e`.
  bool existential(const Formula& f, bool positive) {
    if (f->propositional) return true;
    const std::vector<Formula>& parts = f->operands;
    return remembered(f, positive ? 1 : 0, [&] {
      switch (f->op) {
        case Op::negation:
          return existential(parts[0], !positive);
        case Op::conjunction:
          if (positive && std::count_if(parts.begin(), parts.end(),
                                        [](const Formula& g) { return !g->propositional; }) > 1) {
            return false;
          }
          return std::all_of(parts.begin(), parts.end(),
                             [&](const Formula& g) { return existential(g, positive); });
        case Op::until:
          if (is_ef(f)) return positive && existential(parts[1], true);
          return positive && parts[0]->propositional && parts[1]->propositional;
        case Op::globally:
          return positive && parts[0]->propositional;
        default:
          return false;
      }
    });
  }

  template <class Compute>
  bool remembered(const Formula& f, int question, Compute compute) {
    const auto known = answers_.find({f.get(), question});
    if (known != answers_.end()) return known->second;
    const bool answer = compute();
    return answers_[{f.get(), question}] = answer;
  }

  bool recovery_;
  std::map<std::pair<const FormulaNode*, int>, bool> answers_;
};

// Walks down a formula with a condition that holds wherever the value of the current part matters.
class AnchorFinder {
 public:
  explicit AnchorFinder(Demands& demands) : demands_(demands) {}

  // Only the initial states are asked about the whole formula, and those are preserved anyway.
  void start(const Formula& f) { visit(f, nowhere_, false); }

 private:
  void visit(const Formula& f, const Formula& where, bool under_next) {
    constexpr std::size_t kMostVisits = 100000;
    if (f->propositional || !demands_.obstacle.empty() ||
        !visited_.emplace(f.get(), where, under_next).second)
      return;
    if (visited_.size() > kMostVisits) return refuse("the formula is too large to analyse");
    switch (f->op) {
      case Op::negation:
      case Op::equivalence:
        return visit_operands(f, where, under_next);
      case Op::conjunction:
        return visit_operands(f, narrowed(where, f->operands[0]), under_next);
      case Op::next:
        demands_.next_step = true;
        if (under_next) return refuse("a next-step operator is nested in another, so it counts steps");
        if (ctl::is_constant(where, true)) {
          return refuse(
              "a next-step operator applies to every state; under a condition, as in AG (p -> AX q), it "
              "would allow reduction elsewhere");
        }
        if (!ctl::is_constant(where, false)) demands_.anchors.push_back(where);
        return visit_operands(f, everywhere_, true);
      case Op::within:
      case Op::throughout:
      case Op::after:
        return refuse("a bounded operator counts ticks, with ears kept");
      case Op::move:
        demands_.watches.push_back({f->watched, where});
        return visit_operands(f, everywhere_, under_next);
      case Op::exists:
        if (!f->operands[0]->propositional) {
          return refuse(
              "the range of a quantifier depends on the future or the past, and is not known beforehand");
        }
        demands_.ranges.push_back(ranges_[f->variable] = f->operands[0]);
        return visit(f->operands[1], where, under_next);
      case Op::at:
        return visit_operands(f, f->variable == kInitialState ? nowhere_ : ranges_.at(f->variable),
                              under_next);
      case Op::is:
        if (f->variable == kInitialState || ctl::is_constant(ranges_.at(f->variable), true)) {
          return refuse("`in s` can name any state");
        }
        return demands_.anchors.push_back(ranges_.at(f->variable));
      default:
        return visit_operands(f, everywhere_, under_next);
    }
  }

  void visit_operands(const Formula& f, const Formula& where, bool under_next) {
    for (const Formula& operand : f->operands) visit(operand, where, under_next);
  }

  static Formula narrowed(const Formula& where, const Formula& condition) {
    return condition->propositional ? ctl::all_of({where, condition}) : where;
  }

  void refuse(const char* reason) { demands_.obstacle = reason; }

  Demands& demands_;
  const Formula everywhere_ = ctl::constant(true);
  const Formula nowhere_ = ctl::constant(false);
  std::map<StateVariable, Formula> ranges_;
  std::set<std::tuple<const FormulaNode*, Formula, bool>> visited_;
};

}  // namespace

Demands demands_of(const Formula& formula) {
  Demands demands;
  if (formula->op == Op::delay) {
    demands.obstacle = "a delay counts steps";
    return demands;
  }
  if (formula->linear) {
    demands.minds_successors = ltl::counts_steps(formula);
    demands.minds_cycles = true;
    demands.linear = demands.bypassable = !demands.minds_successors;
    if (!demands.linear) demands.obstacle = "X, Y, Z, bounds and inputs count steps";
    return demands;
  }
  demands.linear = LinearClass(false).combination(formula);
  demands.bypassable = demands.linear || LinearClass(true).combination(formula);
  AnchorFinder(demands).start(formula);
  demands.minds_successors = ctl::contains(formula, Op::next);
  demands.minds_cycles = ctl::contains(formula, Op::globally);
  return demands;
}

}  // namespace lockstep
