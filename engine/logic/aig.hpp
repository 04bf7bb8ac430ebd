// An and-inverter graph: Boolean functions that share their structure.
//
// Gates are hashed, so equal expressions are one literal, and constants fold as they are built. A gate's
// operands come before it, so increasing node order is an evaluation order and nothing needs recursion.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

namespace lockstep {

class Halt;

struct Literal {
  std::uint32_t code = 0;  // twice the node, plus one if negated

  static constexpr Literal constant(bool value) { return {value ? 1U : 0U}; }
  static constexpr Literal of_node(std::uint32_t node) { return {node * 2}; }

  [[nodiscard]] constexpr std::uint32_t node() const { return code / 2; }
  [[nodiscard]] constexpr bool negated() const { return (code & 1) != 0; }
  [[nodiscard]] constexpr bool is_constant() const { return code < 2; }
  constexpr Literal operator!() const { return {code ^ 1}; }
  constexpr Literal operator^(bool negate) const { return {code ^ (negate ? 1U : 0U)}; }
  constexpr bool operator==(const Literal&) const = default;
  constexpr bool operator<(const Literal& other) const { return code < other.code; }
};

inline constexpr Literal kFalse = Literal::constant(false);
inline constexpr Literal kTrue = Literal::constant(true);

class Aig {
 public:
  // A new variable. Variables are numbered from 0 in the order of their creation.
  Literal add_variable();

  Literal both(Literal a, Literal b);
  Literal either(Literal a, Literal b) { return !both(!a, !b); }
  Literal choose(Literal test, Literal then, Literal otherwise);
  Literal differ(Literal a, Literal b) { return choose(a, !b, b); }
  Literal equal(Literal a, Literal b) { return !differ(a, b); }

  // Throws Halted unless there is room under the cap for so many more nodes.
  void make_room(std::size_t more, const Halt& halt);

  // Node 0 is the constant; every other node is a variable or a gate.
  [[nodiscard]] std::uint32_t nodes() const { return static_cast<std::uint32_t>(nodes_.size()); }
  [[nodiscard]] bool is_gate(std::uint32_t node) const { return nodes_[node].left != kFalse; }
  [[nodiscard]] bool is_variable(std::uint32_t node) const { return node != 0 && !is_gate(node); }
  [[nodiscard]] Literal left(std::uint32_t gate) const { return nodes_[gate].left; }
  [[nodiscard]] Literal right(std::uint32_t gate) const { return nodes_[gate].right; }

  [[nodiscard]] std::uint32_t variables() const { return static_cast<std::uint32_t>(variables_.size()); }
  [[nodiscard]] Literal variable(std::uint32_t number) const { return variables_[number]; }
  [[nodiscard]] std::uint32_t number_of(std::uint32_t variable_node) const {
    return nodes_[variable_node].right.code;
  }

  // The variables and gates that `roots` depend on, in increasing order. The cost follows the result.
  [[nodiscard]] std::vector<std::uint32_t> cone(std::span<const Literal> roots) const;

 private:
  struct Node {
    Literal left;   // kFalse for a variable
    Literal right;  // a variable's number
  };

  Literal append(Node node);
  std::uint32_t& slot_of(Literal a, Literal b);

  std::vector<Node> nodes_{Node{}};
  std::vector<Literal> variables_;
  std::vector<std::uint32_t> slots_;  // gates by hash; 0 is empty
};

}  // namespace lockstep
