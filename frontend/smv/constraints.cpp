#include "frontend/smv/constraints.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace lockstep::smv {
namespace {

// Whether `set`, which lies within the variable's range, always holds all of it.
bool is_whole_range(const Value& set, const Variable& variable) {
  if (!set.is_set() || set.is_word()) return false;
  std::vector<std::pair<std::int64_t, std::int64_t>> pieces;
  for (const Option& option : set.options) {
    const Number& piece = option.term.number;
    if (option.guard == kTrue && (option.whole_range || piece.is_constant())) {
      pieces.emplace_back(piece.lowest, piece.highest);
    }
  }
  std::sort(pieces.begin(), pieces.end());
  std::int64_t count = 0;
  std::int64_t counted_to = INT64_MIN;
  for (const auto& [lowest, highest] : pieces) {
    if (highest > counted_to) count += highest - std::max(lowest - 1, counted_to);
    counted_to = std::max(counted_to, highest);
  }
  return count > variable.now.number.highest - variable.now.number.lowest;
}

class ConstraintCollector {
 public:
  explicit ConstraintCollector(const Context& context)
      : context_(context),
        evaluator_(context.evaluator),
        logic_(context.env.logic),
        undefined_sites_(context.env.undefined_sites) {}

  Constraints run() {
    for (const Statement& statement : context_.design.statements) {
      const Item& item = *statement.item;
      if (item.kind >= Item::Kind::ctl) continue;
      attempt(context_.diagnostics, [&] {
        item.kind < Item::Kind::init ? assignment(item, *statement.scope)
                                     : constraint(item, *statement.scope);
      });
    }
    for (const Variable& variable : context_.design.variables) interleave(variable);
    return std::move(constraints_);
  }

 private:
  // Keeps the undefined case if it can come about, and returns where it does.
  Literal record(Undefined undefined, bool at_start) {
    undefined = context_.if_possible(undefined);
    if (undefined_sites_.when(undefined) == kTrue) {
      for (const UndefinedSites::Site& site : undefined_sites_.unfold(undefined)) {
        if (site.when == kTrue) throw Mistake(*site.at, site.message);
      }
    }
    Undefined& all = at_start ? constraints_.start_hazard : constraints_.step_hazard;
    all = undefined_sites_.join(all, undefined);
    return undefined_sites_.when(undefined);
  }

  void demand(Literal condition, Literal waived, bool at_start) {
    (at_start ? constraints_.start : constraints_.step).push_back(logic_.either(condition, waived));
  }

  Literal condition(const Expr& expr, Entity& scope) {
    const Value value = evaluator_.value(expr, scope);
    record(value.undefined, false);
    return context_.env.truth(value, expr);
  }

  void constraint(const Item& item, Entity& scope) {
    if (item.kind == Item::Kind::compassion) {
      return constraints_.fairness.compassion.push_back(
          {condition((*item.body)[0], scope), condition((*item.body)[1], scope)});
    }
    const Value value = evaluator_.value(*item.body, scope);
    const Literal truth = context_.env.truth(value, *item.body);
    const bool at_start = item.kind == Item::Kind::init || item.kind == Item::Kind::invar;
    if (at_start) expect_state_only(value, item.token->text);
    const Literal faulty = record(value.undefined, at_start);
    if (item.kind == Item::Kind::fairness) {
      constraints_.fairness.justice.push_back(truth);
    } else {
      demand(truth, faulty, at_start);
    }
    if (item.kind == Item::Kind::invar) {
      const Value after = evaluator_.value(*item.body, scope, Frame::next);
      demand(context_.env.truth(after, *item.body), record(after.undefined, false), false);
    }
  }

  void assignment(const Item& item, Entity& scope) {
    scope_ = &scope;
    const Value left = evaluator_.evaluate(*item.name, scope);
    const Entity* target = evaluator_.target(left);
    if (target == nullptr) {
      const bool subscripted = left.type == Type::reference && left.reads_next == nullptr;
      throw Mistake(
          *item.name->first,
          fmt::format("cannot assign to {}: {}", quote(item.name->text()),
                      subscripted ? "an index on the left must be a constant within the array's range"
                                  : "it is not a variable"));
    }
    assign(item, *target, evaluator_.evaluate(*item.body, scope), item.kind != Item::Kind::assign_next);
    if (item.kind == Item::Kind::assign_always) {
      assign(item, *target, evaluator_.evaluate(*item.body, scope, Frame::next), false);
    }
  }

  void assign(const Item& item, const Entity& target, Value value, bool at_start) {
    if (target.variable != nullptr) {
      assign_variable(item, *target.variable, evaluator_.load(std::move(value), *item.body), at_start);
      return;
    }
    if (target.elements.empty()) {
      throw Mistake(*item.name->first,
                    fmt::format("cannot assign to {}: it is not a variable", quote(target.name)));
    }
    if (!evaluator_.is_array_like(value, target)) {
      throw Mistake(*item.body->first, fmt::format("{} can only be assigned an array with the same indices",
                                                   quote(target.name)));
    }
    for (const auto& [index, element] : target.elements) {
      assign(item, *element, evaluator_.element(value, index, *item.body), at_start);
    }
  }

  [[nodiscard]] bool is_interleaved(const Item& item) const {
    return item.kind == Item::Kind::assign_next && context_.design.selector != nullptr;
  }

