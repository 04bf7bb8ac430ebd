// How the ranks of a job reach each other. The engine knows no more of MPI than this.
#pragma once

#include <cstddef>
#include <vector>

namespace lockstep {

using Message = std::vector<std::byte>;

// Messages from one rank to another arrive whole and in order. No call waits, and no two overlap.
class Transport {
 public:
  virtual ~Transport() = default;

  [[nodiscard]] virtual unsigned rank() const = 0;
  [[nodiscard]] virtual unsigned size() const = 0;

  virtual void send(unsigned to, Message message) = 0;
  virtual bool receive(unsigned from, Message& message) = 0;

  // How many of the messages sent to a rank it has not begun to receive.
  virtual std::size_t in_flight(unsigned to) = 0;
};

}  // namespace lockstep
