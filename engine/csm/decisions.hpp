// Which arcs a list of guards lets an automaton take, worked out once for each case that occurs.
//
// A node holds what is left of the guards after some signals are known, and tests one more. Children are
// made on first use, so the diagram covers the signals that the model emits, not all that it could. A leaf
// depends on inputs alone. No valuation of the inputs is ever listed: an arc is possible if its guard is
// satisfiable, and automata that share an input are solved together.
#pragma once

#include <array>
#include <unordered_map>
#include <vector>

#include "engine/csm/network.hpp"
#include "engine/logic/cone.hpp"
#include "storage/halt.hpp"
#include "storage/hash.hpp"

namespace lockstep::csm {

// What the decisions need to know about a wire.
struct WireUse {
  static constexpr std::uint32_t kNoFlag = UINT32_MAX;

  std::uint32_t flag = kNoFlag;  // its bit among the flags of a global state; inputs have none
  Word sharing = 0;              // one bit, for an input that several automata read
};

// Throws Halted if the copy would not fit in memory.
Aig copy_within_cap(const Aig& logic, const Halt& halt);

class Decisions {
 public:
  using NodeId = std::uint32_t;

  struct Node {
    std::uint32_t flag = WireUse::kNoFlag;  // the one that is tested; none in a leaf
    std::array<NodeId, 2> children{};       // 0 until needed
    std::vector<std::uint32_t> arcs;        // of a leaf: those that are possible
    Word sharing = 0;                       // of a leaf with a choice: the shared inputs that it reads
    Literal tested;
    std::vector<Literal> guards;

    [[nodiscard]] bool leaf() const { return flag == WireUse::kNoFlag; }
  };

  Decisions(const Aig& logic, std::span<const WireUse> wires, const Halt& halt)
      : logic_(copy_within_cap(logic, halt)), base_nodes_(logic.nodes()), wires_(wires), halt_(halt) {}

  NodeId node_for(const std::vector<Literal>& guards);
  const Node& operator[](NodeId id) const { return nodes_[id]; }

  NodeId child(NodeId id, bool value) {
    const NodeId known = nodes_[id].children[value ? 1 : 0];
    return known != 0 ? known : branch(id, value);
  }

  // The combinations of arcs that one valuation of the inputs allows together: one arc for each leaf, then
  // the next combination. Valid until the next call.
  const std::vector<std::uint32_t>& solve(const std::vector<NodeId>& leaves);

  // Whether it is time to start afresh, to bound the memory.
  [[nodiscard]] bool bloated() const { return weight_ + (logic_.nodes() - base_nodes_) > (1U << 20); }

 private:
  NodeId branch(NodeId id, bool value);
  bool satisfiable(Literal goal);
  Literal without_private_inputs(Literal guard);
  std::vector<Literal> assume(std::span<const Literal> guards, Literal fact);
  Literal narrow(Literal condition, Literal guard);

  Aig logic_;
  std::uint32_t base_nodes_;
  std::span<const WireUse> wires_;
  const Halt& halt_;
  std::vector<Node> nodes_{1};
  std::unordered_map<std::vector<Literal>, NodeId, VectorHash> by_guards_;
  std::unordered_map<std::uint32_t, bool> satisfiable_;
  std::unordered_map<std::vector<NodeId>, std::vector<std::uint32_t>, VectorHash> solutions_;
  std::vector<std::uint32_t> found_;
  std::array<std::array<Literal, 3>, 256> narrowed_{};  // recent arguments and results of `narrow`
  std::size_t weight_ = 0;                              // about the words in the nodes and in their tables
  std::size_t solution_weight_ = 0;
};

}  // namespace lockstep::csm
