#include "engine/circuit/census.hpp"

#include "engine/circuit/lister.hpp"

namespace lockstep::circuit {
namespace {

class Tally final : public Successors {
 public:
  struct Enough {};

  Tally(std::size_t words, std::uint64_t most) : Successors(words, Ears::keep), most_(most) {}

  std::uint64_t count = 0;

 private:
  void drain(std::span<Word> states, std::span<const Piece> /*pieces*/) override {
    count += states.size() / words();
    if (count >= most_) throw Enough{};
  }

  std::uint64_t most_;
};

std::uint64_t list_starts(const Aig& logic, const Machine& machine, std::uint64_t most, const Halt& halt) {
  const Relation relation(logic, {}, machine.now(), machine.start);
  Tally tally(relation.answer_words(), most);
  try {
    Lister(relation, Lister::kAll, halt).list(tally);
    tally.finish();
  } catch (const Tally::Enough&) {
    return most;
  }
  return tally.count;
}

}  // namespace

std::uint64_t count_values(const Aig& logic, const FreeVariable& variable, std::uint64_t most,
                           const Halt& halt) {
  return list_starts(logic, {variable.latches, variable.domain, {}, {}}, most, halt);
}

// With split steps the graph has the real states and H half states. Each half state has an arc for each of
// the D values, and each arc into one stands for D real arcs. With the variable absorbed and the initial
// states marked, the states that are not initial are those H.
std::optional<Census> census_by_half_steps(const std::shared_ptr<Design>& design, const Machine& machine,
                                           const std::function<Census(const TransitionSystem&)>& walk,
                                           const Halt& halt) {
  std::unique_lock lock(design->mutex);
  Aig& logic = design->circuit.logic;
  const FreeVariable variable = together(free_variables(logic, machine, {}).usable);
  if (count_values(logic, variable, kLeastSplitValues, halt) < kLeastSplitValues) return std::nullopt;
  design->statistics.add(Technique::half_step_census);
  const Literal mark = logic.add_variable();
  const Machine absorbed = absorb(logic, machine, variable, mark, true).machine;
  const Machine split = split_steps(logic, machine, variable, mark);
  lock.unlock();

  const Census coarse =
      walk(MachineSystem(design, absorbed, {std::make_shared<Origin>(machine), {}, {}, {}}));
  if (!coarse.complete) return Census{.states = coarse.states / 2, .depth = coarse.depth};
  lock.lock();
  const std::uint64_t halves = coarse.states - list_starts(logic, absorbed, UINT64_MAX, halt);
  lock.unlock();

  Census census = walk(MachineSystem(design, split, {std::make_shared<Origin>(machine), {}, {}, {}}));
  census.states -= std::min(census.states, halves);
  census.depth /= 2;
  if (!census.complete) return census;
  lock.lock();
  const std::uint64_t values = halves == 0 ? 0 : count_values(logic, variable, UINT64_MAX, halt);
  if (__builtin_mul_overflow(census.arcs - halves * values, values, &census.arcs)) {
    throw Halted(Limit::capacity, "the model has over 2^64 arcs");
  }
  return census;
}

}  // namespace lockstep::circuit
