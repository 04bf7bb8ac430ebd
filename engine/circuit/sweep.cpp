#include "engine/circuit/sweep.hpp"

namespace lockstep::circuit {

void Sweep::run(const Relation::Group& group, std::span<const Job> jobs) {
  const Tape& tape = group.tape;
  const std::size_t words = relation_.answer_words();
  std::size_t current = 0;  // the first job that is not finished
  std::size_t tried = 0;    // its valuations so far
  while (current < jobs.size()) {
    halt_.poll();
    std::size_t filled = 0;
    for (std::size_t job = current, done = tried; job < jobs.size() && filled < Simulator::kBlock;
         ++job, done = 0) {
      const std::size_t count = std::min(jobs[job].valuations - done, Simulator::kBlock - filled);
      if (rows_.size() < (filled + count) * tape.words) rows_.resize((filled + count) * tape.words);
      write_rows(group, jobs[job], done != 0, count, &rows_[filled * tape.words]);
      filled += count;
    }
    if (results_.size() < filled * tape.result_words()) results_.resize(filled * tape.result_words());
    simulator_.evaluate(tape, {rows_.data(), filled * tape.words}, results_.data());

    for (std::size_t at = 0; at < filled;) {
      const Job& job = jobs[current];
      if (tried == 0) {
        const std::size_t room = std::min(job.valuations, most_);
        if (answers_.size() < room * words) answers_.resize(room * words);
        seen_.assign(std::bit_ceil(2 * room), 0);
        found_ = 0;
      }
      const std::size_t count = std::min(job.valuations - tried, filled - at);
      with_width(words,
                 [&](auto width) { collect(tape, job, &results_[at * tape.result_words()], count, width); });
      at += count;
      tried += count;
      if (tried < job.valuations && found_ < most_) continue;
      const std::size_t begin = memo_.end();
      for (std::size_t i = 0; i < found_; ++i) memo_.append(&answers_[i * words]);
      memo_.seal(job.entry, begin, found_, found_ == most_);
      ++current;
      tried = 0;
    }
  }
}

// The open unknowns are the low bits of the key. Valuations count through the subsets of that mask.
void Sweep::write_rows(const Relation::Group& group, const Job& job, bool resume, std::size_t count,
                       Word* rows) {
  const std::size_t given = relation_.survey.words;
  const std::size_t chosen = words_for(group.unknowns);
  if (valuation_.size() < chosen) valuation_.resize(chosen);
  if (given == 1 && chosen == 1) {
    const Word row = job.row[0];
    const Word mask = job.key[0] & low_bits(group.unknowns);
    Word valuation = resume ? valuation_[0] : 0;
    for (std::size_t i = 0; i < count; ++i, valuation = (valuation - mask) & mask) {
      rows[2 * i] = row;
      rows[2 * i + 1] = valuation;
    }
    valuation_[0] = valuation;
    return;
  }
  if (!resume) std::fill_n(valuation_.begin(), chosen, 0);
  for (std::size_t i = 0; i < count; ++i, rows += given + chosen) {
    copy_state(rows, job.row, given);
    copy_state(rows + given, valuation_.data(), chosen);
    for (std::size_t word = 0; word < chosen; ++word) {
      const Word mask = job.key[word] & low_bits(group.unknowns - 64 * word);
      valuation_[word] = (valuation_[word] - mask) & mask;
      if (valuation_[word] != 0) break;
    }
  }
}

template <class Width>
void Sweep::collect(const Tape& tape, const Job& job, const Word* results, std::size_t count, Width words) {
  const std::size_t stride = tape.result_words();
  const std::size_t flag_at = tape.constraints.empty() ? 0 : tape.outputs.size() / 64;
  const Word flag = tape.constraints.empty() ? 0 : Word{1} << tape.outputs.size() % 64;
  const std::size_t mask = seen_.size() - 1;
  const std::size_t most = most_;
  Word* const answers = answers_.data();
  std::size_t found = found_;
  for (; count != 0 && found < most; --count, results += stride) {
    if ((results[flag_at] & flag) != 0) continue;
    Word* const answer = answers + found * words;
    for (std::size_t i = 0; i < words; ++i) answer[i] = results[i] & ~job.known[i];
    for (std::size_t at = hash_state(answer, words);; ++at) {
      std::uint32_t& slot = seen_[at & mask];
      if (slot == 0) slot = static_cast<std::uint32_t>(++found);
      if (same_state(answers + (slot - 1) * words, answer, words)) break;
    }
  }
  found_ = found;
}

}  // namespace lockstep::circuit
