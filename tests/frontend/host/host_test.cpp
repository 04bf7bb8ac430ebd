#include <sys/resource.h>
#include <unistd.h>

#include <fstream>
#include <future>
#include <map>

#include "frontend/host/process.hpp"
#include "frontend/host/resources.hpp"
#include "frontend/host/watchdog.hpp"
#include "storage/address_space.hpp"
#include "storage/budget.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::host {
namespace {

namespace fs = std::filesystem;

// A made-up root folder, with the given files.
class Machine {
 public:
  explicit Machine(const std::map<std::string, std::string>& files) {
    for (const auto& [name, content] : files) {
      fs::create_directories((root / name).parent_path());
      std::ofstream(root / name) << content;
    }
  }
  ~Machine() { fs::remove_all(root); }

  const fs::path root = fs::temp_directory_path() / ("lockstep-machine-" + std::to_string(getpid()));
};

TEST_CASE("a version 2 group is bound by its ancestors too") {
  const Machine machine({
      {"proc/self/cgroup", "0::/a/b\n"},
      {"proc/self/mountinfo", "42 32 0:39 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n"},
      {"proc/meminfo", "MemTotal: 900 kB\nMemAvailable: 800 kB\n"},
      {"sys/fs/cgroup/a/cpu.max", "250000 100000\n"},
      {"sys/fs/cgroup/a/memory.max", "10000\n"},
      {"sys/fs/cgroup/a/memory.current", "3000\n"},
      {"sys/fs/cgroup/a/memory.stat", "anon 2000\ninactive_file 600\nactive_file 400\n"},
      {"sys/fs/cgroup/a/b/cpu.max", "max 100000\n"},
      {"sys/fs/cgroup/a/b/memory.max", "max\n"},
  });
  CHECK(container_limits(machine.root).cores == 3U);
  CHECK(container_limits(machine.root).free_bytes == 8000U);
  CHECK(usable_memory(machine.root) == 7000);
}

TEST_CASE("a version 1 group is found where a container mounts it") {
  const Machine machine({
      {"proc/self/cgroup", "4:memory:/box/7\n3:cpuset:/other\n1:cpu,cpuacct:/box/7/job\n"},
      {"proc/self/mountinfo",
       "33 32 0:30 /box/7 /groups/c rw - cgroup cgroup rw,cpu,cpuacct\n"
       "36 32 0:33 /box/7 /groups/m rw - cgroup cgroup rw,memory\n"},
      {"groups/c/cpu.cfs_quota_us", "-1\n"},
      {"groups/c/cpu.cfs_period_us", "100000\n"},
      {"groups/c/job/cpu.cfs_quota_us", "50000\n"},
      {"groups/c/job/cpu.cfs_period_us", "100000\n"},
      {"groups/m/memory.limit_in_bytes", "4096\n"},
      {"groups/m/memory.usage_in_bytes", "1024\n"},
  });
  CHECK(container_limits(machine.root).cores == 1U);
  CHECK(container_limits(machine.root).free_bytes == 3072U);
}

TEST_CASE("a version 1 group is bound by ancestors that the container cannot see") {
  const Machine machine({
      {"proc/self/cgroup", "4:memory:/box/7\n"},
      {"proc/self/mountinfo", "36 32 0:33 /box/7 /groups/m rw - cgroup cgroup rw,memory\n"},
      {"groups/m/memory.limit_in_bytes", "9223372036854771712\n"},
      {"groups/m/memory.usage_in_bytes", "1024\n"},
      {"groups/m/memory.stat", "cache 24\nhierarchical_memory_limit 5000\ntotal_inactive_file 24\n"},
  });
  CHECK(container_limits(machine.root).free_bytes == 4000U);
}

TEST_CASE("the default cap is within the limits on address space and on data") {
  constexpr std::uint64_t kRoom = 256 << 20;
  const auto resource = GENERATE(RLIMIT_AS, RLIMIT_DATA);
  rlimit before{};
  REQUIRE(getrlimit(resource, &before) == 0);
  rlimit limit{std::min<rlim_t>(before.rlim_cur, rlim_t{1} << 60), before.rlim_max};
  REQUIRE(setrlimit(resource, &limit) == 0);
  limit.rlim_cur -= mappable_bytes().value() - kRoom;
  REQUIRE(setrlimit(resource, &limit) == 0);
  const std::uint64_t cap = default_options().memory;
  setrlimit(resource, &before);
  CHECK(cap < resident_bytes() + kRoom / 4 * 3);
  CHECK(cap > kRoom / 2);
}

TEST_CASE("outside a container only the available memory counts") {
  const Machine machine(std::map<std::string, std::string>{{"proc/meminfo", "MemAvailable: 8 kB\n"}});
  CHECK_FALSE(container_limits(machine.root).cores);
  CHECK(usable_memory(machine.root) == 7168);
  CHECK(usable_memory(machine.root / "nowhere") == UINT64_MAX);
}

TEST_CASE("the default spill folder is never in memory") {
  setenv("TMPDIR", "/dev/shm", 1);
  const fs::path folder = default_options().spill_dir;
  unsetenv("TMPDIR");
  CHECK_FALSE(lives_in_memory(folder));
}

TEST_CASE("a process gets its words and its input as they are") {
  CHECK(run({{"printf", "%s", "$HOME; *"}}).output == "$HOME; *");
  const std::string more_than_a_pipe_holds(1 << 20, 'x');
  CHECK(run({{"cat"}, more_than_a_pipe_holds}).output.size() == 1 << 20);
  CHECK(run({{"false"}}).status == 1);
  CHECK(run({{"/no/such/program"}}).status == Ended::kNotStarted);
  CHECK(run({{"sleep", "600"}, {}, [] { return true; }, SIGKILL}).signal == SIGKILL);
}

TEST_CASE("the watchdog gives up on work that ignores a limit", "[concurrent]") {
  const std::atomic<bool> interrupt{true};
  Options options;
  const Limit limit = GENERATE(Limit::time, Limit::interrupt, Limit::memory);
  if (limit == Limit::time) options.deadline = std::chrono::steady_clock::now();
  if (limit == Limit::interrupt) options.interrupt = &interrupt;
  if (limit == Limit::memory) options.memory = 1;

  std::promise<Limit> overdue;
  const Watchdog watchdog(options, [&](const Halted& halted) { overdue.set_value(halted.limit()); });
  CHECK(overdue.get_future().get() == limit);
  CHECK(watchdog.halt().raised() == limit);
}

}  // namespace
}  // namespace lockstep::host
