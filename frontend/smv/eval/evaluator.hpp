// Turns expressions into values.
//
// A name evaluates to a reference: guarded alternatives, each an entity and whether its next state is
// meant. Members, subscripts and parameters all work on references, which is how `a[i].x` and assignment
// through a parameter come about. A reference becomes bits when an operator needs them.
//
// Each define is evaluated once for this state and once for the next, when it is first needed. The walk
// keeps its own stack, because generated files chain tens of thousands of defines.
#pragma once

#include <exception>
#include <optional>
#include <unordered_map>
#include <vector>

#include "frontend/smv/eval/design.hpp"
#include "frontend/smv/eval/operation.hpp"
#include "storage/halt.hpp"

namespace lockstep::smv {

enum class Frame : std::uint8_t { now, next };

// Everything here throws Mistake.
class Evaluator {
 public:
  Evaluator(Design& design, Environment& env, const Halt& halt) : design_(design), env_(env), halt_(halt) {}

  // The result may be a reference.
  Value evaluate(const Expr& expr, Entity& scope, Frame frame = Frame::now);
  Value definition(const Entity& define);

  // The value of a define that has been evaluated, unless it is an array or an instance. Does not throw.
  std::optional<Value> known_value(const Entity& define);

  // The value that a reference stands for; any other value is returned as it is.
  Value load(Value value, const Expr& written);
  Value value(const Expr& expr, Entity& scope, Frame frame = Frame::now) {
    return load(evaluate(expr, scope, frame), expr);
  }
  std::int64_t constant(const Expr& expr, Entity& scope) { return env_.constant(value(expr, scope), expr); }

  // The one entity that `value` refers to in every state, or null.
  [[nodiscard]] Entity* target(const Value& value) const;

  // Whether `value` refers to arrays, and to ones with just the indices of `shape`.
  [[nodiscard]] bool is_array_like(const Value& value, const Entity& shape) const;
  Value element(const Value& array, std::int64_t index, const Expr& written);

  // Stops the reading if the gates have grown past their limit, or the halt flag is up.
  void poll(const Token& at) const;

 private:
  struct Task {
    const Expr* expr = nullptr;
    Entity* scope = nullptr;
    Frame frame = Frame::now;
    bool dotted = false;     // a member of the result will be taken
    bool applied = false;    // its result is on the stack, but may still refer to defines
    std::size_t done = 0;    // operands, and then alternatives of the result
    std::int64_t memo = -1;  // the define whose body this is
  };

  // Neither part is set while the define is being evaluated.
  struct Memo {
    std::optional<Value> value;
    std::exception_ptr failure;
  };

  Value run(Task first, std::vector<Value> values);
  void step(std::vector<Task>& tasks, std::vector<Value>& values);
  std::optional<Task> unknown_define(Task& task, const Value& reference);
  Value settle(const Task& task, Value reference);
  Value gather(const Value& reference, std::vector<Value> values, const Expr& written);
  Value apply(const Task& task, std::span<Value> operands);

  // references.cpp
  static Value refer(const Entity& entity, Frame frame);
  static Frame frame_of(const Option& option);
  [[nodiscard]] Entity& entity_of(const Option& option) const;
  [[nodiscard]] bool is_array(const Value& value) const;
  [[nodiscard]] std::optional<std::int64_t> dotted_symbol(const Expr& expr) const;
  Value look_up(const Task& task);
  Value member(const Task& task, Value base);
  Value subscript(const Task& task, std::span<Value> operands);
  Value array_of(const Task& task);
  Value equal_arrays(const Task& task, const Value& a, const Value& b, std::size_t depth);
  Value load_entity(const Entity& entity, Frame frame, const Expr& written);

  Design& design_;
  Environment& env_;
  const Halt& halt_;
  std::unordered_map<std::int64_t, Memo> memos_;  // by the number in a reference
  std::size_t alternatives_ = 0;
  std::size_t depth_ = 0;  // of the arrays that are being compared
};

}  // namespace lockstep::smv
