// Tracks where an expression has no value: a `case` with no true branch, a division by zero and the like.
//
// Every value carries a node of a graph whose leaves are such places. A branch that is not taken shields
// its leaves by a guard. Nothing is copied on the way up; `unfold` works out, once, the exact condition
// under which each leaf is reached.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "engine/logic/aig.hpp"
#include "frontend/smv/token.hpp"

namespace lockstep::smv {

struct Term;
struct Value;

enum class Hazard : std::uint32_t { none };

class Hazards {
 public:
  struct Site {
    const Token* at = nullptr;
    std::string message;
    Literal when;
    std::shared_ptr<const Value> value = nullptr;  // that is at fault, if one is
    const Term* domain = nullptr;                  // which it was assigned to, if it was
  };

  explicit Hazards(Aig& logic) : logic_(logic) {}

  Hazard leaf(Site site);
  Hazard guarded(Literal guard, Hazard inner);
  Hazard join(Hazard a, Hazard b);

  // True where the value is missing.
  [[nodiscard]] Literal when(Hazard hazard) const { return node(hazard).when; }

  // The leaves under `root`, in the order of their making, each with the guards above it in its `when`.
  std::vector<Site> unfold(Hazard root);

 private:
  struct Node {
    Literal when;
    Literal guard = kTrue;
    Hazard left = Hazard::none;  // none for a leaf
    Hazard right = Hazard::none;
    std::uint32_t site = 0;
  };

  [[nodiscard]] const Node& node(Hazard hazard) const { return nodes_[static_cast<std::size_t>(hazard)]; }
  Hazard append(Node added);

  Aig& logic_;
  std::vector<Node> nodes_{Node{}};
  std::vector<Site> sites_;
};

}  // namespace lockstep::smv
