// A circuit, or a slice of one, as far as its behaviour goes. Every variable that is not a latch is an input.
#pragma once

#include <vector>

#include "engine/circuit/netlist/circuit.hpp"
#include "engine/logic/tape.hpp"

namespace lockstep::circuit {

// Step constraints that share inputs with one another, and with no other group.
struct ConstraintGroup {
  Literals constraints;
  bool total = false;  // some inputs are known to meet them in every reachable state
};

template <class Item>
Literals each(const std::vector<Item>& items, Literal Item::*member) {
  Literals all;
  for (const Item& item : items) all.push_back(item.*member);
  return all;
}

struct Machine {
  std::vector<Latch> latches;
  Literals start;  // it may read latches that were left out; any values that meet it will do
  std::vector<ConstraintGroup> groups;
  std::vector<Fault> faults;  // of steps

  // Steps that break one of these lead nowhere of interest and are not taken. If there are any, a state
  // that is left with no step gets an ear.
  Literals focus = {};

  [[nodiscard]] Literals now() const { return each(latches, &Latch::now); }
  [[nodiscard]] Literals next() const { return each(latches, &Latch::next); }
  [[nodiscard]] Literals mistakes() const { return each(faults, &Fault::when); }
  [[nodiscard]] bool total() const { return std::ranges::all_of(groups, &ConstraintGroup::total); }

  [[nodiscard]] Literals step() const {
    Literals all;
    for (const ConstraintGroup& group : groups)
      all.insert(all.end(), group.constraints.begin(), group.constraints.end());
    return all;
  }
};

}  // namespace lockstep::circuit
