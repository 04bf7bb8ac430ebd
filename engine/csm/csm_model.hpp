// A network of automata as a model.
#pragma once

#include <memory>
#include <vector>

#include "engine/csm/network.hpp"
#include "engine/model/model.hpp"

namespace lockstep::csm {

class NetworkSystem;
class RecordingSystem;

class CsmModel final : public Model {
 public:
  CsmModel(Network network, std::vector<Formula> fairness);
  ~CsmModel() override;

  [[nodiscard]] const Network& network() const;
  [[nodiscard]] const std::vector<Formula>& fairness() const { return fairness_; }

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const override;
  [[nodiscard]] std::shared_ptr<const TransitionSystem> common_system(const Halt& halt) const override;
  [[nodiscard]] Question question(const Property& property, Ears ears, Slicing slicing,
                                  const Halt& halt) const override;
  void reduce_network(Question& question, Ears ears, bool strong_fairness, const Halt& halt) const override;
  [[nodiscard]] std::optional<std::uint64_t> count_initial_states(const Halt& /*halt*/) const override {
    return 1;
  }
  void evaluate(const Trace& trace, std::size_t first, std::span<const Formula> formulas,
                const StepVisitor& visit, const Halt& halt) const override;
  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override;

 private:
  struct Analyses;

  void record_inputs(Question& question, bool of_formula) const;
  [[nodiscard]] std::shared_ptr<const RecordingSystem> recording(const Literals& conditions) const;

  std::shared_ptr<const NetworkSystem> system_;
  std::vector<Formula> fairness_;
  Literals fair_steps_;  // those of its atoms that read inputs
  std::unique_ptr<Analyses> analyses_;
};

}  // namespace lockstep::csm
