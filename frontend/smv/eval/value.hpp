// The value of an expression, as gates.
//
// A value is a list of guarded alternatives, which are put into one binary form only when the use is
// known. So `case` over the constants of an enumeration compiles straight to the bits of the variable that
// it is assigned to. Symbolic constants are the integers from kFirstSymbol up, and FALSE and TRUE are 0
// and 1, so one representation serves every type.
//
// A set is a row of lanes, each holding one value. To choose from a set is to choose a lane, so the
// branches of a `case` share one selector.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/logic/integer.hpp"
#include "frontend/smv/eval/undefined.hpp"

namespace lockstep::smv {

inline constexpr std::int64_t kFirstSymbol = std::int64_t{1} << 61;

// The sorted values of an enumeration that has gaps. Equal books are one object.
using Book = std::vector<std::int64_t>;

// A variable's term also describes its domain. A word has any number of bits and the nominal interval 0..1.
struct Term {
  Number number;
  const Book* book = nullptr;  // if there is one, `number` is a position in it

  [[nodiscard]] bool may_be_symbol() const {
    return (book != nullptr ? book->back() : number.highest) >= kFirstSymbol;
  }
};

struct Option {
  static constexpr std::int64_t kLastLane = INT64_MAX;

  Literal guard = kTrue;
  Term term;
  std::int64_t first_lane = 0;
  std::int64_t last_lane = kLastLane;
  bool whole_range = false;  // every integer of the term's interval, one to a lane; the term has no bits
};

enum class Type : std::uint8_t {
  boolean,
  scalar,  // integers, symbolic constants or both
  unsigned_word,
  signed_word,
  reference,  // to variables, arrays or instances; see evaluator.hpp
};

struct Value {
  Type type = Type::boolean;
  std::vector<Option> options;  // in each lane exactly one guard holds, unless `undefined` does
  std::int64_t lanes = 0;       // 0 if this is not a set
  Undefined undefined = Undefined::none;
  const Token* reads_input = nullptr;  // a place where it does
  const Token* reads_next = nullptr;
  bool reads_successor = false;  // through `next` of a variable that is not frozen
  bool reads_constant_parameter = false;

  static Value of(Type type, Term term);
  static Value boolean(Literal truth) { return of(Type::boolean, {Number::of(truth)}); }
  static Value integer(Number number) { return of(Type::scalar, {std::move(number)}); }
  static Value word(Type type, Bits bits) { return of(type, {{0, 1, std::move(bits)}}); }

  [[nodiscard]] bool is_set() const { return lanes > 0; }
  [[nodiscard]] bool is_word() const { return type == Type::unsigned_word || type == Type::signed_word; }
  [[nodiscard]] const Bits& bits() const { return options[0].term.number.bits; }
  [[nodiscard]] bool reads_step() const { return reads_input != nullptr || reads_successor; }
  [[nodiscard]] bool is_constant() const;
  [[nodiscard]] bool may_be_symbol() const;
  [[nodiscard]] bool same_type(const Value& other) const;

  // Such as "a boolean" or "a set of integers".
  [[nodiscard]] std::string describe() const;

  void inherit_reads(const Value& operand);
};

// Where a term or value lies in `domain`; for a set, where all its members do.
Literal fits(Aig& logic, const Term& term, const Term& domain);
Literal fits(Aig& logic, const Value& value, const Term& domain);

// The bits that a variable over `domain` has when it holds `value`, which is not a set.
Bits encode(Aig& logic, const Value& value, const Term& domain);

// Neither is a set.
Literal equal(Aig& logic, const Value& a, const Value& b);

// Where `set` holds `element`, which is not a set.
Literal contains(Aig& logic, const Value& set, const Value& element);

// `value` is not a set and cannot be a symbol.
Number to_number(Aig& logic, const Value& value);
Literal to_literal(Aig& logic, const Value& value);

// Replaces a long list of alternatives by at most two: an integer and a symbol.
void compact(Aig& logic, Value& value);

// The value whose guard holds. The guards exclude each other, and the values have one type.
Value select(Aig& logic, UndefinedSites& undefined_sites, std::span<const Literal> guards,
             std::span<Value> values);

// The set of all members of `values`, which have one type. Undefined cases and reads are left to the caller.
Value unite(std::span<Value> values);

// The member in the lane that `selector` names. Lanes past the end repeat the last one.
Value pick(Aig& logic, Value set, const Bits& selector);

}  // namespace lockstep::smv
