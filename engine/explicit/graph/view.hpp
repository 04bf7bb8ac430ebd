// A graph as fixpoints, components and paths see it: numbered states, and arcs in blocks.
//
// On several ranks each has some of the states, and its sets have only those. Arcs can then be followed only
// backwards.
#pragma once

#include "engine/explicit/graph/incoming.hpp"
#include "engine/run/workspace.hpp"
#include "storage/bit_set.hpp"
#include "storage/visited_set.hpp"

namespace lockstep {

// A state that any rank may own has the rank above its number there. On one process the two are the same.
inline constexpr unsigned kNumberBits = 44;
inline StateId on_rank(std::uint64_t rank, StateId number) { return rank << kNumberBits | number; }
inline unsigned rank_of(StateId state) { return static_cast<unsigned>(state >> kNumberBits); }
inline StateId number_of(StateId state) { return state & low_bits(kNumberBits); }

// Some states of one block, with their successors. The arrays may be longer than `size`.
struct Rows {
  std::size_t size = 0;
  std::size_t passed = 0;  // rows of the block that were not wanted
  std::vector<StateId> sources;
  std::vector<std::size_t> starts{0};
  std::vector<StateId> targets;

  [[nodiscard]] std::span<const StateId> successors(std::size_t row) const {
    return {targets.data() + starts[row], targets.data() + starts[row + 1]};
  }
};

// Whether an arc counts. An empty filter passes all.
using ArcFilter = std::function<bool(StateId from, StateId to)>;

class GraphView {
 public:
  // One thread's access to single states.
  class Cursor {
   public:
    virtual ~Cursor() = default;

    // Valid until the next call.
    virtual std::span<const StateId> successors(StateId state) = 0;
  };

  virtual ~GraphView() = default;

  [[nodiscard]] Workspace& workspace() const { return workspace_; }
  [[nodiscard]] Meter meter() const { return workspace().meter(Purpose::checker); }
  [[nodiscard]] StateId bound() const { return bound_; }
  [[nodiscard]] std::uint64_t states() const { return states_; }
  [[nodiscard]] std::uint64_t arcs() const { return arcs_; }  // at most

  [[nodiscard]] const BitSet& all() const { return all_; }
  [[nodiscard]] const BitSet& initial() const { return initial_; }
  [[nodiscard]] BitSet none() const { return {bound_, meter()}; }
  [[nodiscard]] BitSet only(StateId state) const;

  // Both are null on one process.
  [[nodiscard]] Cluster* cluster() const { return workspace_.cluster; }
  [[nodiscard]] virtual const IncomingArcs* incoming() const = 0;
  [[nodiscard]] bool owns(StateId state) const;

  // About the sets of all ranks, which have to ask together. On one process they are those of BitSet.
  [[nodiscard]] bool on_any_rank(bool here) const;
  [[nodiscard]] bool is_empty(const BitSet& set) const { return !on_any_rank(!set.empty()); }
  [[nodiscard]] bool same(const BitSet& a, const BitSet& b) const { return !on_any_rank(a != b); }
  [[nodiscard]] bool has(const BitSet& set, StateId state) const {
    return on_any_rank(owns(state) && set.has(number_of(state)));
  }
  [[nodiscard]] std::uint64_t count(const BitSet& set) const;
  [[nodiscard]] StateId first(const BitSet& set) const;

  // The rest is for one process.

  // All blocks, the last discovered first: what is true at a state mostly follows from later ones.
  [[nodiscard]] virtual std::vector<std::size_t> blocks() const = 0;

  // Calls `visit` in parallel, once for each entry of `blocks`, with the rows of the `wanted` states. `visit`
  // may change `wanted`, and takes no memory from the budget.
  using Visit = std::function<void(std::size_t entry, const Rows& rows)>;
  virtual void scan(std::span<const std::size_t> blocks, BitSet& wanted, const ArcFilter& filter,
                    const Visit& visit) = 0;

  virtual std::unique_ptr<Cursor> cursor() = 0;

 private:
  Workspace& workspace_;
  StateId bound_;

 protected:
  GraphView(Workspace& workspace, StateId bound)
      : workspace_(workspace), bound_(bound), all_(none()), initial_(none()) {}

  BitSet all_;
  BitSet initial_;
  std::uint64_t states_ = 0;
  std::uint64_t arcs_ = 0;
};

}  // namespace lockstep
