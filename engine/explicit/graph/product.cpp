#include "engine/explicit/graph/product.hpp"

#include "engine/run/cluster.hpp"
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
    const auto half_of = [&](StateId state) { return 2 * (*this)[state] + (label.has(state) ? 1 : 0); };
    const auto letter_for = [&](std::size_t half) {
      if (halves[half] != kUnmet) return halves[half];
      if (finer.size() == kMostLetters)
        throw Halted(Limit::capacity,
                     "the formula's propositions have too many combinations; try --engine bdd or sat");
      if (finer.size() == 256) high_.resize(low_.size());
      finer.emplace_back(letters_[half / 2]).push_back(half % 2 != 0);
      return halves[half] = finer.size() - 1;
    };
    if (Cluster* const cluster = graph.cluster()) {  // all ranks meet all letters, in one order
      BitSet met(halves.size(), graph.meter());
      graph.all().for_each([&](StateId state) { met.add(half_of(state)); });
      for (const std::vector<Word>& each : cluster->gather(met.words(), graph.workspace().halt))
        met.add_words(0, each);
      met.for_each(letter_for);
    }
    graph.all().for_each([&](StateId state) {
      const std::size_t letter = letter_for(half_of(state));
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

// Which moves of a predecessor lead to a state depends on that state's letter and layer. So a notice has
// those too, above the code of the graph.
class ProductGraph::ProductArcs final : public IncomingArcs {
 public:
  ProductArcs(const ProductGraph& product, std::size_t most_choices)
      : product_(product), base_(*product.graph_.incoming()), most_choices_(most_choices) {
    if (ProductArcs::code_bits() > 64 || std::bit_width(product.bound()) > kNumberBits)
      throw Halted(Limit::capacity, "the product with the formula's automaton is too large to be numbered");
  }

  [[nodiscard]] std::unique_ptr<Reader> reader() const override {
    return std::make_unique<ProductReader>(*this);
  }
  [[nodiscard]] std::size_t code_bits() const override {
    return base_.code_bits() + std::bit_width(product_.alphabet_.letters().size() * product_.layers_);
  }
  [[nodiscard]] std::uint64_t most_successors() const override {
    return (base_.most_successors() + 1) * most_choices_;
  }

 private:
  class ProductReader final : public Reader {
   public:
    explicit ProductReader(const ProductArcs& arcs)
        : product_(arcs.product_), base_(arcs.base_.reader()), shift_(arcs.base_.code_bits()) {}

    std::span<const Notice> notices(StateId target) override {
      const StateId base = target % product_.stride_;
      const std::span<const Notice> own = base_->notices(base);
      notices_.assign(own.begin(), own.end());
      if (product_.loops_ != nullptr && product_.loops_->has(base))
        notices_.push_back({product_.cluster()->rank(), base});
      const Word entered = product_.alphabet_[base] * product_.layers_ + target / product_.stride_;
      for (Notice& notice : notices_) notice.code |= entered << shift_;
      return notices_;
    }

    std::span<const StateId> sources(Word code) override {
      const StateId base = code & low_bits(shift_);
      const std::size_t letter = (code >> shift_) / product_.layers_;
      const auto entered = static_cast<std::uint32_t>((code >> shift_) % product_.layers_);
      const auto& moves = product_.automaton_.moves(product_.alphabet_[base]);
      sources_.clear();
      for (std::size_t layer = 0; layer < moves.size(); ++layer) {
        if (std::ranges::count(product_.automaton_.moves_from(moves[layer].target, letter), entered) != 0)
          sources_.push_back(layer * product_.stride_ + base);
      }
      return sources_;
    }

   private:
    const ProductGraph& product_;
    std::unique_ptr<Reader> base_;
    std::size_t shift_;
    std::vector<Notice> notices_;
    std::vector<StateId> sources_;
  };

  const ProductGraph& product_;
  const IncomingArcs& base_;
  std::size_t most_choices_;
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
  states_ = count(all_);
  if (graph.incoming() != nullptr) incoming_ = std::make_unique<ProductArcs>(*this, most_choices);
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
