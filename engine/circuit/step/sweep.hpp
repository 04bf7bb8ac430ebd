// Lists a group's answers by trying every value of the unknowns that are open in a row.
//
// The valuations of many rows are packed into the same run of the simulator, so a row with two open unknowns
// takes four bits of a vector, and one with twelve takes eight vectors.
#pragma once

#include "engine/circuit/step/memo.hpp"
#include "engine/circuit/step/relation.hpp"
#include "storage/halt.hpp"

namespace lockstep::circuit {

class Sweep {
 public:
  struct Job {
    const Word* row;
    const Word* key;    // the group's part
    const Word* known;  // the outputs that are surely true, which are left out of the answers
    std::size_t valuations;
    Memo::Entry entry;
  };

  // Lists are cut at `most` answers.
  Sweep(const Relation& relation, std::size_t most, Simulator& simulator, Memo& memo, const Halt& halt)
      : relation_(relation), most_(most), simulator_(simulator), memo_(memo), halt_(halt) {}

  void run(const Relation::Group& group, std::span<const Job> jobs);

 private:
  void write_rows(const Relation::Group& group, const Job& job, bool resume, std::size_t count, Word* rows);

  template <class Width>
  void collect(const Tape& tape, const Job& job, const Word* results, std::size_t count, Width words);

  const Relation& relation_;
  std::size_t most_;
  Simulator& simulator_;
  Memo& memo_;
  const Halt& halt_;
  std::vector<Word> rows_;
  std::vector<Word> results_;
  std::vector<Word> valuation_;  // the next to be written

  // The list in the making.
  std::vector<Word> answers_;
  std::size_t found_ = 0;
  std::vector<Word> seen_;  // a hash set of those answers
};

}  // namespace lockstep::circuit
