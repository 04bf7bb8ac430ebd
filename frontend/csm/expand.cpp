#include "frontend/csm/expand.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "frontend/csm/behaviour.hpp"
#include "frontend/csm/parser.hpp"
#include "frontend/csm/resolver.hpp"
#include "frontend/source/shown.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::csm {
namespace {

bool has_temporal_operator(const Expr& expr) {
  return expr.kind >= Expr::Kind::temporal || std::ranges::any_of(expr.operands, has_temporal_operator);
}

class Expander {
 public:
  Expander(Symbols symbols, Scope& scope)
      : symbols_(std::move(symbols)),
        scope_(scope),
        lowerer_(symbols_, scope),
        behaviour_(symbols_, lowerer_, scope) {}

  void add(const Declaration& declared) {
    if (declared.kind == Declaration::Kind::automaton) behaviour_.add(declared);
    if (declared.kind == Declaration::Kind::define) add_defines(declared);
    if (declared.kind == Declaration::Kind::fair || declared.is_property()) add_formulas(declared);
    scope_.settle();
  }

  void add_given_formula(const Declaration& declared, std::string name) {
    result_.properties.push_back(lowerer_.property(declared));
    result_.properties.back().name = std::move(name);
    scope_.settle();
  }

  // One warning for the unread members of each name.
  template <class Predicate>
  void warn_of_unread_signals(Predicate read_elsewhere) {
    constexpr std::size_t kMostListed = 4;
    std::map<std::int64_t, std::vector<std::size_t>> by_name;
    for (std::size_t wire = 0; wire < symbols_.unread.size(); ++wire) {
      const Expr* const emitted = symbols_.unread[wire];
      if (emitted != nullptr && !read_elsewhere(emitted->name)) by_name[emitted->value].push_back(wire);
    }
    for (const auto& [name, wires] : by_name) {
      std::string list;
      for (std::size_t i = 0; i < std::min(wires.size(), kMostListed); ++i) {
        list.append(i == 0 ? "" : i + 1 == wires.size() ? " and " : ", ");
        list += quote(symbols_.network.wires[wires[i]].name);
      }
      if (wires.size() > kMostListed) list += fmt::format(" and {} more", wires.size() - kMostListed);
      result_.warnings.push_back(fmt::format(
          "{}:{}: nothing reads the signal{} {}", printable(scope_.source().name()),
          scope_.source().line_of(symbols_.unread[wires[0]]->begin), wires.size() == 1 ? "" : "s", list));
    }
  }

  Expansion finish() {
    result_.network = std::move(symbols_.network);
    result_.network.defines = shown_defines();
    return std::move(result_);
  }

 private:
  std::vector<Define> shown_defines() {
    if (defines_.size() > kMostDefinesShown) defines_.clear();
    std::map<std::string, Literal> named = lowerer_.named_defines();
    for (const Define& define : defines_) named.erase(define.name);
    for (const auto& [name, value] : named) defines_.push_back({name, value});
    return std::move(defines_);
  }

  void add_defines(const Declaration& declared) {
    const bool temporal = has_temporal_operator(declared.body);
    bool sound = true;
    for (Loop loop(scope_, declared.head.operands, kNameLimit, symbols_.names()); loop.next();) {
      Meaning value = sound ? lowerer_.define(declared.body, temporal) : Meaning{};
      sound = scope_.settle() && sound;
      value.kind = sound ? Meaning::Kind::define : Meaning::Kind::broken_define;
      value.declared = &declared.head;
      if (Meaning* const entry = symbols_.declare(declared.head, loop.values(), value.kind, scope_))
        *entry = value;
      if (value.term.temporal == 0 && !value.term.literal.is_constant() &&
          defines_.size() <= kMostDefinesShown) {
        defines_.push_back({indexed_name(declared.head.name, loop.values()), value.term.literal});
      }
    }
  }

