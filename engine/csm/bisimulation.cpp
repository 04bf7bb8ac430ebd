#include "engine/csm/bisimulation.hpp"

#include <map>
#include <numeric>
#include <unordered_map>

namespace lockstep::csm {
namespace {

using Locals = std::vector<std::uint32_t>;
using Signature = std::vector<std::pair<std::uint32_t, std::uint32_t>>;  // blocks, each with a guard

// Returns the number of blocks.
std::size_t renumber(Partition& blocks) {
  std::unordered_map<std::uint32_t, std::uint32_t> numbers;
  for (std::uint32_t& block : blocks) block = numbers.try_emplace(block, numbers.size()).first->second;
  return numbers.size();
}

Signature signature_of(std::span<const Arc> arcs, const Partition& blocks) {
  Signature signature;
  for (const Arc& arc : arcs) signature.emplace_back(blocks[arc.target], arc.guard.code);
  std::ranges::sort(signature);
  if (signature.front().first == signature.back().first) return {{signature.front().first, kTrue.code}};
  signature.erase(std::unique(signature.begin(), signature.end()), signature.end());
  return signature;
}

}  // namespace

// Only the predecessors of states that have changed their block are looked at again. Each of them names a
// block that is new, so it differs from every state of its own block that was not looked at. Those keep the
// number, or else the largest group does.
std::optional<Partition> refine(const Automaton& automaton, Partition colours, std::int64_t& allowance,
                                const Halt& halt) {
  Partition& blocks = colours;
  std::vector<std::size_t> sizes(renumber(blocks));
  std::vector<Locals> before(blocks.size());
  for (std::uint32_t local = 0; local < blocks.size(); ++local) {
    ++sizes[blocks[local]];
    for (const Arc& arc : automaton.arcs_of(local)) before[arc.target].push_back(local);
  }

  Locals doubtful(blocks.size());
  std::iota(doubtful.begin(), doubtful.end(), 0);
  while (!doubtful.empty()) {
    halt.poll();
    std::map<std::uint32_t, std::map<Signature, Locals>> groups;
    for (const std::uint32_t local : doubtful) {
      allowance -= 1 + std::ssize(automaton.arcs_of(local));
      if (allowance < 0) return std::nullopt;
      if (sizes[blocks[local]] > 1)
        groups[blocks[local]][signature_of(automaton.arcs_of(local), blocks)].push_back(local);
    }

    doubtful.clear();
    for (auto& [block, parts] : groups) {
      std::size_t unseen = sizes[block];
      for (const auto& part : parts) unseen -= part.second.size();
      if (unseen == 0)
        parts.erase(std::ranges::max_element(parts, {}, [](const auto& part) { return part.second.size(); }));
      for (const auto& [signature, locals] : parts) {
        for (const std::uint32_t local : locals) {
          blocks[local] = static_cast<std::uint32_t>(sizes.size());
          doubtful.insert(doubtful.end(), before[local].begin(), before[local].end());
        }
        sizes[block] -= locals.size();
        sizes.push_back(locals.size());
      }
    }
    std::ranges::sort(doubtful);
    doubtful.erase(std::unique(doubtful.begin(), doubtful.end()), doubtful.end());
  }
  renumber(blocks);
  return std::move(blocks);
}

}  // namespace lockstep::csm
