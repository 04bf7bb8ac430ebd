#include "engine/csm/reduction.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep::csm {
namespace {

constexpr std::uint64_t kBytesPerList = 56;  // a short vector, with its block on the heap

// The first local state of each block.
std::vector<std::uint32_t> representatives(const Partition& blocks) {
  std::vector<std::uint32_t> first;
  for (std::uint32_t local = 0; local < blocks.size(); ++local) {
    if (blocks[local] == first.size()) first.push_back(local);
  }
  return first;
}

Automaton quotient_of(const Automaton& automaton, const Partition& blocks) {
  Automaton merged{automaton.name, blocks[automaton.initial], {}, {}, {}};
  for (const std::uint32_t local : representatives(blocks)) {
    merged.states.push_back({automaton.states[local].emits, static_cast<std::uint32_t>(merged.arcs.size())});
    for (const Arc& arc : automaton.arcs_of(local)) merged.arcs.push_back({arc.guard, blocks[arc.target]});
  }
  return merged;
}

}  // namespace

bool Reduction::refines(const Reduction& other) const {
  const auto is_kept_apart = [&](const Member& coarse) {
    const auto fine = std::ranges::lower_bound(members, coarse.automaton, {}, &Member::automaton);
    if (fine == members.end() || fine->automaton != coarse.automaton) return false;
    const std::vector<std::uint32_t> first = representatives(fine->blocks);
    for (std::uint32_t local = 0; local < fine->blocks.size(); ++local) {
      if (coarse.block_of(local) != coarse.block_of(first[fine->blocks[local]])) return false;
    }
    return true;
  };
  return hides_motion == other.hides_motion && std::ranges::all_of(other.members, is_kept_apart);
}

std::uint64_t Reduction::fingerprint() const {
  std::vector<Word> parts{hides_motion};
  for (const Member& member : members)
    parts.insert(parts.end(), {member.automaton, VectorHash()(member.blocks)});
  return VectorHash()(parts) | 1;
}

// A range that is observed is a union of blocks, and their first states lie in it. So it stays a range.
Network Reduction::apply(const Network& whole) const {
  Network reduced{whole.logic, whole.wires, whole.emit_sets, {}, {}, hides_motion};
  std::vector<std::vector<std::uint32_t>> firsts;
  for (const Member& member : members) {
    const Automaton& automaton = whole.automata[member.automaton];
    reduced.automata.push_back(member.blocks.empty() ? automaton : quotient_of(automaton, member.blocks));
    firsts.push_back(representatives(member.blocks));
  }
  for (Wire& wire : reduced.wires) {
    if (wire.kind != Wire::Kind::within && wire.kind != Wire::Kind::bit) continue;
    const auto member = std::ranges::lower_bound(members, wire.automaton, {}, &Member::automaton);
    if (member == members.end() || member->automaton != wire.automaton) {
      wire = {};  // a signal that nothing emits
      continue;
    }
    wire.automaton = static_cast<std::uint32_t>(member - members.begin());
    const std::vector<std::uint32_t>& first = firsts[wire.automaton];
    if (wire.kind == Wire::Kind::bit || first.empty()) continue;
    wire.first = static_cast<std::uint32_t>(std::ranges::lower_bound(first, wire.first) - first.begin());
    wire.last = static_cast<std::uint32_t>(std::ranges::upper_bound(first, wire.last) - first.begin() - 1);
  }
  return reduced;
}

std::string Reduction::describe(const Network& whole) const {
  std::vector<std::string> parts;
  if (members.size() < whole.automata.size()) {
    parts.push_back(
        fmt::format("its cone of influence has {} of {} automata", members.size(), whole.automata.size()));
  }
  std::size_t before = 0;
  std::size_t after = 0;
  for (const Member& member : members) {
    before += member.blocks.size();
    after += representatives(member.blocks).size();
  }
  if (before != 0) parts.push_back(fmt::format("{} local states were merged into {}", before, after));
  return fmt::format("{}", fmt::join(parts, ", and "));
}

