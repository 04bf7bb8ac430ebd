#include "frontend/verilog/properties.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "engine/logic/lower.hpp"
#include "engine/logic/ltl.hpp"
#include "engine/logic/quantify.hpp"
#include "engine/logic/rewriter.hpp"
#include "engine/logic/solver.hpp"
#include "frontend/source/linear.hpp"

namespace lockstep::verilog {
namespace {

// The search for a run is unrolled to no more than this.
constexpr std::size_t kMostUnrolledSteps = 64;
constexpr std::size_t kMostUnrolledGates = 20'000;

struct Claim {
  const Check* check;
  Statement statement;
  std::string name;
};

std::vector<Claim> claims_among(std::span<const Check> checks, const Sources& sources) {
  std::vector<Claim> claims;
  for (const Check& check : checks) {
    if (check.kind == Check::Kind::assumption || check.kind == Check::Kind::fairness) continue;
    Statement statement = sources.statement_at(check.place);
    const std::string name =
        !check.label.empty()
            ? check.label
            : fmt::format("{}_{}", check.kind == Check::Kind::cover ? "cover" : "assert", statement.line());
    claims.push_back({&check, std::move(statement), check.scope + name});
  }
  std::ranges::stable_sort(claims, {}, [&](const Claim& claim) {
    const Source* const file = claim.statement.file;
    const auto given = std::ranges::find(sources.files(), file, [](const Source& source) { return &source; });
    return std::tuple(given - sources.files().begin(), std::string_view(file->name()),
                      claim.statement.offset);
  });

  std::map<std::string, std::size_t> sizes;
  for (const Claim& claim : claims) ++sizes[claim.name];
  std::map<std::string, std::size_t> counts;
  for (Claim& claim : claims) {
    if (sizes[claim.name] == 1) continue;
    std::string member;
    do member = fmt::format("{}[{}]", claim.name, counts[claim.name]++);
    while (sizes.contains(member));
    claim.name = member;
  }
  return claims;
}

// A premise is about states, so this one says that some inputs enable the assertion.
std::vector<Premise> premises_for(Literal enable, Aig& logic, const NodeSet& latches, const Halt& halt) {
  const std::optional<Literal> possible =
      enable.is_constant() ? enable : quantify_others(logic, enable, latches, halt);
  if (!possible || *possible == kTrue) return {};
  return {{formula_of(*possible), "the assertion is reached"}};
}

// What enables each claim, or false where the assumptions rule that out in every state.
Literals enables_of(std::span<const Claim> claims, const circuit::Circuit& circuit, const Halt& halt) {
  Literals enables;
  for (const Claim& claim : claims) enables.push_back(claim.check->enable);
  if (circuit.step.empty()) return enables;
  Refuter refuter(circuit.logic, enables, circuit.step, halt);
  for (std::size_t i = 0; i < enables.size(); ++i) {
    if (!enables[i].is_constant() && refuter.refutes(i)) enables[i] = kFalse;
  }
  return enables;
}

// The conditions for runs of any length up to a limit.
class Unrolling {
 public:
  Unrolling(const circuit::Circuit& circuit, const Halt& halt) : halt_(halt) {
    const std::vector<circuit::Latch> latches = latches_behind(circuit);
    Rewriter first(circuit.logic, logic_);
    std::map<Literal, Literal> fixed;
    for (const Literal condition : circuit.start)
      fixed[Literal::of_node(condition.node())] = Literal::constant(!condition.negated());
    Literals state;
    for (const circuit::Latch& latch : latches) {
      if (fixed.contains(latch.now)) first.replace(latch.now, fixed[latch.now]);
      state.push_back(first(latch.now));
    }
    Literal so_far = kTrue;
    for (const Literal condition : circuit.start) {
      if (circuit.logic.is_gate(condition.node())) so_far = logic_.both(so_far, first(condition));
    }
    while (runs_.empty() || (runs_.size() < kMostUnrolledSteps && logic_.nodes() < kMostUnrolledGates)) {
      Rewriter frame(circuit.logic, logic_);
      for (std::size_t i = 0; i < latches.size(); ++i) frame.replace(latches[i].now, state[i]);
      so_far = logic_.both(so_far, all_of(logic_, frame(circuit.step)));
      runs_.push_back(so_far);
      for (std::size_t i = 0; i < latches.size(); ++i) state[i] = frame(latches[i].next);
    }
  }

