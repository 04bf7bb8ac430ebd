#include "engine/csm/local_sets.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <utility>

namespace lockstep::csm {
namespace {

std::vector<bool> locally_reachable(const Automaton& automaton) {
  std::vector<bool> reached(automaton.states.size());
  reached[automaton.initial] = true;
  for (std::vector<std::uint32_t> open{automaton.initial}; !open.empty();) {
    const std::uint32_t local = open.back();
    open.pop_back();
    for (const Arc& arc : automaton.arcs_of(local)) {
      if (!reached[arc.target]) open.push_back(arc.target);
      reached[arc.target] = true;
    }
  }
  return reached;
}

// Appends the part of `set` from `begin` up to `end`. False if that would make too many bounds.
bool append_part(const LocalSet& set, std::uint32_t begin, std::uint32_t end, LocalSets::Bounds& out) {
  if (begin == end) return true;
  const auto first = std::upper_bound(set.bounds.begin(), set.bounds.end(), begin);
  const auto last = std::lower_bound(first, set.bounds.end(), end);
  if (out.size() + static_cast<std::size_t>(last - first) > LocalSets::kMostBounds) return false;
  if (((first - set.bounds.begin()) % 2 != 0) != set.negated) out.push_back(begin);
  out.insert(out.end(), first, last);
  if (out.size() % 2 != 0) out.push_back(end);
  return true;
}

}  // namespace

LocalSets::LocalSets(const Network& network, const Halt& halt) {
  constexpr std::uint64_t kBytesPerWire = 64;  // with one interval on the heap
  halt.require_room(network.wires.size() * kBytesPerWire);
  owners_.resize(network.wires.size(), LocalSet::kUnknown);
  bounds_.resize(network.wires.size());
  std::vector<std::vector<std::uint32_t>> ranges(network.automata.size());
  for (std::uint32_t number = 0; number < network.wires.size(); ++number) {
    const Wire& wire = network.wires[number];
    if (wire.kind == Wire::Kind::signal) owners_[number] = LocalSet::kConstant;
    if (wire.kind == Wire::Kind::within) ranges[wire.automaton].push_back(number);
  }
  for (std::uint32_t automaton = 0; automaton < network.automata.size(); ++automaton) {
    halt.poll();
    halt.require_room(network.automata[automaton].states.size() * sizeof(std::uint32_t));
    const std::vector<bool> reached = locally_reachable(network.automata[automaton]);
    counts_.push_back(static_cast<std::uint32_t>(std::count(reached.begin(), reached.end(), true)));
    add_signals(network, automaton, reached);
    if (!ranges[automaton].empty()) add_ranges(network, ranges[automaton], reached);
  }
}

void LocalSets::add_signals(const Network& network, std::uint32_t automaton,
                            const std::vector<bool>& reached) {
  const std::vector<LocalState>& states = network.automata[automaton].states;
  std::uint32_t rank = 0;
  for (std::uint32_t local = 0; local < states.size(); ++local) {
    if (!reached[local]) continue;
    for (const std::uint32_t wire : network.emit_sets[states[local].emits]) {
      std::uint32_t& owner = owners_[wire];
      owner = owner == LocalSet::kConstant || owner == automaton ? automaton : LocalSet::kUnknown;
      if (owner != automaton) continue;
      Bounds& bounds = bounds_[wire];
      if (bounds.empty() || bounds.back() != rank) bounds.insert(bounds.end(), 2, rank);
      ++bounds.back();
    }
    ++rank;
  }
}

void LocalSets::add_ranges(const Network& network, std::span<const std::uint32_t> wires,
                           const std::vector<bool>& reached) {
  std::vector<std::uint32_t> ranks(reached.size() + 1);
  std::inclusive_scan(reached.begin(), reached.end(), ranks.begin() + 1, std::plus<>(), std::uint32_t{0});
  for (const std::uint32_t number : wires) {
    const Wire& wire = network.wires[number];
    owners_[number] = wire.automaton;
    if (ranks[wire.first] != ranks[wire.last + 1])
      bounds_[number] = {ranks[wire.first], ranks[wire.last + 1]};
  }
}

LocalSet LocalSets::set_of(std::uint32_t automaton, std::span<const std::uint32_t> bounds) const {
  if (bounds.empty()) return LocalSet::constant(false);
  if (bounds[1] - bounds[0] == counts_[automaton]) return LocalSet::constant(true);
  return {automaton, false, bounds};
}

LocalSet LocalSets::of_wire(std::uint32_t wire) const {
  return owners_[wire] == LocalSet::kUnknown ? LocalSet{} : set_of(owners_[wire], bounds_[wire]);
}

LocalSet LocalSets::both(LocalSet a, LocalSet b, std::deque<Bounds>& store) const {
  if (a.is(false) || b.is(true)) return a;
  if (b.is(false) || a.is(true)) return b;
  if (b.bounds.size() < a.bounds.size()) std::swap(a, b);
  if (a.automaton != b.automaton || a.automaton == LocalSet::kUnknown || a.bounds.size() > kMostBounds)
    return {};

  // The bounds of the smaller set cut the ranks into pieces, and every other piece is inside it.
  Bounds common;
  for (std::size_t piece = a.negated ? 0 : 1; piece <= a.bounds.size(); piece += 2) {
    const std::uint32_t begin = piece == 0 ? 0 : a.bounds[piece - 1];
    const std::uint32_t end = piece == a.bounds.size() ? counts_[a.automaton] : a.bounds[piece];
    if (!append_part(b, begin, end, common)) return {};
  }
  return set_of(a.automaton, store.emplace_back(std::move(common)));
}

}  // namespace lockstep::csm
