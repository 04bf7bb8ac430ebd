// Seeded random models and formulas.
//
// Uniformly random graphs hardly ever expose a bad reduction, so automata are built from the shapes that
// reductions act on: long quiet runs, timers, quiet cycles, and trees of quiet choices.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <random>

#include "tests/differential/naive_model.hpp"

namespace naive {

// The same numbers with every standard library, which its distributions do not promise.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  int below(int count) { return static_cast<int>(engine_() % static_cast<std::uint64_t>(count)); }
  int between(int least, int most) { return least + below(most - least + 1); }
  bool percent(int chance) { return below(100) < chance; }

  template <class T>
  T pick(std::initializer_list<T> choices) {
    return choices.begin()[below(static_cast<int>(choices.size()))];
  }

 private:
  std::mt19937_64 engine_;
};

// With `automata` busy automata, and perhaps many more that only widen the state. It has no formulas yet.
Model random_model(Dice& dice, int automata);

// Adds properties, and perhaps fairness. Quantifiers nest only as deep as a graph of `states` can afford.
void add_formulas(Dice& dice, Model& model, int states, int properties);

}  // namespace naive
