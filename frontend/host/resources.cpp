#include "frontend/host/resources.hpp"

#include <linux/magic.h>
#include <sched.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <string>
#include <thread>
#include <vector>

#include "storage/address_space.hpp"
#include "storage/budget.hpp"

namespace lockstep::host {
namespace {

namespace fs = std::filesystem;
using Amount = std::optional<std::uint64_t>;

// The number at `place` in a file. Nothing for `max` and -1, which stand for no limit.
Amount number_in(const fs::path& file, int place = 0) {
  std::ifstream in(file);
  std::int64_t value = -1;
  for (int i = 0; i <= place; ++i) in >> value;
  return in && value >= 0 ? Amount(value) : std::nullopt;
}

// The number after `key` in a file of such lines.
Amount field_in(const fs::path& file, const std::string& key) {
  std::ifstream in(file);
  for (std::string word; in >> word;) {
    if (std::uint64_t value = 0; word == key && in >> value) return value;
  }
  return std::nullopt;
}

bool lists(const std::string& commas, const std::string& item) {
  return ("," + commas + ",").find("," + item + ",") != std::string::npos;
}

// The process's group in the hierarchy of `controller`; version 2 has one hierarchy, with an empty name.
fs::path group_of(const fs::path& root, const std::string& controller) {
  std::ifstream in(root / "proc/self/cgroup");
  for (std::string id, names, path;
       std::getline(in, id, ':') && std::getline(in, names, ':') && std::getline(in, path);) {
    if (lists(names, controller)) return path;
  }
  return "/";
}

// The folders of the process's groups under `controller`, and of their ancestors.
std::vector<fs::path> group_folders(const fs::path& root, const std::string& controller) {
  std::vector<fs::path> folders;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    std::istringstream fields(line);
    std::string skip, top, mount, type, options;
    fields >> skip >> skip >> skip >> top >> mount;
    while (fields >> skip && skip != "-") continue;
    fields >> type >> skip >> options;
    if (type != "cgroup2" && !(type == "cgroup" && lists(options, controller))) continue;

    folders.push_back(root / fs::path(mount).relative_path());
    for (const fs::path& part : group_of(root, type == "cgroup" ? controller : "").lexically_relative(top)) {
      if (part == "." || part == "..") break;
      folders.push_back(folders.back() / part);
    }
  }
  return folders;
}

template <class T>
void tighten(std::optional<T>& bound, T value) {
  bound = std::min(bound.value_or(value), value);
}

unsigned usable_cores() {
  std::vector<cpu_set_t> mask(8);  // room for 8192 cores
  const std::size_t size = mask.size() * sizeof(cpu_set_t);
  const unsigned allowed = sched_getaffinity(0, size, mask.data()) == 0
                               ? static_cast<unsigned>(CPU_COUNT_S(size, mask.data()))
                               : std::thread::hardware_concurrency();
  return std::max(1U, std::min(allowed, container_limits().cores.value_or(allowed)));
}

// The rest is for what is mapped but hardly resident: the stacks of the workers and of two watching threads,
// malloc's arenas, and the unused ends of vectors.
std::uint64_t memory_within_address_space() {
  constexpr std::uint64_t kWatchers = std::uint64_t{16} << 20;
  const Amount space = mappable_bytes();
  return space ? resident_bytes() + (*space - std::min(*space / 2, kWatchers)) / 4 * 3 : UINT64_MAX;
}

fs::path spill_folder() {
  const auto variable = [](const char* name) {
    const char* const value = std::getenv(name);
    return fs::path(value != nullptr ? value : "");
  };
  for (const fs::path& folder : {variable("TMPDIR"), fs::path("/var/tmp"), fs::path("/tmp"),
                                 variable("XDG_CACHE_HOME"), fs::path("."), variable("HOME")}) {
    std::error_code ignored;
    if (fs::is_directory(folder, ignored) && access(folder.c_str(), W_OK | X_OK) == 0 &&
        !lives_in_memory(folder)) {
      return folder;
    }
  }
  return {};
}

}  // namespace

ContainerLimits container_limits(const fs::path& root) {
  ContainerLimits limits;
  const auto add_quota = [&](Amount quota, Amount period) {
    if (!quota || period.value_or(0) == 0) return;
    tighten(limits.cores, static_cast<unsigned>((*quota + *period - 1) / *period));
  };
  for (const fs::path& group : group_folders(root, "cpu")) {
    add_quota(number_in(group / "cpu.max"), number_in(group / "cpu.max", 1));
    add_quota(number_in(group / "cpu.cfs_quota_us"), number_in(group / "cpu.cfs_period_us"));
  }

  for (const fs::path& group : group_folders(root, "memory")) {
    const auto add_cap = [&](Amount cap, const char* use_file, const std::string& prefix) {
      if (!cap) return;
      std::uint64_t used = number_in(group / use_file).value_or(0);
      for (const char* cache : {"inactive_file", "active_file"}) {
        used -= std::min(used, field_in(group / "memory.stat", prefix + cache).value_or(0));
      }
      tighten(limits.free_bytes, *cap - std::min(*cap, used));
    };
    add_cap(number_in(group / "memory.max"), "memory.current", "");
    add_cap(number_in(group / "memory.high"), "memory.current", "");
    add_cap(number_in(group / "memory.limit_in_bytes"), "memory.usage_in_bytes", "total_");
    // This one tells of ancestors that are not mounted in the container.
    add_cap(field_in(group / "memory.stat", "hierarchical_memory_limit"), "memory.usage_in_bytes", "total_");
  }
  return limits;
}

std::uint64_t usable_memory(const fs::path& root) {
  Amount free = container_limits(root).free_bytes;
  if (const Amount kib = field_in(root / "proc/meminfo", "MemAvailable:")) tighten(free, *kib * 1024);
  if (!free) return UINT64_MAX;
  // The cap covers the whole process, and what that holds already is no longer counted as free.
  return *free / 8 * 7 + field_in(root / "proc/self/status", "VmRSS:").value_or(0) * 1024;
}

bool lives_in_memory(const fs::path& folder) {
  struct statfs system {};
  if (statfs(folder.c_str(), &system) != 0) return false;
  const auto type = static_cast<std::uint32_t>(system.f_type);
  return type == TMPFS_MAGIC || type == RAMFS_MAGIC;
}

Options default_options() {
  Options options;
  options.threads = usable_cores();
  options.memory = std::min(usable_memory(), memory_within_address_space());
  options.spill_dir = spill_folder();
  return options;
}

std::chrono::steady_clock::time_point deadline_after(std::chrono::steady_clock::time_point start,
                                                     std::chrono::duration<double> timeout) {
  const std::chrono::duration<double> century = std::chrono::years(100);
  return start + std::chrono::duration_cast<std::chrono::steady_clock::duration>(std::min(timeout, century));
}

void reset_peak() {
  trim_heap();
  std::ofstream("/proc/self/clear_refs") << "5";
}

std::uint64_t peak_resident_bytes() { return field_in("/proc/self/status", "VmHWM:").value_or(0) * 1024; }

}  // namespace lockstep::host
