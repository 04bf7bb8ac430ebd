#include "frontend/verilog/memory.hpp"

#include <algorithm>
#include <bit>

namespace lockstep::verilog {

Memory::Memory(Aig& logic, std::size_t width, std::size_t size, std::uint64_t first_address)
    : logic_(logic), width_(width), first_(first_address), words_(size) {
  for (Bits& word : words_) word = bits::fresh(logic, width);
}

Bits Memory::read(const Bits& address) const {
  const Bits outside = bits::fresh(logic_, width_);
  const std::size_t used = std::min<std::size_t>(address.size(), std::bit_width(first_ + words_.size() - 1));
  return bits::choose(logic_, bits::any(logic_, std::span(address).subspan(used)), outside,
                      read_within(address, used, 0, outside));
}

// Among the addresses that differ from `base` only in their low bits.
Bits Memory::read_within(const Bits& address, std::size_t low_bits, std::uint64_t base,
                         const Bits& outside) const {
  if (base >= first_ + words_.size() || base + (std::uint64_t{1} << low_bits) <= first_) return outside;
  if (low_bits == 0) return words_[base - first_];
  const Literal upper = address[--low_bits];
  const auto half = [&](bool high) {
    return read_within(address, low_bits, base | std::uint64_t{high ? 1U : 0U} << low_bits, outside);
  };
  if (upper.is_constant()) return half(upper == kTrue);
  const Bits lower_half = half(false);
  return bits::choose(logic_, upper, half(true), lower_half);
}

// From the highest bit down, so that neighbouring words share their gates.
Literal Memory::selects(const Bits& address, std::uint64_t value) const {
  const auto width = static_cast<std::size_t>(std::bit_width(value));
  Literal same = Literal::constant(width <= address.size());
  for (std::size_t i = address.size(); i-- > 0 && same != kFalse;)
    same = logic_.both(same, address[i] ^ (i >= width || (value >> i & 1) == 0));
  return same;
}

void Memory::write(Block& block, const Bits& address, const Bits& data, const Bits& enable) const {
  const std::size_t count = width_ == 0 ? 0 : data.size() / width_;
  const std::uint64_t end = first_ + words_.size();

  // An `initial` loop has a write for each word, so a constant address must not cost a pass over all.
  const bool fixed = std::ranges::all_of(address, &Literal::is_constant);
  std::uint64_t lowest = 0;
  for (std::size_t i = address.size(); fixed && i-- > 0;)
    lowest = std::min(2 * lowest + (address[i] == kTrue ? 1 : 0), end);
  if (!fixed) lowest = first_ - std::min<std::uint64_t>(first_, count);

  for (std::uint64_t start = lowest; start < (fixed ? lowest + 1 : end); ++start) {
    const Literal selected = selects(address, start);
    for (std::uint64_t at = std::max(start, first_); selected != kFalse && at < std::min(start + count, end);
         ++at) {
      for (std::size_t bit = 0; bit < width_; ++bit) {
        block.writes.push_back({words_[at - first_][bit], logic_.both(selected, enable.at(bit)),
                                data[(at - start) * width_ + bit]});
      }
    }
  }
}

}  // namespace lockstep::verilog
