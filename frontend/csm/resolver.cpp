#include "frontend/csm/resolver.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "frontend/source/nearest.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::csm {
namespace {

bool mentions_index_from(const Expr& expr, std::size_t depth) {
  if (expr.kind == Expr::Kind::index) return static_cast<std::size_t>(expr.value) >= depth;
  return std::any_of(expr.operands.begin(), expr.operands.end(),
                     [&](const Expr& operand) { return mentions_index_from(operand, depth); });
}

}  // namespace

Resolver::Resolver(std::vector<Declaration>& model, const std::map<std::string, std::int64_t>& overrides,
                   Scope& scope)
    : overrides_(overrides), scope_(scope) {
  survey(model);
  check_overrides();
  for (Declaration& declared : model) declaration(declared);
}

// Signals and automata may be used before they appear.
void Resolver::survey(std::vector<Declaration>& model) {
  const auto number = [](Expr& name, Numbering& known) {
    name.value = known.try_emplace(name.name, known.size()).first->second;
  };
  for (Declaration& declared : model) {
    if (declared.kind == Declaration::Kind::constant) {
      constants_.try_emplace(declared.head.name);
    } else if (declared.kind == Declaration::Kind::input || declared.kind == Declaration::Kind::define ||
               declared.kind == Declaration::Kind::signal) {
      declare_signal(declared.head, declared.kind);
      Signal& known = signals_.at(declared.head.name);
      if (declared.kind == Declaration::Kind::input && !std::exchange(known.typed, true))
        known.is_integer = declared.is_integer;
    } else if (declared.kind == Declaration::Kind::automaton) {
      number(declared.head, automata_);
      states_.resize(automata_.size());
      variables_.resize(automata_.size());
      for (VariableSyntax& own : declared.variables) number(own.head, variables_[declared.head.value]);
      for (StateSyntax& local : declared.states) {
        number(local.head, states_[declared.head.value]);
        for (EmitSyntax& emit : local.emits) declare_signal(emit.signal, declared.kind);
      }
    }
  }
}

void Resolver::declare_signal(Expr& name, Declaration::Kind kind) {
  Signal& known =
      signals_.try_emplace(name.name, Signal{static_cast<std::int64_t>(signals_.size())}).first->second;
  known.usable = known.usable || kind != Declaration::Kind::define;
  known.only_input = known.only_input && kind == Declaration::Kind::input;
  name.value = known.number;
}

void Resolver::check_overrides() const {
  for (const auto& entry : overrides_) {
    if (constants_.contains(entry.first)) continue;
    NearestName nearest(entry.first);
    for (const auto& known : constants_) nearest.consider(known.first);
    throw InputError(fmt::format("{}: error: -D sets {}, but the model has no such constant{}",
                                 printable(scope_.source().name()), quote(entry.first), nearest.hint()));
  }
}

void Resolver::declaration(Declaration& declared) {
  if (declared.kind == Declaration::Kind::signal) return indices(declared.head);
  bind(declared.head.operands);
  switch (declared.kind) {
    case Declaration::Kind::constant:
      constant(declared);
      break;
    case Declaration::Kind::input:
      if (declared.is_integer) indices(declared.body);
      require_type(declared.head, declared.is_integer);
      break;
    case Declaration::Kind::ears:
      break;
    case Declaration::Kind::automaton:
      automaton(declared);
      break;
    case Declaration::Kind::define:
      define(declared);
      break;
    default:
      formula(declared);
  }
  indices_.clear();
}

void Resolver::formula(Declaration& declared) {
  place_ = declared.kind == Declaration::Kind::ltl        ? Place::ltl
           : declared.kind == Declaration::Kind::property ? Place::property
                                                          : Place::constraint;
  condition(declared.body);
}

void Resolver::watch(Declaration& declared) {
  place_ = Place::define;
  declared.is_integer = is_integer(declared.body);
  declared.is_integer ? value(declared.body) : condition(declared.body);
}

