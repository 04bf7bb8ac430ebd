#include "engine/symbolic/bdd/sifting.hpp"

#include "engine/tuning.hpp"

namespace lockstep::bdd {
namespace {

class Sifter {
 public:
  Sifter(Nodes& nodes, const std::vector<Edge>& roots, std::span<const std::uint32_t> blocks,
         const Halt& halt)
      : nodes_(nodes), halt_(halt), references_(nodes.count_references(roots)) {
    for (std::uint32_t level = 0; level < nodes.variables(); ++level) {
      const Variable variable = nodes.variable_at(level);
      if (level == 0 || blocks[variable] != blocks[blocks_.back().top]) blocks_.push_back({variable});
      ++blocks_.back().length;
      blocks_.back().nodes += nodes.used(variable);
    }
  }

  std::uint64_t run(std::uint64_t allowance) {
    allowance_ = allowance;
    std::vector<Block> turns = blocks_;
    std::ranges::stable_sort(turns, std::greater(), &Block::nodes);
    for (const Block& block : turns) {
      if (work_ > allowance || block.nodes == 0) break;
      place(std::ranges::find(blocks_, block.top, &Block::top) - blocks_.begin());
    }
    return work_;
  }

 private:
  struct Block {
    Variable top;
    std::uint32_t length = 0;
    std::size_t nodes = 0;  // at the start
  };

  // Of an exchange with the block below, roughly.
  [[nodiscard]] std::uint64_t price_of(std::size_t place) const {
    return (blocks_[place].nodes + blocks_[place + 1].nodes) *
           std::max(blocks_[place].length, blocks_[place + 1].length);
  }

  // With the block below.
  void exchange(std::size_t place) {
    const std::uint32_t first = nodes_.level_of(blocks_[place].top);
    for (std::uint32_t upper = blocks_[place].length; upper-- > 0;) {
      halt_.poll();
      for (std::uint32_t lower = 0; lower < blocks_[place + 1].length; ++lower)
        work_ += nodes_.exchange(first + upper + lower, references_);
    }
    std::swap(blocks_[place], blocks_[place + 1]);
  }

  void place(std::size_t at) {
    std::size_t best = at;
    std::size_t least = nodes_.used();
    const auto step_towards = [&](std::size_t goal) { goal > at ? exchange(at++) : exchange(--at); };
    const std::size_t start = at;
    const std::size_t last = blocks_.size() - 1;
    const std::size_t nearer = 2 * at < last ? 0 : last;
    for (const std::size_t end : {nearer, last - nearer}) {
      if (end == start) continue;
      while (at != start) step_towards(start);
      while (at != end &&
             static_cast<double>(nodes_.used()) <= threshold::kSiftingGrowth * static_cast<double>(least)) {
        if (work_ + 2 * price_of(end > at ? at : at - 1) > allowance_) break;
        step_towards(end);
        if (nodes_.used() < least) std::tie(best, least) = std::pair(at, nodes_.used());
      }
    }
    while (at != best) step_towards(best);
  }

  Nodes& nodes_;
  const Halt& halt_;
  Vector<std::uint32_t> references_;
  std::vector<Block> blocks_;  // from the top
  std::uint64_t work_ = 0;
  std::uint64_t allowance_ = 0;
};

}  // namespace

std::uint64_t sift(Nodes& nodes, const std::vector<Edge>& roots, std::span<const std::uint32_t> blocks,
                   std::uint64_t allowance, const Halt& halt) {
  return Sifter(nodes, roots, blocks, halt).run(allowance);
}

}  // namespace lockstep::bdd
