#include "storage/halt.hpp"

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include "storage/budget.hpp"

namespace lockstep {

void Halt::measure_room(std::uint64_t bytes) const {
  const auto fits = [&] { return resident_bytes() + bytes <= memory_cap_ - memory_cap_ / 32; };
  if (fits()) return;
#if defined(__GLIBC__)
  malloc_trim(0);  // what was freed may still be resident
#endif
  if (!fits()) throw Halted(Limit::memory);
}

}  // namespace lockstep
