// The ranks of one job. All run the same program on their own parts of the data, and meet in rounds.
//
// In a round each rank sends any number of batches, and then an end to every rank. Messages keep their order,
// so whoever has all the ends has all the batches: termination needs no counting.
//
// Ranks that did different things would compute nonsense together. So each notes what it is about to do in a
// signature, which every message carries. A message with another signature is a failure, and is not read.
//
// A failure is final: it is passed on to all ranks, and every later call throws it, until `regroup`.
#pragma once

#include <functional>
#include <mutex>
#include <optional>
#include <string_view>

#include "engine/run/transport.hpp"
#include "storage/bytes.hpp"
#include "storage/halt.hpp"

namespace lockstep {

class Cluster {
 public:
  // A batch is followed by kSlack readable bytes.
  using Receiver = std::function<void(ByteSpan batch)>;
  using ByRank = std::vector<std::vector<Word>>;

  // What this rank has done since the last `regroup`.
  struct Work {
    std::uint64_t states_stored = 0;  // in the largest search for a verdict or a count
    std::uint64_t bytes_sent = 0;
    std::uint64_t messages_sent = 0;
    std::uint64_t rounds = 0;
  };

  explicit Cluster(Transport& transport);

  [[nodiscard]] unsigned rank() const { return rank_; }
  [[nodiscard]] unsigned size() const { return size_; }

  // ---- From any thread, within a round ----

  // While too many batches are on their way to that rank, this one receives.
  void send(unsigned to, ByteSpan batch, const Receiver& receiver, const Halt& halt);

  // The batches that have arrived. Returns whether there were any.
  bool receive(const Receiver& receiver);

  // Whether a rank has ended this round with `urgent`, and is waiting for the others to cut theirs short.
  [[nodiscard]] bool urged() const { return urged_.load(std::memory_order_relaxed); }

  void fail(const Halted& cause);
  [[nodiscard]] std::optional<Halted> failure();
  void require_no_failure();

  // ---- From the leading thread of every rank ----

  void note(ByteSpan what);
  void note(Word what) { note(std::as_bytes(std::span(&what, 1))); }
  void note(std::string_view what) { note(std::as_bytes(std::span(what))); }

  // Receives the rest of the round, and returns every rank's `summary`.
  ByRank end_round(Words summary, const Receiver& receiver, const Halt& halt, bool urgent = false);

  // Rounds without batches.
  ByRank gather(Words own, const Halt& halt) { return end_round(own, {}, halt); }
  std::vector<Word> gather(Word own, const Halt& halt);
  std::uint64_t sum(std::uint64_t own, const Halt& halt);
  std::uint64_t max(std::uint64_t own, const Halt& halt);
  bool any(bool own, const Halt& halt) { return max(own ? 1 : 0, halt) != 0; }

  // Waits until every rank has called this, whatever has failed, and returns their reports. Then the cluster
  // is as new.
  ByRank regroup(Words report);

  [[nodiscard]] const Work& work() const { return work_; }
  void note_stored(std::uint64_t own, std::uint64_t in_all);

 private:
  enum class Kind : std::uint8_t { batch, end, urgent_end, failure, report };

  void post(unsigned to, Kind kind, ByteSpan body);
  bool take_batch(Message& batch);
  void record_failure(const Halted& failure);
  void throw_failure() const;

  Transport& transport_;
  const unsigned rank_;
  const unsigned size_;
  std::atomic<bool> urged_{false};

  std::mutex lock_;  // guards the transport and the rest
  Word signature_ = 0;
  unsigned next_sender_ = 0;
  std::vector<std::optional<std::vector<Word>>> ends_;  // of this round
  std::vector<std::optional<std::vector<Word>>> reports_;
  std::optional<Halted> failure_;
  Work work_;
  std::uint64_t largest_search_ = 0;
};

// A text as the last part of a summary or a report.
void append_text(std::vector<Word>& words, std::string_view text);
std::string text_of(Words words);

// Runs `task`, which uses no round. If it meets a fault of the model on any rank, all throw that fault.
void share_faults(Cluster* cluster, const Halt& halt, const std::function<void()>& task);

}  // namespace lockstep
