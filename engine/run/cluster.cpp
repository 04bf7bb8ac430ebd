#include "engine/run/cluster.hpp"

#include <fmt/core.h>

#include <numeric>
#include <thread>

#include "engine/model/model.hpp"
#include "engine/tuning.hpp"
#include "storage/hash.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kTrailerBytes = sizeof(Word) + 1;  // the signature and the kind
static_assert(kTrailerBytes >= kSlack);

ByteSpan body_of(const Message& message) { return ByteSpan(message).first(message.size() - kTrailerBytes); }

std::vector<Word> words_of(const Message& message) {
  std::vector<Word> words(body_of(message).size() / sizeof(Word));
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = load_word(&message[i * sizeof(Word)]);
  return words;
}

// Most waits are for microseconds. A long one leaves the core to others.
class Backoff {
 public:
  void wait() {
    constexpr unsigned kYields = 20000;
    ++waits_ < kYields ? std::this_thread::yield()
                       : std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
  void reset() { waits_ = 0; }

 private:
  std::uint64_t waits_ = 0;
};

bool all_present(const std::vector<std::optional<std::vector<Word>>>& parts) {
  return std::ranges::all_of(parts, [](const auto& part) { return part.has_value(); });
}

Cluster::ByRank take_all(std::vector<std::optional<std::vector<Word>>>& parts) {
  Cluster::ByRank all;
  all.reserve(parts.size());
  for (auto& part : parts) all.push_back(std::exchange(part, std::nullopt).value_or(std::vector<Word>()));
  return all;
}

}  // namespace

Cluster::Cluster(Transport& transport)
    : transport_(transport),
      rank_(transport.rank()),
      size_(transport.size()),
      ends_(size_),
      reports_(size_) {}

void Cluster::post(unsigned to, Kind kind, ByteSpan body) {
  Message message(body.size() + kTrailerBytes);
  std::ranges::copy(body, message.begin());
  store_word(&message[body.size()], signature_);
  message.back() = static_cast<std::byte>(kind);
  work_.bytes_sent += message.size();
  ++work_.messages_sent;
  transport_.send(to, std::move(message));
}

// Every rank that learns of a failure passes it on, since a rank does not listen to those that have ended the
// round.
void Cluster::record_failure(const Halted& failure) {
  if (failure_) return;
  failure_ = failure;
  std::vector<Word> body{static_cast<Word>(failure.limit())};
  append_text(body, failure.what());
  for (unsigned to = 0; to < size_; ++to) {
    if (to != rank_) post(to, Kind::failure, std::as_bytes(std::span(body)));
  }
}

void Cluster::throw_failure() const {
  if (failure_) throw Halted(*failure_);
}

void Cluster::fail(const Halted& cause) {
  const std::lock_guard hold(lock_);
  const bool of_all = cause.limit() == Limit::time || cause.limit() == Limit::interrupt;
  record_failure(of_all ? cause : Halted(cause.limit(), fmt::format("rank {}: {}", rank_, cause.what())));
}

std::optional<Halted> Cluster::failure() {
  const std::lock_guard hold(lock_);
  return failure_;
}

void Cluster::require_no_failure() {
  const std::lock_guard hold(lock_);
  throw_failure();
}

// The senders take turns. What follows a rank's end belongs to the next round, and stays where it is.
bool Cluster::take_batch(Message& batch) {
  const std::lock_guard hold(lock_);
  throw_failure();
  for (unsigned tried = 0; tried < size_; ++tried) {
    const unsigned from = next_sender_ = (next_sender_ + 1) % size_;
    if (from == rank_ || ends_[from] || !transport_.receive(from, batch)) continue;
    const auto kind = static_cast<Kind>(batch.back());
    if (kind == Kind::failure) {
      const std::vector<Word> body = words_of(batch);
      record_failure(Halted(static_cast<Limit>(body[0]), text_of(Words(body).subspan(1))));
    } else if (kind == Kind::report) {
      reports_[from] = words_of(batch);
      record_failure(Halted(Limit::capacity, fmt::format("rank {} has stopped", from)));
    } else if (load_word(&batch[body_of(batch).size()]) != signature_) {
      record_failure(Halted(Limit::capacity,
                            fmt::format("ranks {} and {} went different ways, as when only one meets a limit",
                                        std::min(from, rank_), std::max(from, rank_))));
    }
    throw_failure();
    if (kind == Kind::batch) return true;
    ends_[from] = words_of(batch);
    if (kind == Kind::urgent_end) urged_ = true;
  }
  return false;
}

