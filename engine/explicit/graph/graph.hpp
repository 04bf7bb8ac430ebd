// The stored graph of a finished search, as the checker reads it.
//
// States are numbered by their slots in the store, so numbering costs no memory. Arcs stay in their blocks,
// wherever those are, and are read in parallel scans. Random access needs an index, built on first use.
#pragma once

#include "engine/explicit/graph/view.hpp"
#include "engine/explicit/search/output.hpp"
#include "storage/numbers.hpp"

namespace lockstep {

class Graph final : public GraphView {
 public:
  // One thread's access to single states.
  class Reader final : public Cursor {
   public:
    explicit Reader(Graph& graph) : graph_(graph), codec_(graph.found_.store) {}

    // With several readers, `Graph::index` comes first, and the arcs are pinned.
    std::span<const StateId> successors(StateId state) override;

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

  // Links the arcs: rewrites their keys as numbers. On ranks, sends them to their targets instead.
  Graph(Workspace& place, SearchOutput found);

  // Where each of some propositional formulas over `system` holds.
  std::vector<BitSet> label(const TransitionSystem& system, std::span<const Formula> formulas);

  // The states that have an ear and another successor. The program must be one that finds ears.
  BitSet ears(const Program& program);

  // These states, end to end, on every rank.
  std::vector<Word> states_of(std::span<const StateId> ids);

  [[nodiscard]] const IncomingArcs* incoming() const override { return incoming_.get(); }
  [[nodiscard]] std::vector<std::size_t> blocks() const override;
  void scan(std::span<const std::size_t> blocks, BitSet& wanted, const ArcFilter& filter,
            const Visit& visit) override;
  std::unique_ptr<Cursor> cursor() override { return std::make_unique<Reader>(*this); }

  void index();
  [[nodiscard]] ArcLog& log() const { return found_.arcs; }

 private:
  Reader& reader(unsigned worker);
  void require_one_process() const;

  // The packed targets of the linked row whose head is `at`, which moves to the next row.
  ByteSpan targets_of_row(const std::byte*& at) const;
  // Sets bit i of what `query` says of each state in `sets[i]`.
  void label(const Program& program, void (Stepper::*query)(Words, Labels*), std::span<BitSet> sets);

  SearchOutput found_;
  Packing ids_;
  std::optional<Numbers> places_;  // by state: its block, and where its row starts
  std::vector<std::unique_ptr<Reader>> readers_;
  std::unique_ptr<IncomingArcs> incoming_;
};

}  // namespace lockstep
