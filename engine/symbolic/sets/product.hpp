// A conjunction that is never built: its parts are applied one by one, and each variable is quantified as
// soon as no later part reads it.
#pragma once

#include "engine/symbolic/bdd/manager.hpp"

namespace lockstep::symbolic {

using bdd::Bdd;
using VariableSet = std::vector<bool>;  // by variable

class Product {
 public:
  Product() = default;

  // The parts are put in an order that keeps few variables alive. The argument is taken to read those of
  // `given`.
  Product(bdd::Manager& manager, const std::vector<Bdd>& parts, const VariableSet& given,
          const VariableSet& quantified);

  // The conjunction of `f` and all parts, with the variables quantified existentially. Of those, `f` may read
  // any.
  Bdd operator()(Bdd f) const;

 private:
  struct Step {
    Bdd part;
    Bdd cube;
  };

  std::vector<Step> steps_;
};

// Conjoins neighbours while the result has at most `most_nodes`. A variable of `hidden` that only one of the
// results reads is quantified there.
std::vector<Bdd> cluster(bdd::Manager& manager, std::vector<Bdd> parts, const VariableSet& hidden,
                         std::size_t most_nodes);

}  // namespace lockstep::symbolic
