// A system of an unfolded network, whose traces and warnings speak of control states and variables.
#pragma once

#include "engine/extended/unfolding.hpp"
#include "engine/model/forwarding_system.hpp"

namespace lockstep::extended {

class UnfoldedSystem final : public ForwardingSystem {
 public:
  // `unfolding` need not have its network any more. `is_whole` says that `system` has just its automata.
  UnfoldedSystem(std::shared_ptr<const TransitionSystem> system, const Source& source,
                 const Unfolding& unfolding, bool is_whole)
      : ForwardingSystem(std::move(system)), source_(source), unfolding_(unfolding), is_whole_(is_whole) {}

  [[nodiscard]] std::uint64_t variant() const override;
  [[nodiscard]] bool refines(const TransitionSystem& other) const override;
  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& halt) const override;
  [[nodiscard]] Trace describe(const Path& path, const Framing& framing, const Halt& halt) const override;

 private:
  [[nodiscard]] Trace unfolded_state(const Trace& trace, std::size_t step) const;
  [[nodiscard]] Trace folded(const Trace& trace, const Halt& halt) const;

  const Source& source_;
  const Unfolding& unfolding_;
  bool is_whole_;
};

}  // namespace lockstep::extended
