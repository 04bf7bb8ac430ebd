#include "engine/logic/satisfy.hpp"

#include <array>

#include "engine/logic/cone.hpp"
#include "engine/logic/solver.hpp"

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

std::optional<Literals> by_solver(const Aig& logic, std::span<const Literal> goals, Literals variables,
                                  const Halt& halt) {
  const Tape tape(logic, {}, variables, goals);
  Solver solver(tape, halt);
  if (solver.solve({}) == Solver::Answer::impossible) return std::nullopt;
  for (std::size_t v = 0; v < variables.size(); ++v)
    variables[v] = variables[v] ^ !solver.value(tape.outputs[v]);
  return variables;
}

}  // namespace

std::optional<std::vector<Literal>> satisfy(const Aig& logic, std::span<const Literal> goals,
                                            const Halt* halt) {
  Cone problem(logic, goals);
  if (problem.variables.size() <= kTruthTableVariables) return by_truth_table(problem);
  return by_solver(logic, goals, std::move(problem.variables), or_unlimited(halt));
}

}  // namespace lockstep
