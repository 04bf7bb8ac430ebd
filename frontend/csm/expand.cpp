#include "frontend/csm/expand.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "engine/csm/recording.hpp"
#include "engine/logic/lower.hpp"
#include "frontend/csm/behaviour.hpp"
#include "frontend/csm/parser.hpp"
#include "frontend/csm/resolver.hpp"
#include "frontend/source/shown.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::csm {
namespace {

constexpr const char* kTemporalWatch =
    "a temporal formula has no value in one step; `lockstep check` decides it";

class Expander {
 public:
  Expander(std::span<const Declaration> model, Symbols symbols, Scope& scope)
      : symbols_(std::move(symbols)),
        scope_(scope),
        lowerer_(symbols_, scope),
        completeness_(symbols_, scope,
                      std::ranges::count(model, Declaration::Kind::assume, &Declaration::kind) != 0),
        behaviour_(symbols_, lowerer_, completeness_, scope) {}

  void add(const Declaration& declared) {
    if (declared.kind == Declaration::Kind::automaton) behaviour_.add(declared);
    if (declared.kind == Declaration::Kind::define) add_defines(declared);
    if (declared.kind == Declaration::Kind::ears) set_ears(declared.head);
    if (declared.kind >= Declaration::Kind::fair && declared.kind <= Declaration::Kind::assume)
      add_formulas(declared);
    scope_.settle();
  }

  void require_completeness() { completeness_.finish(); }

  void add_watch(const Declaration& declared, const std::string& text) {
    if (has_temporal_operator(declared.body)) return scope_.error(declared.body, kTemporalWatch);
    const Meaning value = lowerer_.define(declared, false);
    if (scope_.settle() && value.term.temporal != 0) scope_.error(declared.body, kTemporalWatch);
    watches_.push_back(lowerer_.shown(text, value, declared.is_integer));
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
    refuse_recorded_states();
    result_.network = std::move(symbols_.network);
    result_.data = std::move(symbols_.data);
    result_.network.defines = shown_defines();
    return std::move(result_);
  }

 private:
  std::vector<Define> shown_defines() {
    if (defines_.size() > kMostDefinesShown) defines_.clear();
    std::map<std::string, Define> named = lowerer_.named_defines();
    for (const Define& define : defines_) named.erase(define.name);
    for (const auto& [name, define] : named) defines_.push_back(define);
    defines_.insert(defines_.end(), watches_.begin(), watches_.end());
    return std::move(defines_);
  }

  void set_ears(const Expr& word) {
    if (result_.ears) scope_.error(word, "the model has already said what becomes of its ears");
    result_.ears = word.name == "keep" ? Ears::keep : Ears::drop;
  }

  // Fairness on inputs is decided on states that remember the last step, so one state would count as several.
  void refuse_recorded_states() {
    const auto is_about_steps = [&](Atom atom) { return reads_inputs(symbols_.network, literal_of(atom)); };
    if (std::ranges::none_of(atoms_of(result_.fairness), is_about_steps)) return;
    for (Property& property : result_.properties) {
      if (!ctl::contains(property.formula, {Op::is, Op::future, Op::past})) continue;
      property.kind = Property::Kind::unsupported;
      property.obstacle = "`in s`, FUT and PAST are not decided under fairness that reads inputs";
    }
  }

  void add_defines(const Declaration& declared) {
    const bool temporal = has_temporal_operator(declared.body);
    bool sound = true;
    for (Loop loop(scope_, declared.head.operands, kNameLimit, symbols_.names()); loop.next();) {
      Meaning value = sound ? lowerer_.define(declared, temporal) : Meaning{};
      sound = scope_.settle() && sound;
      value.kind = sound ? Meaning::Kind::define : Meaning::Kind::broken_define;
      value.declared = &declared.head;
      if (Meaning* const entry = symbols_.declare(declared.head, loop.values(), value.kind, scope_))
        *entry = value;
      const bool constant =
          value.term.literal.is_constant() && symbols_.details[value.details].number.is_constant();
      if (value.term.temporal == 0 && !constant && defines_.size() <= kMostDefinesShown)
        defines_.push_back(
            lowerer_.shown(indexed_name(declared.head.name, loop.values()), value, declared.is_integer));
    }
  }

  void add_formulas(const Declaration& declared) {
    constexpr std::uint64_t kBytesPerProperty = 4096;
    const std::string_view what = declared.is_property()                     ? "a property"
                                  : declared.kind == Declaration::Kind::fair ? "a fairness constraint"
                                                                             : "an assumption";
    for (Loop loop(scope_, declared.head.operands, kPropertyLimit, formula_names_.size()); loop.next();) {
      scope_.check_steps(declared.head, kBytesPerProperty);
      std::string name = indexed_name(declared.head.name, loop.values());
      if (!formula_names_.emplace(what, name).second)
        return scope_.error(declared.head,
                            fmt::format("duplicate name: there is already {} {}", what, quote(name)));
      scope_.enforce(kPropertyLimit, formula_names_.size(), declared.head);
      if (!(declared.is_property() ? add_property(declared, std::move(name)) : add_constraint(declared)))
        return;
    }
  }

  // These two return false after an error.
  bool add_property(const Declaration& declared, std::string name) {
    Property property = lowerer_.property(declared);
    property.name = std::move(name);
    property.line = scope_.source().line_of(declared.head.begin);
    if (!scope_.settle()) return false;
    scope_.make_room(result_.properties);
    result_.properties.push_back(std::move(property));
    return true;
  }

  bool add_constraint(const Declaration& declared) {
    const bool fair = declared.kind == Declaration::Kind::fair;
    const Term term = lowerer_.constraint(declared);
    if (!scope_.settle()) return false;
    if (term.temporal != 0) {
      scope_.error(declared.body,
                   fair ? "a fairness constraint is about one state, so it can have no temporal "
                          "operator; `fair name: f` already asks for `f` infinitely often"
                        : "an assumption is about one step, so it can have no temporal operator; "
                          "`assume name: f` already asks for `f` in every step");
      return false;
    }
    if (fair) result_.fairness.push_back(formula_of(term.literal));
    if (!fair && term.literal != kTrue) symbols_.data.assumptions.push_back(term.literal);
    return true;
  }

  Symbols symbols_;
  Scope& scope_;
  Lowerer lowerer_;
  Completeness completeness_;
  Behaviour behaviour_;
  std::set<std::pair<std::string_view, std::string>> formula_names_;  // by kind, as kinds do not clash
  std::vector<Define> defines_;  // the first that are neither constant nor temporal
  std::vector<Define> watches_;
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

  Expander expander(model, std::move(*symbols), scope);
  const bool replaced = !options.formulas.empty();
  for (const Declaration& declared : model) {
    if (!replaced || !declared.is_property()) expander.add(declared);
  }
  if (diagnostics.empty()) expander.require_completeness();
  diagnostics.throw_if_any();

  std::deque<Source> given;
  for (const std::string& text : options.formulas) {
    const std::string number = options.formulas.size() == 1 ? "" : std::to_string(given.size() + 1);
    scope.read_from(given.emplace_back(number.empty() ? "--formula" : "--formula " + number, text));
    Declaration formula = parse_formula(given.back(), diagnostics);
    resolver.formula(formula);
    expander.add_given_formula(formula, "formula" + number);
  }
  for (const std::string& text : options.watches) {
    scope.read_from(given.emplace_back("<expression>", text));
    Declaration watch = parse_formula(given.back(), diagnostics);
    resolver.watch(watch);
    expander.add_watch(watch, text);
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
