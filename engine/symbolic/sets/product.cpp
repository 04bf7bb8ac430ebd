#include "engine/symbolic/sets/product.hpp"

#include "engine/tuning.hpp"

namespace lockstep::symbolic {
namespace {

using Support = std::vector<bdd::Variable>;

// The supports of some parts, and by variable how many of them read it.
struct Readers {
  std::vector<Support> supports;
  std::vector<std::uint32_t> counts;

  Readers(const bdd::Manager& manager, const std::vector<Bdd>& parts) : counts(manager.variables()) {
    for (const Bdd& part : parts) {
      for (const bdd::Variable v : supports.emplace_back(part.support())) ++counts[v];
    }
  }
};

}  // namespace

// Greedily, the next part is the one that lets most variables go and brings fewest in. A variable that few
// other parts read counts as partly gone.
Product::Product(bdd::Manager& manager, const std::vector<Bdd>& parts, const VariableSet& given,
                 const VariableSet& quantified) {
  Readers readers(manager, parts);
  VariableSet alive = given;
  const auto gain_of = [&](std::size_t part) {
    double gain = 0;
    for (const bdd::Variable v : readers.supports[part])
      gain += (quantified[v] ? 1.0 / readers.counts[v] : 0) - (alive[v] ? 0 : 1);
    return gain;
  };

  Support leaving;
  for (bdd::Variable v = 0; v < quantified.size(); ++v) {
    if (quantified[v] && readers.counts[v] == 0) leaving.push_back(v);
  }
  std::vector<std::size_t> left(parts.size());
  for (std::size_t i = 0; i < left.size(); ++i) left[i] = left.size() - 1 - i;
  while (!left.empty()) {
    const auto candidates = static_cast<std::ptrdiff_t>(std::min(left.size(), threshold::kCandidateParts));
    const auto best = std::ranges::max_element(left.rbegin(), left.rbegin() + candidates, {}, gain_of);
    for (const bdd::Variable v : readers.supports[*best]) {
      alive[v] = true;
      if (--readers.counts[v] == 0 && quantified[v]) leaving.push_back(v);
    }
    steps_.push_back({parts[*best], manager.cube(std::exchange(leaving, {}))});
    left.erase(std::next(best).base());
  }
  if (parts.empty()) steps_.push_back({manager.constant(true), manager.cube(leaving)});
}

Bdd Product::operator()(Bdd f) const {
  for (const Step& step : steps_) f = f.and_exists(step.part, step.cube);
  return f;
}

std::vector<Bdd> cluster(bdd::Manager& manager, std::vector<Bdd> parts, const VariableSet& hidden,
                         std::size_t most_nodes) {
  Readers readers(manager, parts);
  std::vector<Bdd> clusters;
  VariableSet in_last(manager.variables());  // the last cluster counts as one reader
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Support& support = readers.supports[i];
    const auto private_to = [&](bool with_last) {
      Support own;
      for (const bdd::Variable v : support) {
        if (hidden[v] && readers.counts[v] == (with_last && in_last[v] ? 2 : 1)) own.push_back(v);
      }
      return manager.cube(own);
    };
    const Bdd part = std::exchange(parts[i], manager.constant(true)).exists(private_to(false));
    if (!clusters.empty() && clusters.back().size() <= most_nodes && part.size() <= most_nodes) {
      if (const Bdd both = clusters.back().and_exists(part, private_to(true)); both.size() <= most_nodes) {
        clusters.back() = both;
        for (const bdd::Variable v : support) {
          if (in_last[v]) --readers.counts[v];
          in_last[v] = true;
        }
        continue;
      }
    }
    clusters.push_back(part);
    in_last.assign(in_last.size(), false);
    for (const bdd::Variable v : support) in_last[v] = true;
  }
  return clusters;
}

}  // namespace lockstep::symbolic
