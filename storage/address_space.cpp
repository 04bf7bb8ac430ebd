#include "storage/address_space.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <utility>

namespace lockstep {
namespace {

// The sizes in /proc/self/statm that the two limits apply to.
enum class Mapped : std::uint8_t { all = 0, data = 5 };

std::uint64_t mapped_bytes(Mapped which) {
  std::ifstream sizes("/proc/self/statm");
  std::uint64_t pages = 0;
  for (int field = 0; field <= static_cast<int>(which); ++field) sizes >> pages;
  return pages * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

}  // namespace

std::optional<std::uint64_t> mappable_bytes() {
  std::optional<std::uint64_t> least;
  for (const auto& [resource, which] :
       {std::pair(RLIMIT_AS, Mapped::all), std::pair(RLIMIT_DATA, Mapped::data)}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) continue;
    const std::uint64_t left = limit.rlim_cur - std::min<std::uint64_t>(limit.rlim_cur, mapped_bytes(which));
    least = std::min(least.value_or(left), left);
  }
  return least;
}

}  // namespace lockstep
