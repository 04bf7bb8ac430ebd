// The work of the default rule, counted on families of graphs that are made to waste it.
#include <thread>

#include "engine/explicit/reduce/run_ends.hpp"
#include "storage/hash.hpp"
#include "tests/engine/graph_model.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::testing {
namespace {

// Expansions for each state, the greater of an invariant and a formula that needs the graph.
double work_on(GraphModel& model) {
  Options options;
  options.tuning.guard_window = 500;
  std::uint64_t most = 0;
  for (const Formula& formula :
       {ctl::ag(ctl::negation(kQ)), ctl::ag(ctl::implies(ctl::negation(kP), ctl::ef(kP)))}) {
    CHECK(verdicts(model.check({formula}, options)) == "holds");
    most = std::max(most, model.expansions.load());
  }
  return static_cast<double>(most) / static_cast<double>(model.nodes.size());
}

TEST_CASE("one wide level of merging runs costs a bounded multiple of the graph") {
  const Word run = GENERATE(Word{10}, Word{60}, Word{400});
  constexpr Word kFan = 200;
  constexpr Word kWidth = kFan * kFan;  // the second level enters every state of every run
  GraphModel funnel(1 + kFan + kWidth, [&](Word number, GraphModel::Node& node) {
    node.atoms = number == 0 ? 1 : 0;
    if (number > kFan) {
      node.after = {(number - kFan) % run == 0 || number == kFan + kWidth ? 0 : number + 1};
      return;
    }
    for (Word i = 0; i < kFan; ++i) node.after.push_back(1 + number * kFan + i);
  });
  CAPTURE(run);
  CHECK(work_on(funnel) < threshold::kWorkerPriceFactor * threshold::kOrdinaryTerms.probes_per_state);
}

TEST_CASE("a prescaler whose ticks can each be interrupted costs a bounded multiple of the graph") {
  const Word period = GENERATE(Word{6}, Word{50}, Word{300});
  constexpr Word kTicks = 18'000;  // while armed, any tick may disarm; the next period arms again
  GraphModel prescaler(2 * kTicks, [&](Word number, GraphModel::Node& node) {
    const Word next = (number / 2 + 1) % kTicks;
    node.atoms = number / 2 == 0 ? 1 : 0;
    node.after = {2 * next + (next % period == 0 ? 0 : 1)};
    if (number % 2 == 0 && next % period != 0) node.after.push_back(2 * next);
  });
  CAPTURE(period);
  CHECK(work_on(prescaler) < 4);
}

TEST_CASE("the advice at a limit is what would help") {
  GraphModel ring(200'000, [](Word number, GraphModel::Node& node) {
    node.atoms = number == 0 ? 1 : 0;
    node.after = {(number + 1) % 200'000};
  });
  const auto reason = [&](const Formula& formula, Reduce mode) {
    Options options = reducing(mode);
    options.tuning.refuse_allocation = [&] { return ring.expansions > 100; };
    return ring.check({formula}, options).properties[0].reason;
  };
  CHECK_THAT(reason(ctl::ag(ctl::af(kP)), Reduce::none), mentions("--reduce auto"));
  CHECK_THAT(reason(ctl::ag(ctl::ex(ctl::constant(true))), Reduce::automatic),
             mentions("reword the formula"));
}

TEST_CASE("the table of run ends never shows half an entry", "[concurrent]") {
  Budget budget(1 << 20);
  RunEnds ends(2, {&budget, Purpose::scratch});
  ends.reset(16);
  std::atomic<int> found{0};
  std::atomic<int> wrong{0};
  const auto work = [&](Word stride) {
    for (Word i = 0; i < 100'000; ++i) {
      const Word key = i * stride % 24;
      const std::array<Word, 2> state{key, ~key};
      const std::array<Word, 2> end{3 * key, 5 * key};
      std::array<Word, 2> seen{};
      const Word hash = hash_state(state.data(), state.size());
      if (ends.find(hash, state.data(), seen.data()) == RunEnds::Found::no) {
        ends.put(hash, state.data(), end.data());
      } else {
        ++(seen == end ? found : wrong);
      }
    }
  };
  {
    const std::jthread other(work, 5);
    work(7);
  }
  CHECK(found > 0);
  CHECK(wrong == 0);
}

}  // namespace
}  // namespace lockstep::testing
