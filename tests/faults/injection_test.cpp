// Fails each allocation and each write of a run in turn. A verdict may become `unknown`, and nothing else.
#include <cstdlib>
#include <new>

#include "frontend/smv/read.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::testing {
namespace {

// Counts the sites that a run passes, and fails at one of them, or at all from there on.
struct Fuse {
  std::atomic<std::uint64_t> passed{0};
  std::uint64_t site = 0;
  bool lasting = false;

  bool blows() {
    const std::uint64_t here = passed++;
    return lasting ? here >= site : here == site;
  }
};

std::atomic<Fuse*> heap_fuse{nullptr};

void* allocate(std::size_t size, std::size_t alignment = alignof(std::max_align_t)) noexcept {
  Fuse* const fuse = heap_fuse;
  void* data = nullptr;
  if (fuse != nullptr && fuse->blows()) return nullptr;
  return posix_memalign(&data, std::max(alignment, sizeof data), size) == 0 ? data : nullptr;
}

void* require(void* data) { return data != nullptr ? data : throw std::bad_alloc(); }

enum class Site : std::uint8_t { budget, write, heap };

// Tries every `stride`th site until a run passes them all.
void inject(Site kind, Options options, std::uint64_t stride, bool lasting,
            const std::function<void(const Options&)>& run) {
  for (std::uint64_t site = 0;; site += stride) {
    CAPTURE(kind, site, lasting, options.reduce, options.threads);
    Fuse fuse{0, site, lasting};
    if (kind == Site::budget) options.tuning.refuse_allocation = [&] { return fuse.blows(); };
    if (kind == Site::write) options.tuning.refuse_write = [&] { return fuse.blows(); };
    heap_fuse = kind == Site::heap ? &fuse : nullptr;
    try {
      run(options);
    } catch (const std::bad_alloc&) {
      heap_fuse = nullptr;
      CHECK(kind == Site::heap);  // there may be no room for the result itself
    } catch (...) {
      heap_fuse = nullptr;
      throw;
    }
    if (fuse.passed > site) continue;
    CHECK(site > 0);
    return;
  }
}

// Compares with an undisturbed run. The heap is mended before anything is asserted.
std::function<void(const Options&)> checking(const Model& model, const Options& calm) {
  return [&model, expected = check(model, model.properties, calm)](const Options& options) {
    const CheckResult result = check(model, model.properties, options);
    heap_fuse = nullptr;
    for (std::size_t i = 0; i < expected.properties.size(); ++i) {
      const PropertyResult& found = result.properties.at(i);
      INFO(found.name << ": " << found.reason);
      REQUIRE(expected.properties[i].verdict != Verdict::unknown);
      if (found.verdict == Verdict::unknown) {
        CHECK_THAT(found.reason, mentions("out of memory") || mentions("No space left"));
      } else {
        CHECK(found.verdict == expected.properties[i].verdict);
      }
      if (found.trace) CHECK(model.reject(*found.trace, model.default_ears, Halt()) == std::nullopt);
    }
  };
}

std::function<void(const Options&)> exploring(const Model& model) {
  return [&model, expected = counts(explore(model, {}).graph_size)](const Options& options) {
    const ExploreResult result = explore(model, options);
    heap_fuse = nullptr;
    CHECK((result.graph_size.complete ? counts(result.graph_size) == expected : !result.reason.empty()));
  };
}

// Between them they watch invariants, trace, share a graph, quantify, invert arcs and search components.
std::unique_ptr<Model> small_workshop() {
  return read_csm(std::string(kWorkshop) + "fair rests: !open[1]", {{"WORK", 2}},
                  {"AG AF call[0]", "AG (call[0] -> EF !call[0])", "forall s in {call[0]}; s: EX EF in s"});
}

std::unique_ptr<Model> small_invariants() {
  return read_csm(kWorkshop, {{"WORK", 2}}, {"AG !(open[0] & open[1])", "AG !(call[0] & call[1])"});
}

TEST_CASE("the budget refuses each allocation in turn") {
  const TemporaryFolder folder;
  Options options = small_thresholds(GENERATE(1, 3));
  options.reduce = GENERATE(from_range(kModes));
  options.tuning.sweep_allowance = options.threads - 1;
  options.tuning.fairness_rounds = options.tuning.sweep_allowance / 2;
  if (options.threads == 1) force_spilling(options, folder.path, 200);
  for (const std::unique_ptr<Model>& model : {small_workshop(), small_invariants()}) {
    inject(Site::budget, options, options.threads, false, checking(*model, options));
    inject(Site::budget, options, 11, true, checking(*model, options));
  }
}

TEST_CASE("the disk refuses each write in turn") {
  const TemporaryFolder folder;
  Options options = small_thresholds(GENERATE(1, 3));
  options.reduce = GENERATE(from_range(kModes));
  force_spilling(options, folder.path, 0);
  for (const std::unique_ptr<Model>& model : {small_workshop(), small_invariants()})
    inject(Site::write, options, options.threads, options.threads != 1, checking(*model, options));
}

TEST_CASE("the heap refuses each allocation in turn") {
  Options options = small_thresholds(1);
  options.reduce = GENERATE(from_range(kModes));
  options.tuning.arc_bytes = 0;  // the checker then generates successors too
  const std::uint64_t stride = options.reduce == Reduce::automatic ? 1 : 3;  // the modes share most sites
  for (const std::unique_ptr<Model>& model : {small_workshop(), small_invariants()}) {
    inject(Site::heap, options, stride, false, checking(*model, options));
    inject(Site::heap, options, 41, true, checking(*model, options));
  }
}

TEST_CASE("a failure in one property leaves a shared graph fit for the next") {
  const std::unique_ptr<Model> model =
      read_csm(kWorkshop, {{"WORK", 2}},
               {"EF call[0]", "AG (call[0] -> AX call[0] | open[0])", "AG (call[0] -> AF open[0])"});
  Options options;
  options.reduce = Reduce::none;
  options.tuning.arc_bytes = 0;
  inject(Site::heap, options, 1, false, checking(*model, options));
}

TEST_CASE("a circuit with deadlocks and several initial states survives the same") {
  constexpr const char* kText = R"(
    MODULE main
    IVAR go : boolean;
    VAR x : 0..5; odd : boolean;
    INIT x < 2 & !odd
    ASSIGN next(odd) := !odd;
    TRANS x < 5 & next(x) = (go ? x + 1 : 0)
    INVARSPEC x != 4
    SPEC AG x != 5
    SPEC AG AF x = 0
    SPEC AF x = 3)";
  const Options options = small_thresholds(1);
  const std::unique_ptr<Model> reference = smv::read("test.smv", kText, {});
  REQUIRE(verdicts(check(*reference, reference->properties, options)) == "fails holds holds fails");
  inject(Site::budget, options, 1, false, checking(*reference, options));
#if !defined(LOCKSTEP_SANITIZED)  // a solver that has run out of memory is leaked on purpose
  inject(Site::heap, options, 7, false, [&](const Options& failing) {
    Fuse* const fuse = heap_fuse.exchange(nullptr);
    const std::unique_ptr<Model> model = smv::read("test.smv", kText, {});  // a model remembers its questions
    heap_fuse = fuse;
    const CheckResult result = check(*model, model->properties, failing);
    heap_fuse = nullptr;
    for (std::size_t i = 0; i < result.properties.size(); ++i)
      CHECK(result.properties[i].verdict != (i == 1 || i == 2 ? Verdict::fails : Verdict::holds));
  });
#endif
}

