#include "engine/logic/solver.hpp"

#include <cadical.hpp>
#include <tuple>

namespace lockstep {
namespace {

int dimacs(Literal literal) { return static_cast<int>(literal.node() + 1) * (literal.negated() ? -1 : 1); }

}  // namespace

struct Solver::Engine : CaDiCaL::Terminator {
  explicit Engine(const Halt& flag) : halt(flag) {}

  bool terminate() override { return halt.raised() != Limit::none; }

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
};

Solver::Solver(const Tape& tape, const Halt& halt) : engine_(std::make_unique<Engine>(halt)) {
  engine_->use([&](CaDiCaL::Solver& cadical) {
    const auto require = [&](std::initializer_list<Literal> clause) {
      for (const Literal literal : clause) cadical.add(dimacs(literal));
      cadical.add(0);
    };
    cadical.set("quiet", 1);
    cadical.set("phase", 0);
    cadical.set("profile", 0);  // its timers are system calls, which would outweigh an easy question
    cadical.connect_terminator(engine_.get());
    cadical.reserve(static_cast<int>(tape.nodes()));
    require({kTrue});
    for (std::uint32_t node = tape.first_gate(); node < tape.nodes(); ++node) {
      const auto [left, right] = tape.gate(node);
      if (left == Tape::kUnknown) continue;
      const Literal gate = Literal::of_node(node);
      require({!gate, left});
      require({!gate, right});
      require({gate, !left, !right});
      if (node % 4096 == 0) halt.poll();
    }
    for (const Literal constraint : tape.constraints) require({constraint});
    for (const Literal output : tape.outputs) cadical.freeze(dimacs(output));
    for (std::uint32_t node = Tape::kFirstBit; node < tape.first_gate(); ++node) {
      cadical.freeze(dimacs(Literal::of_node(node)));
    }
  });
}

Solver::~Solver() = default;

Solver::Answer Solver::solve(std::span<const Literal> assumptions, int conflicts) {
  constexpr int kSatisfiable = 10;
  constexpr int kUnsatisfiable = 20;
  engine_->halt.poll();
  const int answer = engine_->use([&](CaDiCaL::Solver& cadical) {
    for (const Literal assumption : assumptions) cadical.assume(dimacs(assumption));
    cadical.limit("conflicts", conflicts);
    return cadical.solve();
  });
  if (answer == kSatisfiable) return Answer::possible;
  if (answer == kUnsatisfiable) return Answer::impossible;
  engine_->halt.poll();
  if (conflicts == kNoLimit) throw Halted(Limit::interrupt);
  return Answer::undecided;
}

bool Solver::value(Literal literal) const {
  return (engine_->cadical->val(dimacs(Literal::of_node(literal.node()))) > 0) != literal.negated();
}

bool Solver::blamed(Literal assumption) const { return engine_->cadical->failed(dimacs(assumption)); }

}  // namespace lockstep