  // A number of steps that no run exceeds, if one is easy to prove.
  [[nodiscard]] std::optional<std::size_t> longest() const {
    Refuter refuter(logic_, runs_, {}, halt_);
    std::size_t steps = runs_.size();
    while (steps != 0 && refuter.refutes(steps - 1)) --steps;
    return steps == runs_.size() ? std::nullopt : std::optional(steps);
  }

 private:
  // Those that the assumptions depend on.
  static std::vector<circuit::Latch> latches_behind(const circuit::Circuit& circuit) {
    std::map<Literal, Literal> unseen;
    for (const circuit::Latch& latch : circuit.latches) unseen[latch.now] = latch.next;
    std::vector<circuit::Latch> latches;
    Literals roots = circuit.step;
    for (std::size_t depth = 0; depth < kMostUnrolledSteps && !roots.empty(); ++depth) {
      for (const Literal variable : support(circuit.logic, std::exchange(roots, {}))) {
        const auto latch = unseen.extract(variable);
        if (latch.empty()) continue;
        latches.push_back({variable, latch.mapped()});
        roots.push_back(latch.mapped());
      }
    }
    return latches;
  }

  const Halt& halt_;
  Aig logic_;
  Literals runs_;  // for one step, for two, and so on
};

}  // namespace

// Whenever such an assumption is enabled, its condition has to follow. A bit remembers that it has not yet.
FairnessConstraints<Literal> assume(std::span<const Check> checks, circuit::Circuit& circuit,
                                    const Sources& sources) {
  Aig& logic = circuit.logic;
  FairnessConstraints<Literal> fairness;
  for (const Check& check : checks) {
    if (check.kind == Check::Kind::assumption && check.event != kFalse) circuit.step.push_back(!check.event);
    if (check.kind != Check::Kind::fairness) continue;
    if (check.enable == kTrue) {
      fairness.justice.push_back(check.condition);
      continue;
    }
    const Literal waits = logic.add_variable();
    const std::string name =
        fmt::format("{}$waits@{}", check.scope, sources.statement_at(check.place).line());
    circuit.latches.push_back({waits, logic.both(logic.either(waits, check.enable), !check.condition)});
    circuit.state_ports.push_back({name, circuit::Port::Type::bit, {waits}, 0, {}});
    circuit.start.push_back(!waits);
    fairness.justice.push_back(!waits);
  }
  return fairness;
}

std::vector<circuit::Specification> specify(std::span<const Check> checks, circuit::Circuit& circuit,
                                            const Sources& sources, const Halt& halt) {
  NodeSet latches;
  for (const circuit::Latch& latch : circuit.latches) latches.insert(latch.now.node());
  std::vector<circuit::Specification> specs;
  const std::vector<Claim> claims = claims_among(checks, sources);
  const Literals enables = enables_of(claims, circuit, halt);
  for (const auto& [check, statement, name] : claims) {
    circuit::Specification& spec = specs.emplace_back();
    Property& property = spec.property;
    property.name = name;
    property.line = statement.line();
    property.text = statement.text;
    if (statement.file != &sources.files().front()) property.text += " in " + statement.file->name();
    if (check->kind == Check::Kind::liveness) {
      const Literals read = support(circuit.logic, std::array{check->enable, check->condition});
      property.formula = ltl::unary(
          'G', ctl::implies(formula_of(check->enable), ltl::unary('F', formula_of(check->condition))));
      const bool reads_step =
          std::ranges::any_of(read, [&](Literal bit) { return !latches.contains(bit.node()); });
      settle_linear_property(property, reads_step, circuit.logic);
    } else {
      property.kind = Property::Kind::invariant;
      property.formula = formula_of(!check->event);
      property.is_cover = check->kind == Check::Kind::cover;
      spec.needs_step = true;
    }
    if (!property.is_cover)
      property.premises = premises_for(enables[specs.size() - 1], circuit.logic, latches, halt);
  }
  return specs;
}

std::optional<Warning> warn_of_short_runs(const circuit::Circuit& circuit, const Halt& halt) {
  const std::optional<std::size_t> steps =
      circuit.step.empty() ? std::nullopt : Unrolling(circuit, halt).longest();
  if (!steps) return std::nullopt;
  if (*steps == 0)
    return Warning{"model",
                   "the assumptions allow no step, so every assertion holds and no cover is reached"};
  return Warning{
      "model",
      fmt::format("the assumptions allow no run of more than {} step{}, so nothing is checked after that",
                  *steps, *steps == 1 ? "" : "s")};
}

}  // namespace lockstep::verilog
