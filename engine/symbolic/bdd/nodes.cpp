#include "engine/symbolic/bdd/nodes.hpp"

#include <bit>
#include <cstring>
#include <numeric>

namespace lockstep::bdd {

Nodes::Nodes(std::uint32_t variables, std::size_t capacity, const Meter& meter, const Halt& halt)
    : meter_(meter), halt_(halt), levels_(variables + 1), order_(variables) {
  std::iota(levels_.begin(), levels_.end(), 0);
  std::iota(order_.begin(), order_.end(), 0);
  for (Variable variable = 0; variable < variables; ++variable)
    clear(tables_.emplace_back(Table{Vector<std::uint32_t>(meter)}), 0);
  reserve(capacity);
  nodes_[0] = {variables, kZero, kZero, 0};
}

void Nodes::reserve(std::size_t capacity) {
  constexpr std::size_t kMostNodes = (std::size_t{1} << 31) - 16;  // the highest edges name operations
  if (capacity > kMostNodes) throw Halted(Limit::memory, "the BDDs need over 2^31 nodes");
  halt_.require_room(capacity_ * sizeof(Node));
  Buffer larger(*meter_.budget, capacity * sizeof(Node), meter_.purpose);
  if (nodes_ != nullptr) std::memcpy(larger.data(), nodes_, untouched_ * sizeof(Node));
  memory_ = std::move(larger);
  nodes_ = reinterpret_cast<Node*>(memory_.data());
  capacity_ = capacity;
}

void Nodes::clear(Table& table, std::size_t room) {
  const std::size_t size = std::bit_ceil(std::max<std::size_t>(room, 4));
  if (size == table.heads.size()) {
    std::ranges::fill(table.heads, 0);
  } else {
    table.heads = Vector<std::uint32_t>(size, 0, meter_);
  }
  table.shift = 64 - std::countr_zero(size);
  table.count = 0;
}

void Nodes::rehash(Table& table) {
  Table old{Vector<std::uint32_t>(meter_)};
  clear(old, std::size_t{2} * table.count);
  std::swap(old, table);
  for (const std::uint32_t head : old.heads) {
    for (std::uint32_t at = head; at != 0;) link(std::exchange(at, nodes_[at].next));
  }
}

void Nodes::link(std::uint32_t index) {
  Node& node = nodes_[index];
  Table& table = tables_[node.variable];
  node.next = std::exchange(table.head(node.low, node.high), index);
  ++table.count;
}

std::uint32_t Nodes::add(const Node& node) {
  if (used_ == capacity_) throw NodesUsedUp{};
  if (Table& table = tables_[node.variable]; table.count > table.heads.size()) rehash(table);
  const std::uint32_t index = free_ != 0 ? std::exchange(free_, nodes_[free_].next) : untouched_++;
  nodes_[index] = node;
  link(index);
  ++used_;
  return index;
}

void Nodes::release(std::uint32_t index) {
  Node& node = nodes_[index];
  Table& table = tables_[node.variable];
  std::uint32_t* at = &table.head(node.low, node.high);
  while (*at != index) at = &nodes_[*at].next;
  *at = std::exchange(node.next, std::exchange(free_, index));
  --table.count;
  --used_;
}

Vector<bool> Nodes::reached_from(const std::vector<Edge>& roots) const {
  Vector<bool> reached(untouched_, false, meter_);
  reached[0] = true;
  for (std::vector<Edge> open = roots; !open.empty();) {
    std::uint32_t at = open.back() / 2;
    open.pop_back();
    for (; !reached[at]; at = nodes_[at].low / 2) {
      reached[at] = true;
      open.push_back(nodes_[at].high);
    }
  }
  return reached;
}

// The tables keep their sizes, as they will soon be as full again. Free nodes are handed out from the lowest
// up.
void Nodes::keep(const Vector<bool>& live) {
  for (Table& table : tables_)
    clear(table, table.count < table.heads.size() / 4 ? table.heads.size() / 2 : table.heads.size());
  free_ = 0;
  used_ = 1;
  for (std::uint32_t at = untouched_; --at > 0;) {
    if (live[at]) {
      link(at);
      ++used_;
    } else {
      nodes_[at].next = std::exchange(free_, at);
    }
  }
}

Vector<std::uint32_t> Nodes::count_references(const std::vector<Edge>& roots) const {
  Vector<std::uint32_t> references(capacity_, 0, meter_);
  for (const Edge root : roots) ++references[root / 2];
  for (const Table& table : tables_) {
    for (const std::uint32_t head : table.heads) {
      for (std::uint32_t at = head; at != 0; at = nodes_[at].next) {
        ++references[nodes_[at].low / 2];
        ++references[nodes_[at].high / 2];
      }
    }
  }
  return references;
}

// An upper node that reads the lower variable becomes a node of that, in place, over two new nodes of the
// upper one. Those lead to all of its former grandchildren, so only its children can die.
std::size_t Nodes::exchange(std::uint32_t level, Vector<std::uint32_t>& references) {
  const Variable upper = order_[level];
  const Variable lower = order_[level + 1];
  Table& table = tables_[upper];
  const std::size_t count = tables_[lower].count == 0 ? 0 : table.count;
  if (used_ + 2 * count > capacity_) {
    reserve(capacity_ + std::max(capacity_ / 2, 2 * count));
    references.resize(capacity_);
  }
  if (count != 0 && table.heads.size() > 4 * count + 4) rehash(table);

  std::uint32_t moving = 0;
  for (std::size_t bucket = 0; count != 0 && bucket < table.heads.size(); ++bucket) {
    for (std::uint32_t* at = &table.heads[bucket]; *at != 0;) {
      Node& node = nodes_[*at];
      if (nodes_[node.low / 2].variable != lower && nodes_[node.high / 2].variable != lower) {
        at = &node.next;
        continue;
      }
      moving = std::exchange(*at, std::exchange(node.next, moving));
      --table.count;
    }
  }

  const auto refer = [&](Edge if_false, Edge if_true) {
    const std::size_t before = used_;
    const Edge edge = make(upper, if_false, if_true);
    ++references[edge / 2];
    references[if_false / 2] += used_ - before;
    references[if_true / 2] += used_ - before;
    return edge;
  };
  while (moving != 0) {
    const std::uint32_t index = std::exchange(moving, nodes_[moving].next);
    const Node old = nodes_[index];
    const bool low_splits = nodes_[old.low / 2].variable == lower;
    const bool high_splits = nodes_[old.high / 2].variable == lower;
    nodes_[index] = {lower,
                     refer(low_splits ? low(old.low) : old.low, high_splits ? low(old.high) : old.high),
                     refer(low_splits ? high(old.low) : old.low, high_splits ? high(old.high) : old.high), 0};
    link(index);
    for (const std::uint32_t child : {old.low / 2, old.high / 2}) {
      if (--references[child] != 0 || child == 0) continue;
      --references[nodes_[child].low / 2];
      --references[nodes_[child].high / 2];
      release(child);
    }
    if (tables_[lower].count > 2 * tables_[lower].heads.size()) rehash(tables_[lower]);
  }
  std::swap(order_[level], order_[level + 1]);
  std::swap(levels_[upper], levels_[lower]);
  return count + 1;
}

}  // namespace lockstep::bdd
