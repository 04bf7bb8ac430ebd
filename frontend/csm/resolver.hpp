// Says what each name refers to, checks that integers, guards and formulas stand where they belong, and
// folds constants. It sees each piece of text once, so it also finds mistakes in arcs that no member of a
// family keeps. What it rejects becomes `invalid`, and expansion can still look for other errors.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "frontend/csm/scope.hpp"

namespace lockstep::csm {

class Resolver {
 public:
  // Resolves the whole model. Throws InputError if `overrides` names a constant that it lacks.
  Resolver(std::vector<Declaration>& model, const std::map<std::string, std::int64_t>& overrides,
           Scope& scope);

  // A further property, which may use all that the model declares.
  void formula(Declaration& declared);

  // An expression of any type, as the body of a define is.
  void watch(Declaration& declared);

  // Whether a property of the model's own mentions the signals that go by this name.
  [[nodiscard]] bool in_some_property(std::string_view name) const { return signals_.at(name).in_property; }

 private:
  enum class Place : std::uint8_t { guard, define, property, constraint, ltl };

  // What is known of a name without its indices.
  struct Signal {
    std::int64_t number = 0;
    bool usable = false;  // an input or a signal, or a define from here on
    bool only_input = true;
    bool in_property = false;
    bool typed = false;  // by its first input or define
    bool is_integer = false;
  };
  using Numbering = std::unordered_map<std::string_view, std::int64_t>;

  void survey(std::vector<Declaration>& model);
  void declare_signal(Expr& name, Declaration::Kind kind);
  void declaration(Declaration& declared);
  void constant(Declaration& declared);
  void automaton(Declaration& declared);
  void state(StateSyntax& state, const Numbering& states);
  void check_overrides() const;

  void bind(std::span<Expr> binders);
  void define(Declaration& declared);
  void require_type(const Expr& name, bool is_integer);
  void table(Declaration& declared);
  void variable(VariableSyntax& declared);
  void condition(Expr& expr);
  void resolve_condition(Expr& expr);
  void use_signal(Expr& expr, Signal& known);
  [[nodiscard]] bool compares_conditions(const Expr& comparison) const;
  void signal(Expr& expr);
  void beyond_guards(Expr& expr);
  void path_operator(Expr& expr);
  void state_variable(Expr& expr);
  void numbered(Expr& name, const Numbering& known, const std::string& complaint,
                void (Resolver::*resolve_indices)(Expr&) = &Resolver::indices);
  [[nodiscard]] std::optional<std::size_t> index_depth(std::string_view name) const;
  void unknown(Expr& expr, bool wants_integer);
  void reject(Expr& expr, const std::string& message);

  // These are in integers.cpp. An `integer` is a constant, and a `value` may vary.
  [[nodiscard]] bool is_own_variable(std::string_view name) const;
  [[nodiscard]] bool is_integer(const Expr& expr) const;
  void indices(Expr& name);
  void values(Expr& expr);
  void integer(Expr& expr);
  void value(Expr& expr);
  void plain_condition(Expr& expr);
  void integer_name(Expr& expr);
  void quantity(Expr& expr);
  void model_variable(Expr& expr);
  void assignment(AssignmentSyntax& assignment);

  const std::map<std::string, std::int64_t>& overrides_;
  Scope& scope_;
  Place place_ = Place::guard;
  std::unordered_map<std::string_view, Signal> signals_;
  std::unordered_map<std::string_view, const Expr*> constants_;  // null until declared
  Numbering automata_;
  std::vector<Numbering> states_;     // for each name of an automaton
  std::vector<Numbering> variables_;  // likewise
  std::optional<std::int64_t> own_;   // the name of the automaton in hand
  std::vector<std::string_view> indices_;
  std::vector<std::string_view> state_variables_{"init"};
};

// The message for that mistake, which can also show only once the indices are known.
std::string input_in_property(std::string_view name);

}  // namespace lockstep::csm
