#include "engine/explicit/graph/product.hpp"

#include "engine/tuning.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kRowsAhead = 12;  // numbers are hashed, so each look-up would miss the cache

StateId stride_for(const GraphView& graph) { return (graph.bound() / 64 + 1) * 64; }

std::size_t layers_for(const Alphabet& alphabet, const ltl::BuchiAutomaton& automaton) {
  std::size_t most = 1;
  for (std::size_t letter = 0; letter < alphabet.letters().size(); ++letter)
    most = std::max(most, automaton.moves(letter).size());
  return most;
}

}  // namespace

// Each label splits the letters so far.
Alphabet::Alphabet(const GraphView& graph, std::span<const BitSet> labels)
    : low_(graph.bound(), graph.meter()), high_(graph.meter()) {
  constexpr std::size_t kUnmet = SIZE_MAX;
  constexpr std::size_t kMostLetters = 1 << 16;
  for (const BitSet& label : labels) {
    graph.workspace().halt.poll();
    std::vector<ltl::Letter> finer;
    std::vector<std::size_t> halves(2 * letters_.size(), kUnmet);
    graph.all().for_each([&](StateId state) {
      const std::size_t before = (*this)[state];
      std::size_t& letter = halves[2 * before + (label.has(state) ? 1 : 0)];
      if (letter == kUnmet) {
        letter = finer.size();
        finer.emplace_back(letters_[before]).push_back(label.has(state));
        if (letter == kMostLetters)
          throw Halted(Limit::capacity,
                       "the formula's propositions have too many combinations; try --engine bdd or sat");
        if (letter == 256) high_.resize(low_.size());
      }
      low_[state] = static_cast<std::uint8_t>(letter);
      if (!high_.empty()) high_[state] = static_cast<std::uint8_t>(letter >> 8);
    });
    letters_ = std::move(finer);
  }
}

class ProductGraph::ProductCursor final : public Cursor {
 public:
  explicit ProductCursor(ProductGraph& product) : product_(product), base_(product.graph_.cursor()) {}

  std::span<const StateId> successors(StateId state) override {
    const StateId base = product_.base_of(state);
    successors_.clear();
    product_.add_successors(base, state / product_.stride_, base_->successors(base), successors_);
    return successors_;
  }

 private:
  const ProductGraph& product_;
  std::unique_ptr<Cursor> base_;
  std::vector<StateId> successors_;
};

ProductGraph::ProductGraph(GraphView& graph, const Alphabet& alphabet, const ltl::BuchiAutomaton& automaton,
                           const BitSet* loops)
    : GraphView(graph.workspace(), stride_for(graph) * layers_for(alphabet, automaton)),
      graph_(graph),
      alphabet_(alphabet),
      automaton_(automaton),
      loops_(loops),
      stride_(stride_for(graph)),
      layers_(bound() / stride_),
      groups_((layers_ - 1) / threshold::kLayersPerScan + 1) {
  all_ = where([](const ltl::BuchiAutomaton::Move&) { return true; });
  graph.initial().for_each([&](StateId base) {
    for (const std::uint32_t layer : automaton.moves_from(ltl::BuchiAutomaton::kInitial, alphabet[base]))
      initial_.add(layer * stride_ + base);
  });
  std::size_t most_choices = 1;
  for (std::uint32_t state = 0; state < automaton.states(); ++state) {
    for (std::size_t letter = 0; letter < alphabet.letters().size(); ++letter)
      most_choices = std::max(most_choices, automaton.moves_from(state, letter).size());
  }
  states_ = all_.count();
  if (groups_ > 1) workspace().tuning.took("groups of layers");
  arcs_ = (graph.arcs() + (loops != nullptr ? loops->count() : 0)) * layers_ * most_choices;
}

BitSet ProductGraph::where(const std::function<bool(const ltl::BuchiAutomaton::Move&)>& test) const {
  std::vector<std::vector<std::uint32_t>> layers(alphabet_.letters().size());  // by letter
  for (std::size_t letter = 0; letter < layers.size(); ++letter) {
    for (std::uint32_t layer = 0; layer < automaton_.moves(letter).size(); ++layer) {
      if (test(automaton_.moves(letter)[layer])) layers[letter].push_back(layer);
    }
  }
  BitSet found = none();
  graph_.all().for_each([&](StateId base) {
    for (const std::uint32_t layer : layers[alphabet_[base]]) found.add(layer * stride_ + base);
  });
  workspace().halt.poll();
  return found;
}

