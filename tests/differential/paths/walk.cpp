#include "tests/differential/paths/walk.hpp"

#include <algorithm>
#include <map>

#include "tests/differential/paths/tableau.hpp"

namespace naive::paths {
namespace {

// After so many rounds of a loop, every subformula has the same values in each further round.
int rounds_to_settle(const Formula& formula) {
  int rounds = 0;
  for (const Formula& operand : formula.operands) rounds = std::max(rounds, rounds_to_settle(operand));
  return rounds + (!is_past(formula.op) ? 0 : formula.bounds ? formula.bounds->high : 1);
}

// A lasso whose loop is written out so often that its last round can stand for all later ones.
class Word {
 public:
  using Values = std::vector<bool>;  // by position

  Word(const Walk& lasso, int rounds) {
    for (const Step& step : lasso.steps) atoms_.push_back(step.atoms);
    const int period = size() - static_cast<int>(lasso.loop.value());
    for (int left = rounds * period; left > 0; --left) atoms_.push_back(atoms_[size() - period]);
    loop_ = size() - period;
  }

  [[nodiscard]] Values values(const Formula& formula) const {
    const Values p = formula.operands.empty() ? Values() : values(formula.operands[0]);
    const Values q = formula.operands.size() == 2 ? values(formula.operands[1]) : p;
    const Op op = formula.op;
    const bool starts_true = op == Op::g || op == Op::w || op == Op::v || op == Op::h || op == Op::t;
    Values own(size(), starts_true);
    // The first pass backwards gets the start of the loop right, and the second the rest.
    for (int i = 0; i < (is_past(op) ? 1 : 2) * size(); ++i) {
      const int at = is_past(op) ? i : size() - 1 - i % size();
      const bool beside = !is_past(op) ? own[after(at)] : at > 0 ? own[at - 1] : starts_true;
      own[at] = formula.bounds ? within_bounds(formula, p, at) : value(formula, p, q, at, beside);
    }
    return own;
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(atoms_.size()); }
  [[nodiscard]] int after(int at) const { return at + 1 < size() ? at + 1 : loop_; }

  // `beside` is the formula's own value at the next position, or for a past operator at the last.
  [[nodiscard]] bool value(const Formula& formula, const Values& p, const Values& q, int at,
                           bool beside) const {
    // clang-format off
    switch (formula.op) {
      case Op::atom: return (atoms_[at] >> formula.atom & 1) != 0;
      case Op::negation: return !p[at];
      case Op::both: return p[at] && q[at];
      case Op::either: return p[at] || q[at];
      case Op::implies: return !p[at] || q[at];
      case Op::iff: return p[at] == q[at];
      case Op::x: return p[after(at)];
      case Op::y: return at > 0 && p[at - 1];
      case Op::z: return at == 0 || p[at - 1];
      case Op::f: case Op::o: return p[at] || beside;
      case Op::g: case Op::h: return p[at] && beside;
      case Op::v: case Op::t: return q[at] && (p[at] || beside);
      default: return q[at] || (p[at] && beside);
    }
    // clang-format on
  }

  [[nodiscard]] bool within_bounds(const Formula& formula, const Values& p, int at) const {
    const bool sought = formula.op == Op::f || formula.op == Op::o;
    for (int distance = 0; distance <= formula.bounds->high; ++distance) {
      if (at < 0) return false;
      if (distance >= formula.bounds->low && p[at] == sought) return sought;
      at = is_past(formula.op) ? at - 1 : after(at);
    }
    return !sought;
  }

  std::vector<Mask> atoms_;
  int loop_ = 0;
};

// The system whose paths are those that begin with the walk, and then with one of `onward`.
System continuations(System system, const Walk& walk, const std::vector<Step>& onward) {
  system.initial = {system.size()};
  for (std::size_t i = 0; i < walk.steps.size(); ++i) {
    const int node = system.add_node(system.state[walk.nodes[i]]);
    system.steps[node] = {{node + 1, walk.steps[i].atoms, walk.steps[i].conditions}};
  }
  const int last = system.add_node(system.state[walk.nodes.back()]);
  system.steps[last] = onward;
  return system;
}

std::string flaw_in_prefix(const System& system, const Formula& formula, const Walk& walk) {
  const auto refutes = [&](const std::vector<Step>& onward) {
    const System continued = continuations(system, walk, onward);
    return has_fair_path(continued) && holds(continued, {Op::negation, {formula}});
  };
  const std::vector<Step>& all = system.steps[walk.nodes.back()];
  std::vector<Step> announced = walk.announced;
  std::erase_if(announced, [&](const Step& step) { return std::ranges::count(all, step) == 0; });
  if (refutes(all) || refutes(announced)) return {};
  return has_fair_path(continuations(system, walk, all)) ? "it is true on a fair continuation of the trace"
                                                         : "the trace ends where no fair path starts";
}

}  // namespace

bool loops_fairly(const System& system, const Walk& lasso) {
  const auto& [justice, compassion, successors] = system.fairness;
  Mask met = 0;
  std::map<int, std::set<int>> taken;
  for (std::size_t i = lasso.loop.value(); i < lasso.steps.size(); ++i) {
    met |= lasso.steps[i].conditions;
    taken[system.state[lasso.nodes[i]]].insert(system.state[lasso.steps[i].to]);
  }
  for (const auto& [request, response] : compassion) {
    if ((met & request) != 0 && (met & response) == 0) return false;
  }
  for (const auto& [state, targets] : taken) {
    if (!successors.empty() && targets != successors[state]) return false;
  }
  return (justice & ~met) == 0;
}

bool is_true_on(const Formula& formula, const Walk& lasso) {
  return Word(lasso, rounds_to_settle(formula)).values(formula)[0];
}

std::string flaw_in(const System& system, const Formula& formula, const Walk& walk) {
  if (std::ranges::count(system.initial, walk.nodes.front()) == 0)
    return "the trace starts at no initial state";
  for (std::size_t i = 0; i < walk.steps.size(); ++i) {
    if (std::ranges::count(system.steps[walk.nodes[i]], walk.steps[i]) == 0)
      return "the graph lacks step " + std::to_string(i) + " of the trace";
  }
  if (!walk.loop) return flaw_in_prefix(system, formula, walk);
  if (!loops_fairly(system, walk)) return "the loop is not fair";
  return is_true_on(formula, walk) ? "it is true on the lasso" : "";
}

}  // namespace naive::paths
