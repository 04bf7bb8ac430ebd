#include "engine/model/trace.hpp"

#include <bit>

#include "storage/hash.hpp"

namespace lockstep {

void Trace::Draft::clear() {
  for (std::vector<Text>* part : {&values, &signals, &inputs, &defines}) part->clear();
}

void Trace::append(const Draft& draft) {
  Step step;
  step.values_ = static_cast<std::uint32_t>(draft.values.size());
  step.signals_ = static_cast<std::uint32_t>(draft.signals.size());
  step.defines_ = static_cast<std::uint32_t>(draft.defines.size());
  step.inputs_ = static_cast<std::uint32_t>(draft.inputs.size());
  Text* cell =
      cells_.allocate(std::size_t{step.values_} + step.signals_ + step.defines_ + step.inputs_).data();
  step.cells_ = cell;
  for (const std::vector<Text>* part : {&draft.values, &draft.signals, &draft.defines, &draft.inputs})
    cell = std::copy(part->begin(), part->end(), cell);
  steps.push_back(step);
}

void Trace::append(const Trace& other, std::size_t first, std::size_t end) {
  if (steps.empty()) {
    variables = other.variables;
    defines = other.defines;
  }
  const auto copy = [&](Texts from, std::vector<Text>& to) {
    for (const Text text : from) to.push_back(intern(other[text]));
  };
  Draft draft;
  for (std::size_t at = first; at < end; ++at) {
    draft.clear();
    copy(other.steps[at].values(), draft.values);
    copy(other.steps[at].signals(), draft.signals);
    copy(other.steps[at].inputs(), draft.inputs);
    copy(other.steps[at].defines(), draft.defines);
    append(draft);
  }
}

void Trace::cut(std::size_t length) {
  steps.resize(length);
  events.resize(std::min(events.size(), length));
  loop.reset();
  if (!steps.empty()) steps.back().inputs_ = 0;
}

std::uint32_t& Trace::slot_of(std::string_view text) {
  for (std::uint64_t at = hash_bytes(text.data(), text.size());; ++at) {
    std::uint32_t& slot = slots_[at & (slots_.size() - 1)];
    if (slot == 0 || texts_[slot - 1] == text) return slot;
  }
}

Text Trace::intern(std::string_view text) {
  if (2 * slots_.size() <= 3 * texts_.size()) {
    slots_ = {};
    slots_.resize(std::bit_ceil(2 * texts_.size() + 8));
    for (std::uint32_t number = 0; number < texts_.size(); ++number) slot_of(texts_[number]) = number + 1;
  }
  std::uint32_t& slot = slot_of(text);
  if (slot == 0) {
    const std::span<char> copy = characters_.allocate(text.size());
    std::copy(text.begin(), text.end(), copy.begin());
    texts_.emplace_back(copy.data(), copy.size());
    slot = static_cast<std::uint32_t>(texts_.size());
  }
  return Text{slot - 1};
}

Trace prefix_of(const Trace& trace, std::size_t length) {
  Trace prefix;
  prefix.append(trace, 0, length);
  prefix.events = trace.events;
  prefix.cut(length);
  return prefix;
}

}  // namespace lockstep
