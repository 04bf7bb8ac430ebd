#include "tests/differential/smv/interpreter.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace naive::smv {
namespace {

bool reads_next(const Expr& expr) {
  return expr.op == Op::next || std::ranges::any_of(expr.operands, reads_next);
}

// What the running process assigns to a variable, which otherwise keeps its value.
Expr next_by_process(const Module& module, int variable) {
  std::vector<Expr> branches;
  for (const auto& [instance, value] : module.variables[variable].nexts)
    branches.insert(branches.end(), {module.running(module.process_of(instance)), value});
  branches.insert(branches.end(), {truth(true), module.read(variable)});
  return make(Op::cases, branches);
}

int apply(Op op, int a, int b) {
  // clang-format off
  switch (op) {
    case Op::both: return a & b;
    case Op::either: return a | b;
    case Op::differ: return a ^ b;
    case Op::implies: return static_cast<int>(a <= b);
    case Op::iff:
    case Op::equal: return static_cast<int>(a == b);
    case Op::unequal: return static_cast<int>(a != b);
    case Op::less: return static_cast<int>(a < b);
    case Op::at_most: return static_cast<int>(a <= b);
    case Op::greater: return static_cast<int>(a > b);
    case Op::at_least: return static_cast<int>(a >= b);
    case Op::plus: return a + b;
    case Op::minus: return a - b;
    case Op::times: return a * b;
    case Op::divide: return a / b;
    case Op::modulo: return a % b;
    case Op::shift_left: return a * (1 << b);
    case Op::least: return std::min(a, b);
    case Op::most: return std::max(a, b);
    default: throw std::logic_error("this operator has no value in a step");
  }
  // clang-format on
}

}  // namespace

Interpreter::Interpreter(const Module& module, std::int64_t allowance)
    : module_(module), size_(module.size()), allowance_(allowance) {
  add_start_rules();
  add_step_rules();
}

void Interpreter::add_start_rules() {
  for (int i = 0; i < size_; ++i) {
    const Variable& variable = module_.variables[i];
    if (variable.init) start_.push_back({*variable.init, i});
    if (variable.always) start_.push_back({*variable.always, i});
  }
  for (const Expr& expr : module_.init) start_.push_back({expr});
  for (const Expr& expr : module_.invar) start_.push_back({expr});
}

// The constraints on inputs come first, since they may be what keeps an assignment in range.
void Interpreter::add_step_rules() {
  for (const Expr& expr : module_.trans) {
    if (!reads_next(expr)) step_.push_back({expr});
  }
  for (int i = 0; i < size_; ++i) {
    const Variable& variable = module_.variables[i];
    if (variable.next) step_.push_back({*variable.next, size_ + i});
    if (!variable.nexts.empty()) step_.push_back({next_by_process(module_, i), size_ + i});
    if (variable.always) step_.push_back({make(Op::next, {*variable.always}), size_ + i});
    if (variable.role == Variable::Role::frozen) step_.push_back({module_.read(i), size_ + i});
  }
  for (const Expr& expr : module_.trans) {
    if (reads_next(expr)) step_.push_back({expr});
  }
  for (const Expr& expr : module_.invar) step_.push_back({make(Op::next, {expr})});
}

void Interpreter::initial_states(const Visit& visit) {
  slots_.assign(2 * module_.variables.size(), kOpen);
  solve({start_, {}, 0, visit}, 0);
}

void Interpreter::steps(const Valuation& now, const Valuation& next, std::span<const Expr> observed,
                        const Visit& visit) {
  slots_ = now;
  slots_.insert(slots_.end(), next.begin(), next.end());
  solve({step_, observed, size_, visit}, 0);
}

// In such an expression `next` reads only frozen variables, so the state can stand for its successor.
int Interpreter::value_in(const Valuation& state, const Expr& expr) {
  slots_ = state;
  slots_.insert(slots_.end(), state.begin(), state.end());
  return evaluate(expr, 0);
}

