// Random expressions over some variables of a module. None can be at fault: cases are complete, divisors are
// constants, and what is assigned is kept within its type.
#pragma once

#include "tests/differential/dice.hpp"
#include "tests/differential/smv/syntax.hpp"

namespace naive::smv {

class Expressions {
 public:
  // What the expressions may read.
  enum class Reach { state, inputs, step };

  // Picks up to `count` variables or defines. Few are best: they leave the others to be sliced away.
  Expressions(Dice& dice, const Module& module, Reach reach, int count);

  // Reads `variable` too, or its next value.
  Expressions& with(int variable, bool next = false);

  Expr condition(int depth);
  Expr term(Sort sort, int depth);

  // One of the variable's values; an expression that gives one; and one that may offer several.
  Expr value_of(const Variable& variable);
  Expr function_for(const Variable& variable);
  Expr choice_for(const Variable& variable);

  // `expr` where that is a value of the variable, and some other value elsewhere.
  Expr fitted(const Expr& expr, const Variable& variable);

 private:
  struct Leaf {
    Expr expr;
    std::vector<int> values;  // those worth comparing it with
  };

  Expr comparison(int depth);
  Expr leaf(Sort sort);
  Expr arithmetic(int depth);
  Expr word_operation(Sort sort, int depth);

  Dice& dice_;
  const Module& module_;
  std::vector<Leaf> leaves_;
};

template <class T>
const T& one_of(Dice& dice, const std::vector<T>& items) {
  return items[dice.below(static_cast<int>(items.size()))];
}

Expr set_of(Sort sort, const std::vector<int>& values);

// `condition ? then : otherwise`
Expr if_else(const Expr& condition, const Expr& then, const Expr& otherwise);

// `parts` joined by a binary operator. There is at least one.
Expr joined(Op op, const std::vector<Expr>& parts);

}  // namespace naive::smv
