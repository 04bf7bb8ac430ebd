// Properties for a model whose states are known.
#include "tests/differential/data/generate.hpp"

namespace naive::data {
namespace {

class PropertyMaker {
 public:
  PropertyMaker(Dice& dice, const StateSpace& space, bool timers)
      : dice_(dice),
        space_(space),
        model_(space.model),
        timers_(timers),
        expressions_(dice, model_, {.formula = true, .plain = timers ? 97 : 0}) {}

  Property property() {
    counts_steps_ = dice_.percent(timers_ ? 20 : 50);
    if (dice_.percent(25)) return linear();
    switch (dice_.below(10)) {
      case 0:
      case 1:
        return {{{Op::ag, {!snapshot()}}}};
      case 2:
        return {{{Op::ag, {{Op::either, {proposition(), proposition()}}}}}};
      case 3:
        return {{{Op::ag, {{Op::implies, {proposition(), temporal(1)}}}}}};
      case 4:
        return {{{Op::ag, {{dice_.pick({Op::af, Op::ef}), {proposition()}}}}}};
      case 5:
        return {{{Op::ef, {{Op::both, {snapshot(), temporal(1)}}}}}};
      case 6:
        if (space_.size() <= 200) return {{quantifier()}};
        [[fallthrough]];
      default:
        return {{temporal(dice_.between(1, 3))}};
    }
  }

  // Its proposition stands alone, so that there is no doubt about what could excuse it.
  std::optional<Property> risky() {
    Expressions expressions = expressions_;
    expressions.scope.inputs = dice_.percent(40);
    const std::optional<Expressions::Partial> partial = expressions.partial();
    if (!partial) return std::nullopt;
    const Expr p{Op::either, {proposition(), partial->test}};
    if (!expressions.scope.inputs) return Property{{{Op::ag, {p}}}};
    return Property{{p}, paths::Formula{paths::Op::g, {{}}}};
  }

 private:
  Expr proposition() {
    return dice_.percent(20) ? snapshot() : expressions_.condition(dice_.pick({0, 0, 0, 1, 2}));
  }

  // Some values of a reachable state, one of which may be a little off.
  Expr snapshot() {
    const Global& state = space_.states[dice_.below(space_.size())];
    std::optional<Expr> all;
    for (int left = dice_.between(1, 3); left > 0; --left) {
      const int n = dice_.below(static_cast<int>(state.size()));
      const auto& [automaton, indices] = space_.interpreter.instances()[n];
      std::vector<Expr> member;
      for (const int index : indices) member.push_back(number(index));
      std::vector<Expr> facts{{Op::in_state, member, automaton, state[n].state}};
      for (int b = 0; const Variable& variable : model_.automata[automaton].variables) {
        for (const Indices& each : members_of(variable.family)) {
          Expr name{Op::variable, member, automaton, b};
          for (const int index : each) name.operands.push_back(number(index));
          const int value = state[n].values[facts.size() - 1] + dice_.pick({0, 0, 0, 0, 1, -1});
          facts.push_back({Op::equal, {name, number(value)}});
        }
        ++b;
      }
      const Expr& fact = facts[dice_.below(static_cast<int>(facts.size()))];
      all = all ? *all & fact : fact;
    }
    return all.value();
  }

  Property linear() {
    Property property;
    const bool with_inputs = counts_steps_ && dice_.percent(70);
    Expressions open = expressions_;
    open.scope.inputs = true;
    for (int left = dice_.pick({1, 2, 2, 3}); left > 0; --left) {
      const std::optional<Expr> input = with_inputs && dice_.percent(60) ? open.input_test() : std::nullopt;
      property.parts.push_back(!input ? proposition() : dice_.percent(60) ? *input : open.condition(1));
    }
    property.linear = paths::random_formula(dice_, {static_cast<int>(property.parts.size()), counts_steps_});
    return property;
  }

  Expr formula(int depth) {
    if (depth <= 0) return may_name_state_ && dice_.percent(50) ? Expr{Op::is, {}, 1} : proposition();
    if (dice_.percent(70)) return temporal(depth);
    if (dice_.percent(25)) return !temporal(depth);
    return {dice_.pick({Op::both, Op::either, Op::implies, Op::iff}), {formula(depth - 1), temporal(depth)}};
  }

  Expr temporal(int depth) {
    const auto operand = [&] { return formula(depth - dice_.between(1, 2)); };
    const int kind = dice_.below(counts_steps_ ? 10 : 5);
    if (kind == 0) return {dice_.pick({Op::eu, Op::ew, Op::au, Op::aw}), {operand(), operand()}};
    if (kind == 5) return {dice_.pick({Op::ex, Op::ax}), {operand()}};
    if (kind == 6 || (kind == 1 && dice_.percent(30))) {
      Expr move{dice_.pick({Op::ex_move, Op::ax_move}),
                {operand()},
                dice_.below(static_cast<int>(model_.automata.size()))};
      for (const Expr& index : expressions_.fixed_indices(model_.automata[move.a].family))
        move.operands.push_back(index);
      return move;
    }
    Expr f{dice_.pick({Op::ef, Op::eg, Op::af, Op::ag}), {operand()}};
    if (kind > 6) {
      const int most = timers_ && depth == 1 && !may_name_state_ ? 12 : 3;
      const int low = dice_.pick({0, dice_.between(0, most)});
      f.range = {low, low + dice_.between(0, most)};
    }
    return f;
  }

  // Under fairness on inputs the product leaves `in s`, FUT and PAST open.
  Expr quantifier() {
    const bool names_states = !model_.has_fairness_on_inputs();
    const Expr range = names_states && dice_.percent(20) ? Expr{dice_.pick({Op::future, Op::past})}
                                                         : formula(dice_.pick({0, 0, 1}));
    may_name_state_ = names_states && dice_.percent(70);
    Expr body = temporal(dice_.between(1, 2));
    may_name_state_ = false;
    if (dice_.percent(80)) body = {Op::at, {body}, 1};
    if (names_states && dice_.percent(20)) {
      const Expr onward{dice_.pick({Op::future, Op::past}), {}, 1};
      body = {dice_.pick({Op::forall, Op::exists}), {onward, {Op::at, {proposition()}, 2}}, 2};
    }
    return {dice_.pick({Op::forall, Op::exists}), {range, body}, 1};
  }

  Dice& dice_;
  const StateSpace& space_;
  const Model& model_;
  bool timers_;
  Expressions expressions_;
  bool counts_steps_ = false;
  bool may_name_state_ = false;
};

}  // namespace

std::vector<Property> random_properties(Dice& dice, const StateSpace& space, bool timers) {
  PropertyMaker maker(dice, space, timers);
  std::vector<Property> properties;
  for (int left = dice.pick({1, 3, 4, 5}); left > 0; --left) properties.push_back(maker.property());
  if (const auto risky = dice.percent(4) ? maker.risky() : std::nullopt) properties.push_back(*risky);
  return properties;
}

}  // namespace naive::data
