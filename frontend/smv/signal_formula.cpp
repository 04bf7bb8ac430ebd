#include "frontend/smv/signal_formula.hpp"

#include <fmt/core.h>

#include "engine/logic/bitvector.hpp"
#include "frontend/smv/formulas.hpp"
#include "frontend/smv/syntax/parser.hpp"
#include "frontend/smv/syntax/wording.hpp"

namespace lockstep::smv {
namespace {

bool is_connective(Form form) {
  return form >= Form::negation || form == Form::equal || form == Form::unequal;
}

Literal signal_named(const Expr& expr, const SignalLookup& lookup) {
  if (expr.form == Form::truth) return Literal::constant(expr.low == 1);
  if (expr.form == Form::integer && expr.low <= 1) return Literal::constant(expr.low == 1);
  std::string name;
  for (const Token* token = expr.first; token <= expr.last; ++token) {
    if (token->is("(") || token->is(")")) continue;
    name += token->text.starts_with('"') ? token->text.substr(1, token->text.size() - 2) : token->text;
  }
  if (const std::optional<Literal> found = lookup(name)) return *found;
  throw Mistake(*expr.first, fmt::format("there is no signal {}", quote(name)));
}

Literal connect(Aig& logic, Form form, std::span<const Literal> operands) {
  if (form == Form::negation) return !operands[0];
  if (form == Form::conjunction) return bits::all(logic, operands);
  if (form == Form::disjunction) return bits::any(logic, operands);
  if (form == Form::implication) return logic.either(!operands[0], operands[1]);
  return logic.differ(operands[0], operands[1]) ^ (form == Form::equal || form == Form::equivalence);
}

using Parts = std::unordered_map<const Expr*, Literal>;

// Leaves the literals of all operands in `parts`.
Literal proposition(const Expr& root, Aig& logic, const SignalLookup& lookup, Parts& parts) {
  std::vector<std::pair<const Expr*, std::size_t>> open{{&root, 0}};  // with the operands that are done
  std::vector<Literal> values;
  while (!open.empty()) {
    const auto [expr, done] = open.back();
    const bool compound = is_connective(expr->form);
    if (compound && done < expr->operands.size()) {
      ++open.back().second;
      open.emplace_back(expr->operands[done], 0);
      continue;
    }
    const Literal value =
        compound ? connect(logic, expr->form, std::span(values).last(done)) : signal_named(*expr, lookup);
    values.resize(values.size() - done);
    values.push_back(parts[expr] = value);
    open.pop_back();
  }
  return values.back();
}

// Tells which literals depend on inputs, also those that are made later.
class InputReaders {
 public:
  InputReaders(const Aig& logic, std::span<const Literal> inputs) : logic_(logic), reads_(logic.nodes()) {
    for (const Literal input : inputs) reads_[input.node()] = true;
  }

  bool contains(Literal literal) {
    reads_.resize(logic_.nodes());
    for (; known_ <= literal.node(); ++known_) {
      if (!logic_.is_gate(known_)) continue;
      reads_[known_] = reads_[logic_.left(known_).node()] || reads_[logic_.right(known_).node()];
    }
    return reads_[literal.node()];
  }

 private:
  const Aig& logic_;
  std::vector<bool> reads_;  // by node
  std::uint32_t known_ = 0;
};

}  // namespace

Property read_formula(const std::string& name, const std::string& text, Aig& logic,
                      const SignalLookup& lookup, std::span<const Literal> inputs) {
  const Source source(name, text);
  Diagnostics diagnostics;
  Program program;
  const std::optional<Item> item = parse_property(source, program, diagnostics, Halt());
  diagnostics.throw_if_any();
  Property property;
  property.name = name;
  property.line = 1;
  property.text = item->body->text();
  property.reading = reading_of(*item->body);
  attempt(diagnostics, [&] {
    const bool linear = item->kind == Item::Kind::ltl;
    if ((item->kind != Item::Kind::ctl && !linear) || item->context != nullptr)
      throw Mistake(*item->token, "expected plain CTL or LTL");
    check_shape(*item->body, linear ? Form::ltl : Form::ctl);
    Parts parts;
    InputReaders input_readers(logic, inputs);
    const Propositions propositions{
        .read = [&](const Expr& expr) { return proposition(expr, logic, lookup, parts); },
        .recall =
            [&](const Expr& expr) {
              return Truth{parts.at(&expr), input_readers.contains(parts.at(&expr))};
            }};
    Speller speller;
    try {
      FormulaBuilder builder(propositions, logic, speller);
      linear ? builder.set_ltl(property, *item->body) : builder.set_ctl(property, *item->body);
    } catch (const Unsupported& obstacle) {
      throw Mistake(*item->token, obstacle.what());
    }
  });
  diagnostics.throw_if_any();
  return property;
}

}  // namespace lockstep::smv
