// The arcs of a graph that is spread over ranks. Each lies with its target, so that what is learnt about a
// state can be sent back to its predecessors, and nobody has to ask.
#pragma once

#include <memory>

#include "storage/visited_set.hpp"

namespace lockstep {

class IncomingArcs {
 public:
  // Tells a rank of arcs from its states.
  struct Notice {
    unsigned rank;
    Word code;
  };

  // One thread's access.
  class Reader {
   public:
    virtual ~Reader() = default;

    // For the arcs into a state of this rank. Valid until the next call.
    virtual std::span<const Notice> notices(StateId target) = 0;

    // The states that a notice for this rank is about, once for each arc. Valid until the next call.
    virtual std::span<const StateId> sources(Word code) = 0;
  };

  virtual ~IncomingArcs() = default;

  [[nodiscard]] virtual std::unique_ptr<Reader> reader() const = 0;
  [[nodiscard]] virtual std::size_t code_bits() const = 0;          // the same on all ranks
  [[nodiscard]] virtual std::uint64_t most_successors() const = 0;  // of a state of this rank
};

}  // namespace lockstep
