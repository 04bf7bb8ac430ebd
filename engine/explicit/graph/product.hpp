// The product of a graph and a Büchi automaton. It is never stored: its arcs are made from those of the graph
// while they are read.
//
// A state of the product is a state of the graph with one of the moves that the automaton has on its letter.
// The n-th moves of all states form a layer, which is as large as the graph. So a deterministic part of the
// automaton costs no layer, and a set of states costs a bit for each state and layer.
#pragma once

#include "engine/explicit/graph/view.hpp"
#include "engine/logic/buchi.hpp"

namespace lockstep {

// The valuations of some labels that occur in a graph, on any rank, and which of them each state has.
class Alphabet {
 public:
  // Label i is node i + 1 of a letter. Throws Halted if there are over 65,536 letters.
  Alphabet(const GraphView& graph, std::span<const BitSet> labels);

  [[nodiscard]] const std::vector<ltl::Letter>& letters() const { return letters_; }
  std::size_t operator[](StateId state) const {
    return low_[state] | (high_.empty() ? 0 : high_[state] << 8);
  }
  void prefetch(StateId state) const { __builtin_prefetch(&low_[state]); }

 private:
  std::vector<ltl::Letter> letters_{{false}};
  Vector<std::uint8_t> low_;
  Vector<std::uint8_t> high_;  // empty while a byte is enough
};

class ProductGraph final : public GraphView {
 public:
  // `loops`, if given, are states of `graph` that get an arc to themselves. All must outlive the product.
  ProductGraph(GraphView& graph, const Alphabet& alphabet, const ltl::BuchiAutomaton& automaton,
               const BitSet* loops);

  [[nodiscard]] StateId base_of(StateId state) const {
    return on_rank(rank_of(state), number_of(state) % stride_);
  }

  // The states whose base is in `states`.
  [[nodiscard]] BitSet lift(const BitSet& states) const;

  // A path is accepted if it ends in `recurrent`, and meets each set of `acceptance` infinitely often.
  [[nodiscard]] BitSet recurrent() const;
  [[nodiscard]] std::vector<BitSet> acceptance() const;

  [[nodiscard]] const IncomingArcs* incoming() const override { return incoming_.get(); }
  [[nodiscard]] std::vector<std::size_t> blocks() const override;
  void scan(std::span<const std::size_t> blocks, BitSet& wanted, const ArcFilter& filter,
            const Visit& visit) override;
  std::unique_ptr<Cursor> cursor() override;

 private:
  class ProductCursor;
  class ProductArcs;

  [[nodiscard]] BitSet where(const std::function<bool(const ltl::BuchiAutomaton::Move&)>& test) const;
  void add_successors(StateId base, std::size_t layer, std::span<const StateId> successors,
                      std::vector<StateId>& out) const;

  GraphView& graph_;
  const Alphabet& alphabet_;
  const ltl::BuchiAutomaton& automaton_;
  const BitSet* loops_;
  StateId stride_;  // from one layer to the next: a whole number of words
  std::size_t layers_;
  std::size_t groups_;  // of layers that are scanned together. A block is one of the graph, for one group.
  std::unique_ptr<IncomingArcs> incoming_;
};

}  // namespace lockstep
