// What ranks do besides giving the right answers, which the differential tests judge.
#include "tests/support/ranks.hpp"

#include "engine/run/context.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::testing {
namespace {

ModelReader workshop_of(std::int64_t machines, std::int64_t work,
                        const std::vector<std::string>& formulas = {}) {
  return [=] { return read_csm(kWorkshop, {{"N", machines}, {"WORK", work}}, formulas); };
}

// A shift register beside automata that never move, which make a state wider than two words.
constexpr const char* kPadded = R"(
  input feed
  automaton Bit[i in 0..11] {
    state Low { -> High when (i == 0 & feed) | (i > 0 & on[(i + 11) % 12]); -> Low otherwise }
    state High emits on[i] { -> High when (i == 0 & feed) | (i > 0 & on[(i + 11) % 12]); -> Low otherwise }
  }
  automaton Copy[i in 0..299] {
    state Low { -> High when on[i % 3]; -> Low otherwise }
    state High emits seen[i] { -> High when on[i % 3]; -> Low otherwise }
  }
  property clears: AG EF !any(i in 0..11: on[i])
  property late: AG (on[0] -> AF on[11])
  property stays: AG (on[11] -> AG on[11])
)";

TEST_CASE("a long run of narrow levels takes few rounds", "[concurrent]") {
  const auto read = [] {
    return read_csm("automaton Clock { state At[t in 0..49999] { -> At[(t + 1) % 50000] } }");
  };
  const auto rounds = on_ranks(3, {}, [&](const Options& own) {
    const GraphSize size = explore(*read(), own).graph_size;
    return std::pair(counts(size), own.cluster->work().rounds);
  });
  CHECK(rounds[0].first == "complete 50000 50000 49999 0 0");
  CHECK(rounds[0].second < 200);
}

TEST_CASE("each rank stores its share of the states", "[concurrent]") {
  const std::uint64_t all = explore(*workshop_of(4, 6)(), {}).graph_size.states;
  std::uint64_t sum = 0;
  for (const std::uint64_t own : on_ranks(4, {}, [&](const Options& options) {
         explore(*workshop_of(4, 6)(), options);
         return options.cluster->work().states_stored;
       })) {
    CHECK(own < all * 3 / 10);
    sum += own;
  }
  CHECK(sum == all);
}

TEST_CASE("states with many successors are counted down in wider counters", "[concurrent]") {
  const auto read = [] {
    return read_csm(R"(
      input set[0..8]
      automaton Bit[i in 0..8] {
        state Low { -> High when set[i]; -> Low otherwise }
        state High emits on[i] { -> High }
      }
      property fills: AF all(i in 0..8: on[i])
      property waits: AF on[0] -> EX EG !on[1]
    )");
  };
  Options options;
  options.reduce = Reduce::none;
  std::atomic<int> taken = 0;
  options.tuning.on_shortcut = [&](std::string_view name) { taken += name == "wide counts" ? 1 : 0; };
  CHECK(verdicts(check_on_ranks(2, read, options)) == "holds fails");
  CHECK(taken > 0);
}

TEST_CASE("ranks spill their states and arcs", "[concurrent]") {
  const TemporaryFolder folder;
  Options options = small_thresholds(2);
  options.reduce = Reduce::none;
  force_spilling(options, folder.path, 4096);
  const CheckResult result = check_on_ranks(3, workshop_of(4, 5), options);
  CHECK(verdicts(result) == kWorkshopVerdicts);
  CHECK(result.bytes.disk > 0);
  CHECK(counts(explore_on_ranks(3, workshop_of(4, 5), options).graph_size) ==
        counts(explore(*workshop_of(4, 5)(), {}).graph_size));
}

