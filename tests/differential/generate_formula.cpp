#include "tests/differential/generate.hpp"

namespace naive {
namespace {

Expr unary(Op op, const Expr& f, int a = 0) { return {op, {f}, a}; }
Expr implication(const Expr& f, const Expr& g) { return {Op::implies, {f, g}}; }

class FormulaMaker {
 public:
  FormulaMaker(Dice& dice, const Model& model, int most_variables)
      : dice_(dice), model_(model), most_variables_(most_variables) {}

  Expr proposition(int depth = 2) {
    if (depth > 0 && dice_.percent(30)) {
      return {dice_.pick({Op::both, Op::both, Op::either, Op::either, Op::implies, Op::iff}),
              {proposition(depth - 1), proposition(depth - 1)}};
    }
    const Expr f = atom();
    return dice_.percent(40) ? !f : f;
  }

  // Each kind leads the engine to another reduction rule.
  Expr property() {
    switch (dice_.below(12)) {
      case 0:
        return unary(Op::ag, proposition() | proposition());
      case 1:
        return unary(Op::ag, implication(proposition(1), unary(Op::af, proposition(1))));
      case 2:
        return linear(3);
      case 3:
        return !linear(3);
      case 4:
      case 5:
        return dice_.percent(25) ? unary(Op::ag, unary(Op::ef, proposition(1))) : about_choices();
      case 6:
        return anchored_next();
      case 7:
      case 8:
        return quantifier(3);
      case 9:
        return formula(3, true);
      default:
        return formula(3, false);
    }
  }

  // An atom of LTL.
  Expr observation(bool with_inputs) {
    if (with_inputs && model_.inputs > 0 && dice_.percent(50)) {
      const Expr input{Op::input, {}, dice_.below(model_.inputs)};
      return dice_.percent(70) ? input : Expr{dice_.pick({Op::both, Op::either}), {input, observation(true)}};
    }
    while (true) {
      Expr f = proposition(1);
      if (!names_a_state(f)) return f;
    }
  }

 private:
  static bool names_a_state(const Expr& f) {
    return f.op == Op::is || std::ranges::any_of(f.operands, names_a_state);
  }

  int automaton() { return dice_.below(static_cast<int>(model_.automata.size())); }
  int variable() { return dice_.percent(70) ? variables_ : dice_.between(0, variables_); }

  Expr atom() {
    if (dice_.percent(82)) return {Op::signal, {}, dice_.below(model_.signals)};
    if (dice_.percent(15)) return {dice_.pick({Op::is, Op::is, Op::truth})};
    const int a = automaton();
    const int state = dice_.below(model_.automata[a].size());
    if (dice_.percent(50)) return {Op::in_state, {}, a, state};
    return {Op::in_group, {}, a, state / model_.automata[a].group_size};
  }

  // The class for which keeping stuttering traces is enough.
  Expr linear(int depth) {
    switch (depth == 0 ? 0 : dice_.below(6)) {
      case 0:
        return unary(Op::af, proposition(1));
      case 1:
        return {dice_.pick({Op::au, Op::aw}), {proposition(1), proposition(1)}};
      case 2:
        return {Op::both, {linear(depth - 1), linear(depth - 1)}};
      case 3:
        return {Op::implies, {proposition(1), linear(depth - 1)}};
      default:
        return unary(Op::ag, linear(depth - 1));
    }
  }

  // Tells apart the quiet states before and after a choice is given up.
  Expr about_choices() {
    const Expr p{Op::signal, {}, dice_.below(model_.signals)};
    const Expr r{Op::signal, {}, (p.a + 1) % model_.signals};
    const Expr quiet = !(p | r);
    switch (dice_.below(5)) {
      case 0:
        return unary(Op::ag, implication(quiet, unary(Op::ef, r)));
      case 1:
        return unary(Op::af, r | ((!p) & unary(Op::ag, !r)));
      case 2:
        return unary(Op::ef, quiet & unary(dice_.pick({Op::af, Op::eg, Op::ag}), dice_.percent(50) ? p : !p));
      case 3:
        return unary(Op::ag, implication(quiet, unary(Op::af, p) | unary(Op::ag, !p)));
      default:
        return {Op::eu, {unary(Op::ef, r), p}};
    }
  }