TEST_CASE("every engine survives each allocation that fails") {
  Options options;
  options.engine = GENERATE(EngineChoice::bdd, EngineChoice::sat, EngineChoice::automatic);
  options.tuning.first_bdd_nodes = 64;
  options.tuning.head_start = 0;
  const bool by_sets = options.engine == EngineChoice::bdd;
  const std::unique_ptr<Model> model = by_sets ? small_workshop() : small_invariants();
  if (options.engine != EngineChoice::sat) inject(Site::budget, options, 3, false, checking(*model, options));
#if !defined(LOCKSTEP_SANITIZED)  // a solver that has run out of memory is leaked on purpose
  for (const bool lasting : {false, true})
    inject(Site::heap, options, by_sets ? 37 : 101, lasting, checking(*model, options));
#endif
}

TEST_CASE("a count is exact or says that it is not, whatever fails") {
  const TemporaryFolder folder;
  const std::unique_ptr<Model> model = small_invariants();
  Options options = small_thresholds(GENERATE(1, 3));
  force_spilling(options, folder.path, 200);
  for (const Site kind : {Site::budget, Site::write, Site::heap})
    inject(kind, options, 1, false, exploring(*model));
}

TEST_CASE("a failure while a checkpoint is written or read spoils neither the run nor the checkpoint") {
  const TemporaryFolder folder;
  const std::unique_ptr<Model> model = small_invariants();
  Options resuming = small_thresholds(1);
  const auto run = checking(*model, resuming);
  Options saving = resuming;
  saving.checkpoint_dir = resuming.resume_dir = folder.path;
  saving.checkpoint_interval = std::chrono::seconds(0);
  inject(Site::write, saving, 5, false, [&](const Options& options) {
    run(options);
    if (std::filesystem::exists(folder.path / "checkpoint"))
      CHECK(verdicts(check(*model, model->properties, resuming)) == "holds fails");
  });
  inject(Site::heap, resuming, 1, false, run);
}

}  // namespace
}  // namespace lockstep::testing

// The forms for arrays call these.
using lockstep::testing::allocate;
using lockstep::testing::require;

void* operator new(std::size_t size) { return require(allocate(size)); }
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept { return allocate(size); }
void* operator new(std::size_t size, std::align_val_t to) {
  return require(allocate(size, static_cast<std::size_t>(to)));
}
void* operator new(std::size_t size, std::align_val_t to, const std::nothrow_t& /*tag*/) noexcept {
  return allocate(size, static_cast<std::size_t>(to));
}
void operator delete(void* data) noexcept { std::free(data); }
void operator delete(void* data, std::size_t /*size*/) noexcept { std::free(data); }
void operator delete(void* data, std::align_val_t /*to*/) noexcept { std::free(data); }
void operator delete(void* data, std::size_t /*size*/, std::align_val_t /*to*/) noexcept { std::free(data); }