// A member of a family may use the members before it.
void Resolver::define(Declaration& declared) {
  Signal& known = signals_.at(declared.head.name);
  if (!std::exchange(known.typed, true)) known.is_integer = is_integer(declared.body);
  known.usable = known.usable || !declared.head.operands.empty();
  watch(declared);
  known.usable = true;
  if (declared.body.kind != Expr::Kind::invalid) require_type(declared.head, declared.is_integer);
}

void Resolver::require_type(const Expr& name, bool is_integer) {
  if (signals_.at(name.name).is_integer == is_integer) return;
  scope_.error(name, fmt::format("{} stands for an integer in one place, and for a condition in another",
                                 quote(name.name)));
}

void Resolver::table(Declaration& declared) {
  if (overrides_.contains(std::string(declared.head.name)))
    scope_.error(declared.head, fmt::format("-D sets {}, which is a table", quote(declared.head.name)));
  indices(declared.body);
  std::vector<std::int64_t> entries;
  for (const Expr& entry : std::exchange(declared.body.operands, {}))
    entries.push_back(scope_.integer(entry));
  declared.body.value = scope_.add_table(std::move(entries));
}

void Resolver::constant(Declaration& declared) {
  const std::string_view name = declared.head.name;
  place_ = Place::define;
  if (declared.body.kind == Expr::Kind::list) {
    table(declared);
  } else {
    integer(declared.body);
    if (const auto given = overrides_.find(std::string(name)); given != overrides_.end())
      declared.body.become_number(given->second);
    declared.body.become_number(scope_.integer(declared.body));
  }
  if (!scope_.settle()) declared.body.kind = Expr::Kind::invalid;

  if (constants_[name] != nullptr) {
    scope_.error(declared.head, fmt::format("duplicate name: {} is already a constant", quote(name)));
  } else {
    constants_[name] = &declared.body;
  }
}

void Resolver::automaton(Declaration& declared) {
  place_ = Place::guard;
  const Numbering& states = states_[declared.head.value];

  if (declared.initial) numbered(*declared.initial, states, quote(declared.head.name) + " has no state");
  own_ = declared.head.value;
  for (VariableSyntax& own : declared.variables) variable(own);
  for (StateSyntax& local : declared.states) state(local, states);
  own_.reset();
}

// It may share its name with a signal, since the place tells an integer from a condition.
void Resolver::variable(VariableSyntax& declared) {
  const std::string_view name = declared.head.name;
  const auto signal = signals_.find(name);
  if (constants_.contains(name) ||
      (signal != signals_.end() && signal->second.only_input && signal->second.is_integer)) {
    scope_.error(declared.head, fmt::format("duplicate name: {} is also {}", quote(name),
                                            constants_.contains(name) ? "a constant" : "an integer input"));
  }
  bind(declared.head.operands);
  indices(declared.range);
  integer(declared.initial);
  indices_.resize(indices_.size() - declared.head.operands.size());
}

void Resolver::state(StateSyntax& state, const Numbering& states) {
  const std::size_t outer = indices_.size();
  bind(state.head.operands);
  for (EmitSyntax& emit : state.emits) {
    require_type(emit.signal, false);
    indices(emit.signal);
    condition(emit.condition);
  }
  for (ArcSyntax& arc : state.arcs) {
    bind(arc.binders);
    // A target matters only if its guard does not fold to false, so an unknown one is not yet an error.
    const auto target = states.find(arc.target.name);
    arc.target.value = target == states.end() ? -1 : target->second;
    indices(arc.target);
    if (arc.guard) condition(*arc.guard);
    for (AssignmentSyntax& each : arc.assignments) assignment(each);
    indices_.resize(indices_.size() - arc.binders.size());
  }
  indices_.resize(outer);
}

void Resolver::bind(std::span<Expr> binders) {
  const std::size_t outer = indices_.size();
  for (Expr& binder : binders) {
    indices(binder);
    binder.dependent = mentions_index_from(binder, outer);
    if (const auto depth = index_depth(binder.name); !binder.name.empty() && depth && *depth >= outer) {
      scope_.error(binder,
                   fmt::format("duplicate name: this list already has an index {}", quote(binder.name)));
    }
    indices_.push_back(binder.name);
  }
}

