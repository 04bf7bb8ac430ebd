#include "tests/differential/data/interpreter.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

namespace naive::data {
namespace {

int size_of(const Family& family) {
  int size = 1;
  for (const Range range : family) size *= range.size();
  return size;
}

// Where a member of `things[which]` lies, if all their members are put end to end.
template <class Thing>
std::optional<int> place_of(const std::vector<Thing>& things, int which, std::span<const int> indices) {
  int place = 0;
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const Range range = things[which].family[i];
    if (!range.has(indices[i])) return std::nullopt;
    place = place * range.size() + indices[i] - range.low;
  }
  for (int earlier = 0; earlier < which; ++earlier) place += size_of(things[earlier].family);
  return place;
}

bool is_member(const Family& family, const Indices& indices) {
  return std::ranges::equal(family, indices, [](Range range, int index) { return range.has(index); });
}

Value opposite(Value p) { return p ? Value(1 - *p) : p; }

// Kleene's `|` if `deciding` is 1, and his `&` if it is 0.
Value junction(long deciding, Value p, Value q) {
  if (p == deciding || q == deciding) return deciding;
  return p && q ? p : std::nullopt;
}

Value calculate(Op op, long x, long y) {
  const auto quotient = [&] {
    return std::lround(std::floor(static_cast<double>(x) / static_cast<double>(y)));
  };
  // clang-format off
  switch (op) {
    case Op::min: return std::min(x, y);
    case Op::max: return std::max(x, y);
    case Op::pow: return y < 0 ? Value() : y == 0 ? 1 : x * calculate(op, x, y - 1).value();
    case Op::add: return x + y;
    case Op::subtract: return x - y;
    case Op::multiply: return x * y;
    case Op::divide: return y == 0 ? Value() : quotient();
    case Op::remainder: return y == 0 ? Value() : x - y * quotient();
    case Op::equal: case Op::iff: return x == y;
    case Op::unequal: return x != y;
    case Op::less: return x < y;
    case Op::at_most: return x <= y;
    case Op::greater: return x > y;
    case Op::at_least: return x >= y;
    default: throw std::logic_error("this operator has no value in a step");
  }
  // clang-format on
}

}  // namespace

Interpreter::Context Interpreter::Context::with(const Indices& more) const {
  Context inner = *this;
  inner.bound.insert(inner.bound.end(), more.begin(), more.end());
  return inner;
}

Interpreter::Interpreter(const Model& model) : model_(model) {
  const Inputs none;
  for (int number = 0; const Automaton& automaton : model.automata) {
    for (const Indices& member : members_of(automaton.family)) {
      Local local{0, members_of(automaton.states[0].family)[0], {}};
      const Context context{initial_, none, -1, member};
      for (const Variable& variable : automaton.variables) {
        for (const Indices& each : members_of(variable.family))
          local.values.push_back(static_cast<int>(evaluate(variable.first, context.with(each)).value()));
      }
      instances_.push_back({number, member});
      initial_.push_back(local);
    }
    ++number;
  }
}

int Interpreter::instance_of(int automaton, const Indices& indices) const {
  return place_of(model_.automata, automaton, indices).value();
}

std::vector<Inputs> Interpreter::all_inputs() const {
  Family ranges;
  for (const Input& input : model_.inputs)
    ranges.insert(ranges.end(), size_of(input.family), input.range.value_or(Range{0, 1}));
  return members_of(ranges);
}

Value Interpreter::value(const Expr& expr, const Global& state, const Inputs& inputs) const {
  return evaluate(expr, {state, inputs});
}

bool Interpreter::has_values(const Expr& formula, const Global& state, const Inputs& inputs) const {
  if (is_proposition(formula)) return value(formula, state, inputs).has_value();
  return std::ranges::all_of(formula.operands, [&](const Expr& f) { return has_values(f, state, inputs); });
}

Interpreter::Context Interpreter::within(int instance, const Global& state, const Inputs& inputs) const {
  return Context{state, inputs, instance, instances_[instance].indices}.with(state[instance].indices);
}

