#include "engine/logic/clause_solver.hpp"

#include <bit>
#include <cadical.hpp>
#include <tuple>

namespace lockstep {
namespace {

constexpr std::uint64_t kBytesPerVariable = 250;
constexpr std::uint64_t kBytesPerClause = 110;

int dimacs(Literal literal) { return static_cast<int>(literal.node() + 1) * (literal.negated() ? -1 : 1); }

}  // namespace

struct ClauseSolver::Engine : CaDiCaL::Terminator {
  explicit Engine(const Halt& flag) : halt(flag) {}

  bool terminate() override { return halt.wait_for_turn() != Limit::none; }

  // Once an allocation has failed inside CaDiCaL, even its destructor may crash. So it is abandoned.
  template <class Work>
  auto use(Work work) {
    if (!cadical) throw std::bad_alloc();
    try {
      return work(*cadical);
    } catch (const std::bad_alloc&) {
      std::ignore = cadical.release();
      throw;
    }
  }

  const Halt& halt;
  std::unique_ptr<CaDiCaL::Solver> cadical = std::make_unique<CaDiCaL::Solver>();
  std::uint32_t variables = 0;  // that CaDiCaL has room for
  std::uint32_t clauses = 0;
};

ClauseSolver::ClauseSolver(const Halt& halt, Use use) : engine_(std::make_unique<Engine>(halt)) {
  engine_->use([&](CaDiCaL::Solver& cadical) {
    cadical.set("quiet", 1);
    cadical.set("phase", 0);
    cadical.set("profile", 0);  // its timers are system calls, which would outweigh an easy question
    if (use == Use::many_easy_questions) {
      for (const char* option : {"inprocessing", "lucky", "walk", "rephase", "stabilize", "chrono"})
        cadical.set(option, 0);
    }
    cadical.connect_terminator(engine_.get());
  });
  add({kTrue});
}

ClauseSolver::~ClauseSolver() = default;

// CaDiCaL doubles all its tables at once.
void ClauseSolver::reserve(std::uint32_t variables) {
  if (variables <= engine_->variables) return;
  if (std::bit_width(variables) > std::bit_width(engine_->variables))
    engine_->halt.require_room(variables * kBytesPerVariable);
  engine_->use([&](CaDiCaL::Solver& cadical) { cadical.reserve(static_cast<int>(variables)); });
  engine_->variables = variables;
}

void ClauseSolver::add(std::span<const Literal> clause) {
  if (++engine_->clauses % 4096 == 0) engine_->halt.poll();
  engine_->use([&](CaDiCaL::Solver& cadical) {
    for (const Literal literal : clause) cadical.add(dimacs(literal));
    cadical.add(0);
  });
}

void ClauseSolver::freeze(Literal literal) {
  engine_->use([&](CaDiCaL::Solver& cadical) { cadical.freeze(dimacs(literal)); });
}

ClauseSolver::Answer ClauseSolver::solve(std::span<const Literal> assumptions,
                                         std::span<const Literal> clause, int conflicts) {
  constexpr int kSatisfiable = 10;
  constexpr int kUnsatisfiable = 20;
  engine_->halt.poll();
  const int answer = engine_->use([&](CaDiCaL::Solver& cadical) {
    for (const Literal assumption : assumptions) cadical.assume(dimacs(assumption));
    for (const Literal literal : clause) cadical.constrain(dimacs(literal));
    if (!clause.empty()) cadical.constrain(0);
    cadical.limit("conflicts", conflicts);
    return cadical.solve();
  });
  if (answer == kSatisfiable) return Answer::possible;
  if (answer == kUnsatisfiable) return Answer::impossible;
  engine_->halt.poll();
  if (conflicts == kNoLimit) throw Halted(Limit::interrupt);
  return Answer::undecided;
}

bool ClauseSolver::value(Literal literal) const {
  return (engine_->cadical->val(dimacs(Literal::of_node(literal.node()))) > 0) != literal.negated();
}

bool ClauseSolver::blamed(Literal assumption) const { return engine_->cadical->failed(dimacs(assumption)); }

std::uint64_t ClauseSolver::bytes() const {
  const CaDiCaL::Solver& cadical = *engine_->cadical;
  return engine_->variables * kBytesPerVariable +
         static_cast<std::uint64_t>(cadical.irredundant() + cadical.redundant()) * kBytesPerClause;
}

}  // namespace lockstep