std::optional<std::size_t> Resolver::index_depth(std::string_view name) const {
  const auto found = std::find(indices_.rbegin(), indices_.rend(), name);
  if (found == indices_.rend()) return std::nullopt;
  return indices_.rend() - found - 1;
}

void Resolver::condition(Expr& expr) {
  resolve_condition(expr);
  expr.varies = expr.kind == Expr::Kind::name || expr.kind >= Expr::Kind::in_local ||
                std::ranges::any_of(expr.operands, &Expr::varies);
}

void Resolver::resolve_condition(Expr& expr) {
  using enum Expr::Kind;
  switch (expr.kind) {
    case number:
    case arithmetic:
    case call:
    case count:
      return reject(expr, "expected a condition, found an integer");
    case field:
      model_variable(expr);
      if (expr.kind == field)
        reject(expr, "a variable is an integer, not a condition; compare it, as with `> 0`");
      return;
    case choice:
      expr.kind = conditional;
      for (Expr& operand : expr.operands) plain_condition(operand);
      return;
    case comparison:
      if (compares_conditions(expr)) {
        return reject(expr, "`==` and `!=` compare integers; for conditions write `p <-> q` or `!(p <-> q)`");
      }
      return values(expr);
    case name:
      return signal(expr);
    case any:
    case all:
      bind(std::span(expr.operands).first(expr.operands.size() - 1));
      condition(expr.operands.back());
      return indices_.resize(indices_.size() - (expr.operands.size() - 1));
    case truth:
    case negation:
    case conjunction:
    case disjunction:
    case equivalence:
    case implication:
      for (Expr& operand : expr.operands) condition(operand);
      return;
    default:
      if (place_ != Place::guard) return beyond_guards(expr);
      reject(expr, "this belongs in a property; a guard reads only signals, inputs and integers");
  }
}

bool Resolver::compares_conditions(const Expr& comparison) const {
  const Expr::Link link = comparison.operands[1].link;
  const auto is_condition = [&](const Expr& side) {
    if (side.kind != Expr::Kind::name) return !is_integer(side);
    return signals_.contains(side.name) && !constants_.contains(side.name) && !is_integer(side);
  };
  return (link == Expr::Link::equal || link == Expr::Link::unequal) &&
         std::ranges::all_of(comparison.operands, is_condition);
}

void Resolver::signal(Expr& expr) {
  const auto found = signals_.find(expr.name);
  const bool is_signal = found != signals_.end() && !found->second.is_integer;
  if ((index_depth(expr.name) && expr.operands.empty()) || (!is_signal && is_integer(expr))) {
    return reject(expr, fmt::format("{0} is an integer, not a condition; compare it, as in `{1} > 0`",
                                    quote(expr.name), expr.name));
  }
  if (found == signals_.end()) return unknown(expr, false);
  use_signal(expr, found->second);
}

void Resolver::use_signal(Expr& expr, Signal& known) {
  if (!known.usable) {
    return reject(expr, fmt::format("the define {} must be declared before it is used", quote(expr.name)));
  }
  if (place_ == Place::property && known.only_input) return reject(expr, input_in_property(expr.name));
  known.in_property = known.in_property || place_ >= Place::property;
  expr.value = known.number;
  expr.varies = true;
  values(expr);
}

