#include "frontend/smv/ltl.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "engine/logic/lower.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kMostLtlWork = 1'000'000;
constexpr std::size_t kDeepestSearch = 800;

// A path formula with its negations pushed into the atoms.
struct Demand {
  enum class Kind : std::uint8_t { atom, all, any, next, until, release };

  Kind kind = Kind::atom;
  Literal atom;
  std::vector<const Demand*> parts;
};

// What is asked of a path from the present state on.
struct Agenda {
  std::vector<const Demand*> unsorted;
  Literal now = kTrue;
  Literal always = kTrue;
  std::vector<const Demand*> from_next;
  std::vector<const Demand*> untils;
};

class LtlTranslator {
 public:
  LtlTranslator(Aig& logic, const AtomReader& atom) : logic_(logic), atom_(atom) {}

  Formula run(const Expr& formula, bool negated) {
    Agenda agenda;
    agenda.unsorted = {normal(formula, negated)};
    return some_path(std::move(agenda), 0);
  }

 private:
  using Kind = Demand::Kind;

  void spend(std::size_t work, std::size_t depth = 0) {
    work_ += work;
    if (work_ > kMostLtlWork || depth > kDeepestSearch) {
      throw Unsupported("the CTL form of this LTL formula would be too large");
    }
  }

  const Demand* leaf(Literal atom) { return &demands_.emplace_back(Demand{Kind::atom, atom, {}}); }

  const Demand* make(Kind kind, std::vector<const Demand*> parts) {
    spend(1);
    return &demands_.emplace_back(Demand{kind, kFalse, std::move(parts)});
  }

  // A conjunction or, if `any`, a disjunction. Its propositional parts become one.
  const Demand* junction(bool any, const std::vector<const Demand*>& parts) {
    Literal plain = kTrue;
    std::vector<const Demand*> rest;
    for (const Demand* part : parts) {
      if (part->kind == Kind::atom) {
        plain = logic_.both(plain, part->atom ^ any);
      } else {
        rest.push_back(part);
      }
    }
    if (plain == kFalse || rest.empty()) return leaf(plain ^ any);
    if (plain != kTrue) rest.push_back(leaf(plain ^ any));
    return rest.size() == 1 ? rest[0] : make(any ? Kind::any : Kind::all, std::move(rest));
  }

  const Demand* normal(const Expr& expr, bool negated) {
    const Demand*& known = normals_[{&expr, negated}];
    if (known == nullptr)
      known = expr.temporal == 0 ? leaf(atom_(expr) ^ negated) : normal_compound(expr, negated);
    return known;
  }

  const Demand* normal_compound(const Expr& expr, bool negated) {
    if (expr.form == Form::ltl) return normal_temporal(expr, negated);
    if (expr.form == Form::negation) return normal(expr[0], !negated);
    if (expr.form == Form::implication)
      return junction(!negated, {normal(expr[0], !negated), normal(expr[1], negated)});
    if (expr.form == Form::conjunction || expr.form == Form::disjunction) {
      std::vector<const Demand*> parts;
      for (const Expr* operand : expr.operands) parts.push_back(normal(*operand, negated));
      return junction((expr.form == Form::disjunction) != negated, parts);
    }
    const bool differ = (expr.form == Form::exclusive_or || expr.form == Form::unequal) != negated;
    return junction(true, {junction(false, {normal(expr[0], false), normal(expr[1], differ)}),
                           junction(false, {normal(expr[0], true), normal(expr[1], !differ)})});
  }

  const Demand* normal_temporal(const Expr& expr, bool negated) {
    const Token& op = *expr.token;
    const Demand* last = normal(*expr.operands.back(), negated);
    if (op.is("X")) return make(Kind::next, {last});
    const bool binary = op.is("U") || op.is("V");
    if (!binary && !op.is("F") && !op.is("G")) {
      throw Unsupported(fmt::format("the past operator {} has no CTL equivalent", quote(op.text)));
    }
    const bool eventual = (op.is("U") || op.is("F")) != negated;
    if (!expr.bounded) {
      const Demand* first = binary ? normal(expr[0], negated) : leaf(Literal::constant(eventual));
      return make(eventual ? Kind::until : Kind::release, {first, last});
    }
    if (binary) throw Unsupported(fmt::format("bounds on {} are not supported", quote(op.text)));
    spend(0, expr.high);
    const Demand* result = last;
    for (std::int64_t time = expr.high; time > 0; --time) {
      result = make(Kind::next, {result});
      if (time > expr.low) result = junction(eventual, {last, result});
    }
    return result;
  }

  [[noreturn]] static void give_up() {
    throw Unsupported(
        "this LTL formula has no CTL equivalent of a known form; state it as a SPEC if you can");
  }

  const Demand* always(const Demand* body) { return make(Kind::release, {leaf(kFalse), body}); }

