// Applies one operator to the values of its operands: checks their types and builds the gates.
#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>

#include "frontend/smv/eval/constants.hpp"
#include "frontend/smv/eval/transcript.hpp"
#include "frontend/smv/eval/value.hpp"
#include "frontend/smv/syntax/syntax.hpp"

namespace lockstep::smv {

// What the expressions of one model are built in.
struct Environment {
  Aig logic;
  UndefinedSites undefined_sites{logic};
  const Token* integer_as_boolean = nullptr;               // the first 0 or 1 that stood for FALSE or TRUE
  std::map<std::pair<const Book*, Bits>, Number> decoded;  // variables over enumerations with gaps
  Transcript transcript;
  ConstantFinder constants;

  // Makes `value` a boolean if it is made of the constants 0 and 1, as NuSMV did before version 2.5.1.
  void accept_as_boolean(Value& value, const Token& at);

  // Throws Mistake unless `value` is one boolean.
  Literal truth(Value value, const Expr& written);

  // Throws Mistake unless `value` is an integer that is the same in every state.
  std::int64_t constant(const Value& value, const Expr& written);
};

// Throws Mistake unless `width` is from 1 to the limit.
std::size_t word_width(std::int64_t width, const Token& at);

class Operation {
 public:
  // `instance` is named in the messages about undefined values; it is empty for `main`.
  Operation(Environment& env, const Expr& expr, std::span<Value> operands, std::string_view instance)
      : env_(env), logic_(env.logic), expr_(expr), operands_(operands), instance_(instance) {}

  // The operands are used up. Throws Mistake.
  Value run();

  // For a subscript: the index as an integer, undefined where it is not among the array's.
  Number subscript();
  Undefined undefined(Literal when, const std::string& message, const Value* at_fault = nullptr);

 private:
  // operation.cpp
  Value compute();
  Value choice();
  Value junction();
  Value comparison();
  Value inclusion();
  Value arithmetic();
  Value range();
  Value call();

  // words.cpp
  Value word_constant();
  Value bitwise();
  Value word_arithmetic();
  Value shift();
  Value bit_range();
  Value concatenation();
  Value word_call();
  Literal word_less(std::size_t a, std::size_t b);

  [[noreturn]] void mismatch(std::size_t operand, std::string_view wanted) const;
  void expect_count(std::size_t count) const;
  void expect_single(std::size_t operand) const;
  void unify(std::span<Value> values);
  void add_hazard(Literal when, const std::string& message, const Value* at_fault = nullptr);
  Value noted(Value comparison);
  void note_branches(std::span<const Literal> conditions, std::span<const Literal> guards);
  Literal truth(std::size_t operand) { return env_.truth(operands_[operand], expr_[operand]); }
  std::int64_t constant(std::size_t operand) { return env_.constant(operands_[operand], expr_[operand]); }
  Number integer(std::size_t operand);
  [[nodiscard]] const Bits& word(std::size_t operand) const;

  Environment& env_;
  Aig& logic_;
  const Expr& expr_;
  std::span<Value> operands_;
  std::string_view instance_;
  Undefined undefined_ = Undefined::none;  // of the result
};

}  // namespace lockstep::smv