void Resolver::beyond_guards(Expr& expr) {
  using enum Expr::Kind;
  std::span<Expr> operands = expr.operands;
  if (expr.kind == linear) return path_operator(expr);
  if (place_ == Place::ltl && expr.kind != in_local && !(expr.kind == is && operands[0].name == "init"))
    return reject(expr,
                  "this is CTL; an `ltl` formula has no path quantifiers, so write `G p`, `F p` or `p U q`");
  if (expr.kind == temporal) return path_operator(expr);
  if (expr.kind == in_local || expr.kind == move) {
    numbered(operands[0], automata_, "there is no automaton");
    if (expr.kind == move) return condition(operands[1]);
    if (operands[0].kind == invalid) return;
    return numbered(operands[1], states_[operands[0].value], quote(operands[0].name) + " has no state");
  }
  if (expr.kind == quantifier) {
    condition(operands[1]);
    state_variables_.push_back(operands[0].name);
    condition(operands[2]);
    return state_variables_.pop_back();
  }
  if (expr.kind == reach || expr.kind == at || expr.kind == is) {
    state_variable(operands[0]);
    if (operands[0].kind == invalid) expr.kind = invalid;
    operands = operands.subspan(1);
  }
  for (Expr& operand : operands) condition(operand);
}

void Resolver::path_operator(Expr& expr) {
  const std::size_t bounds = expr.operands.size() == 3 ? 2 : 0;
  for (std::size_t i = 0; i < expr.operands.size(); ++i)
    i < bounds ? integer(expr.operands[i]) : condition(expr.operands[i]);
}

void Resolver::state_variable(Expr& expr) {
  const auto found = std::find(state_variables_.rbegin(), state_variables_.rend(), expr.name);
  if (found != state_variables_.rend()) {
    expr.value = state_variables_.rend() - found - 1;
  } else if (automata_.contains(expr.name)) {
    reject(expr,
           fmt::format("`{0}` is an automaton; name one of its states, as in `in {0}.State`", expr.name));
  } else {
    NearestName nearest(expr.name);
    for (const std::string_view known : state_variables_) nearest.consider(known);
    reject(expr, fmt::format("unknown state variable {}{}", quote(expr.name), nearest.hint()));
  }
}

void Resolver::numbered(Expr& name, const Numbering& known, const std::string& complaint,
                        void (Resolver::*resolve_indices)(Expr&)) {
  (this->*resolve_indices)(name);
  if (const auto found = known.find(name.name); found != known.end()) {
    name.value = found->second;
    return;
  }
  NearestName nearest(name.name);
  for (const auto& entry : known) nearest.consider(entry.first);
  reject(name, fmt::format("{} {}{}", complaint, quote(name.name), nearest.hint()));
}

void Resolver::unknown(Expr& expr, bool wants_integer) {
  NearestName nearest(expr.name);
  if (wants_integer) {
    for (const auto& entry : constants_) nearest.consider(entry.first);
    for (const std::string_view index : indices_) nearest.consider(index);
    for (const auto& [name, signal] : signals_) {
      if (signal.is_integer) nearest.consider(name);
    }
    for (const auto& entry : own_ ? variables_[*own_] : Numbering{}) nearest.consider(entry.first);
  } else {
    for (const auto& entry : signals_) nearest.consider(entry.first);
    for (const std::string_view word : {"true", "false"}) nearest.consider(word);
  }
  std::string hint = nearest.hint();
  if (hint.empty() && !wants_integer) hint = "; no state emits it, and it is not an input or a define";
  for (const auto& [owner, number] : automata_) {
    if (variables_[number].contains(expr.name))
      hint = fmt::format("; for the variable, write `{}.{}`", owner, expr.name);
    if (wants_integer || place_ == Place::guard || !states_[number].contains(expr.name)) continue;
    if (nearest.best().empty()) hint = fmt::format("; for the state, write `in {}.{}`", owner, expr.name);
  }
  reject(expr, fmt::format("unknown name {}{}", quote(expr.name), hint));
}

void Resolver::reject(Expr& expr, const std::string& message) {
  scope_.error(expr, message);
  expr.kind = Expr::Kind::invalid;
  expr.varies = false;
  expr.operands = {};
}

std::string input_in_property(std::string_view name) {
  return fmt::format(
      "{} is an input, which no state remembers, so a property cannot read it; "
      "write it as `ltl`, or let an automaton record it and emit a signal",
      quote(name));
}

}  // namespace lockstep::csm
