// What the evaluator meets within the text of one property: the truth of its parts, and the defines it names.
//
// To evaluate each part again by itself would take quadratic time.
#pragma once

#include <functional>
#include <unordered_map>
#include <vector>

#include "engine/logic/aig.hpp"
#include "frontend/smv/syntax/syntax.hpp"

namespace lockstep::smv {

struct Entity;

struct Truth {
  Literal literal;
  bool reads_step = false;  // an input, or the next state
};

struct Transcript {
  const Expr* property = nullptr;                 // null while none is being read
  std::unordered_map<const Expr*, Truth> truths;  // as first evaluated
  std::vector<const Entity*> defines;             // of all properties so far, with repeats

  void start(const Expr* next_property) {
    property = next_property;
    truths = decltype(truths)();  // `clear` would keep the buckets, and sweep them for every property
  }

  // A define's body is evaluated on the way, but is written elsewhere.
  [[nodiscard]] bool covers(const Expr& expr) const {
    const std::less_equal<> in_order;
    return property != nullptr && in_order(property->first, expr.token) &&
           in_order(expr.token, property->last);
  }
};

}  // namespace lockstep::smv
