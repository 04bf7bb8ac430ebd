#include "engine/circuit/trace/lift.hpp"

#include "engine/circuit/step/enumerator.hpp"
#include "engine/logic/structure.hpp"

namespace lockstep::circuit {
namespace {

constexpr std::size_t kMostUnrolled = 1 << 24;  // values that unrolling may add to a lasso

// Writes an answer for `row`, if there is one.
bool answer_once(Enumerator& enumerator, Words row, State& answer) {
  std::uint8_t count = 0;
  enumerator.sample(row, &count, answer.data());
  return count != 0;
}

bool answer_once(const Relation& relation, Words row, State& answer, const Halt& halt) {
  Enumerator enumerator(relation, 1, halt);
  return answer_once(enumerator, row, answer);
}

void copy_bits(Word* to, const Word* from, std::size_t bits) {
  for (std::size_t at = 0; at < bits; at += 64) {
    const Word mask = low_bits(bits - at);
    to[at / 64] = (to[at / 64] & ~mask) | (from[at / 64] & mask);
  }
}

}  // namespace

Literals pin(Aig& logic, std::span<const Literal> values, Literals& given) {
  Literals constraints;
  for (const Literal value : values) {
    given.push_back(logic.add_variable());
    constraints.push_back(logic.equal(given.back(), value));
  }
  return constraints;
}

State Lifter::first_state(const Word* row, const Halt& halt) {
  const Literals latches = machine_.now();
  const Words known{row, words_for(columns_.size())};
  State state(words_for(latches.size()));
  if (latches != columns_) {
    if (!starting_) starting_.emplace(logic_, columns_, latches, machine_.start);
    if (answer_once(*starting_, known, state, halt)) return state;
  }
  if (!placing_) placing_.emplace(logic_, columns_, latches, Literals{});
  answer_once(*placing_, known, state, halt);
  return state;
}

// Given a state and the next row of the path, it yields the next state and what is shown.
const Relation& Lifter::stepping() {
  if (stepping_) return *stepping_;
  std::unordered_map<std::uint32_t, Literal> next_of;
  for (const Latch& latch : machine_.latches) next_of[latch.now.node()] = latch.next;
  Literals given = padded(machine_.now());
  Literals constraints = machine_.step();
  for (const Literal fault : machine_.mistakes())
    constraints.push_back(!fault);  // no engine takes such a step
  for (const Literal column : columns_) {
    const auto next = next_of.find(column.node());
    next == next_of.end() ? given.push_back(kFalse)
                          : constraints.push_back(pin(logic_, {&next->second, 1}, given)[0]);
  }
  given.resize(64 * (words_for(machine_.latches.size()) + words_for(columns_.size())), kFalse);
  return stepping_.emplace(logic_, given, joined(machine_.next(), shown_), constraints);
}

BitTrace Lifter::lift(const BitTrace& path, const Ends& ends, const Halt& halt) {
  const std::size_t bits = machine_.latches.size();
  BitTrace run{joined(machine_.now(), shown_), {}, {}};
  State state = ends.first.empty() ? first_state(path.row(0), halt) : ends.first;
  State answer(run.words());
  const auto record_step = [&] {
    run.rows.insert(run.rows.end(), answer.begin(), answer.end());
    copy_bits(&run.rows[run.rows.size() - run.words()], state.data(), bits);
    copy_bits(state.data(), answer.data(), bits);
  };

  std::optional<Enumerator> enumerator;
  std::unordered_map<State, std::size_t, VectorHash> laps;  // the step at which each began
  State given;
  for (std::size_t at = 0; path.loop || at + 1 < path.steps();) {
    if (at == path.loop) {
      const auto [lap, fresh] = laps.try_emplace(state, run.steps());
      if (!fresh) {
        run.loop = lap->second;
        return run;
      }
    }
    if (run.steps() > path.steps() + kMostUnrolled / (run.columns.size() + 32)) {
      throw Halted(Limit::capacity,
                   "the variables that the property does not read take too long to repeat "
                   "for the counterexample to be listed");
    }
    at = at + 1 < path.steps() ? at + 1 : *path.loop;
    given = state;
    given.insert(given.end(), path.row(at), path.row(at) + path.words());
    if (!enumerator) enumerator.emplace(stepping(), 1, halt);
    if (!answer_once(*enumerator, given, answer))
      throw std::logic_error("the circuit cannot take a step of the path");
    record_step();
  }

  if (!ends.last.empty()) {
    const Relation ending(logic_, machine_.now(), joined(machine_.next(), shown_), ends.last);
    if (!answer_once(ending, state, answer, halt))
      throw std::logic_error("no inputs end the path as they should");
    record_step();
    if (!ends.with_successor) return run;
  }
  if (!resting_) resting_.emplace(logic_, machine_.now(), run.columns, Literals{});
  answer_once(*resting_, state, answer, halt);
  record_step();
  return run;
}

}  // namespace lockstep::circuit
