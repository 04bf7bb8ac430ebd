// Gives the parts of formulas their spellings, so that evidence can name them as they were written.
//
// One speller serves a whole file and bounds what it stores. Past the bounds, formulas stay as they are.
#pragma once

#include <cstddef>
#include <map>
#include <vector>

#include "frontend/source/outline.hpp"

namespace lockstep {

class Speller {
 public:
  static constexpr std::size_t kMostConjuncts = 4096;  // of one property

  void start_property() { conjuncts_left_ = kMostConjuncts; }

  // The formula of `part`. If that is propositional, it lists its conjuncts.
  Formula whole(const Outline& part);

  // The formula of a temporal operator, or of a temporal operand of `&`, with its text.
  Formula temporal(const Outline& part) { return with_text(part, false); }
  Formula conjunct(const Outline& part) { return with_text(part, true); }

  // The formula for `merged`, which stands for the propositional operands of a temporal `junction`.
  Formula beside_temporal(const Outline& junction, Literal merged);

  // For Property::atoms.
  std::vector<Formula> atoms(const Outline& outline);

  // For Property::propositions.
  std::vector<Spelling::Conjunct> propositions(const Outline& outline);

 private:
  Formula with_text(const Outline& part, bool is_conjunct);
  void list_conjuncts(const Outline& part, const Formula& guard, Spelling& spelling);
  Formula shared(Literal literal);
  void spend(std::size_t bytes);

  std::size_t bytes_left_ = std::size_t{16} << 20;
  std::size_t conjuncts_left_ = kMostConjuncts;
  std::size_t propositions_left_ = 256;  // of the file: more make no legend
  std::map<Literal, Formula> formulas_;
};

}  // namespace lockstep
