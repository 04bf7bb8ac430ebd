#include <fmt/core.h>

#include "frontend/smv/display.hpp"
#include "frontend/smv/instantiate.hpp"
#include "frontend/smv/properties.hpp"
#include "frontend/smv/read.hpp"
#include "frontend/smv/syntax/limits.hpp"
#include "frontend/smv/syntax/parser.hpp"
#include "frontend/source/nearest.hpp"
#include "frontend/source/shown.hpp"
#include "storage/hash.hpp"

namespace lockstep::smv {
namespace {

void override_constant(Program& program, const std::string& name, std::int64_t value) {
  if (value < -kMaxInteger || value > kMaxInteger) {
    throw InputError(fmt::format("the value for {} is over the limit of 2^60", quote(name)));
  }
  NearestName nearest(name);
  for (Module& module : program.modules) {
    for (Item& item : module.items) {
      if (!module.name->is("main") || item.kind != Item::Kind::define) continue;
      if ((item.body->form == Form::negative ? (*item.body)[0] : *item.body).form != Form::integer) continue;
      nearest.consider(item.name->text());
      if (item.name->text() != name) continue;
      Expr& body = program.nodes.emplace_back(*item.body);
      body.form = Form::integer;
      body.low = value;
      body.operands.clear();
      item.body = &body;
      return;
    }
  }
  throw InputError(
      fmt::format("`main` has no DEFINE {} that is a plain integer{}", quote(name), nearest.hint()));
}

void assume_ranges(const Context& context) {
  for (const Variable& variable : context.design.variables) {
    for (const Term* term : {&variable.now, &variable.next}) {
      context.prover.assume(term->number.bits, in_range(context.env.logic, variable, *term));
    }
  }
}

// Checks every define, used or not, and returns the boolean ones. Array literals add entities meanwhile.
std::vector<circuit::Signal> check_defines(const Context& context) {
  std::vector<circuit::Signal> signals;
  for (std::size_t i = 0; i < context.design.entities.size(); ++i) {
    const Entity& entity = context.design.entities[i];
    if (entity.kind != Entity::Kind::define) continue;
    attempt(context.diagnostics, [&] {
      const Value value = context.evaluator.definition(entity);
      if (value.type != Type::boolean || value.is_set() || value.reads_next != nullptr) return;
      const Literal truth = to_literal(context.env.logic, value);
      if (!truth.is_constant() && !entity.name.starts_with('[')) signals.push_back({entity.name, truth});
    });
  }
  if (signals.size() > kMostDefinesShown) signals.clear();
  return signals;
}

// The search for branches that are never taken costs a small part of what it took to make the gates.
std::vector<Warning> constant_warnings(const Context& context) {
  constexpr std::size_t kLeastEffort = 10'000;
  context.prover.allow(kLeastEffort + context.env.logic.nodes() / 16);
  return context.env.constants.warnings([&](Literal guard) { return context.prover.possible(guard); });
}

std::uint64_t fingerprint_of(const Source& source, const ReadOptions& options) {
  std::string all = std::to_string(hash_bytes(source.text().data(), source.text().size()));
  for (const auto& [name, value] : options.constants) all += fmt::format(" {}={}", name, value);
  for (const std::string& formula : options.formulas) all += '\n' + formula;
  return hash_bytes(all.data(), all.size());
}

}  // namespace

Compiled compile(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  const Halt never;
  const Halt& halt = options.halt != nullptr ? *options.halt : never;
  Diagnostics diagnostics;
  Program program;
  std::deque<Source> sources;
  const Source& file = sources.emplace_back(name, bytes, options.encoding);
  parse_file(file, program, diagnostics, halt);
  std::vector<Item> formulas;
  for (const std::string& text : options.formulas) {
    const Source& source = sources.emplace_back(fmt::format("formula{}", sources.size()), text);
    if (auto item = parse_property(source, program, diagnostics, halt)) formulas.push_back(std::move(*item));
  }
  diagnostics.throw_if_any();
  for (const auto& [constant, value] : options.constants) override_constant(program, constant, value);

  Design design;
  Environment env;
  Evaluator evaluator(design, env, halt);
  instantiate(program, design, env.logic, evaluator, diagnostics);
  RangeProver prover(env.logic, halt);
  const Context context{design, env, evaluator, prover, diagnostics, halt};
  assume_ranges(context);
  const std::vector<circuit::Signal> signals = check_defines(context);
  CircuitBuilder builder(context, collect_rules(context));
  Compiled compiled;
  compiled.specs =
      formulas.empty() ? claims_of_design(context, builder) : claims_of_formulas(context, builder, formulas);
  diagnostics.throw_if_any();

  for (const circuit::Signal& signal : signals) builder.show(signal.name, signal.value);
  for (circuit::Shown& define : shown_defines(context)) builder.show(std::move(define));
  compiled.circuit = builder.finish();
  compiled.warnings = constant_warnings(context);
  compiled.fingerprint = fingerprint_of(file, options);
  if (const Token* at = env.integer_as_boolean) {
    compiled.warnings.push_back(
        {"model",
         at->source->locate(at->offset(),
                            "0 and 1 are read as FALSE and TRUE, here and wherever a boolean is needed",
                            "warning")});
  }
  return compiled;
}

}  // namespace lockstep::smv
