// The stored graph of a finished search, as the checker reads it.
//
// States are numbered by their slots in the store, so numbering costs no memory. Arcs stay in their blocks,
// wherever those are, and are read in parallel scans. Random access needs an index, built on first use.
#pragma once

#include "engine/explicit/search/output.hpp"
#include "engine/run/workspace.hpp"
#include "storage/bit_set.hpp"
#include "storage/numbers.hpp"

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

class Graph {
 public:
  // One thread's access to single states.
  class Reader {
   public:
    explicit Reader(Graph& graph) : graph_(graph), codec_(graph.found_.store) {}

    // Valid until the next call. With several readers, `Graph::index` comes first, and the arcs are pinned.
    std::span<const StateId> successors(StateId state);

    State state(StateId id);
    StateId id(const Word* state);

   private:
    friend Graph;

    void decode(const ArcBlock& block, BitSet& wanted);
    void recompute(const ReductionConfig& reduction);
    void link(std::size_t index);
    ByteSpan link(ByteSpan list);
    void seal();

    Graph& graph_;
    Codec codec_;
    std::optional<Expander> expander_;
    Rows rows_;
    std::vector<std::byte> bytes_;
    std::vector<Word> keys_;
    std::vector<const std::byte*> head_places_;
    std::uint64_t block_read_ = UINT64_MAX;  // the one on disk that `bytes_` holds

    std::vector<Head> heads_;
    std::vector<Word> target_keys_;
    std::vector<std::byte> linked_;
    std::size_t linked_size_ = 0;
    std::uint64_t linked_order_ = 0;
  };

  // Links the arcs: rewrites their keys as numbers.
  Graph(Workspace& place, SearchOutput found);

  [[nodiscard]] Workspace& workspace() const { return workspace_; }
  [[nodiscard]] Meter meter() const { return workspace().meter(Purpose::checker); }
  [[nodiscard]] StateId bound() const { return bound_; }
  [[nodiscard]] std::uint64_t states() const { return states_; }
  [[nodiscard]] std::uint64_t arcs() const { return found_.arc_count; }

  [[nodiscard]] const BitSet& all() const { return all_; }
  [[nodiscard]] const BitSet& initial() const { return initial_; }
  [[nodiscard]] BitSet none() const { return {bound_, meter()}; }
  [[nodiscard]] BitSet only(StateId state) const;

  // Where each of some propositional formulas over `system` holds.
  std::vector<BitSet> label(const TransitionSystem& system, std::span<const Formula> formulas);

  // The states that have an ear and another successor. The program must be one that finds ears.
  BitSet ears(const Program& program);

  // All blocks, the last discovered first: what is true at a state mostly follows from later ones.
  [[nodiscard]] std::vector<std::size_t> blocks() const;

  // Calls `visit` in parallel, once for each entry of `blocks`, with the rows of the `wanted` states. `visit`
  // may change `wanted`, and takes no memory from the budget.
  using Visit = std::function<void(std::size_t entry, const Rows& rows)>;
  void scan(std::span<const std::size_t> blocks, BitSet& wanted, const ArcFilter& filter, const Visit& visit);

  void index();
  [[nodiscard]] ArcLog& log() const { return found_.arcs; }

 private:
  Reader& reader(unsigned worker);

  // The packed targets of the linked row whose head is `at`, which moves to the next row.
  ByteSpan targets_of_row(const std::byte*& at) const;
  // Sets bit i of what `query` says of each state in `sets[i]`.
  void label(const Program& program, void (Stepper::*query)(Words, Labels*), std::span<BitSet> sets);

  Workspace& workspace_;
  SearchOutput found_;
  StateId bound_;
  Packing ids_;
  std::uint64_t states_ = 0;
  BitSet all_;
  BitSet initial_;
  std::optional<Numbers> places_;  // by state: its block, and where its row starts
  std::vector<std::unique_ptr<Reader>> readers_;
};

}  // namespace lockstep