  Expr next_step(const Expr& f) {
    const Op op = dice_.pick({Op::ax, Op::ax, Op::ex, Op::ex, Op::ax_move, Op::ex_move});
    return unary(op, f, automaton());
  }

  Expr anchored_next() {
    const Expr step = next_step(FormulaMaker(dice_, model_, 0).quantifier_free(dice_.below(2), false));
    switch (dice_.below(5)) {
      case 0:
        return step;
      case 1:
        return unary(Op::ef, proposition(1) & step);
      case 2:
        return {dice_.pick({Op::forall, Op::exists}), {proposition(1), unary(Op::at, step, 1)}, 1};
      default:
        return unary(Op::ag, implication(proposition(1), step));
    }
  }

  Expr quantifier(int depth) {
    const Op op = dice_.pick({Op::forall, Op::exists});
    const Expr range = dice_.percent(35) ? Expr{dice_.pick({Op::future, Op::past}), {}, variable()}
                                         : formula(dice_.pick({0, 0, 1}), false);
    const int bound = variables_ + 1;
    if (variables_ >= most_variables_ || dice_.percent(25)) {
      const Expr closed = FormulaMaker(dice_, model_, 0).quantifier_free(depth - 1, dice_.percent(25));
      return {op, {range, unary(Op::at, closed, bound)}, bound};
    }
    if (dice_.percent(20)) {
      const Expr recurs = unary(Op::ex, unary(Op::ef, {Op::is, {}, bound}));
      return {op, {range, unary(Op::at, recurs, bound)}, bound};
    }
    ++variables_;
    const bool next = dice_.percent(25);
    const Expr body = depth > 1 && dice_.percent(25) ? quantifier(depth - 1) : formula(depth - 1, next);
    --variables_;
    return {op, {range, dice_.percent(70) ? unary(Op::at, body, bound) : body}, bound};
  }

  Expr quantifier_free(int depth, bool next) {
    quantifiers_ = false;
    return formula(depth, next);
  }

  Expr formula(int depth, bool next) {
    if (depth == 0)
      return variables_ > 0 && dice_.percent(50) ? Expr{Op::is, {}, variable()} : proposition(1);
    const auto operand = [&] { return formula(dice_.percent(35) ? 0 : depth - 1, next); };
    if (next && dice_.percent(40)) return next_step(operand());
    if (dice_.percent(4)) return Expr{Op::at, {operand()}, variable()};
    if (quantifiers_ && dice_.percent(4)) return quantifier(depth);
    if (dice_.percent(50)) {
      return {dice_.pick({Op::ag, Op::af, Op::eg, Op::ef, Op::ag, Op::ef, Op::negation}), {operand()}};
    }
    return {dice_.pick({Op::au, Op::aw, Op::eu, Op::ew, Op::both, Op::either, Op::implies, Op::iff}),
            {operand(), operand()}};
  }

  Dice& dice_;
  const Model& model_;
  int most_variables_;
  int variables_ = 0;  // bound so far
  bool quantifiers_ = true;
};

}  // namespace

void add_formulas(Dice& dice, Model& model, int states, int properties) {
  FormulaMaker maker(dice, model, (states <= 30 ? 1 : 0) + (states <= 200 ? 1 : 0));
  model.strong_fairness = dice.percent(15);
  for (int count = dice.percent(25) ? dice.pick({1, 1, 2, 3}) : 0; count > 0; --count) {
    model.fairness.push_back(maker.proposition(1));
  }
  while (properties-- > 0) model.properties.push_back(maker.property());
}

Ltl random_ltl(Dice& dice, const Model& model, bool blind_to_stutter) {
  FormulaMaker maker(dice, model, 0);
  const bool with_inputs = !blind_to_stutter && dice.percent(50);
  const bool counts_steps = !blind_to_stutter && (!with_inputs || dice.percent(50));
  Ltl ltl;
  for (int left = dice.pick({1, 2, 2, 3}); left > 0; --left)
    ltl.atoms.push_back(maker.observation(with_inputs));
  ltl.formula = paths::random_formula(dice, {static_cast<int>(ltl.atoms.size()), counts_steps});
  return ltl;
}

}  // namespace naive
