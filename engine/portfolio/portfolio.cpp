#include "engine/portfolio/portfolio.hpp"

#include <fmt/format.h>

#include "engine/model/explain.hpp"
#include "engine/portfolio/turns.hpp"
#include "engine/run/cluster.hpp"
#include "engine/tuning.hpp"
#include "storage/budget.hpp"

namespace lockstep {

void Portfolio::run() {
  Checkpoint* const checkpoint = context_.checkpoint;
  if (checkpoint != nullptr && checkpoint->format() == 1) reopen_unsound_results();
  if (checkpoint != nullptr && checkpoint->saved_search() == nullptr) checkpoint->write_ledger();

  Batch open;
  for (std::size_t i = 0; i < properties_.size(); ++i) {
    if (ledger_.entries[i].stage == Ledger::Stage::open) open.push_back(i);
    searched_all_ = searched_all_ || ledger_.entries[i].result.verdict == Verdict::holds;
  }
  const Asking asking{slicing_for(context_.options), {true, !only_failures_}};
  const AnswerSink keep = [this](std::size_t index, Answer answer) { record(index, std::move(answer)); };
  schedule_.emplace(model_, properties_, open, asking, lead_for(context_.options), context_, keep);
  race_.emplace(*schedule_, context_, keep);

  const auto review_late_answers = [&] {
    context_.supervisor.forget_shortage();
    review_.complete(schedule_->engine());
    unsaved_ = checkpoint != nullptr;
  };
  do {
    for (Batch batch = first_batch(); !batch.empty(); batch = schedule_->next()) {
      decide(batch);
      save_progress(batch);
    }
  } while (race_->finish(review_late_answers));
  race_.reset();
  const auto is_decided = [](const Ledger::Entry& entry) { return entry.result.verdict != Verdict::unknown; };
  if (std::ranges::all_of(ledger_.entries, is_decided) && !context_.supervisor.stopping())
    keep_search_ = false;
  if (unsaved_ && !keep_search_) checkpoint->write_ledger();
}

// The release that wrote format 1 gave wrong answers in two cases, and its searches are no better there.
void Portfolio::reopen_unsound_results() {
  if (context_.options.reduce == Reduce::none) return;
  const SearchKey* const saved = context_.checkpoint->saved_search();
  const bool lost_successors = context_.ears == Ears::drop && model_.default_ears == Ears::keep;
  bool discard = false;
  for (std::size_t i = 0; i < properties_.size(); ++i) {
    if (properties_[i].kind == Property::Kind::unsupported) continue;
    const Question question =
        model_.question(properties_[i], context_.ears, Slicing::full, context_.supervisor.halt());
    if (!lost_successors && !question.simplifications.several_constraint_groups) continue;
    ledger_.entries[i].stage = Ledger::Stage::open;
    ledger_.entries[i].result.verdict = Verdict::unknown;
    ledger_.entries[i].result.trace = nullptr;
    discard = discard || (saved != nullptr && std::ranges::count(saved->properties, i) != 0);
  }
  if (discard) context_.checkpoint->discard_search();
}

// A saved search goes first, with the properties that it was for.
Batch Portfolio::first_batch() {
  const SearchKey* const saved =
      context_.checkpoint != nullptr ? context_.checkpoint->saved_search() : nullptr;
  const auto fits = [&](std::size_t index) {
    return schedule_->is_open(index) &&
           schedule_->question(index).system == schedule_->question(saved->properties[0]).system;
  };
  const bool resumable = saved != nullptr && schedule_->kind() == EngineKind::explicit_states &&
                         !saved->properties.empty() && std::ranges::all_of(saved->properties, fits);
  if (saved != nullptr && !resumable && context_.options.cluster != nullptr &&
      !context_.supervisor.stopping())
    throw BadCheckpoint(
        "the checkpoint has a search that several ranks cannot take up; resume it on one process");
  return resumable ? saved->properties : schedule_->next();
}

// What is subsumed may be easy where the batch is hard. So it gets its turns meanwhile, and stays open at a
// limit.
void Portfolio::decide(const Batch& batch) {
  if (Cluster* const cluster = context_.options.cluster) cluster->require_no_failure();
  const bool resumed = context_.checkpoint != nullptr && context_.checkpoint->saved_search() != nullptr;
  const Batch all = resumed ? batch : schedule_->with_subsumed(batch);
  if (all.size() > batch.size()) context_.options.tuning.took("subsumed group");
  std::string task = properties_[all.front()].name;
  if (all.size() > 1) task += fmt::format(" and {} more", all.size() - 1);

  const AnswerSink sink = [&](std::size_t index, Answer answer) {
    const bool given_up = answer.cut_short && answer.result.verdict == Verdict::unknown;
    const bool later =
        given_up && !context_.supervisor.stopping() && !std::ranges::binary_search(batch, index);
    if (schedule_->is_open(index) && !later) race_->offer(index, std::move(answer));
  };
  Bytes bytes;
  race_->run(all, std::move(task), [&] {
    if (context_.supervisor.stopping()) context_.supervisor.halt().poll();
    const Turns turns(*schedule_, batch, context_, sink);
    bytes = schedule_->engine().decide(all, context_, sink);
  });
  ledger_.bytes.raise_to(bytes);
  for (const std::size_t index : all) ledger_.entries[index].result.cost.bytes.raise_to(bytes);
  for (const std::size_t index : all) reuse_counterexample(index);
  trim_heap();
  review_.complete(schedule_->engine());
}

void Portfolio::record(std::size_t index, Answer answer) {
  Ledger::Entry& entry = ledger_.entries[index];
  PropertyResult& result = answer.result;
  result.name = entry.result.name;
  result.line = entry.result.line;
  result.formula = entry.result.formula;
  result.reading = entry.result.reading;
  if (only_failures_ && result.verdict == Verdict::holds) {
    result.verdict = Verdict::unknown;
    result.reason = "it holds without the steps that are at fault, but where those lead is not defined";
    result.trace = nullptr;
    result.branches.clear();
    result.remark.clear();
    result.value.clear();
  }
  if (properties_[index].linear && result.trace) confirm_counterexample(properties_[index], result);
  searched_all_ = searched_all_ || answer.findings.all_states_searched;
  ledger_.bytes.raise_to(result.cost.bytes);
  entry = {std::move(result), Ledger::Stage::answered};
  if (schedule_ && !only_failures_)
    review_.add(index, schedule_->question(index), std::move(answer.findings));
  if (context_.options.on_verdict) context_.options.on_verdict(index, entry.result);
}

// A trace that could not be judged within the limits is not shown.
void Portfolio::confirm_counterexample(const Property& property, PropertyResult& result) const {
  Halt halt;  // the run's own may have been raised only to stop an engine that has lost the race
  halt.set_memory_cap(context_.options.memory);
  const std::optional<Halted> halted =
      within_limits([&] { require_refutation(*result.trace, model_, property, halt); });
  if (!halted) return;
  result.trace = nullptr;
  result.remark = std::string("no trace was made: ") + halted->what();
}

// Many invariants of one circuit often break on the same path, and each would otherwise get a search of its
// own and a copy of that path. With few it is better to search, since that finds short traces.
void Portfolio::reuse_counterexample(std::size_t index) {
  const SharedTrace trace = ledger_.entries[index].result.trace;
  if (!trace || trace->loop || reuse_misses_ == threshold::kCounterexampleMisses ||
      context_.options.reduce == Reduce::none)
    return;

  Batch waiting;
  std::vector<Formula> invariants;
  for (std::size_t i = 0; i < properties_.size(); ++i) {
    const Property& property = properties_[i];
    if (!schedule_->is_open(i) || property.kind != Property::Kind::invariant || property.reads_step) continue;
    waiting.push_back(i);
    invariants.push_back(property.formula);
  }
  if (waiting.size() < context_.options.tuning.many_invariants)
    return void(reuse_misses_ = threshold::kCounterexampleMisses);

  const Halt& halt = context_.supervisor.halt();
  std::map<std::size_t, Batch> broken;  // by the first step at which they are
  std::vector<bool> found(waiting.size());
  const StepVisitor visit = [&](std::size_t step, const std::vector<bool>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (values[i] || found[i]) continue;
      found[i] = true;
      broken[step].push_back(waiting[i]);
    }
    return true;
  };
  within_limits([&] {
    model_.evaluate(*trace, 0, invariants, visit, halt);
    for (const auto& [step, batch] : broken) {
      SharedTrace shared;
      for (const std::size_t other : batch) {
        const Property& property = properties_[other];
        Answer answer;
        answer.result.verdict = Verdict::fails;
        answer.result.reduction = "none";
        answer.result.reason =
            fmt::format("the path that was found for {} breaks it too", properties_[index].name);
        const bool own = has_events(step + 1, property);
        if (own || !shared) {
          Trace prefix = prefix_of(*trace, step + 1);
          mark_events(prefix, model_, property, halt);
          answer.result.trace = share(std::move(prefix));
          if (!own) shared = answer.result.trace;
        } else {
          answer.result.trace = shared;
        }
        answer.result.remark = name_broken_conjuncts(*answer.result.trace, model_, property, halt);
        answer.result.engine = ledger_.entries[index].result.engine;
        race_->offer(other, std::move(answer));
      }
    }
  });
  reuse_misses_ = broken.empty() ? reuse_misses_ + 1 : 0;
}

// After a limit, the checkpoint of the unfinished search is worth more than the ledger.
void Portfolio::save_progress(const Batch& batch) {
  Checkpoint* const checkpoint = context_.checkpoint;
  if (checkpoint == nullptr) return;
  const auto unfinished = [&](std::size_t index) {
    const Ledger::Entry& entry = ledger_.entries[index];
    return entry.result.verdict == Verdict::unknown || entry.stage != Ledger::Stage::reviewed;
  };
  keep_search_ = checkpoint->holds_search() && std::ranges::any_of(batch, unfinished);
  checkpoint->discard_search();
  unsaved_ = true;
  if (keep_search_ || !(checkpoint->worth_writing() || context_.supervisor.stopping())) return;
  checkpoint->write_ledger();
  unsaved_ = false;
}

}  // namespace lockstep
