// A graph as fixpoints, components and paths see it: numbered states, and arcs in blocks.
#pragma once

#include "engine/run/workspace.hpp"
#include "storage/bit_set.hpp"
#include "storage/visited_set.hpp"

namespace lockstep {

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
  [[nodiscard]] BitSet only(StateId state) const {
    BitSet set = none();
    set.add(state);
    return set;
  }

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
