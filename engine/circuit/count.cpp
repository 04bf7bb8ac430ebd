#include "engine/circuit/count.hpp"

#include "engine/circuit/step/enumerator.hpp"

namespace lockstep::circuit {
namespace {

class StateCounter final : public Successors {
 public:
  struct Enough {};

  StateCounter(std::size_t words, std::uint64_t most) : Successors(words, Ears::keep), most_(most) {}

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
  StateCounter counter(relation.answer_words(), most);
  try {
    Enumerator(relation, Enumerator::kAll, halt).list(counter);
    counter.finish();
  } catch (const StateCounter::Enough&) {
    return most;
  }
  return counter.count;
}

}  // namespace

std::uint64_t count_values(const Aig& logic, const FreeVariable& variable, std::uint64_t most,
                           const Halt& halt) {
  return list_starts(logic, {variable.latches, variable.domain, {}, {}}, most, halt);
}

// With split steps the graph has the real states and H half states. Each half state has an arc for each of
// the D values, and each arc into one stands for D real arcs. With the variable absorbed and the initial
// states marked, the states that are not initial are those H.
std::optional<GraphSize> count_by_half_steps(const std::shared_ptr<SharedCircuit>& shared,
                                             const Machine& machine,
                                             const std::function<GraphSize(const TransitionSystem&)>& walk,
                                             const Halt& halt) {
  std::unique_lock lock(shared->mutex);
  Aig& logic = shared->circuit.logic;
  const FreeVariable variable = together(free_variables(logic, machine, {}).usable);
  if (count_values(logic, variable, threshold::kLeastSplitValues, halt) < threshold::kLeastSplitValues)
    return std::nullopt;
  shared->statistics.add(Technique::half_step_count);
  const Literal mark = logic.add_variable();
  const Machine absorbed = absorb(logic, machine, variable, mark, true).machine;
  const Machine split = split_steps(logic, machine, variable, mark);
  lock.unlock();

  const GraphSize coarse =
      walk(MachineSystem(shared, absorbed, {std::make_shared<Origin>(machine), {}, {}, {}}));
  if (!coarse.complete) return GraphSize{.states = coarse.states / 2, .depth = coarse.depth};
  lock.lock();
  const std::uint64_t halves = coarse.states - list_starts(logic, absorbed, UINT64_MAX, halt);
  lock.unlock();

  GraphSize graph_size = walk(MachineSystem(shared, split, {std::make_shared<Origin>(machine), {}, {}, {}}));
  graph_size.states -= std::min(graph_size.states, halves);
  graph_size.depth /= 2;
  if (!graph_size.complete) return graph_size;
  lock.lock();
  const std::uint64_t values = halves == 0 ? 0 : count_values(logic, variable, UINT64_MAX, halt);
  if (__builtin_mul_overflow(graph_size.arcs - halves * values, values, &graph_size.arcs)) {
    throw Halted(Limit::capacity, "the model has over 2^64 arcs");
  }
  return graph_size;
}

}  // namespace lockstep::circuit
