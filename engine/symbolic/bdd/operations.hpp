// The recursive operations on edges, and their cache. Each may throw NodesUsedUp or Halted, and leaves only
// garbage behind if it does. The recursion is as deep as there are variables.
#pragma once

#include "engine/symbolic/bdd/nodes.hpp"

namespace lockstep::bdd {

// Thrown when the work passes its limit.
struct WorkUsedUp {};

class Operations {
 public:
  // `partners` is by variable, and outlives this.
  Operations(Nodes& nodes, const std::vector<Variable>& partners, const Meter& meter, const Halt& halt)
      : nodes_(nodes), partners_(partners), halt_(halt), cache_(meter) {}

  Edge both(Edge f, Edge g);
  Edge either(Edge f, Edge g) { return both(f ^ 1, g ^ 1) ^ 1; }
  Edge differ(Edge f, Edge g);
  Edge both_exist(Edge f, Edge g, Edge cube);
  Edge restricted(Edge f, Edge care);
  Edge renamed(Edge f);
  bool meet(Edge f, Edge g);

  // Results that had to be computed.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  std::uint64_t work_limit = UINT64_MAX;

  // Forgets everything. `entries` is a power of two.
  void reset_cache(std::size_t entries);
  [[nodiscard]] std::size_t cache_size() const { return cache_.size(); }

  // Forgets what is about other nodes than these.
  void keep(const Vector<bool>& live);

 private:
  // The third operand of an operation that has only two.
  enum Name : Edge { kBoth = UINT32_MAX - 4, kDiffer, kRestrict, kRename, kMeet };

  struct Entry {
    Edge f = 0;
    Edge g = 0;
    Edge h = 0;  // 0 is empty
    Edge result = 0;

    [[nodiscard]] bool is(Edge a, Edge b, Edge c) const { return f == a && g == b && h == c; }
  };

  struct Cofactors {
    Edge low;
    Edge high;
  };

  [[nodiscard]] Cofactors cofactors(Edge f, std::uint32_t level) const {
    return nodes_.level(f) == level ? Cofactors{nodes_.low(f), nodes_.high(f)} : Cofactors{f, f};
  }

  Entry& entry_for(Edge f, Edge g, Edge h) {
    return cache_[((std::uint64_t{f} << 32 | g) * 0x9E3779B97F4A7C15 + h * 0xC2B2AE3D27D4EB4F) >> shift_];
  }

  void count_work() {
    if (++work_ % 4096 != 0) return;
    halt_.poll();
    if (work_ > work_limit) throw WorkUsedUp{};
  }

  Nodes& nodes_;
  const std::vector<Variable>& partners_;
  const Halt& halt_;
  Vector<Entry> cache_;
  unsigned shift_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace lockstep::bdd
