// The meaning of a module's expressions, assignments and constraints, by plain evaluation.
//
// Inputs and unassigned variables get a value only when an expression reads them; every value of the type is
// then tried. So a wide input costs nothing in the states that ignore it.
#pragma once

#include <climits>
#include <cstdint>
#include <functional>
#include <span>

#include "tests/differential/paths/system.hpp"
#include "tests/differential/smv/syntax.hpp"

namespace naive::smv {

// A value for each variable. In a state, the inputs are open.
using Valuation = std::vector<int>;
inline constexpr int kOpen = INT_MIN;

using paths::Mask;

class Interpreter {
 public:
  struct TooMuchWork {};
  using Visit = std::function<void(const Valuation& state, Mask observed)>;

  // Throws TooMuchWork once it has tried `allowance` values in all.
  explicit Interpreter(const Module& module, std::int64_t allowance = INT64_MAX);

  // Both may visit a state more than once. An assignment out of range is a std::logic_error.
  void initial_states(const Visit& visit);

  // The steps from `now` to `next`, with the values that `observed` have in them. What is open may be
  // anything.
  void steps(const Valuation& now, const Valuation& next, std::span<const Expr> observed, const Visit& visit);

  // Of an expression that reads no step.
  int value_in(const Valuation& state, const Expr& expr);

  [[nodiscard]] Valuation open() const { return Valuation(size_, kOpen); }

 private:
  // A variable has two slots, for its present value and its next.
  using Slot = int;
  static constexpr Slot kNone = -1;

  // A constraint, or an assignment to `target`.
  struct Rule {
    Expr expr;
    Slot target = kNone;
  };

  struct Query {
    const std::vector<Rule>& rules;
    std::span<const Expr> observed;
    Slot result;  // the first slot of the state that is sought
    const Visit& visit;
  };

  void add_start_rules();
  void add_step_rules();
  void solve(const Query& query, std::size_t rule);
  void conclude(const Query& query);
  void try_each(const Query& query, std::size_t rule, Slot slot, const std::vector<int>& values);
  [[nodiscard]] const std::vector<int>& type_of(Slot slot) const;

  // `frame` is the first slot of the state in which variables are read.
  int evaluate(const Expr& expr, Slot frame);
  void collect(const Expr& expr, Slot frame, std::vector<int>& values);
  const Expr& chosen(const Expr& cases, Slot frame);

  const Module& module_;
  int size_;
  std::int64_t allowance_;
  std::vector<Rule> start_;
  std::vector<Rule> step_;
  std::vector<int> slots_;
  Slot missing_ = kNone;  // the first open slot that was read; the value then means nothing
};

}  // namespace naive::smv
