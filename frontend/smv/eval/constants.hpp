// Finds comparisons that the types decide, and branches of a `case` that no valuation reaches.
//
// Such a place is usually a slip, as when a constant of another enumeration is compared. It is reported only
// if it is the same in every instance of its module, and owes nothing to a constant parameter. A range check
// in the model itself is taken to be meant; in a property it makes the property say less than it seems to.
#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "engine/model/model.hpp"
#include "frontend/smv/eval/value.hpp"
#include "frontend/smv/syntax/syntax.hpp"

namespace lockstep::smv {

class ConstantFinder {
 public:
  // One evaluation of a comparison or an `in`.
  void note_comparison(const Expr& expr, std::span<const Value> operands, Literal result, bool in_property);

  // One evaluation of a branch, which is taken where `guard` holds.
  void note_branch(const Expr& condition, Literal guard);

  // Says that `place`, an operator or the start of a condition, must not be reported.
  void suppress(const Token& place);

  // The first few, in the order of the text. `possible` may say true where it is not sure.
  [[nodiscard]] std::vector<Warning> warnings(const std::function<bool(Literal)>& possible) const;

 private:
  struct Comparison {
    Literal result;
    std::string message;
  };

  [[nodiscard]] bool is_suppressed(const Token& place) const;

  std::map<const Token*, Comparison> comparisons_;
  std::map<const Token*, std::vector<Literal>> branches_;  // the guards that are not plainly false
  std::size_t guards_ = 0;
  std::map<const Source*, std::vector<bool>> suppressed_;  // by offset
};

}  // namespace lockstep::smv