NetworkReducer::NetworkReducer(const Network& network, const Halt& halt)
    : network_(network), allowance_(threshold::kNetworkWork) {
  halt.require_room((network.wires.size() + network.automata.size()) * kBytesPerList);
  sources_.resize(network.wires.size());
  reads_.reserve(network.automata.size());
  for (std::uint32_t wire = 0; wire < network.wires.size(); ++wire) {
    const Wire::Kind kind = network.wires[wire].kind;
    if (kind == Wire::Kind::within || kind == Wire::Kind::bit)
      sources_[wire] = {network.wires[wire].automaton};
  }
  std::vector<std::uint32_t> set_seen(network.emit_sets.size(), UINT32_MAX);  // by which automaton, last
  std::vector<std::uint32_t> node_seen(network.logic.nodes(), UINT32_MAX);
  for (std::uint32_t number = 0; number < network.automata.size() && allowance_ > 0; ++number) {
    halt.poll();
    const Automaton& automaton = network.automata[number];
    std::vector<Literal> guards;
    bool has_ear = false;
    for (std::uint32_t local = 0; local < automaton.states.size(); ++local) {
      for (const Arc& arc : automaton.arcs_of(local)) {
        has_ear = has_ear || arc.target == local;
        if (std::exchange(node_seen[arc.guard.node()], number) != number) guards.push_back(arc.guard);
      }
      if (std::exchange(set_seen[automaton.states[local].emits], number) == number) continue;
      for (const std::uint32_t wire : network.emit_sets[automaton.states[local].emits]) {
        if (sources_[wire].empty() || sources_[wire].back() != number) sources_[wire].push_back(number);
      }
    }
    always_moves_ = always_moves_ || !has_ear;
    Numbers& signals = reads_.emplace_back();
    for (const std::uint32_t node : network.logic.cone(guards)) {
      --allowance_;
      if (network.logic.is_variable(node)) signals.push_back(network.logic.number_of(node));
    }
  }
}

std::optional<Reduction> NetworkReducer::keeping(std::span<const std::uint32_t> wires, const Halt& halt) {
  if (allowance_ <= 0) return std::nullopt;
  std::map<std::uint32_t, Numbers> observed;  // by automaton of the cone: the wires of it that are read
  std::set<std::uint32_t> seen(wires.begin(), wires.end());
  for (Numbers open(seen.begin(), seen.end()); !open.empty();) {
    const std::uint32_t wire = open.back();
    open.pop_back();
    for (const std::uint32_t number : sources_[wire]) {
      const auto [entry, fresh] = observed.try_emplace(number);
      entry->second.push_back(wire);
      allowance_ -= 1 + (fresh ? std::ssize(reads_[number]) : 0);
      if (fresh)
        std::ranges::copy_if(reads_[number], std::back_inserter(open),
                             [&](std::uint32_t read) { return seen.insert(read).second; });
    }
  }

  Reduction reduction;
  bool smaller = observed.size() < network_.automata.size();
  std::int64_t copied = network_.logic.nodes() + threshold::kWorkPerWire * std::ssize(network_.wires);
  for (auto& [number, own] : observed) {
    std::ranges::sort(own);
    reduction.members.push_back({number, merge_states(number, own, halt)});
    smaller = smaller || !reduction.members.back().blocks.empty();
    copied += std::ssize(network_.automata[number].states) + std::ssize(network_.automata[number].arcs);
  }
  if (!smaller || observed.empty() || copied > allowance_) return std::nullopt;
  allowance_ -= copied;
  halt.require_room(static_cast<std::uint64_t>(copied) * sizeof(Arc) +
                    network_.emit_sets.size() * kBytesPerList);
  return reduction;
}

// A few merged states are not worth a network of its own, which could share no search.
Partition NetworkReducer::merge_states(std::uint32_t number, const Numbers& observed, const Halt& halt) {
  const Automaton& automaton = network_.automata[number];
  const std::size_t count = automaton.states.size();
  if (count > threshold::kMostMergedStates || (allowance_ -= std::ssize(automaton.states)) <= 0) return {};

  Partition colours(count);
  std::map<Numbers, std::uint32_t> emitted;
  for (std::size_t local = 0; local < count; ++local) {
    Numbers read;
    for (const std::uint32_t wire : network_.emit_sets[automaton.states[local].emits]) {
      --allowance_;
      if (std::ranges::binary_search(observed, wire)) read.push_back(wire);
    }
    colours[local] = emitted.try_emplace(std::move(read), emitted.size()).first->second;
  }
  auto unused = static_cast<std::uint32_t>(emitted.size());
  for (const std::uint32_t index : observed) {
    const Wire& wire = network_.wires[index];
    if (wire.kind == Wire::Kind::signal) continue;
    if (wire.kind == Wire::Kind::bit || (allowance_ -= 1 + wire.last - wire.first) <= 0) return {};
    std::map<std::uint32_t, std::uint32_t> inside;
    for (std::uint32_t local = wire.first; local <= wire.last; ++local)
      colours[local] = inside.try_emplace(colours[local], unused + inside.size()).first->second;
    unused += static_cast<std::uint32_t>(inside.size());
  }

  Partition blocks = refine(automaton, std::move(colours), allowance_, halt).value_or(Partition());
  const double kept = static_cast<double>(representatives(blocks).size()) / static_cast<double>(count);
  return kept <= threshold::kKeptByMerging ? blocks : Partition();
}

}  // namespace lockstep::csm
