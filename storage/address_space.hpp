// What `ulimit -v` and `ulimit -d` leave.
//
// They bound what is mapped, not what is resident, so a thread's stack counts in full.
#pragma once

#include <cstdint>
#include <optional>

namespace lockstep {

// How many more bytes this process may map; nothing if neither limit is set.
std::optional<std::uint64_t> mappable_bytes();

}  // namespace lockstep
