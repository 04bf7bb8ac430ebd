// The pipeline: that it ends, on any threads and with anything on disk, and how it stops at a limit.
#include <random>
#include <thread>

#include "engine/run/supervisor.hpp"
#include "storage/budget.hpp"
#include "tests/engine/graph_model.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"

namespace lockstep::testing {
namespace {

using namespace std::chrono_literals;

// Levels that swell and shrink, and one state with more successors than any buffer holds.
GraphModel hourglass(Word size = 3000) {
  std::mt19937 random(1);
  return {size, [&](Word number, GraphModel::Node& node) {
            node.atoms = number + 1 == size ? 1 : 0;
            node.after = {(number + 1) % size};
            if (number / 200 % 2 == 0) node.after.push_back(number / 200 * 200 + random() % 200);
            for (Word target = size / 2; number == size / 2 && target < size; ++target)
              node.after.push_back(target);
          }};
}

GraphSize count_plainly(const GraphModel& model) {
  GraphSize graph_size{.complete = true};
  std::map<Word, std::uint64_t> depths{{0, 0}};
  std::vector<Word> queue{0};
  for (; graph_size.states < queue.size(); ++graph_size.states) {
    const Word state = queue[graph_size.states];
    graph_size.depth = depths[state];
    for (const Word target : model.nodes[state].after) {
      graph_size.arcs += target == state ? 0 : 1;
      if (depths.try_emplace(target, graph_size.depth + 1).second) queue.push_back(target);
    }
  }
  return graph_size;
}

const std::vector kAboutTheLast{ctl::ag(ctl::negation(kQ)), ctl::ag(ctl::negation(kP)), ctl::ag(ctl::ef(kP)),
                                ctl::af(kP)};

void expect_right_answers(GraphModel& model, const Options& options) {
  const CheckResult result = model.check(kAboutTheLast, options);
  CHECK(verdicts(result) == "holds fails holds fails");
  for (const std::size_t failing : {1, 3})
    CHECK(model.reject(*result.properties[failing].trace, Ears::drop, Halt()) == std::nullopt);
}

TEST_CASE("the pipeline ends with exact counts and right verdicts on any threads", "[concurrent]") {
  const TemporaryFolder folder;
  GraphModel model = hourglass();
  const auto [threads, spilling] =
      GENERATE(table<unsigned, bool>({{1, true}, {2, false}, {8, false}, {8, true}}));
  Options options = small_thresholds(threads);
  if (spilling) force_spilling(options, folder.path, 2000);
  CAPTURE(options.threads, spilling);
  const ExploreResult explored = explore(model, options);
  CHECK(counts(explored.graph_size) == counts(count_plainly(model)));
  CHECK((explored.bytes.disk != 0) == spilling);
  for (const Reduce mode : kModes) {
    options.reduce = mode;
    expect_right_answers(model, options);
  }
  CHECK(std::filesystem::is_empty(folder.path));
}

TEST_CASE("the default rule stores the same states on any threads", "[concurrent]") {
  const std::unique_ptr<Model> model = read_csm(kWorkshop, {{"N", 3}, {"WORK", 8}});
  const auto stored = [&](unsigned threads) {
    const CheckResult result = check(*model, model->properties, small_thresholds(threads));
    CHECK(verdicts(result) == kWorkshopVerdicts);
    return std::vector{result.properties[2].cost.states_stored, result.properties[4].cost.arcs_stored};
  };
  CHECK(stored(8) == stored(1));
}

TEST_CASE("without reduction an invariant's trace is a shortest one", "[concurrent]") {
  const TemporaryFolder folder;
  GraphModel model = hourglass();
  Options options = small_thresholds(GENERATE(1, 8));
  options.reduce = Reduce::none;
  force_spilling(options, folder.path, GENERATE(2000, 1 << 30));
  const CheckResult result = model.check({ctl::ag(ctl::negation(kP))}, options);
  CHECK(result.properties[0].trace->steps.size() == count_plainly(model).depth + 1);
}

TEST_CASE("wide states are tree-compressed where that pays, and stored plainly where not", "[concurrent]") {
  GraphModel model = hourglass();
  model.words = 24;
  Options options = small_thresholds(GENERATE(1, 4));
  Options plain = options;
  plain.tuning.compress_above_bits = SIZE_MAX;
  const std::uint64_t plain_bytes = explore(model, plain).bytes.states;
  for (const Word variety : {2, 3000}) {
    model.variety = variety;
    model.expansions = 0;
    const ExploreResult result = explore(model, options);
    CHECK(counts(result.graph_size) == counts(count_plainly(model)));
    const bool started_again = model.expansions > result.graph_size.states;
    CHECK(started_again == (variety != 2));
    CHECK(result.bytes.states < (started_again ? 2 * plain_bytes : plain_bytes / 3));
  }
}

TEST_CASE("tree-compressed states get their verdicts and traces", "[concurrent]") {
  GraphModel model = hourglass(400);
  model.words = 3;
  model.variety = GENERATE(2, 400);
  Options options = small_thresholds(4);
  options.tuning.guard_window = 20;  // so that the dictionary is judged in time
  expect_right_answers(model, options);
}

TEST_CASE("an exception in one worker ends the search for all", "[concurrent]") {
  GraphModel model = hourglass();
  const Options options = small_thresholds(GENERATE(1, 2, 8));
  for (const std::uint64_t moment : {1, 150, 2500}) {
    model.on_expand = [moment](std::uint64_t expansions) {
      if (expansions == moment) throw ModelFault("out of range");
    };
    CHECK_THROWS_AS(model.check({ctl::ag(ctl::ef(kP))}, options), ModelFault);
  }
}

TEST_CASE("a timeout or an interrupt gives unknown and the figures so far", "[concurrent]") {
  const std::unique_ptr<Model> model = read_csm(kWorkshop, {{"N", 12}, {"WORK", 50}});
  std::atomic<bool> interrupt{false};
  Options options = reducing(GENERATE(from_range(kModes)));
  options.threads = 2;
  std::string reason = "--timeout";
  if (options.reduce == Reduce::none) {
    reason = "interrupted";
    options.interrupt = &interrupt;
    options.progress = [&](const Progress& progress) { interrupt = progress.states_stored > 0; };
  } else {
    options.deadline = std::chrono::steady_clock::now() + 30ms;
  }
  const CheckResult result = check(*model, model->properties, options);
  for (const PropertyResult& property : result.properties) {
    if (property.name == "never_all" && property.verdict == Verdict::fails) continue;
    CHECK(property.verdict == Verdict::unknown);
    CHECK_THAT(property.reason, mentions(reason));
  }
  if (interrupt) CHECK(result.properties[0].cost.states_stored > 0);
  const ExploreResult explored = explore(*model, options);
  CHECK_FALSE(explored.graph_size.complete);
  CHECK_THAT(explored.reason, mentions(reason));
}

TEST_CASE("a checkpoint is not wanted of a search that cannot be saved", "[concurrent]") {
  Options options;
  options.checkpoint_dir = "unused";
  options.checkpoint_interval = 0s;
  Supervisor supervisor(options);
  supervisor.set_saveable(true);
  while (!supervisor.checkpoint_wanted()) std::this_thread::sleep_for(1ms);
  supervisor.set_saveable(false);
  CHECK_FALSE(supervisor.checkpoint_wanted());
}

#if !defined(LOCKSTEP_SANITIZED)  // a sanitizer's own memory is resident too

TEST_CASE("under a small cap an invariant is decided on disk, in any mode and on any threads") {
  const TemporaryFolder folder;
  const std::unique_ptr<Model> model = read_csm(kWorkshop, {{"N", 4}, {"WORK", 20}});
  Options options = reducing(GENERATE(Reduce::none, Reduce::paper_offline));
  options.threads = 64;
  options.spill_dir = folder.path;
  options.memory = resident_bytes() + (9 << 20);
  const std::span properties = model->properties;
  const CheckResult result = check(*model, properties.first(2), options);
  CHECK(verdicts(result) == "holds fails");
  CHECK(result.properties[1].trace);
  if (options.reduce != Reduce::none) CHECK_THAT(result.properties[0].reason, mentions("ran out of memory"));
}

TEST_CASE("a graph whose states do not fit gives unknown, with what would help") {
  const std::unique_ptr<Model> model =
      read_csm(kWorkshop, {{"N", 6}, {"WORK", 50}}, {"AG EF call[0]", "AG call[0]"});
  const TemporaryFolder folder;
  Options options = reducing(Reduce::none);
  options.spill_dir = folder.path;
  options.memory = resident_bytes() + (9 << 20);
  const CheckResult result = check(*model, model->properties, options);
  CHECK(verdicts(result) == "unknown fails");
  CHECK_THAT(result.properties[0].reason, mentions("--memory") && mentions("--reduce auto"));
}

#endif

}  // namespace
}  // namespace lockstep::testing
