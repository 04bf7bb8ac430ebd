#include "frontend/mpi/transport.hpp"

#include <mpi.h>

#include <climits>
#include <deque>
#include <stdexcept>

namespace lockstep::mpi {
namespace {

constexpr int kTag = 1;

// An error in a call ends the whole job, as MPI's default handler has it.
class WorldTransport final : public Transport {
 public:
  WorldTransport() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    sent_.resize(static_cast<std::size_t>(size_));
    incoming_.resize(sent_.size());
  }
  WorldTransport(const WorldTransport&) = delete;
  WorldTransport& operator=(const WorldTransport&) = delete;

  ~WorldTransport() override {
    for (unsigned to = 0; to < sent_.size(); ++to) {
      while (WorldTransport::in_flight(to) != 0) {
      }
    }
    MPI_Finalize();
  }

  [[nodiscard]] unsigned rank() const override { return static_cast<unsigned>(rank_); }
  [[nodiscard]] unsigned size() const override { return static_cast<unsigned>(size_); }

  // A long message is sent synchronously: it counts as in flight until it is received, so it cannot pile up
  // in the library's buffers. Few short ones can be on their way, and those need no answer.
  void send(unsigned to, Message message) override {
    constexpr std::size_t kShortBytes = 1024;
    if (message.size() > INT_MAX) throw std::length_error("a message is too long for MPI");
    if (sent_[to].size() >= 4) in_flight(to);  // which frees those that have arrived
    Pending& sent = sent_[to].emplace_back(Pending{std::move(message), MPI_REQUEST_NULL});
    const auto start = sent.message.size() > kShortBytes ? MPI_Issend : MPI_Isend;
    start(sent.message.data(), static_cast<int>(sent.message.size()), MPI_BYTE, static_cast<int>(to), kTag,
          MPI_COMM_WORLD, &sent.request);
  }

  // The rest of a long message comes only when its sender next calls MPI. So that nobody waits for that, some
  // are received in the background.
  bool receive(unsigned from, Message& message) override {
    constexpr std::size_t kMostIncoming = 8;
    std::deque<Pending>& incoming = incoming_[from];
    while (incoming.size() < kMostIncoming && begin_receiving(from)) {
    }
    if (incoming.empty() || !is_done(incoming.front())) return false;
    message = std::move(incoming.front().message);
    incoming.pop_front();
    return true;
  }

  std::size_t in_flight(unsigned to) override {
    std::deque<Pending>& sent = sent_[to];
    while (!sent.empty() && is_done(sent.front())) sent.pop_front();
    return sent.size();
  }

 private:
  struct Pending {
    Message message;
    MPI_Request request;
  };

  static bool is_done(Pending& pending) {
    int done = 0;
    MPI_Test(&pending.request, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }

  bool begin_receiving(unsigned from) {
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(static_cast<int>(from), kTag, MPI_COMM_WORLD, &found, &status);
    if (found == 0) return false;
    int count = 0;
    MPI_Get_count(&status, MPI_BYTE, &count);
    Pending& pending =
        incoming_[from].emplace_back(Pending{Message(static_cast<std::size_t>(count)), MPI_REQUEST_NULL});
    MPI_Irecv(pending.message.data(), count, MPI_BYTE, static_cast<int>(from), kTag, MPI_COMM_WORLD,
              &pending.request);
    return true;
  }

  int rank_ = 0;
  int size_ = 1;
  std::vector<std::deque<Pending>> sent_;  // by rank
  std::vector<std::deque<Pending>> incoming_;
};

unsigned count_ranks_on_node() {
  MPI_Comm node = MPI_COMM_NULL;
  int size = 1;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_size(node, &size);
  MPI_Comm_free(&node);
  return static_cast<unsigned>(size);
}

}  // namespace

World join_world(int& argc, char**& argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
  World world{std::make_unique<WorldTransport>(), count_ranks_on_node()};
  if (provided < MPI_THREAD_SERIALIZED)
    throw std::runtime_error("this MPI library lacks MPI_THREAD_SERIALIZED");
  return world;
}

}  // namespace lockstep::mpi
