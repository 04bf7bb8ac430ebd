// Which rank stores a state.
//
// Each rank has one range of a hash. So a checkpoint's part overlaps few ranks of a job of another size; and
// since checkpoints rely on this hash, it must never change. It is not the one that picks a shard.
#pragma once

#include "storage/hash.hpp"

namespace lockstep {

template <class Width>
unsigned owner_of(const Word* state, Width words, unsigned ranks) {
  Word hash = 0;
  for (std::size_t i = 0; i < words; ++i) {
    hash = (hash ^ state[i]) * XXH_PRIME64_3;
    hash ^= hash >> 32;
  }
  return static_cast<unsigned>((hash * XXH_PRIME64_4 >> 32) * ranks >> 32);
}

}  // namespace lockstep
