// A formula as the user wrote it, in terms that all the languages share.
//
// A Formula has lost that shape: its propositional parts are single literals, and its operators are duals.
// Warnings and evidence speak of what was written, so a reader makes an outline beside each formula.
// premises.hpp and speller.hpp take from it what they need, and then it is dropped.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "engine/logic/aig.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep {

inline constexpr std::size_t kLongestExcerpt = 200;  // in bytes, about

struct Outline {
  enum class Kind : std::uint8_t {
    leaf,
    conjunction,  // `&` or `all`
    implication,  // `a -> b`, or a chain of them
    connective,   // any other Boolean operator
    always,       // AG or G
    next,         // AX, EX or X
    later,        // any other operator that reads its operands from the present state on
    quantifier,   // it reads its first operand in any state
    anchored,     // `s: f` and the operators of the past, which may read their operands in any state
  };

  Kind kind = Kind::leaf;
  bool is_premise = false;         // a left side of the implication above it
  bool in_family = false;          // it is written once for several values of an index
  bool reads_step = false;         // an input, or the next state
  std::optional<Literal> literal;  // if it is propositional
  Formula temporal;                // otherwise; null if no formula stands for it
  std::function<std::string()> text;
  std::vector<Outline> operands;  // of a huge formula, only the first

  [[nodiscard]] Formula formula() const;
};

// `text`, cut short with `...` if it is longer than an excerpt may be.
std::string excerpt(std::string text);

// The first distinct propositions about a state at the leaves of `outline`.
std::vector<Literal> atoms_of(const Outline& outline);

}  // namespace lockstep
