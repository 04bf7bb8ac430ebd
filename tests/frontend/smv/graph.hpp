// The plainest possible reading of a compiled model, so that the reader is tested apart from the engine.
//
// Every valuation of the latches and inputs is tried, so models must be tiny.
#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "frontend/smv/read.hpp"

namespace lockstep::smv::test {

using States = std::vector<bool>;  // by the valuation of the latches

// The value of every node under one valuation.
class Simulation {
 public:
  Simulation(const circuit::Circuit& circuit, std::uint32_t state, std::uint32_t inputs);

  bool operator()(Literal literal) const { return (values_[literal.node()] != 0) != literal.negated(); }
  [[nodiscard]] bool all(const std::vector<Literal>& literals) const;
  [[nodiscard]] std::string show(const circuit::Port& port) const;

 private:
  std::vector<char> values_;
};

class Graph {
 public:
  explicit Graph(const std::string& text, const ReadOptions& options = {});

  Compiled compiled;
  std::vector<std::uint32_t> initial;
  std::vector<std::uint32_t> reachable;
  std::vector<std::set<std::uint32_t>> successors;
  std::set<std::string> faults;  // those that are met; a faulty step is not taken

  // One letter for each property: T or F; L for LTL that has no form in CTL, N for a number, and ? if it is
  // unsupported. Fairness must not read inputs.
  [[nodiscard]] std::string verdicts() const;

  // Each reachable state as the values of its variables, such as "TRUE 3 idle".
  [[nodiscard]] std::set<std::string> states() const;

 private:
  [[nodiscard]] bool holds(const circuit::Specification& spec) const;
  [[nodiscard]] States where(Literal literal) const;
  [[nodiscard]] States before(const States& targets) const;
  [[nodiscard]] States until(const States& hold, States goal) const;
  [[nodiscard]] States forever(States hold, const std::vector<Literal>& fairness) const;
  [[nodiscard]] States satisfying(const Formula& formula, const circuit::Specification& spec,
                                  const States& fair) const;
  bool meets_fault(const Simulation& values, bool at_start);
};

// The message with which `text` is refused, or nothing.
std::string refusal(const std::string& text, const ReadOptions& options = {});

}  // namespace lockstep::smv::test
