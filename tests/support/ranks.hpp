// A job of several ranks within one process: a thread for each, and queues in place of a network.
#pragma once

#include <deque>
#include <future>

#include "engine/run/cluster.hpp"
#include "engine/verify.hpp"

namespace lockstep::testing {

class Network {
 public:
  explicit Network(unsigned ranks) : ranks_(ranks), queues_(std::size_t{ranks} * ranks) {}

  class Port final : public Transport {
   public:
    Port(Network& network, unsigned rank) : network_(network), rank_(rank) {}

    [[nodiscard]] unsigned rank() const override { return rank_; }
    [[nodiscard]] unsigned size() const override { return network_.ranks_; }

    void send(unsigned to, Message message) override {
      const std::lock_guard hold(network_.lock_);
      queue(rank_, to).push_back(std::move(message));
    }

    bool receive(unsigned from, Message& message) override {
      const std::lock_guard hold(network_.lock_);
      if (queue(from, rank_).empty()) return false;
      message = std::move(queue(from, rank_).front());
      queue(from, rank_).pop_front();
      return true;
    }

    std::size_t in_flight(unsigned to) override {
      const std::lock_guard hold(network_.lock_);
      return queue(rank_, to).size();
    }

   private:
    std::deque<Message>& queue(unsigned from, unsigned to) { return network_.queues_[from * size() + to]; }

    Network& network_;
    unsigned rank_;
  };

 private:
  unsigned ranks_;
  std::mutex lock_;
  std::vector<std::deque<Message>> queues_;
};

// What `task` returns on each rank, which gives it `options` with its cluster. One rank is one process.
template <class Task>
auto on_ranks(unsigned ranks, const Options& options, Task task) {
  using Result = std::invoke_result_t<Task, Options&>;
  Network network(ranks);
  const auto run = [&](unsigned rank) {
    Network::Port port(network, rank);
    Cluster cluster(port);
    const std::unique_ptr<Cluster, void (*)(Cluster*)> last(&cluster, [](Cluster* own) { own->regroup({}); });
    Options own = options;
    own.cluster = ranks > 1 ? &cluster : nullptr;
    return task(own);
  };
  std::vector<std::future<Result>> running;
  for (unsigned rank = 0; rank < ranks; ++rank) running.push_back(std::async(std::launch::async, run, rank));
  std::vector<Result> results;
  results.reserve(ranks);
  for (std::future<Result>& each : running) results.push_back(each.get());
  return results;
}

// Each rank reads the model for itself. The result is that of the first.
using ModelReader = std::function<std::unique_ptr<Model>()>;

inline CheckResult check_on_ranks(unsigned ranks, const ModelReader& read, const Options& options) {
  return on_ranks(ranks, options, [&](const Options& own) {
    const std::unique_ptr<Model> model = read();
    return check(*model, model->properties, own);
  })[0];
}

inline ExploreResult explore_on_ranks(unsigned ranks, const ModelReader& read, const Options& options) {
  return on_ranks(ranks, options, [&](const Options& own) { return explore(*read(), own); })[0];
}

inline bool is_refused_by_ranks(const PropertyResult& result) {
  return result.verdict == Verdict::unknown && result.reason.ends_with("on several ranks; use one process");
}

}  // namespace lockstep::testing