TEST_CASE("a rank that runs out of memory ends the run on all, and no verdict is wrong", "[concurrent]") {
  const std::string right = kWorkshopVerdicts;
  int stopped = 0;
  for (int allowed = 0; allowed < 3000; allowed += 1 + allowed / 6) {
    std::atomic<int> left = allowed;
    for (const CheckResult& result : on_ranks(3, small_thresholds(1), [&](Options& own) {
           if (own.cluster->rank() == allowed % 3U)
             own.tuning.refuse_allocation = [&] { return left-- == 0; };
           const std::unique_ptr<Model> model = workshop_of(3, 3)();
           return check(*model, model->properties, own);
         })) {
      for (std::size_t i = 0; i < result.properties.size(); ++i) {
        const PropertyResult& property = result.properties[i];
        CAPTURE(allowed, property.name, property.reason);
        if (property.verdict == Verdict::unknown) {
          ++stopped;
          CHECK(property.reason.find("rank") != std::string::npos);
        } else {
          CHECK((property.verdict == Verdict::holds) == (right.substr(6 * i, 5) == "holds"));
        }
      }
    }
  }
  CHECK(stopped > 100);
}

TEST_CASE("ranks with different models refuse to work together", "[concurrent]") {
  const auto run = [](const Options& own) {
    return explore(*read_csm(kWorkshop + std::string(own.cluster->rank() == 2 ? "input more" : "")), own);
  };
  CHECK_THROWS_WITH(on_ranks(3, {}, run), "rank 2 has another model than rank 0");
}

TEST_CASE("a message from a rank that does something else is not read", "[concurrent]") {
  for (const bool halted : on_ranks(3, {}, [](const Options& own) {
         own.cluster->note(Word{own.cluster->rank() == 1});
         return within_limits([&] { own.cluster->sum(1, Halt()); }).has_value();
       }))
    CHECK(halted);
}

// Each attempt ends when its disk fails, a little later than the one before, and the next has other ranks.
TEST_CASE("a checkpoint resumes on any number of ranks") {
  struct Example {
    ModelReader read;
    Reduce reduce;
    const char* right;
  };
  for (const Example& example :
       {Example{workshop_of(4, 8), Reduce::automatic, kWorkshopVerdicts},
        Example{workshop_of(4, 8), Reduce::none, kWorkshopVerdicts},
        Example{[] { return read_csm(kPadded); }, Reduce::none, "holds holds fails"}}) {
    for (const bool counting : {false, true}) {
      const TemporaryFolder folder;
      Options options = small_thresholds(1);
      options.reduce = example.reduce;
      options.checkpoint_dir = options.resume_dir = folder.path;
      options.resume_if_saved = true;
      options.checkpoint_interval = {};
      options.tuning.long_list = 1;
      std::string found = "unknown";
      for (int attempt = 0; found.find("unknown") != std::string::npos || found.starts_with("incomplete");
           ++attempt) {
        REQUIRE(attempt < 100);
        std::atomic<int> left = 300 + 200 * attempt * attempt;
        options.tuning.refuse_write = [&] { return --left < 0; };
        options.tuning.arc_bytes = attempt % 4 == 0 ? 0 : SIZE_MAX;  // one process then keeps no targets
        const unsigned ranks = std::array{1, 3, 2, 4}[attempt % 4];
        found = counting ? counts(explore_on_ranks(ranks, example.read, options).graph_size)
                         : verdicts(check_on_ranks(ranks, example.read, options));
      }
      CHECK(found == (counting ? counts(explore(*example.read(), {}).graph_size) : example.right));
    }
  }
}

TEST_CASE("wide states stay compressed in a run that saves") {
  const TemporaryFolder folder;
  Options saving;
  saving.checkpoint_dir = folder.path;
  Options plain;
  plain.tuning.compress_above_bits = SIZE_MAX;
  const auto model = read_csm(kPadded);
  CHECK(explore(*model, saving).bytes.states == explore(*model, {}).bytes.states);
  CHECK(explore(*model, saving).bytes.states < explore(*model, plain).bytes.states);
}

}  // namespace
}  // namespace lockstep::testing
