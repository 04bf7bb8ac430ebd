// Formulas of LTL over numbered atoms, and seeded random ones.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tests/differential/dice.hpp"

namespace naive::paths {

// clang-format off
enum class Op {
  atom, negation, both, either, implies, iff,
  x, f, g, u, w, v,
  y, z, o, h, s, t,
};
// clang-format on

// As in NuSMV, a bounded H is no dual of O: it is false where one of its ticks is before the first.
struct Bounds {
  int low = 0;
  int high = 0;
};

struct Formula {
  Op op = Op::atom;
  std::vector<Formula> operands = {};
  int atom = 0;
  std::optional<Bounds> bounds = {};  // of F, G, O or H
};

inline bool is_past(Op op) { return op >= Op::y; }

// The temporal operators in it, such as `U` and `F[]`, with repeats.
std::vector<std::string> operators_in(const Formula& formula);

// Whether it has X, Y, Z or bounds.
bool counts_steps(const Formula& formula);

// In the syntax of .csm, with brackets round every operator.
std::string text_of(const Formula& formula, const std::vector<std::string>& atoms);

struct Vocabulary {
  int atoms = 1;
  bool counts_steps = true;
  bool weak_until = true;  // which SMV lacks
};

// It is small enough for the tableau.
Formula random_formula(Dice& dice, const Vocabulary& vocabulary);

}  // namespace naive::paths
