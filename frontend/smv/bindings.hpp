// Gives variables the functions that assignments bind them to, while gates are copied into another graph.
//
// This is how `next(x)` on the right of an assignment comes to mean the expression assigned to it, in
// whatever order the assignments stand. A depth-first search orders the bindings for the Rewriter, which does
// the copying. Where they form a cycle, one is given up: an optional one if there is any, and otherwise the
// cycle is reported. A variable with no function gets a fresh one.
#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "engine/logic/aig.hpp"
#include "engine/logic/rewriter.hpp"

namespace lockstep::smv {

class Bindings {
 public:
  struct Binding {
    Literal value;
    Literal undefined = kFalse;  // where `value` means nothing, because of a fault
    bool optional = false;
  };

  struct Image {
    Literal value;
    Literal undefined;  // where it reads a variable that is undefined
  };

  Bindings(const Aig& from, Aig& to) : from_(from), to_(to), rewriter_(from, to) {}

  // Does nothing if the variable has a function already. All binding comes before the first copy that
  // could meet the variable.
  void bind(Literal variable, Binding binding) { bindings_.emplace(variable.node(), binding); }
  [[nodiscard]] bool is_bound(Literal variable) const { return bindings_.contains(variable.node()); }

  Image copy(Literal literal);

  // The variables on each cycle that had no optional binding.
  [[nodiscard]] const std::vector<std::vector<Literal>>& cycles() const { return cycles_; }

 private:
  enum class State : std::uint8_t { unseen, open, copied };

  void finish(std::uint32_t node, const std::array<Literal, 2>& needs);
  void break_cycle(std::vector<std::uint32_t>& path, std::uint32_t start);

  const Aig& from_;
  Aig& to_;
  Rewriter rewriter_;
  std::unordered_map<std::uint32_t, Binding> bindings_;
  std::vector<State> states_{State::copied};
  std::vector<Literal> undefined_;  // by node: Image::undefined
  std::vector<std::vector<Literal>> cycles_;
};

}  // namespace lockstep::smv
