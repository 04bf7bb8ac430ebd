// Kills runs with SIGKILL and resumes them.
//
// Each run is a forked child. This is an executable of its own because the parent must never have started a
// pool of threads.
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <random>
#include <thread>

#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::testing {
namespace {

namespace fs = std::filesystem;

// What `run` returns in a child process; nothing if it was killed.
std::optional<std::string> in_child(const fs::path& report, const std::function<std::string()>& run) {
  const pid_t child = fork();
  if (child == 0) {
    try {
      overwrite(report, run());
    } catch (const std::exception& error) {
      overwrite(report, error.what());
    }
    _exit(0);
  }
  int status = 0;
  REQUIRE(waitpid(child, &status, 0) == child);
  if (WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) return std::nullopt;
  REQUIRE(status == 0);
  return contents_of(report);
}

// All that a resumed run must have in common with an unbroken one.
std::string outcome(const Model& model, const Options& options, bool exploring) {
  if (exploring) return counts(explore(model, options).graph_size);
  const CheckResult result = check(model, model.properties, options);
  std::string text = verdicts(result);
  for (const PropertyResult& property : result.properties) {
    if (property.trace) {
      text += "; " + model.reject(*property.trace, Ears::drop, Halt()).value_or("a trace");
    } else if (options.reduce == Reduce::none) {
      text += "; " + std::to_string(property.cost.states_stored) + " " +
              std::to_string(property.cost.arcs_stored);
    }
  }
  return text;
}

// Dies at the given allocation, or at a given write after it. It naps now and then, so that checkpoints fall
// due.
void arrange_death(Options& options, std::uint64_t allocations, std::optional<std::uint64_t> writes,
                   std::uint64_t nap) {
  const auto allocated = std::make_shared<std::atomic<std::uint64_t>>(0);
  const auto written = std::make_shared<std::atomic<std::uint64_t>>(0);
  options.tuning.refuse_allocation = [=] {
    const std::uint64_t count = ++*allocated;
    if (count % nap == 0) std::this_thread::sleep_for(std::chrono::milliseconds(3));
    if (count == allocations && !writes) std::raise(SIGKILL);
    return false;
  };
  options.tuning.refuse_write = [=] {
    if (*allocated >= allocations && (*written)++ == writes) std::raise(SIGKILL);
    return false;
  };
}

// Whether a run that resumes the checkpoint would go on with a search.
bool holds_search(const Model& model, const Options& saving, bool exploring) {
  if (!fs::exists(saving.checkpoint_dir / "checkpoint")) return false;
  Options options = saving;
  options.resume_dir = saving.checkpoint_dir;
  Ledger ledger;
  ledger.entries.resize(exploring ? 0 : model.properties.size());
  const Checkpoint::Identity identity =
      exploring ? identity_of(model, Ears::drop) : identity_of(model, model.properties, Ears::drop, options);
  return Checkpoint(options, identity, ledger, Halt()).saved_search() != nullptr;
}

TEST_CASE("runs that are killed at 100 points end as an unbroken run does") {
  const std::unique_ptr<Model> model = read_csm(kWorkshop, {{"N", 3}, {"WORK", 6}});
  std::mt19937 random(6);
  const auto threads = [&] { return std::array{1U, 2U, 3U, 8U}[random() % 4]; };
  int kills = 0;
  int while_saving = 0;
  int within_a_search = 0;
  for (int round = 0; kills < 100; ++round) {
    REQUIRE(round < 200);
    const TemporaryFolder folder;
    const fs::path report = folder.path / "report";
    const fs::path saved = folder.path / "saved";
    const bool exploring = round % 5 == 4;
    const auto options_on = [&](unsigned count) {
      Options options = small_thresholds(count);
      options.reduce = kModes[round % 5 % 4];
      if (random() % 2 == 0) force_spilling(options, folder.path, 3000);
      if (fs::exists(saved / "checkpoint")) options.resume_dir = saved;
      return options;
    };

    Options options = options_on(1);
    std::uint64_t allocations = 0;
    options.tuning.refuse_allocation = [&] { return ++allocations == 0; };
    const std::string unbroken = outcome(*model, options, exploring);
    CAPTURE(round, unbroken);
    REQUIRE_THAT(unbroken, mentions(exploring ? "complete " : kWorkshopVerdicts));

    // The second death is that of a resumed run.
    for (std::uint64_t death = 1; death <= 2; ++death) {
      options.threads = threads();
      options.checkpoint_dir = saved;
      options.checkpoint_interval = std::chrono::milliseconds(2);
      if (fs::exists(saved / "checkpoint")) options.resume_dir = saved;
      const std::uint64_t moment = 1 + random() % (allocations / (death * death));
      arrange_death(options, moment, random() % 2 == 0 ? std::optional(random() % 60) : std::nullopt,
                    allocations / 8);
      const std::optional<std::string> survived =
          in_child(report, [&] { return outcome(*model, options, exploring); });
      CHECK(survived.value_or(unbroken) == unbroken);
      kills += survived ? 0 : 1;
      while_saving += fs::exists(saved / "checkpoint.partial") ? 1 : 0;
      within_a_search += holds_search(*model, options, exploring) ? 1 : 0;
    }
    options = options_on(threads());
    CHECK(in_child(report, [&] { return outcome(*model, options, exploring); }).value_or("killed") ==
          unbroken);
    CHECK(std::distance(fs::directory_iterator(folder.path), {}) == 2);  // no spill file is left
  }
  CHECK(while_saving >= 5);
  CHECK(within_a_search >= 5);
}

}  // namespace
}  // namespace lockstep::testing