  void register_assignment(const Item& item, const Variable& variable, bool at_start) {
    const auto refuse = [&](std::string_view why) {
      throw Mistake(*item.token, fmt::format("{} {}", quote(variable.entity->name), why));
    };
    if (variable.is_input()) refuse("is an input variable and cannot be assigned");
    if (variable.is_frozen() && item.kind != Item::Kind::assign_init) {
      refuse("is frozen, so only `init` can be assigned");
    }
    std::vector<Statement>& others = assigned_[{&variable, at_start}];
    const auto clash = std::ranges::find_if(others, [&](const Statement& other) {
      return !is_interleaved(item) || !is_interleaved(*other.item) || other.scope->process == scope_->process;
    });
    if (clash == others.end()) return others.push_back({&item, scope_});
    const Statement& earlier = *clash;
    const std::size_t line = item.token->source->line_of(earlier.item->token->offset());
    if (earlier.scope == scope_) refuse(fmt::format("is already assigned, on line {}", line));
    const auto name = [](const Entity* instance) {
      return quote(instance->name.empty() ? "main" : instance->name);
    };
    refuse(fmt::format("is assigned by two instances: by {} on line {}, and by {} here", name(earlier.scope),
                       line, name(scope_)));
  }

  [[nodiscard]] std::string out_of_range(const Variable& variable) const {
    const Term& domain = variable.now;
    const bool listed = domain.book != nullptr || domain.may_be_symbol();
    return fmt::format(
        "the value assigned to {} is {}", quote(variable.entity->name),
        listed ? "not in its enumeration"
               : fmt::format("outside its range {}..{}", domain.number.lowest, domain.number.highest));
  }

  void assign_variable(const Item& item, const Variable& variable, Value value, bool at_start) {
    register_assignment(item, variable, at_start);
    if (at_start)
      expect_state_only(value, item.kind == Item::Kind::assign_init ? "`init`" : "a plain assignment");
    const Value current = Value::of(variable.type, variable.now);
    if (variable.type == Type::boolean) context_.env.accept_as_boolean(value, *item.body->first);
    if (!value.same_type(current)) {
      throw Mistake(*item.body->first, fmt::format("cannot assign {} to {}, which is {}", value.describe(),
                                                   quote(variable.entity->name), current.describe()));
    }
    const Literal outside =
        logic_.both(!fits(logic_, value, variable.now), !undefined_sites_.when(value.undefined));
    const Undefined overflow =
        outside == kFalse ? Undefined::none
                          : undefined_sites_.leaf({item.token, out_of_range(variable), outside,
                                                   std::make_shared<const Value>(value), &variable.now});
    Undefined undefined =
        undefined_sites_.join(context_.if_possible(value.undefined), context_.if_possible(overflow));
    const Literal moves = context_.design.processes[scope_->process].moves;
    if (is_interleaved(item)) undefined = undefined_sites_.guarded(moves, undefined);
    const Literal faulty = record(undefined, at_start);
    evaluator_.poll(*item.token);
    if (faulty == kFalse && !is_interleaved(item) && is_whole_range(value, variable)) return;

    const bool reads_next = value.reads_next != nullptr;
    if (at_start) demand(contains(logic_, value, current), faulty, true);
    if (value.is_set()) {
      const Bits selector = bits::fresh(logic_, number::width_of(1, value.lanes));
      value = pick(logic_, std::move(value), selector);
    }
    Equation equation{&variable, item.token, encode(logic_, value, variable.now), faulty};
    if (!is_interleaved(item))
      return (at_start ? constraints_.first_values : constraints_.next_values).push_back(std::move(equation));
    if (reads_next) {
      constraints_.process_values.resize(context_.design.processes.size());
      constraints_.process_values[scope_->process].push_back(equation);
    }
    moves_[&variable].push_back({moves, std::move(equation), reads_next});
  }

  // Two processes may read each other's next values. That is no cycle, since only one of them moves, but as
  // functions it would be. So such an assignment becomes a constraint.
  void interleave(const Variable& variable) {
    const auto moves = moves_.find(&variable);
    if (moves == moves_.end()) return;
    Equation whole{&variable, moves->second.front().equation.at, variable.now.number.bits, kFalse};
    for (const Move& move : moves->second) {
      for (std::size_t i = 0; i < whole.code.size(); ++i)
        whole.code[i] = logic_.choose(move.when, move.equation.code[i], whole.code[i]);
      whole.undefined = logic_.either(whole.undefined, move.equation.undefined);
    }
    if (std::ranges::none_of(moves->second, &Move::reads_next))
      return constraints_.next_values.push_back(std::move(whole));
    for (std::size_t i = 0; i < whole.code.size(); ++i)
      demand(logic_.equal(variable.next.number.bits[i], whole.code[i]), whole.undefined, false);
  }

  // What one process does to a variable.
  struct Move {
    Literal when;
    Equation equation;
    bool reads_next;
  };

  const Context& context_;
  Evaluator& evaluator_;
  Aig& logic_;
  UndefinedSites& undefined_sites_;
  Constraints constraints_;
  Entity* scope_ = nullptr;  // of the assignment that is being read
  std::map<std::pair<const Variable*, bool>, std::vector<Statement>> assigned_;  // at the start, or in a step
  std::map<const Variable*, std::vector<Move>> moves_;
};

}  // namespace

Constraints collect_rules(const Context& context) { return ConstraintCollector(context).run(); }

void expect_state_only(const Value& value, std::string_view place) {
  if (value.reads_next != nullptr) {
    throw Mistake(*value.reads_next, fmt::format("`next` cannot be used in {}", place));
  }
  if (value.reads_input != nullptr) {
    throw Mistake(
        *value.reads_input,
        fmt::format("an input variable cannot be read in {}; declare it with VAR instead of IVAR", place));
  }
}

Literal in_range(Aig& logic, const Variable& variable, const Term& term) {
  if (variable.type != Type::scalar) return kTrue;
  return bits::at_most(logic, term.number.bits, term.number.highest - term.number.lowest);
}

}  // namespace lockstep::smv
