#include "frontend/smv/claims.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "engine/logic/lower.hpp"
#include "frontend/smv/ltl.hpp"

namespace lockstep::smv {
namespace {

class ClaimBuilder {
 public:
  ClaimBuilder(const Context& context, Machine& machine, Entity& scope)
      : context_(context), machine_(machine), scope_(&scope) {}

  circuit::Claim build(const Item& item) {
    Property& property = claim_.property;
    property.line = item.token->source->line_of(item.token->offset());
    property.text = item.body->text();
    if (item.context != nullptr) {
      scope_ = context_.evaluator.target(context_.evaluator.evaluate(*item.context, *scope_));
      if (scope_ == nullptr || scope_->kind != Entity::Kind::instance) {
        throw Mistake(*item.context->first,
                      fmt::format("{} is not a module instance", quote(item.context->text())));
      }
    }
    if (!scope_->name.empty()) property.text += " IN " + scope_->name;
    try {
      translate(item);
      check_depth(property.formula);
      for (const Expr* premise : premises_in(*item.body, item.kind == Item::Kind::invariant)) {
        add_premise(*premise);
      }
      machine_.watch(hazard_);
    } catch (const Unsupported& obstacle) {
      property.kind = Property::Kind::unsupported;
      property.formula = ctl::constant(true);
      property.obstacle = obstacle.what();
    }
    if (property.kind == Property::Kind::ctl) claim_.fairness = machine_.fairness();
    return std::move(claim_);
  }

 private:
  void translate(const Item& item) {
    if (item.kind == Item::Kind::psl)
      throw Unsupported("PSL is not supported; state it as a SPEC or an LTLSPEC");
    if (item.kind == Item::Kind::compute) {
      throw Unsupported("COMPUTE is not supported; test a bound with a SPEC such as `AG (p -> ABF 0..9 q)`");
    }
    if (item.kind == Item::Kind::invariant) {
      set_invariant(*item.body);
    } else if (item.kind == Item::Kind::ltl) {
      check_shape(*item.body, Form::ltl);
      set_ltl(*item.body);
    } else {
      check_shape(*item.body, Form::ctl);
      set_ctl(*item.body);
    }
  }

  static bool reads_step(const Value& value) {
    return value.reads_input != nullptr || value.reads_next != nullptr;
  }

  Literal literal(const Value& value, const Expr& expr) {
    hazard_ = context_.bench.hazards.join(hazard_, value.hazard);
    return machine_.lower(context_.bench.truth(value, expr));
  }

  void set_invariant(const Expr& expr) {
    const Value value = context_.evaluator.value(expr, *scope_);
    claim_.property.formula = formula_of(literal(value, expr));
    claim_.property.kind = Property::Kind::invariant;
    claim_.needs_step = reads_step(value);
    // Faults are looked for in steps, and a state without successors is only ever the end of one.
    if (!claim_.needs_step && context_.if_possible(value.hazard) != Hazard::none) {
      literal(context_.evaluator.value(expr, *scope_, Frame::next), expr);
    }
  }

  // Evaluates the propositional parts, so that their mistakes are found whatever becomes of the formula.
  bool mentions_step(const Expr& expr) {
    if (expr.temporal == 0) {
      const Value value = context_.evaluator.value(expr, *scope_);
      context_.bench.truth(value, expr);
      return reads_step(value);
    }
    bool found = false;
    for (const Expr* operand : expr.operands) found = mentions_step(*operand) || found;
    return found;
  }

  void set_ltl(const Expr& expr) {
    if (!mentions_step(expr)) {
      claim_.property.formula = ltl_to_ctl(expr, machine_.logic(), [&](const Expr& atom) {
        return literal(context_.evaluator.value(atom, *scope_), atom);
      });
      return;
    }
    // Where every step lies on a fair path, G over a single step is an invariant.
    if (expr.form == Form::ltl && expr.token->is("G") && !expr.bounded && is_about_one_step(expr[0]) &&
        machine_.unconstrained() && machine_.fairness().empty()) {
      set_invariant(expr[0]);
      return;
    }
    throw Unsupported(
        "LTL over input variables or `next` is checked only as G over one step, in a model without "
        "constraints or fairness; declare the inputs with VAR and use X");
  }

  bool is_about_one_step(const Expr& expr) {
    if (expr.temporal == 0) return true;
    if (expr.form == Form::ltl)
      return expr.token->is("X") && expr[0].temporal == 0 && !mentions_step(expr[0]);
    return std::all_of(expr.operands.begin(), expr.operands.end(),
                       [&](const Expr* operand) { return is_about_one_step(*operand); });
  }

  void set_ctl(const Expr& expr) {
    claim_.property.formula = ctl_formula(expr, [&](const Expr& atom) {
      const Value value = context_.evaluator.value(atom, *scope_);
      expect_state_only(value, "a CTL property");
      return literal(value, atom);
    });
  }

  void add_premise(const Expr& expr) {
    const Value value = context_.evaluator.value(expr, *scope_);
    if (reads_step(value)) return;
    claim_.property.premises.push_back(
        {formula_of(machine_.lower(context_.bench.truth(value, expr))), expr.text()});
  }

  const Context& context_;
  Machine& machine_;
  Entity* scope_;
  circuit::Claim claim_;
  Hazard hazard_ = Hazard::none;
};

std::string_view stem_of(Item::Kind kind) {
  constexpr std::string_view kStems[] = {"spec", "invarspec", "ltlspec", "pslspec", "compute"};
  return kStems[static_cast<int>(kind) - static_cast<int>(Item::Kind::ctl)];
}

// `stem` names the properties that have no NAME; if it is empty, their kind does.
std::vector<circuit::Claim> build_claims(const Context& context, Machine& machine,
                                         const std::vector<Statement>& statements, std::string_view stem) {
  const auto prefix = [](const Statement& s) { return s.scope->name.empty() ? "" : s.scope->name + "."; };
  std::set<std::string> taken;
  for (const Statement& statement : statements) {
    const Expr* name = statement.item->name;
    if (name == nullptr || taken.insert(prefix(statement) + name->text()).second) continue;
    Mistake(*name->first, fmt::format("there is already a property {}", quote(name->text())))
        .report(context.diagnostics);
  }
  std::map<std::string, std::size_t> counts;
  std::vector<circuit::Claim> claims;
  for (const Statement& statement : statements) {
    const Item& item = *statement.item;
    const std::string family =
        fmt::format("{}{}", prefix(statement), stem.empty() ? stem_of(item.kind) : stem);
    std::string name = family + std::to_string(++counts[family]);
    while (taken.contains(name)) name += '_';
    if (item.name != nullptr) name = prefix(statement) + item.name->text();
    attempt(context.diagnostics, [&] {
      claims.push_back(ClaimBuilder(context, machine, *statement.scope).build(item));
      claims.back().property.name = name;
    });
  }
  return claims;
}

}  // namespace

std::vector<circuit::Claim> claims_of_design(const Context& context, Machine& machine) {
  std::vector<Statement> statements = context.design.statements;
  std::erase_if(statements, [](const Statement& s) { return s.item->kind < Item::Kind::ctl; });
  std::stable_sort(statements.begin(), statements.end(),
                   [](const Statement& a, const Statement& b) { return a.item->token < b.item->token; });
  return build_claims(context, machine, statements, "");
}

std::vector<circuit::Claim> claims_of_formulas(const Context& context, Machine& machine,
                                               std::span<const Item> formulas) {
  std::vector<Statement> statements;
  for (const Item& item : formulas) statements.push_back({&item, &context.design.entities.front()});
  return build_claims(context, machine, statements, "formula");
}

}  // namespace lockstep::smv
