#include "frontend/smv/properties.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "frontend/smv/formulas.hpp"
#include "frontend/smv/syntax/wording.hpp"

namespace lockstep::smv {
namespace {

class SpecificationBuilder {
 public:
  SpecificationBuilder(const Context& context, CircuitBuilder& builder, Speller& speller, Entity& scope)
      : context_(context),
        builder_(builder),
        scope_(&scope),
        formulas_({[this](const Expr& expr) { return read(expr); },
                   [this](const Expr& expr) { return recall(expr); }},
                  builder.logic(), speller) {}

  circuit::Specification build(const Item& item) {
    Property& property = spec_.property;
    property.line = item.token->source->line_of(item.token->offset());
    property.text = item.body->text();
    if (item.context != nullptr) {
      scope_ = context_.evaluator.target(context_.evaluator.evaluate(*item.context, *scope_));
      if (scope_ == nullptr || scope_->kind != Entity::Kind::instance) {
        throw Mistake(*item.context->first,
                      fmt::format("{} is not a module instance", quote(item.context->text())));
      }
    }
    const std::string instance = scope_->name.empty() ? "" : " IN " + scope_->name;
    property.text += instance;
    if (item.kind != Item::Kind::psl) property.reading = reading_of(*item.body);
    if (!property.reading.empty()) property.reading += instance;
    context_.env.transcript.start(item.body);
    try {
      translate(item);
      builder_.watch(undefined_);
    } catch (const Unsupported& obstacle) {
      property.kind = Property::Kind::unsupported;
      property.formula = ctl::constant(true);
      property.obstacle = obstacle.what();
    }
    if (property.is_formula_of_paths() || property.is_delay()) spec_.fairness = builder_.fairness();
    return std::move(spec_);
  }

 private:
  void translate(const Item& item) {
    if (!item.obstacle.empty()) throw Unsupported(item.obstacle);
    if (item.kind == Item::Kind::invariant) {
      set_invariant(*item.body);
    } else if (item.kind == Item::Kind::ltl ||
               (item.kind == Item::Kind::psl && logic_of(*item.body) == Form::ltl)) {
      check_shape(*item.body, Form::ltl);
      set_ltl(*item.body);
    } else {
      check_shape(*item.body, Form::ctl);
      const bool delay = item.kind == Item::Kind::compute;
      place_ = delay ? "COMPUTE" : "a CTL property";
      delay ? formulas_.set_delay(spec_.property, *item.body) : formulas_.set_ctl(spec_.property, *item.body);
    }
  }

  Literal literal(const Value& value, const Expr& expr) {
    undefined_ = context_.env.undefined_sites.join(undefined_, value.undefined);
    return builder_.lower(context_.env.truth(value, expr));
  }

  Literal read(const Expr& expr) {
    const Value value = context_.evaluator.value(expr, *scope_);
    if (!place_.empty()) expect_state_only(value, place_);
    return literal(value, expr);
  }

  Truth recall(const Expr& expr) {
    const Truth truth = context_.env.transcript.truths.at(&expr);
    return {builder_.lower(truth.literal), truth.reads_step};
  }

  void set_invariant(const Expr& expr) {
    const Value value = context_.evaluator.value(expr, *scope_);
    literal(value, expr);
    formulas_.set_invariant(spec_.property, expr);
    spec_.property.reads_next = value.reads_successor;
    spec_.needs_step = value.reads_step();
    // Faults are looked for in steps, and a state without successors is only ever the end of one.
    if (!looks_past_state(value) && context_.if_possible(value.undefined) != Undefined::none) {
      literal(context_.evaluator.value(expr, *scope_, Frame::next), expr);
    }
  }

  static bool looks_past_state(const Value& value) {
    return value.reads_input != nullptr || value.reads_next != nullptr;
  }

