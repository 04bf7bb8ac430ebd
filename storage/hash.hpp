// The only place that includes xxHash.
#pragma once

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "storage/word.hpp"

namespace lockstep {

inline Word hash_bytes(const void* data, std::size_t size) { return XXH3_64bits(data, size); }

template <class Width>
Word hash_state(const Word* state, Width words) {
  return XXH3_64bits(state, words * sizeof(Word));
}

// For standard containers keyed by a vector of integers.
struct VectorHash {
  template <class T>
  std::size_t operator()(const std::vector<T>& items) const {
    return hash_bytes(items.data(), items.size() * sizeof(T));
  }
};

}  // namespace lockstep
