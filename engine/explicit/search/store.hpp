// The stored states of one search, and the keys under which they are stored.
//
// A state is its own key, unless it is wide: then its key is the root of its tree in a dictionary.
#pragma once

#include "storage/dictionary.hpp"
#include "storage/visited_set.hpp"

namespace lockstep {

struct Store {
  // `config` is completed here. With `parents`, each key carries that of a predecessor.
  Store(Budget& budget, SpillFile& file, VisitedSet::Config config, std::size_t bits, bool compressed,
        bool parents)
      : state_bits(bits),
        state_words(words_for(bits)),
        key_bits(compressed ? 64 : bits),
        key_words(words_for(key_bits)),
        dictionary(compressed ? std::make_unique<Dictionary>(budget) : nullptr),
        set(budget, file, [&] {
          config.key_bits = key_bits;
          config.payload_words = parents ? key_words : 0;
          return config;
        }()) {}

  std::size_t state_bits;
  std::size_t state_words;
  std::size_t key_bits;
  std::size_t key_words;
  std::unique_ptr<Dictionary> dictionary;
  VisitedSet set;
};

// One thread's translation between states and keys. A result lasts until the next call of the same kind.
class Codec {
 public:
  explicit Codec(const Store& store) : Codec(store.dictionary.get(), store.state_words) {}
  Codec(Dictionary* dictionary, std::size_t state_words) : words_(state_words) {
    if (dictionary != nullptr) compressor_.emplace(*dictionary, words_);
  }

  Words keys(Words states) {
    if (!compressor_) return states;
    keys_.resize(states.size() / words_);
    for (std::size_t i = 0; i < keys_.size(); ++i) keys_[i] = compressor_->compress(&states[i * words_]);
    return keys_;
  }

  Words states(Words keys) {
    if (!compressor_) return keys;
    states_.resize(keys.size() * words_);
    for (std::size_t i = 0; i < keys.size(); ++i) compressor_->decompress(keys[i], &states_[i * words_]);
    return states_;
  }

 private:
  std::size_t words_;
  std::optional<Dictionary::Compressor> compressor_;
  std::vector<Word> keys_;
  std::vector<Word> states_;
};

}  // namespace lockstep
