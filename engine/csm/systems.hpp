// A network as a transition system, whole or reduced.
#pragma once

#include "engine/csm/layout.hpp"
#include "engine/csm/reduction.hpp"
#include "engine/model/system.hpp"

namespace lockstep::csm {

class NetworkSystem : public TransitionSystem {
 public:
  explicit NetworkSystem(Network source) : network(std::move(source)), layout(network) {}

  [[nodiscard]] std::size_t bits() const override { return layout.bits; }
  [[nodiscard]] bool total() const override { return true; }
  [[nodiscard]] bool cheap_steps() const override { return true; }
  [[nodiscard]] Formula project(std::span<const Atom> watched, const Formula& where) const override;
  [[nodiscard]] std::unique_ptr<Program> compile(std::span<const Formula> labels,
                                                 const Halt& halt) const override;
  [[nodiscard]] std::unique_ptr<Program> compile_labels(std::span<const Formula> labels,
                                                        const Halt& halt) const override;
  [[nodiscard]] Trace describe(const Path& path, const Framing& framing, const Halt& halt) const override;
  [[nodiscard]] std::unique_ptr<Driver> driver(const Halt& halt) const override;
  [[nodiscard]] bool refines(const TransitionSystem& other) const override;
  [[nodiscard]] GateSystem gates(std::span<const Atom> atoms, const Halt& halt) const override;
  [[nodiscard]] std::vector<std::string> unreached(const Occurs& occurs) const override;

  const Network network;
  const Layout layout;
};

// Its traces are those of the whole network. So a path starts at the initial state, or where a parent says.
class ReducedSystem final : public NetworkSystem {
 public:
  ReducedSystem(std::shared_ptr<const NetworkSystem> of, Reduction kept)
      : NetworkSystem(kept.apply(of->network)), whole(std::move(of)), reduction(std::move(kept)) {}

  [[nodiscard]] std::uint64_t variant() const override { return reduction.fingerprint(); }
  [[nodiscard]] Trace describe(const Path& path, const Framing& framing, const Halt& halt) const override;
  [[nodiscard]] bool refines(const TransitionSystem& other) const override;

  const std::shared_ptr<const NetworkSystem> whole;
  const Reduction reduction;
};

}  // namespace lockstep::csm