Value Interpreter::evaluate(const Expr& e, const Context& context) const {
  const auto part = [&](std::size_t i) { return evaluate(e.operands[i], context); };
  // clang-format off
  switch (e.op) {
    case Op::number: case Op::truth: return e.a;
    case Op::index: return context.bound.at(e.a);
    case Op::input: case Op::signal: case Op::define: case Op::table: case Op::own: case Op::variable:
    case Op::in_state: return look_up(e, context);
    case Op::initial: return context.state == initial_;
    case Op::minus: { const Value x = part(0); return x ? Value(-*x) : x; }
    case Op::negation: return opposite(part(0));
    case Op::both: return junction(0, part(0), part(1));
    case Op::either: return junction(1, part(0), part(1));
    case Op::implies: return junction(1, opposite(part(0)), part(1));
    case Op::choice: { const Value p = part(0); return p ? part(*p != 0 ? 1 : 2) : p; }
    case Op::count: case Op::any: case Op::all: return quantify(e, context);
    default: { const Value x = part(0), y = part(1); return x && y ? calculate(e.op, *x, *y) : std::nullopt; }
  }
  // clang-format on
}

Value Interpreter::look_up(const Expr& e, const Context& context) const {
  const std::optional<Indices> found = indices(e.operands, context);
  if (!found) return std::nullopt;
  const Indices& at = *found;
  if (e.op == Op::table) {
    const std::vector<int>& table = model_.tables[e.a];
    return at[0] >= 0 && at[0] < std::ssize(table) ? Value(table[at[0]]) : std::nullopt;
  }
  if (e.op == Op::input) {
    const std::optional<int> place = place_of(model_.inputs, e.a, at);
    return place ? Value(context.inputs.at(*place)) : std::nullopt;
  }
  if (e.op == Op::signal) return is_member(model_.signals[e.a], at) ? is_emitted(e.a, at, context) : Value();
  if (e.op == Op::define) {
    const Define& define = model_.defines[e.a];
    return is_member(define.family, at) ? evaluate(define.body, {context.state, context.inputs, -1, at})
                                        : Value();
  }

  const std::size_t split = e.op == Op::own ? 0 : model_.automata[e.a].family.size();
  const std::optional<int> instance =
      e.op == Op::own ? context.instance : place_of(model_.automata, e.a, std::span(at).first(split));
  if (!instance) return std::nullopt;
  const Local& local = context.state.at(*instance);
  if (e.op == Op::in_state) return local.state == e.b;
  const std::optional<int> place =
      place_of(model_.automata[e.a].variables, e.b, std::span(at).subspan(split));
  return place ? Value(local.values[*place]) : std::nullopt;
}

Value Interpreter::quantify(const Expr& e, const Context& context) const {
  Value total = e.op == Op::all ? 1 : 0;
  for (int index = e.range.value().low; index <= e.range.value().high; ++index) {
    const Value each = evaluate(e.operands[0], context.with({index}));
    if (e.op != Op::count) {
      total = junction(e.op == Op::any ? 1 : 0, total, each);
    } else {
      total = total && each ? Value(*total + *each) : std::nullopt;
    }
  }
  return total;
}

Value Interpreter::is_emitted(int signal, const Indices& member, const Context& context) const {
  Value emitted = 0;
  for (int n = 0; n < std::ssize(instances_); ++n) {
    const State& state = model_.automata[instances_[n].automaton].states[context.state[n].state];
    for (const auto& [name, condition] : state.emissions) {
      if (name.a != signal) continue;
      const Context own = within(n, context.state, context.inputs);
      if (indices(name.operands, own) == member)
        emitted = junction(1, emitted, condition ? evaluate(*condition, own) : 1);
    }
  }
  return emitted;
}

std::optional<Indices> Interpreter::indices(std::span<const Expr> list, const Context& context) const {
  Indices found;
  for (const Expr& index : list) {
    const Value value = evaluate(index, context);
    if (!value) return std::nullopt;
    found.push_back(static_cast<int>(*value));
  }
  return found;
}

