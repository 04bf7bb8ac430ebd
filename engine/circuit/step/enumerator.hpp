// One worker's means of answering a relation, for many rows at a time.
//
// A three-valued simulation settles what does not depend on the unknowns, and tells which gates are still
// open. Each group's answers then come from the memo, a sweep or a search, whichever has been costing least,
// and an odometer combines them. A list that is too long to hold is searched for again as it is handed over.
//
// An enumerator has one block of rows in hand. To call it while it hands over answers is a std::logic_error.
#pragma once

#include <array>
#include <memory>

#include "engine/circuit/netlist/statistics.hpp"
#include "engine/circuit/step/all_sat.hpp"
#include "engine/circuit/step/sweep.hpp"
#include "engine/model/successors.hpp"
#include "engine/tuning.hpp"

namespace lockstep::circuit {

class Enumerator {
 public:
  static constexpr std::size_t kAll = SIZE_MAX;

  // Only `most` answers are looked for in each group, unless they are listed.
  Enumerator(const Relation& relation, std::size_t most, const Halt& halt);

  // Hands over all answers of each row, as its successors. If it `idles`, a row with none succeeds itself.
  void expand(Words rows, bool idles, Successors& out);

  // Hands over all answers of a relation in which nothing is given.
  void list(Successors& out);

  // Counts each row's answers, up to the lesser of 2 and `most`. Writes one of them, if `answers` is not
  // null.
  void sample(Words rows, std::uint8_t* counts, Word* answers);

  // The number of answers of all rows together; nothing if a group has `most` or more, or the number
  // overflows.
  std::optional<std::uint64_t> count(Words rows);

  // Adds how its lists were found.
  void report(Statistics& statistics) const;

 private:
  // Backs off, for longer each time, from something that keeps failing.
  struct Backoff {
    std::size_t rest = 0;
    unsigned failures = 0;

    bool resting() {
      if (rest == 0) return false;
      --rest;
      return true;
    }
    void report(bool paid, std::size_t unit) {
      failures = paid ? 0 : std::min(failures + 1, 7U);
      rest = paid ? 0 : unit << failures;
    }
  };

  struct GroupState {
    std::unique_ptr<AllSat> search;
    std::vector<Sweep::Job> jobs;
    std::array<Backoff, threshold::kWidestSweep + 1> searching;  // by the number of open unknowns
    Backoff remembering;
    std::size_t lookups = 0;
    std::size_t hits = 0;
  };

  struct Factor {
    Memo::List list;
    std::size_t group;
    std::size_t at = 0;
  };

  template <class Visit>
  void for_each_row(Words rows, Visit visit);
  std::size_t prepare(std::size_t begin, std::size_t end);
  Memo::Entry look_up(std::size_t row, std::size_t group);
  void solve(std::size_t row, std::size_t group, Memo::Entry entry);
  bool search(std::size_t row, std::size_t group, Memo::Entry entry, std::size_t budget);
  AllSat& searcher(std::size_t group);
  bool set_factors(std::size_t row);
  void emit(std::size_t row, Successors& out);
  void stream(std::size_t row, std::size_t factor, const Word* base, Successors& out);

  template <class Width>
  void multiply(std::size_t first, const Word* base, Successors& out, Width words);

  [[nodiscard]] const Word* given(std::size_t row) const { return block_ + row * relation_.ternary.words; }
  [[nodiscard]] const Word* known(std::size_t row) const { return &known_[row * known_words_]; }
  [[nodiscard]] const Word* key(std::size_t row, std::size_t group) const {
    return &keys_[row * relation_.key_words + relation_.segments[group].key_at];
  }

  const Relation& relation_;
  const Halt& halt_;
  std::size_t words_;  // of an answer
  std::size_t known_words_;
  std::size_t most_;
  Simulator simulator_;
  Memo memo_;
  Sweep sweep_;
  std::vector<GroupState> groups_;
  bool interrupted_ = false;  // an exception may have left entries without lists
  std::size_t promised_ = 0;  // words that the waiting jobs may add to the memo
  bool busy_ = false;

  // Lists, by how they were found.
  std::uint64_t remembered_ = 0;
  std::uint64_t swept_ = 0;
  std::uint64_t searched_ = 0;
  std::uint64_t streamed_ = 0;

  // The block of rows in hand.
  const Word* block_ = nullptr;
  std::vector<Word> known_;
  std::vector<Word> keys_;
  std::vector<Memo::Entry> entries_;  // for each row and group

  // The row in hand.
  std::vector<Word> base_;
  std::vector<Factor> factors_;
  std::vector<Word> partial_;
};

}  // namespace lockstep::circuit