  void add_formulas(const Declaration& declared) {
    constexpr std::uint64_t kBytesPerProperty = 4096;
    const bool fair = declared.kind == Declaration::Kind::fair;
    for (Loop loop(scope_, declared.head.operands, kPropertyLimit, formula_names_.size()); loop.next();) {
      scope_.check_steps(declared.head, kBytesPerProperty);
      Property property = fair ? Property() : lowerer_.property(declared);
      if (fair) property.formula = lowerer_.constraint(declared.body);
      property.name = indexed_name(declared.head.name, loop.values());
      property.line = scope_.source().line_of(declared.head.begin);
      if (!formula_names_.emplace(fair, property.name).second) {
        return scope_.error(declared.head,
                            fmt::format("duplicate name: there is already a {} {}",
                                        fair ? "fairness constraint" : "property", quote(property.name)));
      }
      scope_.enforce(kPropertyLimit, formula_names_.size(), declared.head);
      if (!scope_.settle()) return;
      if (!fair) {
        scope_.make_room(result_.properties);
        result_.properties.push_back(std::move(property));
      } else if (property.formula->propositional) {
        result_.fairness.push_back(property.formula);
      } else {
        return scope_.error(declared.body,
                            "a fairness constraint is about one state, so it can have no temporal "
                            "operator; `fair name: f` already asks for `f` infinitely often");
      }
    }
  }

  Symbols symbols_;
  Scope& scope_;
  Lowerer lowerer_;
  Behaviour behaviour_;
  std::set<std::pair<bool, std::string>> formula_names_;  // constraints and properties do not clash
  std::vector<Define> defines_;                           // the first that are neither constant nor temporal
  Expansion result_;
};

// A text that lists its signals needs no automaton.
Expansion expand_text(const Source& source, const ReadOptions& options, std::optional<std::size_t> signals) {
  Diagnostics diagnostics;
  Scope scope(source, diagnostics, options.halt);
  std::vector<Declaration> model = parse_model(source, diagnostics, signals.value_or(0));
  Resolver resolver(model, options.constants, scope);
  std::optional<Symbols> symbols = declare_symbols(model, scope);
  if (!symbols) throw InputError(diagnostics.joined());
  if (!signals && symbols->network.automata.empty()) {
    diagnostics.fatal(source, source.text().size(),
                      model.empty() ? "the file is empty: a model needs at least one automaton"
                                    : "the model has no automaton");
  }

  Expander expander(std::move(*symbols), scope);
  const bool replaced = !options.formulas.empty();
  for (const Declaration& declared : model) {
    if (!replaced || !declared.is_property()) expander.add(declared);
  }
  diagnostics.throw_if_any();

  std::deque<Source> given;
  for (const std::string& text : options.formulas) {
    const std::string number = options.formulas.size() == 1 ? "" : std::to_string(given.size() + 1);
    scope.read_from(given.emplace_back(number.empty() ? "--formula" : "--formula " + number, text));
    Declaration formula = parse_formula(given.back(), diagnostics);
    resolver.formula(formula);
    expander.add_given_formula(formula, "formula" + number);
  }
  diagnostics.throw_if_any();

  if (signals) return expander.finish();
  scope.read_from(source);
  expander.warn_of_unread_signals(
      [&](std::string_view name) { return replaced && resolver.in_some_property(name); });
  return expander.finish();
}

}  // namespace

Expansion expand(const Source& source, const ReadOptions& options) {
  return expand_text(source, options, std::nullopt);
}

Expansion expand_formulas(std::span<const std::string> signals, std::span<const std::string> fairness,
                          std::vector<std::string> properties) {
  std::string text;
  for (const std::string& name : signals) text += name + ";\n";
  for (std::size_t i = 0; i < fairness.size(); ++i) text += fmt::format("fair _fair{}: {}\n", i, fairness[i]);
  ReadOptions options;
  options.formulas = std::move(properties);
  return expand_text(Source("<system>", text), options, signals.size());
}

}  // namespace lockstep::csm