  void sort_release(const Demand& release, Agenda& agenda) {
    const Demand* stop = release.parts[0];
    const Demand* body = release.parts[1];
    const auto is_never = [](const Demand* demand) {
      return demand->kind == Kind::atom && demand->atom == kFalse;
    };
    if (!is_never(stop)) {
      if (body->kind != Kind::atom) give_up();
      agenda.unsorted.push_back(
          junction(true, {always(body), make(Kind::until, {body, junction(false, {stop, body})})}));
    } else if (body->kind == Kind::atom) {
      agenda.always = logic_.both(agenda.always, body->atom);
    } else if (body->kind == Kind::all) {
      for (const Demand* part : body->parts) agenda.unsorted.push_back(always(part));
    } else if (body->kind == Kind::next) {
      agenda.from_next.push_back(always(body->parts[0]));
    } else if (body->kind == Kind::release) {
      agenda.unsorted.push_back(always(body->parts[1]));  // G (f V g) is G g
    } else {
      give_up();
    }
  }

  Formula some_path(Agenda agenda, std::size_t depth) {
    spend(1 + agenda.unsorted.size() + agenda.from_next.size() + agenda.untils.size(), depth);
    while (!agenda.unsorted.empty()) {
      spend(1);
      const Demand& demand = *agenda.unsorted.back();
      agenda.unsorted.pop_back();
      switch (demand.kind) {
        case Kind::atom:
          agenda.now = logic_.both(agenda.now, demand.atom);
          break;
        case Kind::all:
          agenda.unsorted.insert(agenda.unsorted.end(), demand.parts.begin(), demand.parts.end());
          break;
        case Kind::any:
          return some_way(agenda, demand.parts, depth);
        case Kind::next:
          agenda.from_next.push_back(demand.parts[0]);
          break;
        case Kind::until:
          if (demand.parts[0]->kind != Kind::atom) give_up();
          agenda.untils.push_back(&demand);
          break;
        case Kind::release:
          sort_release(demand, agenda);
      }
    }
    return agenda.from_next.empty() ? wait(agenda, depth) : take_step(std::move(agenda), depth);
  }

  Formula some_way(const Agenda& agenda, const std::vector<const Demand*>& ways, std::size_t depth) {
    std::vector<Formula> formulas;
    for (const Demand* way : ways) {
      Agenda chosen = agenda;
      chosen.unsorted.push_back(way);
      formulas.push_back(some_path(std::move(chosen), depth + 1));
    }
    return ctl::any_of(formulas);
  }

  Formula take_step(Agenda agenda, std::size_t depth) {
    if (!agenda.untils.empty()) {
      const Demand* until = agenda.untils.back();
      agenda.untils.pop_back();
      return some_way(
          agenda, {until->parts[1], junction(false, {until->parts[0], make(Kind::next, {until})})}, depth);
    }
    const Formula rest = some_path({std::move(agenda.from_next), kTrue, agenda.always, {}, {}}, depth + 1);
    return ctl::all_of({formula_of(logic_.both(agenda.now, agenda.always)), ctl::ex(rest)});
  }

  // Formulas are only ever asked at states that start a fair path, so EG TRUE can be left out.
  Formula wait(const Agenda& agenda, std::size_t depth) {
    if (agenda.untils.empty()) {
      if (agenda.always == kTrue) return formula_of(agenda.now);
      return ctl::all_of({formula_of(agenda.now), ctl::eg(formula_of(agenda.always))});
    }
    Literal meanwhile = agenda.always;
    std::vector<Formula> endings;
    for (std::size_t i = 0; i < agenda.untils.size(); ++i) {
      meanwhile = logic_.both(meanwhile, agenda.untils[i]->parts[0]->atom);
      Agenda rest{{agenda.untils[i]->parts[1]}, kTrue, agenda.always, {}, agenda.untils};
      rest.untils.erase(rest.untils.begin() + static_cast<std::ptrdiff_t>(i));
      endings.push_back(some_path(std::move(rest), depth + 1));
    }
    return ctl::all_of({formula_of(agenda.now), ctl::eu(formula_of(meanwhile), ctl::any_of(endings))});
  }

  Aig& logic_;
  const AtomReader& atom_;
  std::deque<Demand> demands_;
  std::map<std::pair<const Expr*, bool>, const Demand*> normals_;
  std::size_t work_ = 0;
};

}  // namespace

Formula ltl_to_ctl(const Expr& formula, Aig& logic, const AtomReader& atom) {
  return ctl::negation(LtlTranslator(logic, atom).run(formula, true));
}

Formula some_path_satisfies(const Expr& formula, Aig& logic, const AtomReader& atom) {
  return LtlTranslator(logic, atom).run(formula, false);
}

}  // namespace lockstep::smv