  // Evaluates the propositional parts, so that their mistakes are found whatever becomes of the formula.
  bool mentions_step(const Expr& expr) {
    if (expr.temporal == 0) {
      const Value value = context_.evaluator.value(expr, *scope_);
      context_.env.truth(value, expr);
      return looks_past_state(value);
    }
    bool found = false;
    for (const Expr* operand : expr.operands) found = mentions_step(*operand) || found;
    return found;
  }

  // Where every step lies on a fair path, G over a single step is an invariant.
  void set_ltl(const Expr& expr) {
    const bool invariant = mentions_step(expr) && expr.letter == 'G' && !expr.bounded &&
                           is_about_one_step(expr[0]) && builder_.unconstrained() &&
                           builder_.fairness().empty();
    invariant ? set_invariant(expr[0]) : formulas_.set_ltl(spec_.property, expr);
  }

  bool is_about_one_step(const Expr& expr) {
    if (expr.temporal == 0) return true;
    if (expr.form == Form::ltl) return expr.letter == 'X' && expr[0].temporal == 0 && !mentions_step(expr[0]);
    return std::all_of(expr.operands.begin(), expr.operands.end(),
                       [&](const Expr* operand) { return is_about_one_step(*operand); });
  }

  const Context& context_;
  CircuitBuilder& builder_;
  Entity* scope_;
  FormulaBuilder formulas_;
  std::string_view place_;  // if the propositions must be about a state: what they are part of
  circuit::Specification spec_;
  Undefined undefined_ = Undefined::none;
};

std::string_view stem_of(Item::Kind kind) {
  constexpr std::string_view kStems[] = {"spec", "invarspec", "ltlspec", "pslspec", "compute"};
  return kStems[static_cast<int>(kind) - static_cast<int>(Item::Kind::ctl)];
}

// `stem` names the properties that have no NAME; if it is empty, their kind does.
std::vector<circuit::Specification> build_claims(const Context& context, CircuitBuilder& builder,
                                                 const std::vector<Statement>& statements,
                                                 std::string_view stem) {
  const auto prefix = [](const Statement& s) { return s.scope->name.empty() ? "" : s.scope->name + "."; };
  std::set<std::string> taken;
  for (const Statement& statement : statements) {
    const Expr* name = statement.item->name;
    if (name == nullptr || taken.insert(prefix(statement) + name->text()).second) continue;
    Mistake(*name->first, fmt::format("there is already a property {}", quote(name->text())))
        .report(context.diagnostics);
  }
  std::map<std::string, std::size_t> counts;
  std::vector<circuit::Specification> specs;
  Speller speller;
  for (const Statement& statement : statements) {
    const Item& item = *statement.item;
    const std::string family =
        fmt::format("{}{}", prefix(statement), stem.empty() ? stem_of(item.kind) : stem);
    std::string name = family + std::to_string(++counts[family]);
    while (taken.contains(name)) name += '_';
    if (item.name != nullptr) name = prefix(statement) + item.name->text();
    attempt(context.diagnostics, [&] {
      specs.push_back(SpecificationBuilder(context, builder, speller, *statement.scope).build(item));
      specs.back().property.name = name;
    });
    context.env.transcript.start(nullptr);
  }
  return specs;
}

}  // namespace

std::vector<circuit::Specification> claims_of_design(const Context& context, CircuitBuilder& builder) {
  std::vector<Statement> statements = context.design.statements;
  std::erase_if(statements, [](const Statement& s) { return s.item->kind < Item::Kind::ctl; });
  std::stable_sort(statements.begin(), statements.end(),
                   [](const Statement& a, const Statement& b) { return a.item->token < b.item->token; });
  return build_claims(context, builder, statements, "");
}

std::vector<circuit::Specification> claims_of_formulas(const Context& context, CircuitBuilder& builder,
                                                       std::span<const Item> formulas) {
  std::vector<Statement> statements;
  for (const Item& item : formulas) statements.push_back({&item, &context.design.entities.front()});
  return build_claims(context, builder, statements, "formula");
}

}  // namespace lockstep::smv
