// The labels of a state from its flags, for one worker. Few combinations of flags occur, so it remembers
// them.
#pragma once

#include "engine/csm/flags.hpp"
#include "engine/model/system.hpp"

namespace lockstep::csm {

template <class Width>
class LabelCache {
 public:
  explicit LabelCache(const FlagTable& table) : table_(table), keys_(kSlots * table.flag_words) {
    if constexpr (!std::is_same_v<Width, OneWord>) words_ = table.flag_words;
    labels_.assign(kSlots, evaluate(keys_.data()));
  }

  Labels labels(const Word* flags) {
    const Word* const read = table_.label_flags.data();
    Word hash = 0;
    for (std::size_t i = 0; i < words_; ++i) hash = (hash ^ (flags[i] & read[i])) * XXH_PRIME64_1;
    const std::size_t slot = hash >> (64 - std::countr_zero(kSlots));
    Word* const key = &keys_[slot * words_];
    Word differences = 0;
    for (std::size_t i = 0; i < words_; ++i) differences |= key[i] ^ (flags[i] & read[i]);
    if (differences != 0) [[unlikely]] {
      labels_[slot] = evaluate(flags);
      for (std::size_t i = 0; i < words_; ++i) key[i] = flags[i] & read[i];
    }
    return labels_[slot];
  }

 private:
  static constexpr std::size_t kSlots = 1024;

  [[gnu::noinline]] Labels evaluate(const Word* flags) {
    const Cone& cone = table_.labels;
    cone.evaluate(values_, [&](std::size_t v) {
      const std::uint32_t bit = table_.wires[table_.logic.number_of(cone.variables[v].node())].flag;
      return flags[bit / 64] >> bit % 64 & 1;
    });
    Labels labels = 0;
    for (std::size_t i = 0; i < cone.roots.size(); ++i)
      labels |= (Cone::value(values_, cone.roots[i]) & 1) << i;
    return labels;
  }

  const FlagTable& table_;
  Width words_{};
  std::vector<Word> keys_;
  std::vector<Labels> labels_;
  std::vector<Word> values_;
};

}  // namespace lockstep::csm