bool Cluster::receive(const Receiver& receiver) {
  bool any = false;
  for (Message batch; take_batch(batch); any = true) {
    if (!receiver) throw std::logic_error("a batch came in a round that has none");
    receiver(body_of(batch));
  }
  return any;
}

void Cluster::send(unsigned to, ByteSpan batch, const Receiver& receiver, const Halt& halt) {
  for (Backoff backoff;; halt.poll()) {
    {
      const std::lock_guard hold(lock_);
      throw_failure();
      if (transport_.in_flight(to) < threshold::kBatchesInFlight) return post(to, Kind::batch, batch);
    }
    if (!receive(receiver)) backoff.wait();
  }
}

void Cluster::note(ByteSpan what) {
  const std::lock_guard hold(lock_);
  signature_ = XXH3_64bits_withSeed(what.data(), what.size(), signature_);
}

Cluster::ByRank Cluster::end_round(Words summary, const Receiver& receiver, const Halt& halt, bool urgent) {
  halt.poll();
  {
    const std::lock_guard hold(lock_);
    throw_failure();
    ends_[rank_].emplace(summary.begin(), summary.end());
    for (unsigned to = 0; to < size_; ++to) {
      if (to != rank_) post(to, urgent ? Kind::urgent_end : Kind::end, std::as_bytes(summary));
    }
  }
  for (Backoff backoff;; backoff.wait()) {
    if (receive(receiver)) backoff.reset();
    if (all_present(ends_)) break;
    halt.poll();
  }
  urged_ = false;
  ++work_.rounds;
  return take_all(ends_);
}

std::vector<Word> Cluster::gather(Word own, const Halt& halt) {
  std::vector<Word> all;
  for (const std::vector<Word>& each : gather(Words(&own, 1), halt)) all.push_back(each.at(0));
  return all;
}

std::uint64_t Cluster::sum(std::uint64_t own, const Halt& halt) {
  const std::vector<Word> all = gather(own, halt);
  return std::accumulate(all.begin(), all.end(), std::uint64_t{0});
}

std::uint64_t Cluster::max(std::uint64_t own, const Halt& halt) {
  return std::ranges::max(gather(own, halt));
}

// A report is the last message of its rank, so whatever was on its way is drained here.
Cluster::ByRank Cluster::regroup(Words report) {
  const std::lock_guard hold(lock_);
  reports_[rank_].emplace(report.begin(), report.end());
  for (unsigned to = 0; to < size_; ++to) {
    if (to != rank_) post(to, Kind::report, std::as_bytes(report));
  }
  Message message;
  for (Backoff backoff; !all_present(reports_); backoff.wait()) {
    for (unsigned from = 0; from < size_; ++from) {
      while (!reports_[from] && transport_.receive(from, message)) {
        if (static_cast<Kind>(message.back()) == Kind::report) reports_[from] = words_of(message);
      }
    }
  }
  take_all(ends_);
  urged_ = false;
  signature_ = largest_search_ = 0;
  failure_.reset();
  work_ = {};
  return take_all(reports_);
}

void Cluster::note_stored(std::uint64_t own, std::uint64_t in_all) {
  if (in_all < largest_search_) return;
  largest_search_ = in_all;
  work_.states_stored = own;
}

void append_text(std::vector<Word>& words, std::string_view text) {
  words.push_back(text.size());
  const std::size_t first = words.size();
  words.resize(first + (text.size() + sizeof(Word) - 1) / sizeof(Word));
  std::ranges::copy(text, reinterpret_cast<char*>(words.data() + first));
}

std::string text_of(Words words) { return {reinterpret_cast<const char*>(words.data() + 1), words[0]}; }

void share_faults(Cluster* cluster, const Halt& halt, const std::function<void()>& task) {
  if (cluster == nullptr) return task();
  std::vector<Word> message;
  try {
    task();
  } catch (const ModelFault& fault) {
    append_text(message, fault.what());
  }
  for (const std::vector<Word>& each : cluster->gather(message, halt)) {
    if (!each.empty()) throw ModelFault(text_of(each));
  }
}

}  // namespace lockstep
