#include "frontend/smv/signal_formula.hpp"

#include "engine/circuit/simplify/restate.hpp"
#include "engine/logic/integer.hpp"
#include "engine/logic/structure.hpp"
#include "frontend/smv/formulas.hpp"
#include "frontend/smv/syntax/parser.hpp"
#include "frontend/smv/syntax/wording.hpp"

namespace lockstep::smv {
namespace {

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

Property read_property(const std::string& name, const std::string& text, Aig& logic, const Signals& signals,
                       std::span<const Literal> inputs) {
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
    SignalEvaluator evaluator(logic, signals);
    InputReaders input_readers(logic, inputs);
    const Propositions propositions{
        .read = [&](const Expr& expr) { return evaluator.truth(expr); },
        .recall =
            [&](const Expr& expr) {
              return Truth{evaluator.recall(expr), input_readers.contains(evaluator.recall(expr))};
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

bool reads_inputs(const Formula& formula, const circuit::Circuit& circuit) {
  std::vector<Literal> atoms;
  circuit::map_atoms(formula, [&](Literal atom) { return atoms.emplace_back(atom); });
  const NodeSet read = nodes_of(support(circuit.logic, atoms));
  return std::ranges::any_of(circuit.inputs, [&](Literal input) { return read.contains(input.node()); });
}

bool is_about_paths(const Premise& premise) {
  return !premise.formula->propositional || premise.scope == Premise::Scope::initial;
}

// Constants can fold any formula to `AG p`, but an invariant's premises must be about reachable states.
void keep_plain_premises(Property& property) {
  std::erase_if(property.premises,
                [](const Premise& premise) { return premise.scope != Premise::Scope::everywhere; });
}

// A word keeps its type, and what is calculated is shown as an integer if it fits one.
circuit::Port port_for(const std::string& name, const Expr& expr, SignalWord word) {
  constexpr std::size_t kWidestInteger = 59;
  using Type = circuit::Port::Type;
  const bool is_number =
      expr.form == Form::integer || (expr.form >= Form::negative && expr.form <= Form::multiply);
  if (is_number && word.bits.size() <= kWidestInteger) {
    Number number = number::of_word(std::move(word.bits), word.is_signed);
    return {name, Type::integer, std::move(number.bits), number.lowest, {}};
  }
  const Type type = word.bits.size() == 1 ? Type::boolean
                    : word.is_signed      ? Type::signed_word
                                          : Type::unsigned_word;
  return {name, type, std::move(word.bits), 0, {}};
}

}  // namespace

circuit::Specification read_formula(const std::string& name, const std::string& text,
                                    circuit::Circuit& circuit, const Signals& signals) {
  circuit::Specification spec;
  Property& property = spec.property;
  property = read_property(name, text, circuit.logic, signals, circuit.inputs);
  if (property.linear) return spec;
  if (const Formula invariant = invariant_of(property)) {
    property.kind = Property::Kind::invariant;
    property.formula = invariant;
    spec.needs_step = true;
    if (std::ranges::any_of(property.premises, is_about_paths)) keep_plain_premises(property);
    return spec;
  }
  if (!reads_inputs(property.formula, circuit)) return spec;
  if (signals.find_stored)
    return read_formula(name, text, circuit, {signals.find_stored, {}, signals.why_not});
  throw InputError(name +
                   ": error: this formula depends on inputs, which belong to a step and not to a state; "
                   "only `AG p` and LTL may do that");
}

circuit::Shown read_watch(const std::string& text, Aig& logic, const Signals& signals) {
  const Source source("expression", text);
  Diagnostics diagnostics;
  Program program;
  const std::optional<Item> item = parse_property(source, program, diagnostics, Halt());
  diagnostics.throw_if_any();
  circuit::Shown shown;
  attempt(diagnostics, [&] {
    if (item->kind != Item::Kind::ctl || item->context != nullptr || item->body->temporal != 0)
      throw Mistake(*item->token, "expected an expression, without temporal operators");
    shown.port = port_for(text, *item->body, SignalEvaluator(logic, signals).value(*item->body));
  });
  diagnostics.throw_if_any();
  return shown;
}

}  // namespace lockstep::smv
