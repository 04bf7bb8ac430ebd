#include "engine/logic/satisfy.hpp"

#include <array>
#include <cadical.hpp>

#include "engine/logic/cone.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kTruthTableVariables = 12;

std::optional<std::vector<Literal>> by_truth_table(Cone& problem) {
  constexpr std::array<Word, 6> kColumns{0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0,
                                         0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000};
  const std::size_t count = problem.variables.size();
  std::vector<Word> values;
  for (Word row = 0; row < Word{1} << count; row += 64) {
    problem.evaluate(values, [&](std::size_t v) { return v < 6 ? kColumns[v] : Word{0} - (row >> v & 1); });
    Word good = ~Word{0};
    for (const Literal goal : problem.roots) good &= Cone::value(values, goal);
    if (good == 0) continue;
    const Word found = row + std::countr_zero(good);
    for (std::size_t v = 0; v < count; ++v) problem.variables[v] = problem.variables[v] ^ !(found >> v & 1);
    return std::move(problem.variables);
  }
  return std::nullopt;
}

std::optional<std::vector<Literal>> by_solver(Cone& problem, const Halt* halt) {
  struct Stopper : CaDiCaL::Terminator {
    const Halt* halt = nullptr;
    bool terminate() override { return halt != nullptr && halt->raised() != Limit::none; }
  } stopper;
  stopper.halt = halt;
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  solver.set("phase", 0);
  solver.connect_terminator(&stopper);
  const auto number = [](Literal l) { return static_cast<int>(l.node() + 1) * (l.negated() ? -1 : 1); };
  const auto clause = [&](std::initializer_list<Literal> literals) {
    for (const Literal literal : literals) solver.add(number(literal));
    solver.add(0);
  };
  clause({kTrue});
  auto node = static_cast<std::uint32_t>(problem.variables.size());
  for (const auto& [a, b] : problem.gates) {
    const Literal gate = Literal::of_node(++node);
    clause({!gate, a});
    clause({!gate, b});
    clause({gate, !a, !b});
  }
  for (const Literal goal : problem.roots) clause({goal});

  constexpr int kSatisfiable = 10;
  constexpr int kUnsatisfiable = 20;
  const int answer = solver.solve();
  if (answer == kUnsatisfiable) return std::nullopt;
  if (answer != kSatisfiable) throw Halted(halt != nullptr ? halt->raised() : Limit::capacity);
  for (std::uint32_t v = 0; v < problem.variables.size(); ++v) {
    problem.variables[v] = problem.variables[v] ^ (solver.val(number(Literal::of_node(v + 1))) < 0);
  }
  return std::move(problem.variables);
}

}  // namespace

std::optional<std::vector<Literal>> satisfy(const Aig& logic, std::span<const Literal> goals,
                                            const Halt* halt) {
  Cone problem(logic, goals);
  return problem.variables.size() <= kTruthTableVariables ? by_truth_table(problem)
                                                          : by_solver(problem, halt);
}

}  // namespace lockstep
