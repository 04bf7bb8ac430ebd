// One thread's records for other ranks, collected into batches.
#pragma once

#include "engine/run/cluster.hpp"
#include "engine/run/workspace.hpp"

namespace lockstep {

class Outboxes {
 public:
  using Receiver = std::function<void(Words values)>;

  // A record is a few values of `bits` each. `receiver` gets the records that come for this rank, whenever
  // this thread polls or has to wait. It must not add any.
  Outboxes(Workspace& workspace, std::size_t bits, Receiver receiver)
      : cluster_(*workspace.cluster),
        halt_(workspace.halt),
        packing_(bits),
        batch_words_(std::max<std::size_t>(1, workspace.tuning.batch_bytes / packing_.bytes()) *
                     packing_.words()),
        boxes_(cluster_.size(), Vector<Word>(workspace.meter(Purpose::scratch))),
        receiver_([this, receiver = std::move(receiver)](ByteSpan batch) {
          packing_.unpack(batch, received_);
          receiver(received_);
        }) {}
  Outboxes(const Outboxes&) = delete;
  Outboxes& operator=(const Outboxes&) = delete;

  void add(unsigned to, Words records) {
    Vector<Word>& box = boxes_[to];
    records.size() == 1 ? box.push_back(records[0])
                        : void(box.insert(box.end(), records.begin(), records.end()));
    if (box.size() >= batch_words_) [[unlikely]]
      send(to);
  }

  void poll() { cluster_.receive(receiver_); }

  void flush() {
    for (unsigned to = 0; to < boxes_.size(); ++to) {
      if (!boxes_[to].empty()) send(to);
    }
  }

  // On the leading thread, once the others have flushed.
  Cluster::ByRank end_round(Words summary = {}, bool urgent = false) {
    flush();
    return cluster_.end_round(summary, receiver_, halt_, urgent);
  }

 private:
  void send(unsigned to) {
    cluster_.send(to, packing_.pack(boxes_[to], packed_), receiver_, halt_);
    boxes_[to].clear();
  }

  Cluster& cluster_;
  const Halt& halt_;
  Packing packing_;
  std::size_t batch_words_;
  std::vector<Vector<Word>> boxes_;  // by rank
  std::vector<std::byte> packed_;
  std::vector<Word> received_;
  Cluster::Receiver receiver_;
};

}  // namespace lockstep
