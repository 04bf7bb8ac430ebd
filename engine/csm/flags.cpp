#include "engine/csm/flags.hpp"

#include <algorithm>

#include "engine/logic/lower.hpp"

namespace lockstep::csm {
namespace {

Cone cone_of_labels(std::span<const Formula> formulas, Aig& logic) {
  std::vector<Literal> roots;
  for (const Formula& formula : formulas) roots.push_back(lower(formula, logic));
  return {logic, roots};
}

}  // namespace

FlagTable::FlagTable(const Network& network, std::span<const Formula> formulas, const Halt& halt)
    : logic(copy_within_cap(network.logic, halt)), labels(cone_of_labels(formulas, logic)) {
  halt.make_room(wires, network.wires.size());
  wires.resize(network.wires.size());
}

void FlagTable::give_flag(std::uint32_t wire) {
  if (wires[wire].flag == WireUse::kNoFlag) wires[wire].flag = flag_count++;
}

void FlagTable::finish_numbering() {
  for (const Literal variable : labels.variables) give_flag(logic.number_of(variable.node()));
  flag_words = words_for(flag_count);
  label_flags.resize(flag_words);
  for (const Literal variable : labels.variables) {
    const std::uint32_t flag = wires[logic.number_of(variable.node())].flag;
    label_flags[flag / 64] |= Word{1} << flag % 64;
  }
}

FlagFinder::FlagFinder(FlagTable& table, const Network& network, const Halt& halt)
    : table_(table), network_(network), halt_(halt), bits_(network.automata.size()), ranges_(bits_.size()) {
  for (std::uint32_t number = 0; number < network.wires.size(); ++number) {
    if (table.wires[number].flag == WireUse::kNoFlag) continue;
    const Wire& wire = network.wires[number];
    if (wire.kind == Wire::Kind::bit) bits_[wire.automaton].push_back(number);
    if (wire.kind == Wire::Kind::within) ranges_[wire.automaton].push_back(number);
  }
  for (std::vector<std::uint32_t>& ranges : ranges_) {
    std::sort(ranges.begin(), ranges.end(), [&](std::uint32_t a, std::uint32_t b) {
      return network.wires[a].first < network.wires[b].first;
    });
  }
}

LocalFlags FlagFinder::flags_of(std::uint32_t automaton) {
  const std::vector<LocalState>& states = network_.automata[automaton].states;
  const std::vector<Wire>& wires = network_.wires;
  LocalFlags found;
  halt_.make_room(found.sets, states.size());
  std::vector<std::uint32_t> inside;  // the ranges that hold the current local state
  auto ahead = ranges_[automaton].begin();
  for (std::uint32_t local = 0; local < states.size(); ++local) {
    bool changed = local == 0 || states[local].emits != states[local - 1].emits || !bits_[automaton].empty();
    if (std::erase_if(inside, [&](std::uint32_t wire) { return wires[wire].last < local; }) != 0)
      changed = true;
    for (; ahead != ranges_[automaton].end() && wires[*ahead].first == local; changed = true)
      inside.push_back(*ahead++);
    if (!changed) {
      found.sets.push_back(found.sets.back());
      continue;
    }
    raised_.clear();
    for (const std::uint32_t wire : network_.emit_sets[states[local].emits]) raise(wire);
    for (const std::uint32_t wire : inside) raise(wire);
    for (const std::uint32_t wire : bits_[automaton]) {
      if ((local >> wires[wire].first & 1) != 0) raise(wire);
    }
    found.sets.push_back(place_raised(found));
  }
  return found;
}

void FlagFinder::raise(std::uint32_t wire) {
  if (const std::uint32_t flag = table_.wires[wire].flag; flag != WireUse::kNoFlag) raised_.push_back(flag);
}

std::uint32_t FlagFinder::place_raised(LocalFlags& owner) {
  std::sort(raised_.begin(), raised_.end());
  for (const std::uint32_t flag : raised_) {
    owner.flagged = true;
    owner.labelled = owner.labelled || (table_.label_flags[flag / 64] >> flag % 64 & 1) != 0;
  }
  const auto [entry, fresh] = places_.try_emplace(raised_, table_.flag_sets.size());
  if (fresh) store_raised();
  return entry->second;
}

void FlagFinder::store_raised() {
  halt_.poll();
  std::vector<Word>& sets = table_.flag_sets;
  const std::size_t start = sets.size();
  const bool dense = table_.flag_words <= FlagTable::kMostDenseWords;
  halt_.make_room(sets, FlagTable::kMostDenseWords + 2 * raised_.size());
  sets.resize(start + (dense ? table_.flag_words : 2));
  for (const std::uint32_t flag : raised_) {
    const Word word = flag / 64;
    const Word bit = Word{1} << flag % 64;
    if (dense || word == 0) {
      sets[start + word] |= bit;
    } else if (sets[start + 1] != 0 && sets[sets.size() - 2] == word) {
      sets.back() |= bit;
    } else {
      ++sets[start + 1];
      sets.insert(sets.end(), {word, bit});
    }
  }
}

}  // namespace lockstep::csm
