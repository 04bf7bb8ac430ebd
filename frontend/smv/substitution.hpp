// Copies gates into another graph, putting functions in the place of some variables.
//
// This is how `next(x)` on the right of an assignment comes to mean the expression assigned to it, in
// whatever order the assignments stand. A variable with no function gets a fresh one. Where the functions
// form a cycle, one of them is given up: an optional one if there is any, and otherwise it is reported.
#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "engine/logic/aig.hpp"

namespace lockstep::smv {

class Substitution {
 public:
  struct Binding {
    Literal value;
    Literal spoiled = kFalse;  // where `value` means nothing, because of a fault
    bool optional = false;
  };

  struct Image {
    Literal value;
    Literal spoiled;  // where it reads a variable that is spoiled
  };

  Substitution(const Aig& from, Aig& to) : from_(from), to_(to) {}

  // Does nothing if the variable has a function already. All binding comes before the first copy that
  // could meet the variable.
  void bind(Literal variable, Binding binding) { bindings_.emplace(variable.node(), binding); }
  [[nodiscard]] bool is_bound(Literal variable) const { return bindings_.contains(variable.node()); }

  Image copy(Literal literal);

  // The variables on each cycle that had no optional binding.
  [[nodiscard]] const std::vector<std::vector<Literal>>& cycles() const { return cycles_; }

 private:
  enum class State : std::uint8_t { unseen, open, copied };

  [[nodiscard]] Image image_of(Literal literal) const;
  void break_cycle(std::vector<std::uint32_t>& path, std::uint32_t start);

  const Aig& from_;
  Aig& to_;
  std::unordered_map<std::uint32_t, Binding> bindings_;
  std::vector<State> states_{State::copied};
  std::vector<Image> images_;
  std::vector<std::vector<Literal>> cycles_;
};

}  // namespace lockstep::smv
