#include "frontend/smv/eval/evaluator.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/smv/syntax/limits.hpp"

namespace lockstep::smv {
namespace {

// LTL's X gets here only in a formula about single steps, where it means the same as `next`.
bool looks_ahead(const Expr& expr) { return expr.form == Form::next || expr.letter == 'X'; }

bool stands_for_body(const Entity& entity, bool dotted) {
  return entity.body != nullptr && (!dotted || entity.members.empty());
}

}  // namespace

Value Evaluator::evaluate(const Expr& expr, Entity& scope, Frame frame) {
  return run({&expr, &scope, frame}, {});
}

Value Evaluator::definition(const Entity& define) {
  return run({.expr = define.body, .applied = true}, {refer(define, Frame::now)});
}

std::optional<Value> Evaluator::known_value(const Entity& define) {
  const Value& value = memos_.at(refer(define, Frame::now).options[0].term.number.lowest).value.value();
  if (value.type != Type::reference) return value;
  const auto is_variable = [&](const Option& option) { return entity_of(option).variable != nullptr; };
  if (!std::ranges::all_of(value.options, is_variable)) return std::nullopt;
  try {
    return load(value, *define.body);
  } catch (const Mistake&) {
    return std::nullopt;  // nothing uses it, or that would have been reported
  }
}

Value Evaluator::element(const Value& array, std::int64_t index, const Expr& written) {
  std::vector<Value> elements;
  for (const Option& option : array.options) {
    elements.push_back(refer(*entity_of(option).elements.at(index), frame_of(option)));
  }
  return run({.expr = &written, .applied = true}, {gather(array, std::move(elements), written)});
}

void Evaluator::poll(const Token& at) const {
  halt_.poll();
  if (env_.logic.nodes() > kMaxGates) throw TooLarge(at, fmt::format("{} gates", kMaxGates));
  if (alternatives_ > kMaxAlternatives) {
    throw TooLarge(at, fmt::format("{} alternatives in cases, sets and subscripts", kMaxAlternatives));
  }
}

Value Evaluator::run(Task first, std::vector<Value> values) {
  std::vector<Task> tasks{first};
  try {
    try {
      while (!tasks.empty()) step(tasks, values);
    } catch (const Overflow& overflow) {
      throw Mistake(*tasks.back().expr->token, overflow.what());
    }
  } catch (const Mistake&) {
    // Later uses of these defines give the same mistake, which is reported once.
    for (const Task& task : tasks) {
      if (task.memo >= 0) memos_[task.memo].failure = std::current_exception();
    }
    throw;
  }
  return std::move(values.back());
}

void Evaluator::step(std::vector<Task>& tasks, std::vector<Value>& values) {
  Task& task = tasks.back();
  const Expr& expr = *task.expr;
  if (!task.applied) {
    const std::size_t count = expr.form == Form::array || dotted_symbol(expr) ? 0 : expr.operands.size();
    if (task.done < count) {
      if (looks_ahead(expr) && task.frame == Frame::next) {
        throw Mistake(*expr.token, "this `next` ends up inside another; only one step ahead can be read");
      }
      const Frame frame = looks_ahead(expr) ? Frame::next : task.frame;
      tasks.push_back({expr.operands[task.done++], task.scope, frame, expr.form == Form::member});
      return;
    }
    Value result = apply(task, std::span(values).last(count));
    values.resize(values.size() - count);
    values.push_back(std::move(result));
    task.applied = true;
    task.done = 0;
  }
  Value& result = values.back();
  if (result.type == Type::reference) {
    if (const std::optional<Task> define = unknown_define(task, result)) {
      tasks.push_back(*define);
      return;
    }
    result = settle(task, std::move(result));
  }
  alternatives_ += result.options.size() - 1;
  poll(*expr.token);
  if (task.memo >= 0) {
    compact(env_.logic, result);
    memos_[task.memo].value = std::move(result);
    values.pop_back();
  }
  tasks.pop_back();
}

std::optional<Evaluator::Task> Evaluator::unknown_define(Task& task, const Value& reference) {
  for (; task.done < reference.options.size(); ++task.done) {
    const Option& option = reference.options[task.done];
    const Entity& entity = entity_of(option);
    if (!stands_for_body(entity, task.dotted)) continue;
    const std::int64_t key = option.term.number.lowest;
    const auto [memo, added] = memos_.try_emplace(key);
    if (added)
      return Task{.expr = entity.body, .scope = entity.scope, .frame = frame_of(option), .memo = key};
    if (memo->second.failure) std::rethrow_exception(memo->second.failure);
    if (!memo->second.value) {
      throw Mistake(*task.expr->first, fmt::format("{} is defined in terms of itself", quote(entity.name)));
    }
  }
  return std::nullopt;
}

// Puts the values of defines and parameters in the place of references to them.
Value Evaluator::settle(const Task& task, Value reference) {
  const auto is_define = [&](const Option& option) {
    return stands_for_body(entity_of(option), task.dotted);
  };
  if (std::none_of(reference.options.begin(), reference.options.end(), is_define)) return reference;
  std::vector<Value> values;
  for (const Option& option : reference.options) {
    values.push_back(is_define(option) ? *memos_[option.term.number.lowest].value
                                       : refer(entity_of(option), frame_of(option)));
    const Entity& entity = entity_of(option);
    Value& value = values.back();
    if (entity.kind == Entity::Kind::parameter && value.type != Type::reference && value.is_constant()) {
      value.reads_constant_parameter = true;
    }
    if (entity.kind == Entity::Kind::define && env_.transcript.covers(*task.expr)) {
      env_.transcript.defines.push_back(&entity);
    }
  }
  return gather(reference, std::move(values), *task.expr);
}

// Replaces each alternative of `reference` by its entry in `values`.
Value Evaluator::gather(const Value& reference, std::vector<Value> values, const Expr& written) {
  const bool references =
      std::all_of(values.begin(), values.end(), [](const Value& v) { return v.type == Type::reference; });
  std::vector<Literal> guards;
  for (std::size_t i = 0; i < values.size(); ++i) {
    guards.push_back(reference.options[i].guard);
    if (!references) values[i] = load(std::move(values[i]), written);
    if (!values[i].same_type(values[0])) {
      throw Mistake(*written.first, fmt::format("{} may be {} or {}", quote(written.text()),
                                                values[0].describe(), values[i].describe()));
    }
  }
  Value result =
      values.size() == 1 ? std::move(values[0]) : select(env_.logic, env_.undefined_sites, guards, values);
  result.inherit_reads(reference);
  result.undefined = env_.undefined_sites.join(reference.undefined, result.undefined);
  return result;
}

Value Evaluator::load(Value value, const Expr& written) {
  if (value.type != Type::reference) return value;
  std::vector<Value> values;
  for (const Option& option : value.options) {
    values.push_back(load_entity(entity_of(option), frame_of(option), written));
  }
  return gather(value, std::move(values), written);
}

Value Evaluator::apply(const Task& task, std::span<Value> operands) {
  const Expr& expr = *task.expr;
  if (const auto symbol = dotted_symbol(expr)) return Value::integer(Number::constant(*symbol));
  if (expr.form == Form::name) return look_up(task);
  if (expr.form == Form::self) return refer(*task.scope, task.frame);
  if (expr.form == Form::member) return member(task, std::move(operands[0]));
  if (expr.form == Form::index) return subscript(task, operands);
  if (expr.form == Form::array) return array_of(task);
  if (looks_ahead(expr)) {
    operands[0].reads_next = expr.token;
    return std::move(operands[0]);
  }
  if ((expr.form == Form::equal || expr.form == Form::unequal) && is_array(operands[0])) {
    Value same = equal_arrays(task, operands[0], operands[1], depth_);
    const Literal truth = to_literal(env_.logic, same) ^ (expr.form == Form::unequal);
    same.options = Value::boolean(truth).options;
    return same;
  }
  // The branches of a `case` may be whole arrays.
  const auto is_branch = [&](std::size_t i) { return i % 2 == 1 || i + 1 == operands.size(); };
  bool arrays = expr.form == Form::choice;
  for (std::size_t i = 0; arrays && i < operands.size(); ++i) arrays = !is_branch(i) || is_array(operands[i]);
  for (std::size_t i = 0; i < operands.size(); ++i) {
    if (!arrays || !is_branch(i)) operands[i] = load(std::move(operands[i]), expr[i]);
  }
  return Operation(env_, expr, operands, task.scope->name).run();
}

}  // namespace lockstep::smv
