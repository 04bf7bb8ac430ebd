// What this machine, and the container around the process, allow a run to use.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "engine/options.hpp"

namespace lockstep::host {

// The tightest bounds among the process's control groups and their ancestors, in version 1 or 2.
struct ContainerLimits {
  std::optional<unsigned> cores;            // the quota, rounded up
  std::optional<std::uint64_t> free_bytes;  // file pages that the kernel can drop count as free
};

// `root` stands for `/`, under which proc and sys are read.
ContainerLimits container_limits(const std::filesystem::path& root = "/");

// Most of the memory that is available, or UINT64_MAX where the system does not tell.
std::uint64_t usable_memory(const std::filesystem::path& root = "/");

// Whether files in `folder` take memory instead of disk.
bool lives_in_memory(const std::filesystem::path& folder);

// Threads, memory and spill folder fitted to this machine and to the limits of this process.
Options default_options();

// A timeout too long for the clock to hold is cut to a century.
std::chrono::steady_clock::time_point deadline_after(std::chrono::steady_clock::time_point start,
                                                     std::chrono::duration<double> timeout);

// The most that this process has had resident. Unlike getrusage, it does not inherit the parent's peak.
std::uint64_t peak_resident_bytes();

// Gives back what the heap has kept, and starts the peak again from what is resident then.
void reset_peak();

}  // namespace lockstep::host
