#include "frontend/host/startup.hpp"

#include <fcntl.h>
#include <unistd.h>

#if defined(__GLIBC__)
#include <malloc.h>
#endif

#include <algorithm>

#include "storage/address_space.hpp"

#include <iostream>

namespace lockstep::host {

void occupy_standard_descriptors() {
  for (const int number : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // `open` takes the lowest free number, which is this one.
    if (fcntl(number, F_GETFD) < 0) open("/dev/null", number == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

void fall_silent() {
  std::cerr.rdbuf(nullptr);
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  dup2(nowhere, STDOUT_FILENO);
  close(nowhere);
}

void fit_heaps_to_address_space() {
#if defined(__GLIBC__)
  constexpr std::uint64_t kSpacePerHeap = std::uint64_t{1} << 30;
  constexpr std::uint64_t kMostHeaps = 1024;
  if (const auto space = mappable_bytes())
    mallopt(M_ARENA_MAX, static_cast<int>(std::min(1 + *space / kSpacePerHeap, kMostHeaps)));
#endif
}

}  // namespace lockstep::host
