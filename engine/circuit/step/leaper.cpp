#include "engine/circuit/step/leaper.hpp"

#include "engine/logic/structure.hpp"

namespace lockstep::circuit {
namespace {

constexpr std::uint32_t kLeastStrides = 4;  // a shorter leap costs more than its steps
constexpr std::uint32_t kMostStrides = 1U << 24;

Word value_in(const Word* state, const Counters::Field& field) {
  return field_of(state, field.place, field.width);
}

// The field is zero before.
void put_value(Word* state, const Counters::Field& field, Word value) {
  const std::size_t shift = field.place % 64;
  state[field.place / 64] |= value << shift;
  if (shift + field.width > 64) state[field.place / 64 + 1] |= value >> (64 - shift);
}

}  // namespace

// A part of a variable could change later than two steps show. The constraints of a focus read single bits.
Counters::Counters(const Circuit& circuit, const Machine& machine) : mask(words_for(machine.latches.size())) {
  const Arithmetic& arithmetic = circuit.arithmetic;
  if (arithmetic.variables.empty() || !machine.focus.empty()) return;
  std::unordered_map<std::uint32_t, std::size_t> places;
  for (const Latch& latch : machine.latches) places.emplace(latch.now.node(), places.size());
  const auto is_here = [&](Literal bit) { return places.contains(bit.node()); };

  const InputPartition partition(circuit.logic, arithmetic.comparisons, machine.now());
  Literals unusable = arithmetic.nonlinear;
  Literals usable;
  for (const Literal comparison : arithmetic.comparisons)
    (partition.part_of(comparison) == InputPartition::kKnown ? usable : unusable).push_back(comparison);
  const NodeSet fixed = nodes_of(support(circuit.logic, unusable));

  std::vector<Field> found;
  for (const auto& [bits, most] : arithmetic.variables) {
    if (std::ranges::none_of(bits, is_here)) continue;
    if (!std::ranges::all_of(bits, is_here)) return;
    const std::size_t first = places.at(bits[0].node());
    bool counts = true;
    for (std::size_t i = 0; i < bits.size(); ++i)
      counts = counts && !fixed.contains(bits[i].node()) && places.at(bits[i].node()) == first + i;
    if (counts) found.push_back({first, bits.size(), most});
  }
  fields = std::move(found);
  for (const Field& field : fields) put_value(mask.data(), field, low_bits(field.width));
  if (usable.empty()) usable.push_back(kFalse);
  comparisons = Tape(circuit.logic, machine.now(), usable, {});
}

void Leaper::add(const Word* from, Word* to, Run& run) {
  for (std::size_t i = 0; i < words_; ++i) {
    if (((from[i] ^ to[i]) & ~counters_.mask[i]) != 0) return;
  }
  Word strides = kMostStrides;
  for (const Counters::Field& field : counters_.fields) {
    const Word before = value_in(from, field);
    const Word after = value_in(to, field);
    if (after > before) strides = std::min(strides, (field.most - before) / (after - before));
    if (after < before) strides = std::min(strides, before / (before - after));
  }
  if (strides >= kLeastStrides)
    lines_.push_back({from, to, &run, kLeastStrides, static_cast<std::uint32_t>(strides) + 1});
}

void Leaper::place(const Line& line, std::uint32_t strides, Word* state) const {
  for (std::size_t i = 0; i < words_; ++i) state[i] = line.from[i] & ~counters_.mask[i];
  for (const Counters::Field& field : counters_.fields) {
    const Word start = value_in(line.from, field);
    put_value(state, field, start + strides * (value_in(line.to, field) - start));
  }
}

template <class Strides>
void Leaper::compare_at(Strides strides, std::vector<Word>& results) {
  rows_.resize(lines_.size() * words_);
  for (std::size_t i = 0; i < lines_.size(); ++i) place(lines_[i], strides(lines_[i]), &rows_[i * words_]);
  results.resize(lines_.size() * counters_.comparisons.result_words());
  simulator_.evaluate(counters_.comparisons, rows_, results.data());
}

bool Leaper::is_inside(std::size_t line) const {
  const std::size_t width = counters_.comparisons.result_words();
  return same_state(&results_[line * width], &regions_[line * width], width);
}

template <class Test>
void Leaper::keep_lines(Test test) {
  const std::size_t width = counters_.comparisons.result_words();
  std::size_t kept = 0;
  for (std::size_t i = 0; i < lines_.size(); ++i) {
    if (!test(i)) continue;
    for (std::size_t word = 0; word < width; ++word)
      regions_[kept * width + word] = regions_[i * width + word];
    lines_[kept++] = lines_[i];
  }
  lines_.resize(kept);
}

std::size_t Leaper::leap() {
  if (lines_.empty()) return 0;
  compare_at([](const Line&) { return 0; }, regions_);
  compare_at([](const Line& line) { return line.inside; }, results_);
  keep_lines([&](std::size_t i) { return is_inside(i); });
  if (lines_.empty()) return 0;

  rows_.clear();
  for (const Line& line : lines_) rows_.insert(rows_.end(), line.to, line.to + words_);
  counts_.resize(lines_.size());
  successors_.resize(rows_.size());
  branches_.sample(rows_, counts_.data(), successors_.data());
  keep_lines([&](std::size_t i) {
    place(lines_[i], 2, rows_.data());
    return counts_[i] == 1 && same_state(rows_.data(), &successors_[i * words_], words_);
  });

  const auto middle = [](const Line& line) { return line.inside + (line.outside - line.inside) / 2; };
  while (std::ranges::any_of(lines_, [&](const Line& line) { return middle(line) != line.inside; })) {
    compare_at(middle, results_);
    for (std::size_t i = 0; i < lines_.size(); ++i)
      (is_inside(i) ? lines_[i].inside : lines_[i].outside) = middle(lines_[i]);
  }
  for (const Line& line : lines_) {
    place(line, line.inside, rows_.data());
    copy_state(line.to, rows_.data(), words_);
    line.run->steps = line.inside;
    line.run->moves = 2;
  }
  return lines_.size();
}

}  // namespace lockstep::circuit
