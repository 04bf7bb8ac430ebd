// Builds the formula of a property from its syntax, with all that warnings and evidence need to know of it.
#pragma once

#include <functional>

#include "engine/model/model.hpp"
#include "frontend/smv/eval/transcript.hpp"
#include "frontend/smv/temporal.hpp"
#include "frontend/source/speller.hpp"

namespace lockstep::smv {

// How the parts of a property below its temporal operators become literals.
struct Propositions {
  AtomReader read;

  // For an expression that has been read, or an operand of one of its connectives.
  std::function<Truth(const Expr&)> recall;
};

class FormulaBuilder {
 public:
  // The literals are those of `logic`.
  FormulaBuilder(Propositions propositions, Aig& logic, Speller& speller)
      : propositions_(std::move(propositions)), logic_(logic), speller_(speller) {}

  // Each sets the kind, formula, premises and atoms of `property`. They throw Unsupported.
  void set_ctl(Property& property, const Expr& expr);
  void set_ltl(Property& property, const Expr& expr);
  void set_delay(Property& property, const Expr& expr);
  void set_invariant(Property& property, const Expr& expr);  // which has been read

 private:
  void fill(Property& property, const Outline& outline);
  Outline proposition(const Expr& expr, std::size_t depth = 0);
  Outline junction(const Expr& expr);
  Outline temporal_outline(const Expr& expr);

  Propositions propositions_;
  Aig& logic_;
  Speller& speller_;
};

}  // namespace lockstep::smv
