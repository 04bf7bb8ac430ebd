// Evaluates a model's tree, one state and one choice of inputs at a time, as docs/language.md describes it.
#pragma once

#include <span>
#include <tuple>

#include "tests/differential/data/syntax.hpp"

namespace naive::data {

// One member of a family of automata.
struct Local {
  int state = 0;
  Indices indices;          // of the state
  std::vector<int> values;  // of its variables, member by member

  bool operator==(const Local&) const = default;
  bool operator<(const Local& other) const {
    return std::tie(state, indices, values) < std::tie(other.state, other.indices, other.values);
  }
};

using Global = std::vector<Local>;
using Inputs = std::vector<int>;    // member by member; a Boolean is 0 or 1
using Value = std::optional<long>;  // nothing where an expression has no value

class Interpreter {
 public:
  struct Instance {
    int automaton = 0;
    Indices indices;
  };

  struct Outcome {
    bool allowed = true;  // by the assumptions
    bool faulty = false;
    std::vector<Global> next;  // by the steps that have no fault
  };

  // The model must outlive it.
  explicit Interpreter(const Model& model);

  [[nodiscard]] const std::vector<Instance>& instances() const { return instances_; }
  [[nodiscard]] int instance_of(int automaton, const Indices& indices) const;
  [[nodiscard]] const Global& initial() const { return initial_; }
  [[nodiscard]] std::vector<Inputs> all_inputs() const;

  // Of an expression that stands outside the automata.
  [[nodiscard]] Value value(const Expr& expr, const Global& state, const Inputs& inputs) const;

  // Whether all the propositions in a formula have a value.
  [[nodiscard]] bool has_values(const Expr& formula, const Global& state, const Inputs& inputs) const;

  [[nodiscard]] Outcome step(const Global& state, const Inputs& inputs) const;

 private:
  struct Context {
    const Global& state;
    const Inputs& inputs;
    int instance = -1;
    Indices bound = {};

    [[nodiscard]] Context with(const Indices& more) const;
  };

  [[nodiscard]] Context within(int instance, const Global& state, const Inputs& inputs) const;
  [[nodiscard]] Value evaluate(const Expr& e, const Context& context) const;
  [[nodiscard]] Value look_up(const Expr& e, const Context& context) const;
  [[nodiscard]] Value quantify(const Expr& e, const Context& context) const;
  [[nodiscard]] Value is_emitted(int signal, const Indices& indices, const Context& context) const;
  [[nodiscard]] std::optional<Indices> indices(std::span<const Expr> list, const Context& context) const;
  [[nodiscard]] std::vector<Local> moves(const Context& context, bool& faulty) const;
  [[nodiscard]] std::optional<Local> take(const Arc& arc, const Context& context) const;

  const Model& model_;
  std::vector<Instance> instances_;
  Global initial_;
};

}  // namespace naive::data
