// Substitution: rebuilds functions with some of their variables replaced.
//
// Each gate is rebuilt once, however many roots share it, and constants fold on the way. Time and memory
// follow the cones of the roots, not the size of the graph. Nothing recurses.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "engine/logic/aig.hpp"

namespace lockstep {

class Rewriter {
 public:
  // What a variable becomes if it is neither replaced nor defined. The result belongs to the target.
  using Default = std::function<Literal(Literal variable)>;

  // If `to` is another graph, such variables are given new ones there. Otherwise they stay.
  Rewriter(const Aig& from, Aig& to) : from_(from), to_(to) {}
  explicit Rewriter(Aig& logic, Default other = {}) : from_(logic), to_(logic), default_(std::move(other)) {}

  // `variable` may be negated. `value` belongs to the target and is final.
  void replace(Literal variable, Literal value) { images_.set(variable.node(), value ^ variable.negated()); }

  // The same, but `value` belongs to the source and is rewritten in turn. Definitions must not form a cycle.
  void define(Literal variable, Literal value) { defined_[variable.node()] = value ^ variable.negated(); }

  Literal operator()(Literal root);
  std::vector<Literal> operator()(std::span<const Literal> roots);

 private:
  // From nodes to literals, by open addressing. It always has the constant.
  class Images {
   public:
    [[nodiscard]] std::optional<Literal> find(std::uint32_t node) const;
    void set(std::uint32_t node, Literal image);

   private:
    struct Slot {
      std::uint32_t node = 0;  // 0 is empty
      Literal image;
    };

    [[nodiscard]] std::size_t place_of(std::uint32_t node) const;

    std::vector<Slot> slots_ = std::vector<Slot>(16);
    std::size_t size_ = 0;
  };

  Literal image_of_variable(Literal variable);

  const Aig& from_;
  Aig& to_;
  Default default_;
  Images images_;
  std::unordered_map<std::uint32_t, Literal> defined_;
};

}  // namespace lockstep
