// Estimates how many distinct states were seen, within about 2%, in 4 KiB (HyperLogLog).
//
// The estimate depends on the set alone, not on the order or on which thread saw what.
#pragma once

#include <array>
#include <cmath>

#include "storage/word.hpp"

namespace lockstep {

class Sketch {
 public:
  void add(Word hash) {
    std::uint8_t& rank = ranks_[hash >> (64 - kBits)];
    rank = std::max(rank, static_cast<std::uint8_t>(std::countl_zero(hash << kBits | 1) + 1));
  }

  void merge(const Sketch& other) {
    for (std::size_t i = 0; i < ranks_.size(); ++i) ranks_[i] = std::max(ranks_[i], other.ranks_[i]);
  }

  [[nodiscard]] double estimate() const {
    constexpr double kSize = 1U << kBits;
    double sum = 0;
    double empty = 0;
    for (const std::uint8_t rank : ranks_) {
      sum += 1 / static_cast<double>(Word{1} << std::min<unsigned>(rank, 63));
      empty += rank == 0 ? 1 : 0;
    }
    const double raw = 0.7211 * kSize * kSize / sum;
    return raw < 3 * kSize && empty > 0 ? kSize * std::log(kSize / empty) : raw;
  }

 private:
  static constexpr unsigned kBits = 12;

  std::array<std::uint8_t, 1U << kBits> ranks_{};
};

}  // namespace lockstep
