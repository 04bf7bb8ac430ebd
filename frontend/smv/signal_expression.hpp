// Expressions in SMV's syntax over the bits and words of a circuit that comes in another format.
//
// A word stands for its number, and arithmetic is exact, so words of any widths mix with integers. A word
// of one bit is also a truth value.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>

#include "engine/logic/bitvector.hpp"

namespace lockstep::smv {

struct Expr;

struct SignalWord {
  Bits bits;
  bool is_signed = false;
  std::int64_t offset = 0;  // its least index
  bool ascending = false;   // that is the index of its highest bit, as in Verilog's [0:7]

  [[nodiscard]] std::int64_t index_of(std::size_t bit) const {
    return offset + static_cast<std::int64_t>(ascending ? bits.size() - 1 - bit : bit);
  }
};

// A name is looked up as it is written, such as `a.b[3]`, or as the text between double quotes.
using SignalLookup = std::function<std::optional<SignalWord>(std::string_view name)>;

struct Signals {
  SignalLookup find;
  SignalLookup find_stored = {};  // for a formula of states, if what `find` gives depends on inputs
  std::function<std::string(std::string_view name)> why_not = {};  // the end of "there is no signal `name`"
};

// Its functions throw Mistake.
class SignalEvaluator {
 public:
  SignalEvaluator(Aig& logic, const Signals& signals) : logic_(logic), signals_(signals) {}

  SignalWord value(const Expr& root);
  Literal truth(const Expr& root);

  // For an expression that `truth` was given, or an operand of one of its connectives.
  [[nodiscard]] Literal recall(const Expr& expr) const { return truths_.at(&expr); }

 private:
  // Only a subscript can use an operand that has no value: it may be the name of a memory.
  struct Operand {
    const Expr* expr = nullptr;
    std::optional<SignalWord> word;
    std::vector<std::pair<Bits, Bits>> members = {};  // of a set: the least and greatest of each range
  };

  Operand apply(const Expr& expr, std::span<const Operand> operands);
  Literal connect(const Expr& expr, std::span<const Operand> operands);
  Literal compare(const Expr& expr, std::span<const Operand> operands);
  SignalWord calculate(const Expr& expr, std::span<const Operand> operands);
  SignalWord choose(const Expr& expr, std::span<const Operand> operands);
  std::optional<SignalWord> subscript(const Expr& expr, std::span<const Operand> operands);
  SignalWord bit_range(const Expr& expr, std::span<const Operand> operands) const;

  [[nodiscard]] const SignalWord& word_of(const Operand& operand) const;
  [[nodiscard]] Bits number_of(const Operand& operand) const;
  [[nodiscard]] std::vector<std::pair<Bits, Bits>> members_of(const Operand& operand) const;
  [[nodiscard]] std::int64_t constant_of(const Operand& operand) const;
  Literal truth_of(const Operand& operand);

  Aig& logic_;
  const Signals& signals_;
  std::unordered_map<const Expr*, Literal> truths_;
};

}  // namespace lockstep::smv
