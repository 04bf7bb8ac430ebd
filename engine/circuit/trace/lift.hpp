// Finds a run of a machine that agrees with a path on which only some of its latches are known.
//
// Each step is one question to a relation: which inputs lead from here to the given values? The latches that
// the path leaves out follow from the answers. A lasso is unrolled until they repeat too.
#pragma once

#include <optional>

#include "engine/circuit/netlist/machine.hpp"
#include "engine/circuit/step/relation.hpp"

namespace lockstep::circuit {

// The values of some literals at each step of a path.
struct BitTrace {
  Literals columns;
  std::vector<Word> rows;
  std::optional<std::size_t> loop;

  [[nodiscard]] std::size_t words() const { return words_for(columns.size()); }
  [[nodiscard]] std::size_t steps() const { return rows.size() / words(); }
  [[nodiscard]] const Word* row(std::size_t step) const { return &rows[step * words()]; }
};

// Constraints that make each of `values` equal to a new variable, which is appended to `given`.
Literals pin(Aig& logic, std::span<const Literal> values, Literals& given);

class Lifter {
 public:
  // Those of `columns` that are latches of `machine` are followed. `shown` may read inputs.
  Lifter(Aig& logic, const Machine& machine, const Literals& columns, Literals shown)
      : logic_(logic), machine_(machine), columns_(columns), shown_(std::move(shown)) {}

  struct Ends {
    State first = {};             // of the machine; if it is empty, an initial state is taken if one agrees
    Literals last = {};           // the inputs at the end of a finite path meet these
    bool with_successor = false;  // and lead to one more state
  };

  // The result has the machine's latches, then `shown`. Throws std::logic_error if there is no such run.
  BitTrace lift(const BitTrace& path, const Ends& ends, const Halt& halt);

  [[nodiscard]] const Literals& columns() const { return columns_; }

 private:
  State first_state(const Word* row, const Halt& halt);
  const Relation& stepping();

  Aig& logic_;
  const Machine& machine_;
  Literals columns_;
  Literals shown_;

  // Compiled when they are first needed.
  std::optional<Relation> starting_;
  std::optional<Relation> placing_;
  std::optional<Relation> stepping_;
  std::optional<Relation> resting_;
};

}  // namespace lockstep::circuit
