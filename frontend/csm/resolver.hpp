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

  // Whether a property of the model's own mentions the signals that go by this name.
  [[nodiscard]] bool in_some_property(std::string_view name) const { return signals_.at(name).in_property; }

 private:
  enum class Place : std::uint8_t { guard, define, property, ltl };

  // What is known of a name without its indices.
  struct Signal {
    std::int64_t number = 0;
    bool usable = false;  // an input or a signal, or a define from here on
    bool only_input = true;
    bool in_property = false;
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
  void indices(Expr& name);
  void integer(Expr& expr);
  void integer_name(Expr& expr);
  void condition(Expr& expr);
  [[nodiscard]] bool compares_conditions(const Expr& comparison) const;
  void signal(Expr& expr);
  void beyond_guards(Expr& expr);
  void path_operator(Expr& expr);
  void state_variable(Expr& expr);
  void numbered(Expr& name, const Numbering& known, const std::string& complaint);
  [[nodiscard]] std::optional<std::size_t> index_depth(std::string_view name) const;
  void unknown(Expr& expr, bool wants_integer);
  void reject(Expr& expr, const std::string& message);

  const std::map<std::string, std::int64_t>& overrides_;
  Scope& scope_;
  Place place_ = Place::guard;
  std::unordered_map<std::string_view, Signal> signals_;
  std::unordered_map<std::string_view, const Expr*> constants_;  // null until declared
  Numbering automata_;
  std::vector<Numbering> states_;  // for each name of an automaton
  std::vector<std::string_view> indices_;
  std::vector<std::string_view> state_variables_{"init"};
};

// The message for that mistake, which can also show only once the indices are known.
std::string input_in_property(std::string_view name);

}  // namespace lockstep::csm
