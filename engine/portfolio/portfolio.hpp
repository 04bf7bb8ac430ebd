// Hands the open properties of a ledger to the engines, batch by batch, and records what comes back.
#pragma once

#include "engine/portfolio/review.hpp"
#include "engine/run/checkpoint.hpp"

namespace lockstep {

class Portfolio {
 public:
  // `properties` are those of the ledger's entries, in order.
  Portfolio(const Model& model, std::span<const Property> properties, RunContext& context, Ledger& ledger)
      : model_(model),
        properties_(properties),
        context_(context),
        ledger_(ledger),
        review_(model, context, ledger) {}

  // For a model whose faulty steps were taken out: only failures are believed, and nothing is warned of.
  void trust_only_failures() { only_failures_ = true; }

  // Throws ModelFault, or Halted at a limit that ends the run.
  void run();

  // Whether some search has met every state, and so would have met any fault.
  [[nodiscard]] bool searched_all_states() const { return searched_all_; }

 private:
  void reopen_unsound_results();
  Batch first_batch();
  void decide(const Batch& batch);
  void record(std::size_t index, Answer answer);
  void confirm_counterexample(const Property& property, PropertyResult& result) const;
  void reuse_counterexample(std::size_t index);
  void save_progress(const Batch& batch);

  const Model& model_;
  std::span<const Property> properties_;
  RunContext& context_;
  Ledger& ledger_;
  Review review_;
  std::optional<Schedule> schedule_;
  std::optional<Race> race_;
  bool only_failures_ = false;
  bool searched_all_ = false;
  bool unsaved_ = false;      // the ledger has verdicts that the checkpoint lacks
  bool keep_search_ = false;  // the checkpoint has a search that a limit ended
  std::size_t reuse_misses_ = 0;
};

}  // namespace lockstep
