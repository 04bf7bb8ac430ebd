// An SMV file as it is written. Nodes point to tokens and to each other, and a Program owns them all.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <utility>
#include <vector>

#include "frontend/smv/syntax/lexer.hpp"

namespace lockstep::smv {

enum class Form : std::uint8_t {
  name,
  self,
  integer,
  word,
  truth,
  member,  // operand . token
  index,
  bit_range,
  array,  // [a, b, c]
  next,
  choice,  // condition, value, condition, value, ..., and a last value if it is written with `?`
  range,
  set,   // any number of operands
  call,  // the token names the function
  negative,
  add,
  subtract,
  multiply,
  divide,
  remainder,
  shift_left,
  shift_right,
  concatenate,
  in,
  equal,
  unequal,
  less,
  greater,
  at_most,
  at_least,
  negation,
  conjunction,  // any number of operands
  disjunction,  // likewise
  exclusive_or,
  equivalence,
  implication,
  ctl,  // the token tells which operator; `A` and `E` are the untils
  ltl,  // `letter` tells which
};

struct Expr {
  Form form = Form::name;
  char letter = 0;               // of an operator of LTL, however it is spelled
  bool bounded = false;          // a temporal operator with `low` and `high`
  std::uint32_t temporal = 0;    // operators on the longest way down to a temporal one, that one included
  const Token* token = nullptr;  // the operator, or the leaf itself
  const Token* first = nullptr;
  const Token* last = nullptr;
  std::int64_t low = 0;  // also an integer's value; 1 for TRUE
  std::int64_t high = 0;
  std::vector<const Expr*> operands;

  [[nodiscard]] const Expr& operator[](std::size_t i) const { return *operands[i]; }
  [[nodiscard]] std::string text() const { return spell(*first, *last); }
};

struct TypeSyntax {
  enum class Kind : std::uint8_t { boolean, range, enumeration, unsigned_word, signed_word, module };

  std::vector<const Expr*> dimensions;  // a range for each `array ... of` in front
  Kind kind = Kind::boolean;
  bool is_process = false;
  const Token* token = nullptr;    // the module's name, or else where the type starts
  std::vector<const Expr*> parts;  // the range, the values, the width or the arguments
};

// One declaration, assignment, constraint or property.
struct Item {
  enum class Kind : std::uint8_t {
    variable,
    frozen_variable,
    input_variable,
    define,
    constant,
    isa,  // `token` names the module
    assign_init,
    assign_next,
    assign_always,
    init,
    invar,
    trans,
    fairness,
    compassion,  // `body` is a set of the two conditions
    ctl,         // this and the rest are properties
    invariant,
    ltl,
    psl,
    compute,
  };

  Kind kind = Kind::variable;
  const Token* token = nullptr;   // the keyword of a constraint or property, or the item's start
  const Expr* name = nullptr;     // what is declared or assigned; a property's NAME
  const Expr* body = nullptr;     // for PSL with an obstacle it only marks the text
  const Expr* context = nullptr;  // after IN
  TypeSyntax type;
  std::string obstacle;  // why a property of PSL cannot be checked
};

struct Module {
  const Token* name = nullptr;
  std::vector<const Token*> parameters;
  std::vector<Item> items;
  std::size_t tokens = 0;
};

struct Program {
  std::deque<std::vector<Token>> tokens;  // of the file, then of each formula
  std::deque<Expr> nodes;
  std::vector<Module> modules;
};

}  // namespace lockstep::smv