BitSet ProductGraph::lift(const BitSet& states) const {
  BitSet lifted = none();
  for (std::size_t layer = 0; layer < layers_; ++layer) lifted.add_words(layer * stride_, states.words());
  return std::move(lifted &= all_);
}

BitSet ProductGraph::recurrent() const {
  return where([&](const ltl::BuchiAutomaton::Move& move) { return automaton_.is_recurrent(move.target); });
}

std::vector<BitSet> ProductGraph::acceptance() const {
  std::vector<BitSet> sets;
  for (const ltl::NormalForm::Id until : automaton_.conditions()) {
    sets.push_back(where([&](const ltl::BuchiAutomaton::Move& move) {
      return !std::ranges::binary_search(move.postponed, until);
    }));
  }
  return sets;
}

void ProductGraph::add_successors(StateId base, std::size_t layer, std::span<const StateId> successors,
                                  std::vector<StateId>& out) const {
  const std::uint32_t state = automaton_.moves(alphabet_[base])[layer].target;
  const auto enter = [&](StateId target) {
    for (const std::uint32_t next : automaton_.moves_from(state, alphabet_[target]))
      out.push_back(next * stride_ + target);
  };
  std::ranges::for_each(successors, enter);
  if (loops_ != nullptr && loops_->has(base)) enter(base);
}

std::vector<std::size_t> ProductGraph::blocks() const {
  std::vector<std::size_t> all;
  for (const std::size_t block : graph_.blocks()) {
    for (std::size_t group = 0; group < groups_; ++group) all.push_back(block * groups_ + group);
  }
  return all;
}

// Later layers have the moves that were found later, and so mostly follow the earlier ones.
void ProductGraph::scan(std::span<const std::size_t> blocks, BitSet& wanted, const ArcFilter& filter,
                        const Visit& visit) {
  if (filter) throw std::logic_error("the arcs of a product cannot be filtered");
  std::vector<std::vector<std::size_t>> entries(groups_);
  for (std::size_t entry = 0; entry < blocks.size(); ++entry)
    entries[blocks[entry] % groups_].push_back(entry);

  for (std::size_t group = groups_; group-- > 0;) {
    const std::size_t first = group * threshold::kLayersPerScan;
    const std::size_t end = std::min(first + threshold::kLayersPerScan, layers_);
    BitSet bases = graph_.none();
    for (std::size_t layer = first; layer < end; ++layer)
      bases.add_words(0, wanted.words().subspan(layer * stride_ / 64, bases.words().size()));
    std::vector<std::size_t> own;
    for (const std::size_t entry : entries[group]) own.push_back(blocks[entry] / groups_);

    graph_.scan(own, bases, {}, [&](std::size_t at, const Rows& rows) {
      Rows product;
      product.passed = rows.passed;
      product.sources.reserve(rows.size * (end - first));
      product.starts.reserve(rows.size * (end - first) + 1);
      product.targets.reserve(rows.starts[rows.size] * (end - first));
      for (std::size_t row = 0; row < rows.size; ++row) {
        if (const std::size_t ahead = row + kRowsAhead; ahead < rows.size) {
          alphabet_.prefetch(rows.sources[ahead]);
          for (const StateId target : rows.successors(ahead)) alphabet_.prefetch(target);
          for (std::size_t layer = first; layer < end; ++layer)
            wanted.prefetch(layer * stride_ + rows.sources[ahead]);
        }
        for (std::size_t layer = first; layer < end; ++layer) {
          const StateId source = layer * stride_ + rows.sources[row];
          if (!wanted.has_shared(source)) continue;
          product.sources.push_back(source);
          add_successors(rows.sources[row], layer, rows.successors(row), product.targets);
          product.starts.push_back(product.targets.size());
        }
      }
      product.size = product.sources.size();
      visit(entries[group][at], product);
    });
  }
}

std::unique_ptr<GraphView::Cursor> ProductGraph::cursor() { return std::make_unique<ProductCursor>(*this); }

}  // namespace lockstep
