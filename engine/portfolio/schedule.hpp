// Some properties on their way through an engine: the questions, which of them are open, and whose turn it
// is.
#pragma once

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
           RunContext& context, const AnswerSink& sink);

  [[nodiscard]] const Question& question(std::size_t index) const { return questions_[index]; }
  [[nodiscard]] bool is_open(std::size_t index) const { return open_[index]; }
  void close(std::size_t index) { open_[index] = false; }

  // The batch to decide next; empty when no question is open.
  Batch next();

  // `batch` and the open questions that it subsumes, in order.
  [[nodiscard]] Batch with_subsumed(Batch batch) const;

  // All batches that are open, but for the one of `running`.
  [[nodiscard]] std::vector<Batch> waiting(const Batch& running) const;

  Engine& engine() { return *engine_; }

 private:
  void share_networks(const Tuning& tuning);
  [[nodiscard]] Batch batch_of(std::size_t index) const;

  std::vector<Question> questions_;  // by property
  std::vector<bool> open_;
  std::unique_ptr<Engine> engine_;
  Batch order_;
  std::size_t done_ = 0;  // the first so many of `order_` are closed
};

// Decides `properties` on the side of a run, within `options` and `most_work` for each search. They keep the
// names of the model's own properties, whose fairness constraints they share.
std::vector<Answer> decide_aside(const Model& model, std::span<const Property> properties,
                                 const Asking& asking, const Options& options,
                                 std::uint64_t most_work = UINT64_MAX);

inline Slicing slicing_for(const Options& options) {
  return options.reduce == Reduce::none ? Slicing::none : Slicing::full;
}

}  // namespace lockstep
