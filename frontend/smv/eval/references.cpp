// The part of the evaluator that follows names, members and subscripts to entities.
#include <fmt/core.h>

#include <algorithm>

#include "frontend/smv/eval/evaluator.hpp"
#include "frontend/smv/syntax/limits.hpp"
#include "frontend/source/nearest.hpp"

namespace lockstep::smv {
namespace {

std::string hint_for(std::string_view unknown, const Entity& scope, const std::vector<std::string>& symbols) {
  const std::size_t minus = unknown.find('-');
  if (minus != std::string_view::npos && scope.members.contains(unknown.substr(0, minus))) {
    return "; a name may contain `-`, so put a space before an operator or comment that starts with one";
  }
  NearestName nearest(unknown);
  nearest.consider("TRUE");
  nearest.consider("FALSE");
  for (const auto& member : scope.members) nearest.consider(member.first);
  for (const std::string& symbol : symbols) nearest.consider(symbol);
  return nearest.hint();
}

}  // namespace

Value Evaluator::refer(const Entity& entity, Frame frame) {
  return Value::of(Type::reference, {Number::constant(2 * entity.number + (frame == Frame::next ? 1 : 0))});
}

Frame Evaluator::frame_of(const Option& option) {
  return option.term.number.lowest % 2 == 1 ? Frame::next : Frame::now;
}

Entity& Evaluator::entity_of(const Option& option) const {
  return design_.entities[option.term.number.lowest / 2];
}

Entity* Evaluator::target(const Value& value) const {
  const bool plain = value.type == Type::reference && value.options.size() == 1 &&
                     value.undefined == Undefined::none && frame_of(value.options[0]) == Frame::now;
  return plain ? &entity_of(value.options[0]) : nullptr;
}

bool Evaluator::is_array(const Value& value) const {
  const auto has_elements = [&](const Option& option) {
    return entity_of(option).variable == nullptr && !entity_of(option).elements.empty();
  };
  return value.type == Type::reference &&
         std::all_of(value.options.begin(), value.options.end(), has_elements);
}

bool Evaluator::is_array_like(const Value& value, const Entity& shape) const {
  const auto has_shape = [&](const Option& option) {
    const auto& elements = entity_of(option).elements;
    return std::equal(elements.begin(), elements.end(), shape.elements.begin(), shape.elements.end(),
                      [](const auto& a, const auto& b) { return a.first == b.first; });
  };
  return is_array(value) && std::all_of(value.options.begin(), value.options.end(), has_shape);
}

std::optional<std::int64_t> Evaluator::dotted_symbol(const Expr& expr) const {
  if (expr.form != Form::member || !design_.has_dotted_symbols()) return std::nullopt;
  const Token* first = expr.first;
  while (first->is("(")) ++first;
  if (static_cast<std::size_t>(expr.token - first) > 2 * kMaxStructureDepth) return std::nullopt;
  return design_.symbol(spell(*first, *expr.token));
}

Value Evaluator::look_up(const Task& task) {
  const Token& name = *task.expr->token;
  const std::optional<std::int64_t> symbol = design_.symbol(name.text);
  const auto found = task.scope->members.find(name.text);
  if (found == task.scope->members.end()) {
    if (symbol) return Value::integer(Number::constant(*symbol));
    if (design_.selector != nullptr && name.is(kSelectorName)) return refer(*design_.selector, task.frame);
    if (design_.selector != nullptr && name.is("main")) return refer(design_.entities.front(), task.frame);
    if (name.is("running"))
      throw Mistake(name, "`running` is not declared, since the model has no `process`");
    throw Mistake(name, fmt::format("{} is not declared{}", quote(name.text),
                                    hint_for(name.text, *task.scope, design_.symbols())));
  }
  const Entity& entity = *found->second;
  if (symbol && (entity.kind == Entity::Kind::variable || entity.kind == Entity::Kind::define)) {
    throw Mistake(name, fmt::format("{} is both a symbolic constant and a {}; rename one of them",
                                    quote(name.text), entity.body != nullptr ? "define" : "variable"));
  }
  return refer(entity, task.frame);
}

Value Evaluator::member(const Task& task, Value base) {
  const Expr& expr = *task.expr;
  if (base.type != Type::reference) {
    throw Mistake(*expr.token,
                  fmt::format("{} is {} and has no members", quote(expr[0].text()), base.describe()));
  }
  std::vector<Value> members;
  for (const Option& option : base.options) {
    const Entity& owner = entity_of(option);
    const auto found = owner.members.find(expr.token->text);
    if (found == owner.members.end()) {
      throw Mistake(*expr.token,
                    fmt::format("{} has no member {}{}", quote(owner.name.empty() ? "main" : owner.name),
                                quote(expr.token->text), hint_for(expr.token->text, owner, {})));
    }
    members.push_back(refer(*found->second, frame_of(option)));
  }
  return gather(base, std::move(members), expr);
}

Value Evaluator::subscript(const Task& task, std::span<Value> operands) {
  const Expr& expr = *task.expr;
  Value& base = operands[0];
  if (!is_array(base)) {
    const bool word = load(base, expr[0]).is_word();
    throw Mistake(*expr.token, fmt::format("{} is not an array{}", quote(expr[0].text()),
                                           word ? "; select one bit of a word as in `w[3:3]`" : ""));
  }
  operands[1] = load(std::move(operands[1]), expr[1]);
  Operation operation(env_, expr, operands, task.scope->name);
  const Number index = operation.subscript();
  Aig& logic = env_.logic;
  std::vector<Value> chosen;
  for (const Option& option : base.options) {
    const auto& elements = entity_of(option).elements;
    const auto& [lowest, first] = *elements.begin();
    const std::int64_t highest = elements.rbegin()->first;
    Value reference = refer(*first, frame_of(option));
    std::vector<Option> options;
    std::vector<Literal> guards;
    for (auto at = elements.lower_bound(index.lowest); at != elements.end() && at->first <= index.highest;
         ++at) {
      guards.push_back(number::equal(logic, index, Number::constant(at->first)));
      options.push_back({guards.back(), refer(*at->second, frame_of(option)).options[0].term});
    }
    if (!options.empty()) reference.options = std::move(options);
    const bool gapless = highest - lowest + 1 == std::ssize(elements);
    const Literal inside = gapless ? number::within(logic, index, lowest, highest) : bits::any(logic, guards);
    if (inside != kTrue) {
      reference.undefined = operation.undefined(
          !inside,
          fmt::format("the index {} is outside {} of {}", quote(expr[1].text()),
                      gapless ? fmt::format("the range {}..{}", lowest, highest) : "the elements",
                      quote(expr[0].text())),
          &operands[1]);
    }
    alternatives_ += reference.options.size();
    poll(*expr.token);
    chosen.push_back(std::move(reference));
  }
  base.inherit_reads(operands[1]);
  base.undefined = env_.undefined_sites.join(base.undefined, operands[1].undefined);
  return gather(base, std::move(chosen), expr);
}

// The elements of `[a, b, c]` are defines without a name.
Value Evaluator::array_of(const Task& task) {
  Entity& array = design_.add("[...]", *task.expr->token);
  array.kind = Entity::Kind::array;
  for (const Expr* operand : task.expr->operands) {
    Entity& element = design_.add(fmt::format("[...][{}]", array.elements.size()), *operand->first);
    element.kind = Entity::Kind::define;
    element.body = operand;
    element.scope = task.scope;
    array.elements.emplace(std::ssize(array.elements), &element);
  }
  return refer(array, task.frame);
}

Value Evaluator::equal_arrays(const Task& task, const Value& a, const Value& b, std::size_t depth) {
  const Expr& expr = *task.expr;
  if (!is_array(a)) {
    Expr equality = expr;
    equality.form = Form::equal;
    Value sides[] = {load(a, expr[0]), load(b, expr[1])};
    return Operation(env_, equality, sides, task.scope->name).run();
  }
  if (depth == kMaxStructureDepth) {
    throw TooLarge(*expr.token, fmt::format("{} arrays compared within each other", kMaxStructureDepth));
  }
  const Entity& shape = entity_of(a.options[0]);
  if (!is_array_like(a, shape) || !is_array_like(b, shape)) {
    throw Mistake(*expr.token, "an array can only be compared with one that has the same indices");
  }
  Value result;
  Literal all = kTrue;
  for (const auto& entry : shape.elements) {
    depth_ = depth + 1;  // an element may be a define that compares arrays itself
    const Value left = element(a, entry.first, expr[0]);
    const Value same = equal_arrays(task, left, element(b, entry.first, expr[1]), depth + 1);
    all = env_.logic.both(all, to_literal(env_.logic, same));
    result.inherit_reads(same);
    result.undefined = env_.undefined_sites.join(result.undefined, same.undefined);
    ++alternatives_;
  }
  depth_ = depth;
  result.options = Value::boolean(all).options;
  return result;
}

Value Evaluator::load_entity(const Entity& entity, Frame frame, const Expr& written) {
  if (const Variable* variable = entity.variable) {
    if (variable->is_input() && frame == Frame::next) {
      throw Mistake(*written.first,
                    fmt::format("the input variable {} belongs to a step, so it cannot be read "
                                "in `next`, INVAR or a plain assignment; declare it with VAR",
                                quote(entity.name)));
    }
    Value value = Value::of(variable->type, frame == Frame::next ? variable->next : variable->now);
    if (variable->is_input()) value.reads_input = written.first;
    value.reads_successor = frame == Frame::next && !variable->is_frozen();
    return value;
  }
  if (const Process& own = design_.processes[entity.process];
      design_.selector != nullptr && own.instance == &entity)
    return Value::integer(Number::constant(own.symbol));
  // An instance may share its name with a symbolic constant.
  const std::string_view name = entity.name;
  if (const auto symbol = design_.symbol(name.substr(name.rfind('.') + 1))) {
    return Value::integer(Number::constant(*symbol));
  }
  const std::string_view what = entity.kind == Entity::Kind::variable ? "a variable, not a constant"
                                : entity.elements.empty()             ? "a module instance, not a value"
                                                                      : "an array, not a single value";
  throw Mistake(*written.first, fmt::format("{} is {}", quote(written.text()), what));
}

}  // namespace lockstep::smv
