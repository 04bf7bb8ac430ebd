// The nodes of binary decision diagrams, and the order of their variables.
//
// An edge may negate the node that it points to, but never the low edge of a node, so each function has one
// edge. Each variable has a hash table of its nodes, whose chains run through the nodes themselves.
#pragma once

#include "storage/budget.hpp"
#include "storage/halt.hpp"

namespace lockstep::bdd {

using Variable = std::uint32_t;
using Edge = std::uint32_t;  // twice the node, plus one if negated

inline constexpr Edge kZero = 0;
inline constexpr Edge kOne = 1;

struct Node {
  Variable variable;  // for the constant, one more than the last
  Edge low;
  Edge high;
  std::uint32_t next;  // in its chain, or among the free nodes; 0 ends the list
};

// Thrown when no node is free.
struct NodesUsedUp {};

class Nodes {
 public:
  // The variables start in the order of their numbers.
  Nodes(std::uint32_t variables, std::size_t capacity, const Meter& meter, const Halt& halt);

  [[nodiscard]] std::uint32_t variables() const { return static_cast<std::uint32_t>(tables_.size()); }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] std::size_t used() const { return used_; }
  [[nodiscard]] std::size_t used(Variable variable) const { return tables_[variable].count; }

  [[nodiscard]] const Node& operator[](Edge edge) const { return nodes_[edge / 2]; }
  [[nodiscard]] Edge low(Edge edge) const { return nodes_[edge / 2].low ^ (edge & 1); }
  [[nodiscard]] Edge high(Edge edge) const { return nodes_[edge / 2].high ^ (edge & 1); }

  // Level 0 is the top.
  [[nodiscard]] std::uint32_t level_of(Variable variable) const { return levels_[variable]; }
  [[nodiscard]] std::uint32_t level(Edge edge) const { return levels_[nodes_[edge / 2].variable]; }
  [[nodiscard]] Variable variable_at(std::uint32_t level) const { return order_[level]; }

  Edge make(Variable variable, Edge low, Edge high) {
    if (low == high) return low;
    const Edge negated = low & 1;
    low ^= negated;
    high ^= negated;
    for (std::uint32_t at = tables_[variable].head(low, high); at != 0; at = nodes_[at].next) {
      if (nodes_[at].low == low && nodes_[at].high == high) return 2 * at + negated;
    }
    return 2 * add({variable, low, high, 0}) + negated;
  }

  void reserve(std::size_t capacity);

  // By node: whether one of `roots` leads to it.
  [[nodiscard]] Vector<bool> reached_from(const std::vector<Edge>& roots) const;

  // Frees all nodes but these.
  void keep(const Vector<bool>& live);

  // Exchanges `level` with the one below. Every edge keeps its function. `references` counts, by node, the
  // edges that lead to it, and is kept up to date, so that no dead node stays. Returns the nodes that were
  // looked at.
  std::size_t exchange(std::uint32_t level, Vector<std::uint32_t>& references);

  [[nodiscard]] Vector<std::uint32_t> count_references(const std::vector<Edge>& roots) const;

 private:
  struct Table {
    Vector<std::uint32_t> heads;
    unsigned shift = 0;
    std::uint32_t count = 0;

    std::uint32_t& head(Edge low, Edge high) {
      return heads[(std::uint64_t{low} << 32 | high) * 0x9E3779B97F4A7C15 >> shift];
    }
  };

  std::uint32_t add(const Node& node);
  void link(std::uint32_t index);
  void release(std::uint32_t index);
  void clear(Table& table, std::size_t room);
  void rehash(Table& table);

  Meter meter_;
  const Halt& halt_;
  Buffer memory_;
  Node* nodes_ = nullptr;
  std::size_t capacity_ = 0;
  std::uint32_t untouched_ = 1;  // the first node that has never been used
  std::uint32_t free_ = 0;
  std::size_t used_ = 1;
  std::vector<Table> tables_;          // by variable
  std::vector<std::uint32_t> levels_;  // by variable, and one more
  std::vector<Variable> order_;        // by level
};

}  // namespace lockstep::bdd
