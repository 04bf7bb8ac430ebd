#include "engine/symbolic/sets/delay.hpp"

namespace lockstep::symbolic {
namespace {

Delay finite_delay(StateGraph& graph, SetPaths& paths, const States& path) {
  const States stem = graph.path(graph.initial(), graph.reached(), graph.encoding().only(path.front()));
  return Delay::finite(paths.numbered(stem), paths.numbered(path));
}

}  // namespace

Delay shortest_delay(StateGraph& graph, SetPaths& paths, const FairSets& fair, const Bdd& from,
                     const Bdd& to) {
  const States path = graph.path(from & fair.starts(), fair.starts(), to & fair.starts());
  return path.empty() ? Delay::without_path() : finite_delay(graph, paths, path);
}

// Layer i has the states from which the goal can be i steps away or more.
Delay longest_delay(StateGraph& graph, SetPaths& paths, const FairSets& fair, const Bdd& from,
                    const Bdd& to) {
  if (std::optional<Delay> delay = Delay::longest_without_path(fair.starts(), from, to))
    return std::move(*delay);
  std::vector<Bdd> layers{fair.starts()};
  for (Bdd layer = fair.starts() - to; layer.meets(from);
       layer = graph.predecessors(layer, fair.ears, layer)) {
    if (layer == layers.back()) {
      PathSource::Way stem = paths.numbered(graph.path(graph.initial(), graph.reached(), from & layer));
      const Lasso lasso = paths.lasso_in(layer, stem.back());
      return Delay::endless(std::move(stem), lasso);
    }
    layers.push_back(layer);
  }

  Encoding& encoding = graph.encoding();
  States path{encoding.pick(from & layers.back())};
  for (layers.pop_back(); !layers.empty(); layers.pop_back()) {
    const Bdd state = encoding.only(path.back());
    path.push_back(encoding.pick((graph.successors(state) - state) & layers.back(), path.back()));
  }
  return finite_delay(graph, paths, path);
}

}  // namespace lockstep::symbolic
