#include "engine/portfolio/review.hpp"

#include <fmt/format.h>

#include "engine/tuning.hpp"

namespace lockstep {
namespace {

constexpr Question::Wanted kVerdictOnly{false, false};

// The SAT engines cannot answer every question that a warning asks.
Options review_options(const RunContext& run, std::optional<std::chrono::duration<double>> time = {}) {
  Options options = side_options(run, time);
  if (options.engine == EngineChoice::sat) options.engine = EngineChoice::automatic;
  return options;
}

// The property that says that `premise` is never true where it is read.
Property denial_of(const Premise& premise, const Property& property) {
  Property denial;
  denial.name = property.name;
  denial.counts_ticks = property.counts_ticks;
  if (property.kind == Property::Kind::invariant) denial.kind = property.kind;
  if (premise.formula->linear) denial.kind = Property::Kind::ltl;
  denial.formula = ctl::negation(premise.formula);
  if (denial.kind == Property::Kind::ctl && premise.scope != Premise::Scope::initial)
    denial.formula = ctl::ag(denial.formula);
  return denial;
}

// The first step at which `trace` stays as it is.
std::optional<std::size_t> first_wait(const Trace& trace) {
  for (std::size_t at = 0; at < trace.steps.size(); ++at) {
    const std::optional<std::size_t> next = at + 1 < trace.steps.size() ? at + 1 : trace.loop;
    if (next && std::ranges::equal(trace.steps[at].values(), trace.steps[*next].values())) return at;
  }
  return std::nullopt;
}

// The way along the evidence to its first ear that was dropped, or null. The ear of a terminal state is not,
// and the model accepts a trace that takes it.
SharedTrace way_to_wait(const Trace& trace, const std::vector<Branch>& branches, const Model& model,
                        const Halt& halt) {
  const std::optional<std::size_t> wait = first_wait(trace);
  if (wait && model.reject(trace, Ears::drop, halt)) return share(prefix_of(trace, *wait + 1));
  for (const Branch& branch : branches) {
    Trace whole;
    whole.append(trace, 0, branch.from);
    whole.append(*branch.trace, 0, branch.trace->steps.size());
    if (branch.trace->loop) whole.loop = branch.from + *branch.trace->loop;
    if (SharedTrace way = way_to_wait(whole, {}, model, halt)) return way;
  }
  return nullptr;
}

}  // namespace

void Review::add(std::size_t index, const Question& question, Findings findings) {
  waiting_.push_back({index, &question, std::move(findings)});
}

// A search for a warning's trace lets the answers of other engines in, so those wait for the next round.
void Review::complete(Engine& engine) {
  while (!waiting_.empty()) {
    items_ = std::exchange(waiting_, {});
    review_items(engine);
  }
}

void Review::review_items(Engine& engine) {
  for (const Item& item : items_) review_model(item, engine);
  review_fair_paths();
  review_starts();
  review_premises(Finding::suspected);
  review_premises(Finding::unchecked);
  for (const Item& item : items_) warn_of_premises(item);
  review_ears(engine);

  if (!context_.supervisor.stopping()) {
    for (const Item& item : items_) ledger_.entries[item.index].stage = Ledger::Stage::reviewed;
  }
  items_.clear();
}

std::vector<Answer> Review::ask(std::span<const Property> properties, const Asking& asking,
                                Finding standing) {
  if (properties.empty()) return {};
  if (standing != Finding::unchecked)
    return decide_aside(model_, properties, asking, review_options(context_));
  std::uint64_t work = threshold::kLeastReviewWork;
  double seconds = threshold::kLeastReviewSeconds;
  bool by_pipeline = true;
  for (const Item& item : items_) {
    const Cost& cost = result_of(item).cost;
    work = std::max(work, (cost.states_stored + cost.arcs_stored) / threshold::kReviewParts);
    seconds = std::max(seconds, cost.seconds / threshold::kReviewParts);
    by_pipeline = by_pipeline && result_of(item).engine == EngineKind::explicit_states;
  }
  Options options = review_options(context_, std::chrono::duration<double>(seconds));
  if (by_pipeline) options.engine = EngineChoice::explicit_states;  // the others would take all of the time
  return decide_aside(model_, properties, asking, options, work);
}

void Review::review_fair_paths() {
  std::vector<Item*> doubtful;
  std::vector<Property> denials;
  for (Item& item : items_) {
    if (!item.findings.fair_path_unchecked || item.findings.no_initial_state) continue;
    doubtful.push_back(&item);
    Property& denial = denials.emplace_back();
    denial.name = item.question->property->name;
    denial.counts_ticks = item.question->property->counts_ticks;
    denial.formula = ctl::af(ctl::constant(false));
  }
  const std::vector<Answer> answers =
      ask(denials, {slicing_for(context_.options), kVerdictOnly}, Finding::unchecked);
  for (std::size_t i = 0; i < answers.size(); ++i)
    doubtful[i]->findings.no_fair_path = answers[i].result.verdict == Verdict::holds;
}

SharedTrace Review::path_to(SpecialState special, const Item& item, Engine& engine) {
  SharedTrace trace = special == SpecialState::ear ? item.findings.ear_state : item.findings.deadlock_state;
  if (result_of(item).engine != EngineKind::explicit_states) return trace;
  context_.supervisor.forget_shortage();
  within_limits(context_.options, [&] { trace = engine.path_to(special, item.index, context_); });
  return trace;
}

void Review::review_model(const Item& item, Engine& engine) {
  const Findings& findings = item.findings;
  if (findings.no_initial_state) {
    return ledger_.warn(
        {"no-initial-state",
         "the model has no initial state, so every property holds, even one that asks for a path; its "
         "conditions on the first state contradict each other"});
  }
  const std::string deadlock =
      "a state with no successor is reachable; path quantifiers ignore the paths that end there";
  if (findings.deadlock && item.question->property->kind != Property::Kind::no_fair_path &&
      !ledger_.has_warning(deadlock))
    ledger_.warn({"deadlock", deadlock, path_to(SpecialState::deadlock, item, engine)});
  if (findings.terminal_state)
    ledger_.warn({"terminal", "a terminal state is reachable: once there, the model never changes again"});
  for (const std::string& message : findings.unreached) ledger_.warn({"unreached", message});
}

// It takes the graph of a bisimilar system to tell initial states apart.
void Review::review_starts() {
  std::vector<Item*> doubtful;
  std::vector<Property> properties;
  for (Item& item : items_) {
    PropertyResult& result = result_of(item);
    const Question& question = *item.question;
    const std::optional<std::uint64_t> count = question.initial_states;
    if (question.property->kind != Property::Kind::ctl || result.verdict == Verdict::unknown ||
        (count && *count < 2) || result.initial_states || item.findings.no_fair_path) {
      continue;
    }
    if (result.verdict == Verdict::holds && item.findings.unfair_start == Finding::absent) {
      if (count) result.initial_states = {*count, *count};
    } else if (count && *count <= threshold::kLeastReviewWork) {
      doubtful.push_back(&item);
      properties.emplace_back(*question.property).premises.clear();
    }
  }

  const Slicing slicing = std::min(slicing_for(context_.options), Slicing::bisimilar);
  std::vector<Answer> answers = ask(properties, {slicing, {false, true, true}}, Finding::unchecked);
  for (std::size_t i = 0; i < answers.size(); ++i) {
    if (answers[i].result.verdict == Verdict::unknown) continue;
    result_of(*doubtful[i]).initial_states = answers[i].result.initial_states;
    doubtful[i]->findings.unfair_start = answers[i].findings.unfair_start;
    doubtful[i]->findings.unfair_state = answers[i].findings.unfair_state;
  }

  for (const Item& item : items_) {
    if (item.findings.no_fair_path && !item.findings.no_initial_state) {
      ledger_.warn({"no-fair-path", item.question->fair_starts_only
                                        ? "no fair infinite path starts at an initial state, so none counts, "
                                          "and every CTL and LTL property holds"
                                        : "no fair infinite path starts at an initial state, so every A "
                                          "formula is true for want of a path"});
    } else if (item.findings.unfair_start == Finding::present) {
      ledger_.warn({"unfair-start",
                    "some initial states start no fair infinite path, so CTL and LTL properties were not "
                    "checked there; this is one",
                    item.findings.unfair_state});
    }
  }
}

void Review::review_premises(Finding standing) {
  std::vector<Finding*> doubtful;
  std::vector<Property> denials;
  for (Item& item : items_) {
    if (item.findings.no_initial_state || item.findings.no_fair_path) continue;
    const Property& property = *item.question->property;
    for (std::size_t i = 0; i < item.findings.idle_premises.size(); ++i) {
      if (item.findings.idle_premises[i] != standing) continue;
      doubtful.push_back(&item.findings.idle_premises[i]);
      denials.push_back(denial_of(property.premises[i], property));
    }
  }
  const std::vector<Answer> answers = ask(denials, {slicing_for(context_.options), kVerdictOnly}, standing);
  for (std::size_t i = 0; i < answers.size(); ++i)
    *doubtful[i] = answers[i].result.verdict == Verdict::holds ? Finding::present : Finding::absent;
}

// A premise that is idle because an outer one is adds nothing.
void Review::warn_of_premises(const Item& item) {
  if (item.findings.no_initial_state || item.findings.no_fair_path ||
      result_of(item).verdict != Verdict::holds)
    return;
  const Property& property = *item.question->property;
  const std::vector<Finding>& idle = item.findings.idle_premises;
  const bool fair =
      property.is_formula_of_paths() && (!item.question->fairness.empty() || item.findings.deadlock);
  for (std::size_t i = 0; i < idle.size(); ++i) {
    const Premise& premise = property.premises[i];
    if (idle[i] != Finding::present || (premise.outer && idle[*premise.outer] == Finding::present)) continue;
    const char* const where = premise.scope == Premise::Scope::everywhere ? "" : " where it is read";
    const bool at_start = premise.scope == Premise::Scope::initial && premise.formula->propositional;
    ledger_.warn({"premise", fmt::format("{}: the premise `{}` is never true{}{}{}", property.name,
                                         premise.text, where, at_start ? ", which is only at the start" : "",
                                         fair ? ", on a fair infinite path" : "")});
  }
}

// Even if the engine is sure, the property is decided with ears kept: that evidence shows where the model
// waits.
void Review::review_ears(Engine& engine) {
  std::vector<Item*> doubtful;
  std::vector<Property> properties;
  for (Item& item : items_) {
    if (item.findings.ears == Finding::absent || result_of(item).verdict == Verdict::unknown) continue;
    doubtful.push_back(&item);
    if (!item.findings.with_ears) properties.emplace_back(*item.question->property).premises.clear();
  }
  if (doubtful.empty()) return;
  Options options = review_options(context_);
  options.ears = Ears::keep;
  if (options.reduce != Reduce::none) options.reduce = Reduce::automatic;
  const std::vector<Answer> answers =
      decide_aside(model_, properties, {slicing_for(options), {true, false}}, options);

  std::optional<SharedTrace> any_ear;
  auto answer = answers.begin();
  for (const Item* const doubted : doubtful) {
    const Item& item = *doubted;
    PropertyResult& result = result_of(item);
    const PropertyResult& kept = item.findings.with_ears ? *item.findings.with_ears : answer++->result;
    if (kept.verdict == result.verdict) continue;
    if (kept.verdict == Verdict::unknown && item.findings.ears != Finding::present) {
      ledger_.warn({"model", fmt::format("{}: a limit was reached before it was known whether the verdict "
                                         "depends on dropped ears; try --ears keep",
                                         result.name)});
      continue;
    }

    SharedTrace trace;
    if (kept.trace)
      within_limits(
          [&] { trace = way_to_wait(*kept.trace, kept.branches, model_, context_.supervisor.halt()); });
    if (!trace && !any_ear.value_or(nullptr)) any_ear = path_to(SpecialState::ear, item, engine);
    if (!trace) trace = *any_ear;
    const bool holds = result.verdict == Verdict::holds;
    ledger_.warn(
        {"ears",
         fmt::format(
             "{} {} only because ears are dropped: the model is taken to leave each state that it can leave. "
             "With --ears keep it {}, since the model can wait for ever{}",
             result.name, holds ? "holds" : "fails", holds ? "fails" : "holds",
             trace ? ", as in the last state here" : ""),
         trace});
  }
}

}  // namespace lockstep
