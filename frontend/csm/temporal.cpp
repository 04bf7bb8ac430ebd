// The part of the Lowerer that only properties use: temporal operators, state variables and local states.
#include <fmt/core.h>

#include <bit>

#include "engine/logic/lower.hpp"
#include "frontend/csm/lower.hpp"

namespace lockstep::csm {

Term Lowerer::beyond_guards(const Expr& expr) {
  const auto variable = [&] { return variables_[expr.operands[0].value]; };
  switch (expr.kind) {
    case Expr::Kind::in_local:
      return in_local(expr);
    case Expr::Kind::linear:
      return linear(expr);
    case Expr::Kind::move:
      return move(expr);
    case Expr::Kind::quantifier:
      return keep(quantified(expr), expr);
    case Expr::Kind::reach:
      return keep(expr.name == "FUT" ? ctl::future(variable()) : ctl::past(variable()), expr);
    case Expr::Kind::at: {
      const Formula body = subformula(expr.operands[1]);
      return keep(ctl::at(variable(), body), expr);
    }
    case Expr::Kind::is:
      return variable() == kInitialState ? in_initial_state(expr) : keep(ctl::is(variable()), expr);
    default:
      return expr.operands.size() == 3 ? bounded(expr) : keep(path_formula(expr), expr);
  }
}

// It may be read in any state.
Formula Lowerer::subformula(const Expr& expr) {
  const std::size_t mark = checks_.mark();
  const Formula formula = spelled(fold(expr));
  check_in_every_step(mark);
  return formula;
}

std::optional<ltl::Bounds> Lowerer::bounds_of(const Expr& expr) {
  const ltl::Bounds bounds{scope_.integer(expr.operands[0]), scope_.integer(expr.operands[1])};
  if (bounds.low >= 0 && bounds.low <= bounds.high) return bounds;
  scope_.fault(expr, "the bounds must not be negative, and the first must not exceed the second");
  return std::nullopt;
}

Term Lowerer::bounded(const Expr& expr) {
  const std::optional<ltl::Bounds> bounds = bounds_of(expr);
  const Formula operand = subformula(expr.operands[2]);
  if (!bounds) return {};
  define_.counts_ticks = true;
  scope_.enforce(kTickLimit, bounds->high, expr);
  const bool universal = expr.name[0] == 'A';
  const Op op = (expr.name[1] == 'G') != universal ? Op::throughout : Op::within;  // of the path that exists
  Formula f = universal ? ctl::negation(operand) : operand;
  if (bounds->low == 0 || bounds->low != bounds->high)
    f = ctl::bounded(op, static_cast<std::uint32_t>(bounds->high - bounds->low), f);
  if (bounds->low != 0) f = ctl::bounded(Op::after, static_cast<std::uint32_t>(bounds->low), f);
  return keep(universal ? ctl::negation(f) : f, expr);
}

Formula Lowerer::path_formula(const Expr& expr) {
  const bool universal = expr.name[0] == 'A';
  const Formula f = subformula(expr.operands[0]);
  if (expr.name[1] == 'G') return universal ? ctl::ag(f) : ctl::eg(f);
  if (expr.name[1] == 'F') return universal ? ctl::af(f) : ctl::ef(f);
  if (expr.name[1] == 'X') return universal ? ctl::ax(f) : ctl::ex(f);
  const Formula g = subformula(expr.operands[1]);
  if (expr.name[1] == 'U') return universal ? ctl::au(f, g) : ctl::eu(f, g);
  return universal ? ctl::aw(f, g) : ctl::ew(f, g);
}

Term Lowerer::linear(const Expr& expr) {
  const std::vector<Expr>& operands = expr.operands;
  if (operands.size() < 3) {
    const Formula f = subformula(operands[0]);
    return keep(operands.size() == 1 ? ltl::unary(expr.name[0], f)
                                     : ltl::binary(expr.name[0], f, subformula(operands[1])),
                expr);
  }
  const std::optional<ltl::Bounds> bounds = bounds_of(expr);
  const Formula f = subformula(operands[2]);
  if (!bounds) return {};
  const Formula written_out = ltl::bounded(expr.name[0], *bounds, f);
  if (!written_out) {
    scope_.fault(
        expr,
        fmt::format("written out step by step, this is over {} operators deep; lower its bounds, or use "
                    "`AF[a..b]` or `AG[a..b]` in a `property`",
                    kMaxFormulaDepth));
    return {};
  }
  if (written_out->propositional) return {lower(written_out, symbols_.network.logic)};
  return keep(written_out, expr, static_cast<std::size_t>(bounds->high));
}

Formula Lowerer::quantified(const Expr& expr) {
  const Formula range = subformula(expr.operands[1]);
  const StateVariable variable{++quantifiers_};
  variables_.push_back(variable);
  const Formula body = subformula(expr.operands[2]);
  variables_.pop_back();
  return expr.name == "forall" ? ctl::forall(variable, range, body) : ctl::exists(variable, range, body);
}

Term Lowerer::move(const Expr& expr) {
  const std::optional<std::uint32_t> mover = automaton(expr.operands[0]);
  const Formula body = subformula(expr.operands[1]);
  if (!mover) return {};
  const bool universal = expr.name == "AX";
  const std::size_t states = symbols_.network.automata[*mover].states.size();
  std::vector<Atom> watched;
  for (std::uint32_t bit = 0; bit < std::bit_width(states - 1); ++bit) {
    watched.push_back(atom_of(state_wire(Wire::Kind::bit, *mover, bit, bit, expr)));
  }
  if (const auto data = symbols_.data.automata.find(*mover); data != symbols_.data.automata.end()) {
    for (const extended::Integer& variable : data->second.variables) {
      arithmetic_.mark_nonlinear(variable.value.bits);
      std::ranges::transform(variable.value.bits, std::back_inserter(watched), atom_of);
    }
  }
  if (watched.empty()) return {Literal::constant(universal)};  // it never moves
  return keep(universal ? ctl::ax_move(watched, body) : ctl::ex_move(watched, body), expr);
}

Term Lowerer::in_local(const Expr& expr) {
  const std::optional<std::uint32_t> owner = automaton(expr.operands[0]);
  if (!owner) return {};
  const Expr& state = expr.operands[1];
  if (state.kind == Expr::Kind::invalid || !state.operands.empty()) {
    const std::optional<std::uint32_t> one = symbols_.local_state(*owner, state, scope_);
    return {one ? state_wire(Wire::Kind::within, *owner, *one, *one, expr) : kFalse};
  }
  Literal inside = kFalse;
  for (const StateTable::Part& part : symbols_.states[*owner].parts(state)) {
    const Family& family = symbols_.network.automata[*owner].families[part.family];
    const Literal wire =
        state_wire(Wire::Kind::within, *owner, family.first, family.first + family.size - 1, expr);
    inside = symbols_.network.logic.either(inside, wire);
  }
  return {inside};
}

Term Lowerer::in_initial_state(const Expr& place) {
  Literal all = kTrue;
  for (std::uint32_t a = 0; a < symbols_.network.automata.size(); ++a) {
    const std::uint32_t initial = symbols_.network.automata[a].initial;
    all = symbols_.network.logic.both(all, state_wire(Wire::Kind::within, a, initial, initial, place));
  }
  for (const auto& [automaton, data] : symbols_.data.automata) {
    for (const extended::Integer& variable : data.variables)
      all = symbols_.network.logic.both(
          all, arithmetic_.equal(variable.value, Number::constant(variable.initial)));
  }
  return {all};
}

std::optional<std::uint32_t> Lowerer::automaton(const Expr& name) {
  if (!scope_.indices(name, indices_)) return std::nullopt;
  if (const std::uint32_t* const found = symbols_.automata.find(name, indices_)) return *found;
  scope_.fault(name, symbols_.automata.missing(name, indices_));
  return std::nullopt;
}

Literal Lowerer::state_wire(Wire::Kind kind, std::uint32_t automaton, std::uint32_t first, std::uint32_t last,
                            const Expr& place) {
  constexpr std::uint64_t kStepsPerLookup = 20;
  scope_.spend(kStepsPerLookup);
  scope_.check_steps(place);
  const auto [entry, fresh] = state_wires_.try_emplace({kind, automaton, first, last});
  if (!fresh) return entry->second;
  scope_.enforce(kNamedStateLimit, state_wires_.size(), place);
  const Automaton& owner = symbols_.network.automata[automaton];
  std::string name = kind == Wire::Kind::bit ? fmt::format("bit {} of {}", first, owner.name)
                                             : fmt::format("in {}.{}", owner.name, owner.state_name(first));
  if (first != last) name.resize(name.rfind('['));  // a whole family
  return entry->second = symbols_.add_wire({kind, std::move(name), automaton, first, last});
}

}  // namespace lockstep::csm
