// Moves formulas from one graph of gates to another.
#pragma once

#include <functional>
#include <unordered_map>

#include "engine/logic/aig.hpp"
#include "engine/model/model.hpp"

namespace lockstep::extended {

class Restater {
 public:
  using Image = std::function<Literal(Literal)>;
  using Watched = std::function<std::vector<Atom>(const std::vector<Atom>&)>;

  // `watched` gives the atoms of a next-in-automaton operator; none if the automaton never moves. Unless
  // `with_spellings`, the conjuncts that evidence names stay as they are.
  Restater(Image image, Watched watched, bool with_spellings)
      : image_(std::move(image)), watched_(std::move(watched)), with_spellings_(with_spellings) {}

  Formula operator()(const Formula& formula);

  // Its formula and its premises, and with spellings all the rest.
  Property operator()(Property property);

 private:
  Formula rebuilt(const Formula& formula);

  Image image_;
  Watched watched_;
  bool with_spellings_;
  std::unordered_map<Formula, Formula> done_;
};

}  // namespace lockstep::extended
