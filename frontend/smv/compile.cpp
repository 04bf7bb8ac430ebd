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

// Yosys writes `_` before the name of each module.
std::string top_module(const Program& program, const std::string& asked) {
  const auto has = [&](const std::string& name) {
    return std::ranges::any_of(program.modules, [&](const Module& module) { return module.name->is(name); });
  };
  return asked.empty() ? "main" : !has(asked) && has("_" + asked) ? "_" + asked : asked;
}

void override_constant(Program& program, const std::string& top, const std::string& name,
                       std::int64_t value) {
  if (value < -kMaxInteger || value > kMaxInteger) {
    throw InputError(fmt::format("the value for {} is over the limit of 2^60", quote(name)));
  }
  NearestName nearest(name);
  for (Module& module : program.modules) {
    for (Item& item : module.items) {
      if (!module.name->is(top) || item.kind != Item::Kind::define) continue;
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
      fmt::format("{} has no DEFINE {} that is a plain integer{}", quote(top), quote(name), nearest.hint()));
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

// Given a COMPASSION, NuSMV 2.6 takes inputs for a part of the state that they lead to, and can lose paths.
void warn_of_compassion(const Design& design, Compiled& compiled) {
  const auto first = std::ranges::find(design.statements, Item::Kind::compassion,
                                       [](const Statement& s) { return s.item->kind; });
  if (first == design.statements.end()) return;
  const Token& at = *first->item->token;
  const auto warn = [&](auto is_affected, std::string_view message) {
    const auto spec = std::ranges::find_if(compiled.specs, is_affected, &circuit::Specification::property);
    if (spec == compiled.specs.end()) return;
    const std::string whole = fmt::format("{}; it may differ on {}", message, quote(spec->property.name));
    compiled.warnings.push_back({"model", at.source->locate(at.offset(), whole, "warning")});
  };
  warn([](const Property& p) { return p.is_delay() || (p.kind == Property::Kind::ctl && !p.linear); },
       "COMPASSION also restricts CTL and COMPUTE, where NuSMV ignores it");
  if (std::ranges::none_of(design.variables, &Variable::is_input)) return;
  warn([](const Property& p) { return p.linear != nullptr; },
       "with COMPASSION and inputs or processes, NuSMV 2.6 misses some counterexamples to LTL");
}

std::uint64_t fingerprint_of(const Source& source, const ReadOptions& options) {
  std::string all = std::to_string(hash_bytes(source.text().data(), source.text().size()));
  for (const auto& [name, value] : options.constants) all += fmt::format(" {}={}", name, value);
  for (const std::string& formula : options.formulas) all += '\n' + formula;
  if (!options.top.empty() && options.top != "main") all += "\n--top " + options.top;
  return hash_bytes(all.data(), all.size());
}

}  // namespace

Compiled compile(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  const Halt never;
  const Halt& halt = options.halt != nullptr ? *options.halt : never;
  Diagnostics diagnostics;
  Program program;
  std::deque<Source> sources;
  const Source& file = sources.emplace_back(name, bytes, options.encoding, options.origins);
  parse_file(file, program, diagnostics, halt);
  std::vector<Item> formulas;
  for (const std::string& text : options.formulas) {
    const Source& source = sources.emplace_back(fmt::format("formula{}", sources.size()), text);
    if (auto item = parse_property(source, program, diagnostics, halt)) formulas.push_back(std::move(*item));
  }
  std::vector<const Expr*> watches;
  for (const std::string& text : options.watches)
    watches.push_back(parse_watch(sources.emplace_back("expression", text), program, diagnostics, halt));
  diagnostics.throw_if_any();
  const std::string top = top_module(program, options.top);
  for (const auto& [constant, value] : options.constants) override_constant(program, top, constant, value);

  Design design;
  Environment env;
  Evaluator evaluator(design, env, halt);
  instantiate(program, top, design, env.logic, evaluator, diagnostics);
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
  for (std::size_t i = 0; i < watches.size(); ++i)
    attempt(diagnostics, [&] { builder.show(shown_watch(*watches[i], options.watches[i], context)); });
  diagnostics.throw_if_any();
  compiled.circuit = builder.finish();
  compiled.warnings = constant_warnings(context);
  warn_of_compassion(design, compiled);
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
