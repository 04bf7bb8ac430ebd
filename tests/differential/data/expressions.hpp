// Seeded random expressions over what a model has declared.
//
// Each integer comes with a range that holds its values. So an index, a divisor or an assigned value can be
// made to fit, and is left as it is only as often as `risk` says.
#pragma once

#include "tests/differential/data/syntax.hpp"
#include "tests/differential/dice.hpp"

namespace naive::data {

struct Term {
  Expr expr;
  Range range;
  bool varies = false;  // it is sure to be no constant, so a mistake in it is a fault and no error
};

Term constant(int value);
Term apply(Op op, const Term& x, const Term& y);

// That `x` lies in `range`.
Expr lies_in(const Term& x, Range range);

// What an expression may read, and how it is made.
struct Scope {
  int automaton = -1;   // in which it stands
  Family indices = {};  // bound around it
  bool inputs = false;
  bool others = true;    // automata, signals and defines
  bool formula = false;  // `in` and `->`
  int risk = 0;          // in per cent, for each place that could have a fault
  int plain = 0;         // the per cent of integers that have only sums, min, max and `?:`
};

class Expressions {
 public:
  // `test` has a value wherever `defined` is true.
  struct Partial {
    Expr defined;
    Expr test;
  };

  Expressions(Dice& dice, const Model& model, Scope of) : scope(std::move(of)), dice_(dice), model_(model) {}

  [[nodiscard]] Expressions binding(const Family& more) const;

  Expr condition(int depth);
  Expr comparison(int depth);
  std::optional<Expr> input_test();
  std::optional<Partial> partial();

  Term integer(int depth);
  Term own(int variable);
  Term fit(const Term& x, Range range);
  Term fixed(Range range);  // a constant, which may be a bound index
  std::vector<Expr> indices(const Family& family, int depth);
  std::vector<Expr> fixed_indices(const Family& family);

  Scope scope;

 private:
  Expr flag(int depth);
  Expr excused(const Partial& partial);
  Expr quantified(Op op, int depth);
  Expr compared(const Term& x);
  Term leaf(int depth);
  Term sum(int depth);
  Term chosen(int depth, const Term& x, const Term& y);
  Term divisor(int depth);
  std::optional<Term> varying(int depth);

  // All that can be read by name, without indices. Booleans have no range.
  struct Name {
    Expr expr;
    Family family;
    std::optional<Range> range;
  };
  [[nodiscard]] std::vector<Name> names() const;
  template <class Test>
  std::optional<Name> pick_name(Test test);

  Dice& dice_;
  const Model& model_;
};

}  // namespace naive::data
