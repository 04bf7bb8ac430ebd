// The exit statuses.
#pragma once

#include <cstdint>

#include "engine/results.hpp"

namespace lockstep::cli {

enum class Status : std::uint8_t { success, failure, bad_input, undecided, internal_error };

inline Status status_of(Verdict verdict) {
  if (verdict == Verdict::unknown) return Status::undecided;
  return verdict == Verdict::holds ? Status::success : Status::failure;
}

}  // namespace lockstep::cli
