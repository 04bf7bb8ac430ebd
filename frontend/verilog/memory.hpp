// A memory as a row of registers, and the gates of its ports.
//
// A read outside its addresses is undefined, and a write there does nothing.
#pragma once

#include "frontend/verilog/netlist.hpp"

namespace lockstep::verilog {

class Memory {
 public:
  Memory(Aig& logic, std::size_t width, std::size_t size, std::uint64_t first_address);

  [[nodiscard]] const std::vector<Bits>& words() const { return words_; }

  [[nodiscard]] Bits read(const Bits& address) const;

  // `enable` has a bit for each bit of a word. Longer `data` goes on to the words that follow.
  void write(Block& block, const Bits& address, const Bits& data, const Bits& enable) const;

 private:
  [[nodiscard]] Bits read_within(const Bits& address, std::size_t low_bits, std::uint64_t base,
                                 const Bits& outside) const;
  [[nodiscard]] Literal selects(const Bits& address, std::uint64_t value) const;

  Aig& logic_;
  std::size_t width_;
  std::uint64_t first_;
  std::vector<Bits> words_;
};

}  // namespace lockstep::verilog
