#include "engine/circuit/step/enumerator.hpp"

#include <stdexcept>
#include <utility>

#include "engine/tuning.hpp"

namespace lockstep::circuit {
namespace {

constexpr Memo::Entry kSettled{0};  // stands for a group with nothing open

std::size_t count_bits(const Word* row, std::size_t bits) {
  std::size_t count = 0;
  for (std::size_t at = 0; at < bits; at += 64) count += std::popcount(row[at / 64] & low_bits(bits - at));
  return count;
}

template <class Width>
void merge_into(Word* to, const Word* a, const Word* b, Width words) {
  for (std::size_t i = 0; i < words; ++i) to[i] = a[i] | b[i];
}

// Holds a flag until the scope is left, which a receiver of answers may do by an exception.
class Busy {
 public:
  explicit Busy(bool& flag) : flag_(flag) {
    if (std::exchange(flag, true))
      throw std::logic_error("an enumerator was called while it handed over answers");
  }
  Busy(const Busy&) = delete;
  Busy& operator=(const Busy&) = delete;
  ~Busy() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

Enumerator::Enumerator(const Relation& relation, std::size_t most, const Halt& halt)
    : relation_(relation),
      halt_(halt),
      words_(relation.answer_words()),
      known_words_(relation.ternary.result_words()),
      most_(std::min(most, std::max<std::size_t>(threshold::kLongestList / words_, 16))),
      sweep_(relation, most_, simulator_, memo_, halt),
      groups_(relation.groups.size()),
      base_(words_),
      partial_(words_) {}

// Calls `visit(row in the block, row in all)` once the row's lists are ready.
template <class Visit>
void Enumerator::for_each_row(Words rows, Visit visit) {
  const Busy busy(busy_);
  const std::size_t width = relation_.ternary.words;
  const std::size_t total = rows.size() / width;
  for (std::size_t first = 0; first < total; first += Simulator::kBlock) {
    halt_.poll();
    const std::size_t count = std::min(Simulator::kBlock, total - first);
    if (known_.size() < count * known_words_) {
      known_.resize(count * known_words_);
      keys_.resize(count * relation_.key_words);
      entries_.resize(count * groups_.size());
    }
    block_ = &rows[first * width];
    simulator_.ternary(relation_.ternary, {block_, count * width}, known_.data(), relation_.segments,
                       keys_.data());
    for (std::size_t row = 0; row < count;) {
      for (const std::size_t ready = prepare(row, count); row < ready; ++row) visit(row, first + row);
    }
  }
}

// Finds the lists of as many rows as the memo has room for, and returns the end of those rows.
std::size_t Enumerator::prepare(std::size_t begin, std::size_t end) {
  if (groups_.empty()) return end;
  interrupted_ ? memo_.clear() : memo_.tidy();
  interrupted_ = true;
  promised_ = 0;
  for (GroupState& group : groups_) group.jobs.clear();
  std::size_t row = begin;
  do {
    if (relation_.ternary.refused(known(row))) continue;
    Memo::Entry* const entries = &entries_[row * groups_.size()];
    for (std::size_t group = 0; group < groups_.size(); ++group) entries[group] = look_up(row, group);
  } while (++row < end && !memo_.full(promised_));
  for (std::size_t group = 0; group < groups_.size(); ++group) {
    sweep_.run(relation_.groups[group], groups_[group].jobs);
    swept_ += groups_[group].jobs.size();
  }
  interrupted_ = false;
  return row;
}

// Two rows that leave the same gates open have the same answers in this group, so the key is all that the
// memo needs.
Memo::Entry Enumerator::look_up(std::size_t row, std::size_t group) {
  const Words open{key(row, group), relation_.segments[group].key_words()};
  if (std::ranges::all_of(open, [](Word word) { return word == 0; })) return kSettled;
  GroupState& state = groups_[group];
  Memo::Found found{kSettled, true};
  if (state.remembering.resting()) {
    found.entry = memo_.add();
  } else {
    found = memo_.find(group, open);
    state.hits += found.fresh ? 0 : 1;
    if (++state.lookups == threshold::kMemoWindow) {
      state.remembering.report(threshold::kLookUpsPerHit * state.hits > threshold::kMemoWindow,
                               threshold::kMemoWindow / 4);
      remembered_ += state.hits;
      state.lookups = state.hits = 0;
    }
  }
  if (found.fresh) solve(row, group, found.entry);
  return found.entry;
}

// A sweep's cost is known beforehand. Where it is high, a search may try first, for up to as much work.
void Enumerator::solve(std::size_t row, std::size_t group, Memo::Entry entry) {
  const Tape& tape = relation_.groups[group].tape;
  const std::size_t unknowns = count_bits(key(row, group), relation_.groups[group].unknowns);
  if (unknowns > threshold::kWidestSweep) {
    search(row, group, entry, AllSat::kNoBudget);
    return;
  }
  const std::size_t valuations = std::size_t{1} << unknowns;
  if (unknowns > threshold::kAlwaysSwept) {
    const std::size_t gates = threshold::kGatesPerRowWord * tape.words + tape.gates.size();
    const std::size_t cost = valuations * gates / threshold::kSweptGatesPerStep;
    const std::size_t open_gates = count_bits(key(row, group), relation_.segments[group].size);
    Backoff& backoff = groups_[group].searching[unknowns];
    if (cost > threshold::kStepsPerOpenGate * open_gates && !backoff.resting()) {
      const bool finished = search(row, group, entry, cost);
      backoff.report(finished, 1);
      if (finished) return;
    }
  }
  groups_[group].jobs.push_back({given(row), key(row, group), known(row), valuations, entry});
  promised_ += std::min(valuations, most_) * words_;
}

bool Enumerator::search(std::size_t row, std::size_t group, Memo::Entry entry, std::size_t budget) {
  const std::size_t begin = memo_.end();
  std::size_t count = 0;
  const bool finished =
      searcher(group).run(given(row), key(row, group), budget, [this, &count](const Word* answer) {
        memo_.append({answer, words_});
        return ++count < most_;
      });
  finished ? memo_.seal(entry, begin, count, count == most_) : memo_.truncate(begin);
  searched_ += finished ? 1 : 0;
  return finished;
}

AllSat& Enumerator::searcher(std::size_t group) {
  std::unique_ptr<AllSat>& search = groups_[group].search;
  if (!search) search = std::make_unique<AllSat>(relation_, group, halt_);
  return *search;
}

// Puts what all of a row's answers share in `base_`, and its choices in `factors_`. False if it has no
// answer.
bool Enumerator::set_factors(std::size_t row) {
  if (relation_.ternary.refused(known(row))) return false;
  copy_state(base_.data(), known(row), words_);
  factors_.clear();
  for (std::size_t group = 0; group < groups_.size(); ++group) {
    const Memo::Entry entry = entries_[row * groups_.size() + group];
    if (entry == kSettled) continue;
    const Memo::List list = memo_.list(entry);
    if (list.count == 0) return false;
    if (list.count == 1 && !list.cut) {
      merge_into(base_.data(), base_.data(), list.answers, words_);
    } else {
      factors_.push_back({list, group});
    }
  }
  return true;
}

void Enumerator::emit(std::size_t row, Successors& out) {
  if (factors_.empty()) return out.add(base_.data());
  // Cut lists go first, and the longest of the others turns fastest.
  std::ranges::sort(factors_, {},
                    [](const Factor& factor) { return factor.list.cut ? 0 : factor.list.count; });
  stream(row, 0, base_.data(), out);
}

// Recurses once for each list that was cut.
void Enumerator::stream(std::size_t row, std::size_t factor, const Word* base, Successors& out) {
  if (factor == factors_.size()) return out.add(base);
  if (!factors_[factor].list.cut)
    return with_width(words_, [&](auto words) { multiply(factor, base, out, words); });
  const std::size_t group = factors_[factor].group;
  ++streamed_;
  State merged(words_);
  searcher(group).run(given(row), key(row, group), AllSat::kNoBudget, [&](const Word* answer) {
    merge_into(merged.data(), base, answer, words_);
    stream(row, factor + 1, merged.data(), out);
    return true;
  });
}

// The odometer over the factors from `first` on. It leaves them where it found them, at zero.
template <class Width>
void Enumerator::multiply(std::size_t first, const Word* base, Successors& out, Width words) {
  constexpr std::size_t kPiece = Successors::kCapacity / 4;
  const Memo::List fastest = factors_.back().list;
  const std::span<Factor> slower = std::span(factors_).subspan(first, factors_.size() - 1 - first);
  Word* const partial = partial_.data();
  while (true) {
    copy_state(partial, base, words);
    for (const Factor& factor : slower)
      merge_into(partial, partial, factor.list.answers + factor.at * words, words);
    for (std::size_t done = 0; done < fastest.count; done += kPiece) {
      const std::size_t count = std::min(kPiece, fastest.count - done);
      Word* const states = out.reserve(count);
      const Word* const answers = fastest.answers + done * words;
      for (std::size_t i = 0; i < count; ++i)
        merge_into(states + i * words, partial, answers + i * words, words);
      out.commit(count, words);
    }
    auto factor = slower.rbegin();
    for (; factor != slower.rend() && ++factor->at == factor->list.count; ++factor) factor->at = 0;
    if (factor == slower.rend()) return;
    halt_.poll();
  }
}

void Enumerator::expand(Words rows, bool idles, Successors& out) {
  for_each_row(rows, [&](std::size_t row, std::size_t /*index*/) {
    out.open(given(row));
    if (set_factors(row)) {
      emit(row, out);
    } else if (idles) {
      out.add(given(row));
    }
    out.close();
  });
}

void Enumerator::list(Successors& out) {
  const Word nothing = 0;
  for_each_row({&nothing, 1}, [&](std::size_t row, std::size_t /*index*/) {
    if (set_factors(row)) emit(row, out);
  });
}

std::optional<std::uint64_t> Enumerator::count(Words rows) {
  std::uint64_t total = 0;
  bool known = true;
  for_each_row(rows, [&](std::size_t row, std::size_t /*index*/) {
    if (!set_factors(row)) return;
    std::uint64_t product = 1;
    for (const Factor& factor : factors_)
      known = known && !factor.list.cut && !__builtin_mul_overflow(product, factor.list.count, &product);
    known = known && !__builtin_add_overflow(total, product, &total);
  });
  return known ? std::optional(total) : std::nullopt;
}

void Enumerator::sample(Words rows, std::uint8_t* counts, Word* answers) {
  for_each_row(rows, [&](std::size_t row, std::size_t index) {
    counts[index] = 0;
    if (!set_factors(row)) return;
    counts[index] = factors_.empty() || most_ == 1 ? 1 : 2;
    if (answers == nullptr) return;
    for (const Factor& factor : factors_) merge_into(base_.data(), base_.data(), factor.list.answers, words_);
    copy_state(answers + index * words_, base_.data(), words_);
  });
}

void Enumerator::report(Statistics& statistics) const {
  statistics.add(Technique::memo, remembered_);
  for (const GroupState& group : groups_) statistics.add(Technique::memo, group.hits);
  statistics.add(Technique::sweep, swept_);
  statistics.add(Technique::search, searched_);
  statistics.add(Technique::streaming, streamed_);
}

}  // namespace lockstep::circuit
