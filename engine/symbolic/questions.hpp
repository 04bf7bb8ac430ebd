// What the symbolic engines have in common: questions that share a system, and the frame of an answer.
#pragma once

#include <map>

#include "engine/model/gate_system.hpp"
#include "engine/run/engine.hpp"

namespace lockstep::symbolic {

class SymbolicEngine : public Engine {
 public:
  // The questions of one system form a batch if `shares` says so of each. Small systems go first.
  SymbolicEngine(EngineKind kind, std::span<const Question> questions,
                 const std::function<bool(const Question&)>& shares);

  [[nodiscard]] Batch order() const override { return order_; }
  [[nodiscard]] const Batch& companions(std::size_t question) const override {
    return batches_[batch_of_[question]];
  }

  // Its answers come with their paths.
  SharedTrace path_to(SpecialState /*special*/, std::size_t /*question*/, RunContext& /*context*/) override {
    return nullptr;
  }

  Bytes decide(const Batch& batch, RunContext& context, const AnswerSink& sink) final;

 protected:
  // One call of `decide`.
  struct Task {
    RunContext& context;
    Batch open;  // not yet answered
    std::function<void(std::size_t question, Answer)> answer;
    Bytes bytes = {};

    // Drops the questions that another engine has answered. Returns whether any is left.
    bool refresh();
  };

  // Answers the open questions, or throws Halted.
  virtual void work_on(Task& task) = 0;

  // The system of these questions, with all atoms that they read. Throws Halted if it has no gates.
  [[nodiscard]] GateSystem gates_for(const Batch& batch, const Halt& halt) const;

  // The answer `fails`, for a path to a state that breaks the question's invariant.
  static Answer broken_invariant(const Question& question, const Path& path, std::string reason,
                                 const Halt& halt);

  const std::span<const Question> questions_;

 private:
  EngineKind kind_;
  Batch order_;
  std::vector<Batch> batches_;
  std::vector<std::size_t> batch_of_;
};

// The `p` of a question that asks no more than whether `p` is true in every reachable state; otherwise null.
Formula plain_invariant(const Question& question);

Answer with_verdict(Verdict verdict, std::string reason);

}  // namespace lockstep::symbolic
