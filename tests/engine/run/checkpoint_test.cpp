// Checkpoints: interrupts at awkward moments, and files that must not be resumed. tests/resume kills runs.
#include <thread>

#include "tests/engine/graph_model.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"

namespace lockstep::testing {
namespace {

constexpr Word kRingStates = 20000;

// A ring on which a run can be interrupted at a chosen expansion. From there it crawls, so the interrupt is
// seen.
class Interruptible : public GraphModel {
 public:
  Interruptible()
      : GraphModel(kRingStates, [](Word number, Node& node) {
          node.atoms = number % 2;
          node.after = {(number + 1) % kRingStates};
        }) {
    saving.reduce = resuming.reduce = Reduce::none;
    saving.checkpoint_dir = resuming.resume_dir = folder.path;
    saving.interrupt = &interrupt;
    on_expand = [this](std::uint64_t count) {
      if (count == moment) interrupt = true;
      if (interrupt) std::this_thread::sleep_for(std::chrono::milliseconds(1));
    };
  }

  void calm_down() {
    interrupt = false;
    moment = expansions = 0;
  }

  TemporaryFolder folder;
  Options saving;
  Options resuming;
  std::atomic<bool> interrupt{false};
  std::uint64_t moment = 0;
};

const std::vector kTwoSearches{ctl::ag(ctl::negation(kQ)), ctl::ag(ctl::af(kP))};

TEST_CASE("an interrupt saves the search, and no work is done twice", "[concurrent]") {
  Interruptible ring;
  const auto [moment, so_far] =
      GENERATE(table<Word, std::string>({{100, "unknown unknown"}, {kRingStates + 100, "holds unknown"}}));
  ring.moment = moment;
  CHECK(verdicts(ring.check(kTwoSearches, ring.saving)) == so_far);
  const std::uint64_t done = ring.expansions;
  ring.calm_down();
  const CheckResult result = ring.check(kTwoSearches, ring.resuming);
  CHECK(verdicts(result) == "holds holds");
  CHECK(done + ring.expansions == 2 * kRingStates);
  CHECK(result.properties[1].cost.arcs_stored == kRingStates);
}

TEST_CASE("an interrupt outside a search leaves a checkpoint that can be resumed") {
  Interruptible ring;
  std::string so_far = "unknown unknown";
  SECTION("before the run") { ring.interrupt = true; }
  SECTION("while a checkpoint is written") {
    ring.saving.checkpoint_interval = std::chrono::seconds(0);
    ring.saving.tuning.refuse_write = [&] {
      if (ring.expansions != 0) ring.interrupt = true;
      return false;
    };
    ring.moment = kRingStates / 2;  // at the latest
  }
  SECTION("while the checker is at work") {
    ring.saving.tuning.arc_bytes = 0;  // so that it expands states
    ring.moment = 3 * kRingStates - 100;
    so_far = "holds";
  }
  CHECK_THAT(verdicts(ring.check(kTwoSearches, ring.saving)), mentions(so_far) && !mentions("fails"));
  ring.calm_down();
  CHECK(verdicts(ring.check(kTwoSearches, ring.resuming)) == "holds holds");
}

TEST_CASE("a stop in the checker does not lose the graph") {
  const TemporaryFolder folder;
  GraphModel model("a>b,c b:p>c c>a");
  const std::vector formulas{ctl::ag(ctl::ef(kP))};
  Options saving;
  saving.checkpoint_dir = folder.path;
  saving.tuning.refuse_allocation = [&, size = std::uintmax_t{0}]() mutable {  // once the graph is saved
    const std::uintmax_t now = std::filesystem::file_size(folder.path / "checkpoint");
    if (size == 0) size = now;
    return now != size;
  };
  CHECK(verdicts(model.check(formulas, saving)) == "unknown");
  Options resuming;
  resuming.resume_dir = folder.path;
  CHECK(verdicts(model.check(formulas, resuming)) == "holds");
  CHECK(model.expansions == 0);
}

TEST_CASE("a count in two walks resumes the walk that was interrupted") {
  struct Twice : Interruptible {
    GraphModel first{"a>b b>b"};

    GraphSize graph_size(const std::function<GraphSize(const TransitionSystem&)>& walk, Ears /*ears*/,
                         const Halt& halt) const override {
      const GraphSize small = walk(*first.whole(halt));
      GraphSize both = walk(*whole(halt));
      both.states += 1000 * small.states;
      return both;
    }
  } model;
  model.moment = 100;
  CHECK_FALSE(explore(model, model.saving).graph_size.complete);
  model.calm_down();
  CHECK(explore(model, model.resuming).graph_size.states == kRingStates + 2000);
  CHECK(model.expansions <= kRingStates - 100);
}

TEST_CASE("a finished run is resumed with its traces and warnings, and no work") {
  const TemporaryFolder folder;
  GraphModel model("a>b,d b:p>c c>b d>");
  const std::vector formulas{ctl::ag(ctl::negation(kP)), ctl::af(kQ)};
  Options options;
  options.checkpoint_dir = folder.path;
  const CheckResult first = model.check(formulas, options);
  options.resume_dir = folder.path;
  const CheckResult second = model.check(formulas, options);
  CHECK(model.expansions == 0);
  CHECK(verdicts(second) == "fails fails");
  CHECK(text_of(second.properties[1].trace) == "a (b c)");
  CHECK(second.properties[1].reason == first.properties[1].reason);
  CHECK(text_of(second.warnings.at(0).trace) == "a d");
}

TEST_CASE("a checkpoint of another run is refused, with the difference") {
  const TemporaryFolder folder;
  std::unique_ptr<Model> model = read_csm(kWorkshop);
  Options options;
  options.identity["-D N"] = "2";
  options.checkpoint_dir = folder.path;
  check(*model, model->properties, options);
  std::swap(options.checkpoint_dir, options.resume_dir);
  const auto refusal = [&](const std::function<void(Options&)>& change) -> std::string {
    Options other = options;
    change(other);
    try {
      return verdicts(check(*model, model->properties, other));
    } catch (const BadCheckpoint& error) {
      return error.what();
    }
  };
  CHECK(refusal([](Options& other) { other.threads = 3; }) == kWorkshopVerdicts);
  CHECK_THAT(refusal([](Options& other) { other.ears = Ears::keep; }),
             mentions("--ears was drop, and is now keep"));
  CHECK_THAT(refusal([](Options& other) { other.fairness = Fairness::strong; }),
             mentions("--fairness was none"));
  CHECK_THAT(refusal([](Options& other) { other.reduce = Reduce::paper; }), mentions("--reduce was auto"));
  CHECK_THAT(refusal([](Options& other) { other.identity.clear(); }),
             mentions("-D N was 2, and is now not given"));
  CHECK_THAT(refusal([](Options& other) { other.resume_dir /= "missing"; }), mentions("cannot read"));
  CHECK_THROWS_WITH(explore(*model, options), mentions("the command was check"));
  CHECK_THAT(refusal([&](Options&) { model->properties.pop_back(); }), mentions("the list of properties"));
  CHECK_THAT(refusal([&](Options&) { model = read_csm(std::string("// new\n") + kWorkshop); }),
             mentions("text has changed"));
}

TEST_CASE("a damaged checkpoint is never trusted") {
  Interruptible ring;
  ring.moment = 500;
  ring.check(kTwoSearches, ring.saving);
  ring.calm_down();
  const std::filesystem::path file = ring.folder.path / "checkpoint";
  const std::string whole = contents_of(file);
  for (std::size_t at = 0; at < whole.size(); at += whole.size() / 40) {
    std::string flipped = whole;
    flipped[at] = static_cast<char>(flipped[at] ^ 4);
    for (const std::string& bytes : {flipped, whole.substr(0, at)}) {
      overwrite(file, bytes);
      CHECK_THROWS_WITH(ring.check(kTwoSearches, ring.resuming), mentions("damaged"));
    }
  }
}

TEST_CASE("a run that does not resume a checkpoint sets it aside") {
  const TemporaryFolder folder;
  GraphModel model("a>a");
  Options options;
  options.checkpoint_dir = folder.path;
  model.check({kP}, options);
  const std::string first = contents_of(folder.path / "checkpoint");
  model.check({kP, kQ}, options);
  CHECK(contents_of(folder.path / "checkpoint.replaced") == first);
}

}  // namespace
}  // namespace lockstep::testing
