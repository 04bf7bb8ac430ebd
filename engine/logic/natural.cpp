#include "engine/logic/natural.hpp"

#include <fmt/core.h>

namespace lockstep {

Natural::Natural(std::uint64_t value) {
  for (; value != 0; value >>= 32) digits_.push_back(static_cast<std::uint32_t>(value));
}

void Natural::add(const Natural& other, std::size_t shift) {
  std::uint64_t carry = 0;
  for (std::size_t i = 0, at = shift / 32; i < other.digits_.size() || carry != 0; ++i, ++at) {
    if (at >= digits_.size()) digits_.resize(at + 1);
    if (i < other.digits_.size()) carry += std::uint64_t{other.digits_[i]} << shift % 32;
    carry += digits_[at];
    digits_[at] = static_cast<std::uint32_t>(carry);
    carry >>= 32;
  }
}

std::optional<std::uint64_t> Natural::fitting() const {
  if (digits_.size() > 2) return std::nullopt;
  std::uint64_t value = 0;
  for (std::size_t i = 0; i < digits_.size(); ++i) value |= std::uint64_t{digits_[i]} << 32 * i;
  return value;
}

std::string Natural::decimal() const {
  constexpr std::uint64_t kGroup = 1'000'000'000;
  std::vector<std::uint32_t> rest = digits_;
  std::string text;
  do {
    std::uint64_t remainder = 0;
    for (auto digit = rest.rbegin(); digit != rest.rend(); ++digit) {
      remainder = remainder << 32 | *digit;
      *digit = static_cast<std::uint32_t>(remainder / kGroup);
      remainder %= kGroup;
    }
    if (!rest.empty() && rest.back() == 0) rest.pop_back();
    text.insert(0, fmt::format("{:0{}}", remainder, rest.empty() ? 1 : 9));
  } while (!rest.empty());
  return text;
}

}  // namespace lockstep
