#include "engine/logic/tape.hpp"

#include <unordered_map>

namespace lockstep {

Tape::Tape(const Aig& logic, std::span<const Literal> row, std::span<const Literal> results,
           std::span<const Literal> conditions, std::span<const std::uint32_t> order)
    : words(words_for(row.size())) {
  std::vector<std::uint32_t> cone;
  if (order.empty()) order = cone = logic.cone(joined(results, conditions));

  std::unordered_map<std::uint32_t, std::uint32_t> place(order.size() + row.size());
  for (std::uint32_t bit = 0; bit < row.size(); ++bit) place[row[bit].node()] = kFirstBit + bit;
  place[0] = 0;
  const auto local = [&](Literal l) { return Literal::of_node(place.at(l.node())) ^ l.negated(); };

  std::vector<bool> used(words);
  for (const std::uint32_t node : order) {
    const auto [entry, fresh] = place.try_emplace(node, nodes());
    if (!fresh) {
      used[(entry->second - kFirstBit) / 64] = true;
    } else if (logic.is_gate(node)) {
      gates.push_back({local(logic.left(node)), local(logic.right(node))});
    } else {
      gates.push_back({kUnknown, kUnknown});
    }
  }
  for (std::uint32_t word = 0; word < words; ++word) {
    if (used[word]) read.push_back(word);
  }
  for (const Literal result : results) outputs.push_back(local(result));
  for (const Literal condition : conditions) constraints.push_back(local(condition));
}

}  // namespace lockstep
