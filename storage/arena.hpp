// Arrays that never move, in memory that grows by small steps.
//
// A vector would double at a stroke, and could pass a memory cap between two looks at the resident size.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace lockstep {

template <class Item>
class Arena {
 public:
  Arena() = default;
  Arena(Arena&&) noexcept = default;
  Arena& operator=(Arena&&) noexcept = default;

  std::span<Item> allocate(std::size_t count) {
    if (chunks_.empty() || chunks_.back().size() + count > chunks_.back().capacity()) {
      const std::size_t usual = chunks_.empty() ? kFirst : std::min(2 * chunks_.back().capacity(), kLargest);
      std::vector<Item> chunk;
      chunk.reserve(std::max(count, usual));
      chunks_.push_back(std::move(chunk));
    }
    std::vector<Item>& chunk = chunks_.back();
    chunk.resize(chunk.size() + count);
    return std::span(chunk).last(count);
  }

 private:
  static constexpr std::size_t kFirst = 64;
  static constexpr std::size_t kLargest = 1 << 16;

  std::vector<std::vector<Item>> chunks_;
};

}  // namespace lockstep
