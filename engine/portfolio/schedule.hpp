// Some properties on their way through an engine: the questions, which of them are open, and whose turn it
// is.
#pragma once

#include <map>

#include "engine/run/engine.hpp"

namespace lockstep {

// What is asked about each property.
struct Asking {
  Slicing slicing = Slicing::full;
  Question::Wanted wanted = {};
};

class Schedule {
 public:
  // Only the properties at the places `open` are put to the model. `sink` gets an answer at once for each
  // that cannot be put.
  Schedule(const Model& model, std::span<const Property> properties, const Batch& open, const Asking& asking,
           EngineKind kind, RunContext& context, const AnswerSink& sink);

  [[nodiscard]] const Model& model() const { return model_; }
  [[nodiscard]] std::span<const Property> properties() const { return properties_; }
  [[nodiscard]] const Asking& asking() const { return asking_; }
  [[nodiscard]] EngineKind kind() const { return kind_; }

  [[nodiscard]] const Question& question(std::size_t index) const { return questions_[index]; }
  [[nodiscard]] bool is_open(std::size_t index) const { return open_[index]; }
  void close(std::size_t index) { open_[index] = false; }
  void reopen(std::size_t index);
  [[nodiscard]] const std::vector<bool>& open() const { return open_; }

  // The batch to decide next; empty when no question is open.
  Batch next();

  // `batch` and the open questions that it subsumes, in order.
  [[nodiscard]] Batch with_subsumed(Batch batch) const;

  // All batches that are open, but for the one of `running`.
  [[nodiscard]] std::vector<Batch> waiting(const Batch& running) const;

  Engine& engine() { return *engine_; }

 private:
  Question ask(std::size_t index, Slicing slicing, const RunContext& context);
  void share_slices(const RunContext& context);
  void share_networks(const Tuning& tuning);
  [[nodiscard]] Batch batch_of(std::size_t index) const;

  const Model& model_;
  std::span<const Property> properties_;
  Asking asking_;
  EngineKind kind_;
  std::vector<Question> questions_;  // by property
  std::vector<bool> open_;
  std::map<const TransitionSystem*, std::shared_ptr<const TransitionSystem>> with_ears_;
  std::unique_ptr<Engine> engine_;
  Batch order_;
  std::size_t done_ = 0;  // the first so many of `order_` are closed
};

inline Slicing slicing_for(const Options& options) {
  return options.reduce == Reduce::none ? Slicing::none : Slicing::full;
}

}  // namespace lockstep
