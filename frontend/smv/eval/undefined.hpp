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
#include "frontend/smv/syntax/token.hpp"

namespace lockstep::smv {

struct Term;
struct Value;

enum class Undefined : std::uint32_t { none };

class UndefinedSites {
 public:
  struct Site {
    const Token* at = nullptr;
    std::string message;
    Literal when;
    std::shared_ptr<const Value> value = nullptr;  // that is at fault, if one is
    const Term* domain = nullptr;                  // which it was assigned to, if it was
  };

  explicit UndefinedSites(Aig& logic) : logic_(logic) {}

  Undefined leaf(Site site);
  Undefined guarded(Literal guard, Undefined inner);
  Undefined join(Undefined a, Undefined b);

  // True where the value is missing.
  [[nodiscard]] Literal when(Undefined undefined) const { return node(undefined).when; }

  // The leaves under `root`, in the order of their making, each with the guards above it in its `when`.
  std::vector<Site> unfold(Undefined root);

 private:
  struct Node {
    Literal when;
    Literal guard = kTrue;
    Undefined left = Undefined::none;  // none for a leaf
    Undefined right = Undefined::none;
    std::uint32_t site = 0;
  };

  [[nodiscard]] const Node& node(Undefined undefined) const {
    return nodes_[static_cast<std::size_t>(undefined)];
  }
  Undefined append(Node added);

  Aig& logic_;
  std::vector<Node> nodes_{Node{}};
  std::vector<Site> sites_;
};

}  // namespace lockstep::smv
