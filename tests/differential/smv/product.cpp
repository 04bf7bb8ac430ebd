#include "tests/differential/smv/product.hpp"

#include "engine/circuit/model.hpp"
#include "engine/circuit/netlist/statistics.hpp"
#include "frontend/smv/read.hpp"
#include "tests/differential/tuning.hpp"
#include "tests/support/ranks.hpp"
#include "tests/support/runs.hpp"

namespace naive::smv {
namespace {

using lockstep::testing::kModes;

constexpr std::size_t kModeWithRanks = kModes.size() + kSymbolic.size();

struct Setup {
  lockstep::Options options;
  unsigned ranks = 1;
};

Setup setup_for(const Product::Run& run) {
  Dice dice(run.seed);
  Setup setup{lockstep::testing::small_thresholds(dice.pick({1, 1, 2, 4}))};
  lockstep::Options& options = setup.options;
  if (dice.percent(50)) options.tuning = {};
  if (dice.percent(50)) shrink(dice, options.tuning);
  if (const auto mode = static_cast<std::size_t>(run.mode); mode < kModes.size()) {
    options.reduce = kModes[mode];
  } else if (mode < kModeWithRanks) {
    choose_engine(dice, kSymbolic.at(mode - kModes.size()), options);
  } else {
    options.reduce = dice.pick({kModes[0], kModes[0], kModes[1], kModes[2]});
    setup.ranks = choose_ranks(dice, options);
  }
  options.ears = run.ears == Ears::keep ? lockstep::Ears::keep : lockstep::Ears::drop;
  return setup;
}

lockstep::testing::ModelReader reader_of(const std::string& text) {
  return [&text] { return lockstep::smv::read("random.smv", text, {}); };
}

Trace translate(const lockstep::Trace& trace, const std::vector<lockstep::Branch>& branches = {}) {
  Trace result;
  result.loop = trace.loop;
  for (const lockstep::Trace::Step& step : trace.steps) {
    Trace::Step& own = result.steps.emplace_back();
    for (std::size_t i = 0; i < trace.variables.size(); ++i)
      own.values[trace.variables[i]] = trace[step.values()[i]];
    for (const lockstep::Text input : step.inputs()) {
      const std::string text(trace[input]);
      const std::size_t sign = text.find('=');
      own.inputs[text.substr(0, sign)] = sign == std::string::npos ? "TRUE" : text.substr(sign + 1);
    }
  }
  for (const lockstep::Branch& branch : branches) {
    result.branches.push_back(translate(*branch.trace, branch.branches));
    result.branches.back().from = branch.from;
  }
  return result;
}

Answer translate(const lockstep::Property& property, const lockstep::PropertyResult& result,
                 const lockstep::Options& options) {
  Answer answer;
  if (result.verdict == lockstep::Verdict::holds) answer.verdict = Answer::Verdict::holds;
  if (result.verdict == lockstep::Verdict::fails) answer.verdict = Answer::Verdict::fails;
  if (result.verdict == lockstep::Verdict::unknown && result.reason.ends_with("try --engine auto"))
    answer.verdict = Answer::Verdict::left_open;
  answer.refused_by_ranks = lockstep::testing::is_refused_by_ranks(result);
  answer.reason = result.reason;
  answer.engine = name_of(result.engine);
  answer.value = result.value;
  answer.by_automaton = property.kind == lockstep::Property::Kind::ltl;
  answer.by_solvers = options.engine == lockstep::EngineChoice::sat;
  if (result.trace) answer.trace = translate(*result.trace, result.branches);
  if (const auto& starts = result.initial_states) answer.starts = {starts->total, starts->satisfying};
  return answer;
}

}  // namespace

int Product::modes() { return kModeWithRanks + 1; }

bool Product::counts_anew(int mode) { return mode == 0 || mode == kModes.size() || mode + 2 >= modes(); }

std::string Product::describe(const Run& run) {
  const Setup setup = setup_for(run);
  return fmt::format("{} ranks, {}", setup.ranks, in_words(setup.options));
}

std::size_t Product::buffer_size() { return lockstep::Successors::kCapacity; }

Product::Product(const std::string& text) : text_(text), model_(reader_of(text)()) {}

Outcome Product::check(const Run& run) const {
  const auto [options, ranks] = setup_for(run);
  const lockstep::CheckResult result =
      ranks == 1 ? lockstep::check(*model_, model_->properties, options)
                 : lockstep::testing::check_on_ranks(ranks, reader_of(text_), options);
  if (result.fault) throw std::runtime_error(result.fault->message);
  Outcome outcome;
  for (std::size_t i = 0; i < result.properties.size(); ++i)
    outcome.answers.push_back(translate(model_->properties[i], result.properties[i], options));
  for (const lockstep::Warning& warning : result.warnings) {
    if (warning.trace) outcome.warnings[warning.kind] = translate(*warning.trace);
  }
  return outcome;
}

std::optional<Counts> Product::explore(const Run& run) const {
  const auto [options, ranks] = setup_for(run);
  const lockstep::GraphSize graph_size =
      (ranks == 1 ? lockstep::explore(*model_, options)
                  : lockstep::testing::explore_on_ranks(ranks, reader_of(text_), options))
          .graph_size;
  if (!graph_size.complete) return std::nullopt;
  return Counts{graph_size.states, graph_size.arcs, graph_size.depth, graph_size.terminal_states,
                graph_size.deadlocks};
}

void Product::count(Tally& tally) const {
  using lockstep::Simplifications;
  constexpr std::pair<const char*, bool Simplifications::*> kFlags[] = {
      {"simplified: latches merged", &Simplifications::latches_merged},
      {"simplified: cone cut", &Simplifications::cone_cut},
      {"simplified: free variables absorbed", &Simplifications::free_variables_absorbed},
      {"simplified: traps avoided", &Simplifications::traps_avoided},
      {"simplified: steps split", &Simplifications::steps_split},
      {"simplified: several constraint groups", &Simplifications::several_constraint_groups}};
  static_assert(std::size(kFlags) == sizeof(Simplifications), "every simplification is to be counted");
  for (const lockstep::Property& property : model_->properties) {
    if (property.kind != lockstep::Property::Kind::ctl &&
        property.kind != lockstep::Property::Kind::invariant)
      continue;
    const Simplifications done =
        model_->question(property, lockstep::Ears::keep, lockstep::Slicing::full, lockstep::Halt())
            .simplifications;
    for (const auto& [name, flag] : kFlags) tally[name] += done.*flag ? 1 : 0;
  }

  using lockstep::circuit::Technique;
  constexpr std::pair<const char*, Technique> kTechniques[] = {
      {"models: inputs solved from equations", Technique::equation},
      {"models: choice solved", Technique::choice},
      {"models: totality proved", Technique::totality},
      {"models: fault refuted", Technique::refutation},
      {"models: counted by half steps", Technique::half_step_count},
      {"models: list from the memo", Technique::memo},
      {"models: list from a sweep", Technique::sweep},
      {"models: list from a search", Technique::search},
      {"models: list cut and streamed", Technique::streaming}};
  static_assert(std::size(kTechniques) + 1 == static_cast<std::size_t>(Technique::count),
                "and every technique but leaps, which are for .csm and are counted in differential/data");
  for (const auto& [name, technique] : kTechniques)
    tally[name] += lockstep::circuit::statistics_of(*model_)[technique] != 0 ? 1 : 0;
}

}  // namespace naive::smv
