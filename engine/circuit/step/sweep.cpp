#include "engine/circuit/step/sweep.hpp"

namespace lockstep::circuit {

namespace {

constexpr std::size_t kSlotsPerAnswer = 4;

// The high bits are a hash. Answers differ in few bits, which multiplication spreads more evenly than chance.
template <class Width>
Word scatter(const Word* answer, Width words) {
  Word hash = 0;
  for (std::size_t i = 0; i < words; ++i) hash = (std::rotl(hash, 32) ^ answer[i]) * 0x9E3779B97F4A7C15;
  return hash;
}

// Zero if the two are equal. It has no branch to mispredict.
template <class Width>
Word difference(const Word* a, const Word* b, Width words) {
  Word bits = 0;
  for (std::size_t i = 0; i < words; ++i) bits |= a[i] ^ b[i];
  return bits;
}

}  // namespace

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
      if (tried == 0) found_ = 0;
      const std::size_t count = std::min(job.valuations - tried, filled - at);
      with_width(words,
                 [&](auto width) { collect(tape, job, &results_[at * tape.result_words()], count, width); });
      at += count;
      tried += count;
      if (tried < job.valuations && found_ < most_) continue;
      const std::size_t begin = memo_.end();
      memo_.append({answers_.data(), found_ * words});
      memo_.seal(job.entry, begin, found_, found_ == most_);
      ++current;
      tried = 0;
    }
  }
}

// The open unknowns are the low bits of the key. Valuations count through the subsets of that mask.
void Sweep::write_rows(const Relation::Group& group, const Job& job, bool resume, std::size_t count,
                       Word* rows) {
  const std::size_t given = relation_.ternary.words;
  const std::size_t chosen = words_for(group.unknowns);
  if (valuation_.size() < chosen) valuation_.resize(chosen);
  if (group.tape.words == 1) {
    const Word row = job.row[0];
    const Word mask = (job.key[0] & low_bits(group.unknowns)) << relation_.given_bits;
    Word valuation = resume ? valuation_[0] : 0;
    for (std::size_t i = 0; i < count; ++i, valuation = (valuation - mask) & mask) rows[i] = row | valuation;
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

// The set is first filled with copies of the first answer, which then stand for empty slots.
template <class Width>
void Sweep::collect(const Tape& tape, const Job& job, const Word* results, std::size_t count, Width words) {
  const std::size_t stride = tape.result_words();
  const std::size_t flag_at = tape.constraints.empty() ? 0 : tape.outputs.size() / 64;
  const Word flag = tape.constraints.empty() ? 0 : Word{1} << tape.outputs.size() % 64;
  const std::size_t room = std::min(job.valuations, most_);
  const std::size_t slots = std::bit_ceil(kSlotsPerAnswer * room);
  if (answers_.size() < (room + Simulator::kBlock) * words)
    answers_.resize((room + Simulator::kBlock) * words);
  if (seen_.size() < slots * words) seen_.resize(slots * words);
  Word* const answers = answers_.data();
  Word* const seen = seen_.data();

  // The admitted results are gathered behind the list, and the new ones then move up to it.
  std::size_t found = found_;
  std::size_t end = found;
  for (; count != 0; --count, results += stride) {
    for (std::size_t i = 0; i < words; ++i) answers[end * words + i] = results[i] & ~job.known[i];
    end += (results[flag_at] & flag) == 0 ? 1 : 0;
  }
  if (found == 0 && end != 0) {
    for (std::size_t slot = 0; slot < slots; ++slot) copy_state(seen + slot * words, answers, words);
    found = 1;
  }
  const int shift = std::countl_zero(Word{slots - 1});
  for (std::size_t i = found; i < end && found < room; ++i) {
    const Word* const answer = answers + i * words;
    std::size_t at = scatter(answer, words) >> shift;
    while (std::min(difference(seen + at * words, answer, words),
                    difference(seen + at * words, answers, words)) != 0) {
      at = (at + 1) & (slots - 1);
    }
    const bool fresh =
        std::min(difference(seen + at * words, answer, words), difference(answer, answers, words)) != 0;
    copy_state(seen + at * words, answer, words);
    copy_state(answers + found * words, answer, words);
    found += fresh ? 1 : 0;
  }
  found_ = found;
}

}  // namespace lockstep::circuit
