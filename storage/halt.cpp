#include "storage/halt.hpp"

#include "storage/budget.hpp"

namespace lockstep {

void Halt::measure_room(std::uint64_t bytes) const {
  const auto fits = [&] { return resident_bytes() + bytes <= memory_cap_ - memory_cap_ / 32; };
  if (fits()) return;
  trim_heap();  // what was freed may still be resident
  if (!fits()) throw Halted(Limit::memory);
}

}  // namespace lockstep
