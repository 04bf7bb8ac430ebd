#include "engine/run/context.hpp"

#include <system_error>

#include "engine/run/cluster.hpp"
#include "storage/budget.hpp"

namespace lockstep {
namespace {

// Each worker has buffers that cannot go to disk, so a small cap has room for fewer than were asked for.
unsigned affordable_threads(const Options& options) {
  constexpr std::uint64_t kBytesPerThread = 4 << 20;
  const std::uint64_t room = options.memory - std::min(options.memory, resident_bytes());
  return static_cast<unsigned>(std::min<std::uint64_t>(options.threads, room / kBytesPerThread));
}

}  // namespace

RunContext::RunContext(const Options& chosen, Ears model_ears)
    : options(chosen),
      ears(chosen.ears.value_or(model_ears)),
      supervisor(chosen),
      pool(affordable_threads(chosen)) {}

void RunContext::interleave(Clock::time_point when, std::function<void()> task) {
  due_ = when;
  task_ = std::move(task);
}

std::optional<Halted> within_limits(const std::function<void()>& task) {
  try {
    task();
    return std::nullopt;
  } catch (const Halted& halted) {
    return halted;
  } catch (const std::bad_alloc&) {
    return Halted(Limit::memory);
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::resource_unavailable_try_again) throw;
    return Halted(Limit::capacity, "the system has no more threads to give; lower --threads");
  }
}

std::optional<Halted> within_limits(const Options& options, const std::function<void()>& task) {
  std::optional<Halted> halted = within_limits(task);
  Cluster* const cluster = options.cluster;
  if (!halted || cluster == nullptr) return halted;
  if (halted->limit() == Limit::capacity && !cluster->failure()) {
    cluster->note(halted->what());
    return halted;
  }
  cluster->fail(*halted);
  return cluster->failure();
}

Options side_options(const RunContext& run, std::optional<std::chrono::duration<double>> time) {
  Options options = run.options;
  options.ears = run.ears;
  options.checkpoint_dir.clear();
  options.resume_dir.clear();
  options.progress = nullptr;
  if (time && options.cluster == nullptr) {  // clocks would not stop all ranks at the same point
    const auto end =
        RunContext::Clock::now() + std::chrono::duration_cast<RunContext::Clock::duration>(*time);
    options.deadline = std::min(options.deadline.value_or(end), end);
  }
  return options;
}

}  // namespace lockstep