Interpreter::Outcome Interpreter::step(const Global& state, const Inputs& inputs) const {
  Outcome outcome;
  for (int n = 0; n < std::ssize(instances_); ++n) {
    const State& local = model_.automata[instances_[n].automaton].states[state[n].state];
    for (const auto& [name, condition] : local.emissions) {
      if (condition && !evaluate(*condition, within(n, state, inputs))) outcome.faulty = true;
    }
  }
  if (outcome.faulty) return outcome;
  for (const Expr& assumption : model_.assumptions) {
    const Value met = value(assumption, state, inputs);
    if (met == 0) return {false, false, {}};
    if (!met) outcome.faulty = true;
  }
  for (const Expr& condition : model_.fairness) {
    if (!value(condition, state, inputs)) outcome.faulty = true;
  }
  for (const Property& property : model_.properties) {
    for (const Expr& part : property.parts) {
      if (!has_values(part, state, inputs)) outcome.faulty = true;
    }
  }
  if (outcome.faulty) return outcome;
  outcome.next = {{}};
  for (int n = 0; n < std::ssize(instances_); ++n) {
    std::vector<Global> longer;
    for (const Local& local : moves(within(n, state, inputs), outcome.faulty)) {
      for (const Global& start : outcome.next) longer.emplace_back(start).push_back(local);
    }
    outcome.next = std::move(longer);
  }
  return outcome;
}

std::vector<Local> Interpreter::moves(const Context& context, bool& faulty) const {
  const Automaton& automaton = model_.automata[instances_[context.instance].automaton];
  const State& state = automaton.states[context.state[context.instance].state];
  bool is_undecided = false;
  const auto is_true = [&](const std::optional<Expr>& condition, const Context& where) {
    const Value value = condition ? evaluate(*condition, where) : 1;
    if (!value) faulty = is_undecided = true;
    return value == 1;
  };
  std::set<Local> found;
  const auto follow = [&](const Arc& arc, const Context& where) {
    const std::optional<Local> next = take(arc, where);
    if (next) found.insert(*next);
    if (!next) faulty = true;
  };

  for (const Emission& emission : state.emissions) is_true(emission.condition, context);
  bool some_enabled = false;
  for (const Arc& arc : state.arcs) {
    if (arc.kind == Arc::Kind::otherwise || (arc.kind == Arc::Kind::else_for && some_enabled)) continue;
    for (const Indices& member : members_of(arc.loop)) {
      if (arc.kind == Arc::Kind::for_else && some_enabled) break;
      const Context inner = context.with(member);
      if (!is_true(arc.guard, inner)) continue;
      some_enabled = true;
      follow(arc, inner);
    }
  }
  for (const Arc& arc : state.arcs) {
    if (arc.kind == Arc::Kind::otherwise && !some_enabled) follow(arc, context);
  }
  if (is_undecided) return {};
  return {found.begin(), found.end()};
}

std::optional<Local> Interpreter::take(const Arc& arc, const Context& context) const {
  const std::vector<Variable>& variables = model_.automata[instances_[context.instance].automaton].variables;
  Local next{arc.target, indices(arc.indices, context).value(), context.state[context.instance].values};
  std::vector<bool> assigned(next.values.size());
  for (const Assignment& assignment : arc.assignments) {
    for (const Indices& member : members_of(assignment.loop)) {
      const Context inner = context.with(member);
      const std::optional<Indices> at = indices(assignment.indices, inner);
      if (!at) return std::nullopt;
      const std::optional<int> place = place_of(variables, assignment.variable, *at);
      const Value value = evaluate(assignment.value, inner);
      if (!place || assigned[*place] || !value || !variables[assignment.variable].range.has(*value))
        return std::nullopt;
      assigned[*place] = true;
      next.values[*place] = static_cast<int>(*value);
    }
  }
  return next;
}

}  // namespace naive::data