// Visits all ways to meet the rules from `rule` on.
void Interpreter::solve(const Query& query, std::size_t rule) {
  if (rule == query.rules.size()) return conclude(query);
  const auto& [expr, target] = query.rules[rule];
  std::vector<int> values;
  int met = 0;
  target == kNone ? void(met = evaluate(expr, 0)) : collect(expr, 0, values);
  if (const Slot slot = std::exchange(missing_, kNone); slot != kNone)
    return try_each(query, rule, slot, type_of(slot));
  if (target == kNone) return met != 0 ? solve(query, rule + 1) : void();

  for (const int value : values) {
    if (!std::ranges::binary_search(type_of(target), value)) throw std::logic_error("the module has a fault");
  }
  if (slots_[target] == kOpen) return try_each(query, rule + 1, target, values);
  if (std::ranges::count(values, slots_[target]) != 0) solve(query, rule + 1);
}

void Interpreter::conclude(const Query& query) {
  Mask observed = 0;
  for (std::size_t i = 0; i < query.observed.size(); ++i) observed |= evaluate(query.observed[i], 0) << i;
  Slot slot = std::exchange(missing_, kNone);
  for (int i = 0; i < size_ && slot == kNone; ++i) {
    if (slots_[query.result + i] == kOpen && !module_.is_input(i)) slot = query.result + i;
  }
  if (slot != kNone) return try_each(query, query.rules.size(), slot, type_of(slot));
  query.visit({slots_.begin() + query.result, slots_.begin() + query.result + size_}, observed);
}

void Interpreter::try_each(const Query& query, std::size_t rule, Slot slot, const std::vector<int>& values) {
  if ((allowance_ -= std::ssize(values)) < 0) throw TooMuchWork{};
  for (const int value : values) {
    slots_[slot] = value;
    solve(query, rule);
  }
  slots_[slot] = kOpen;
}

const std::vector<int>& Interpreter::type_of(Slot slot) const {
  return module_.variables[slot % size_].values;
}

int Interpreter::evaluate(const Expr& expr, Slot frame) {
  const auto operand = [&](int place) { return evaluate(expr.operands[place], frame); };
  switch (expr.op) {
    case Op::constant:
      return expr.value;
    case Op::variable:
      if (slots_[frame + expr.value] != kOpen) return slots_[frame + expr.value];
      if (missing_ == kNone) missing_ = frame + expr.value;
      return 0;
    case Op::define:
    case Op::to_int:
      return operand(0);
    case Op::running:
      return operand(0) == expr.value ? 1 : 0;
    case Op::next:
      return evaluate(expr.operands[0], size_);
    case Op::cases:
      return evaluate(chosen(expr, frame), frame);
    case Op::negation:
      return expr.sort == kBoolean ? 1 - operand(0) : wrap(expr.sort, ~operand(0));
    case Op::magnitude:
      return std::abs(operand(0));
    case Op::in: {
      std::vector<int> members;
      collect(expr.operands[1], frame, members);
      return std::ranges::count(members, operand(0)) != 0 ? 1 : 0;
    }
    default: {
      const int left = operand(0);
      if (expr.sort == kBoolean && expr.op == (left != 0 ? Op::either : Op::both)) return left;
      return wrap(expr.sort, apply(expr.op, left, operand(1)));
    }
  }
}

// Appends the values that an expression offers, which may be a set.
void Interpreter::collect(const Expr& expr, Slot frame, std::vector<int>& values) {
  if (expr.op == Op::cases) return collect(chosen(expr, frame), frame, values);
  if (expr.op == Op::next) return collect(expr.operands[0], size_, values);
  if (expr.op == Op::set) {
    for (const Expr& member : expr.operands) collect(member, frame, values);
  } else if (expr.op == Op::range) {
    for (int value = expr.operands[0].value; value <= expr.operands[1].value; ++value)
      values.push_back(value);
  } else {
    values.push_back(evaluate(expr, frame));
  }
}

const Expr& Interpreter::chosen(const Expr& cases, Slot frame) {
  for (std::size_t i = 0; i < cases.operands.size(); i += 2) {
    if (evaluate(cases.operands[i], frame) != 0) return cases.operands[i + 1];
  }
  throw std::logic_error("a case has no true condition");
}

}  // namespace naive::smv
