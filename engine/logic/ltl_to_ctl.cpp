#include "engine/logic/ltl_to_ctl.hpp"

#include <algorithm>

#include "engine/logic/lower.hpp"
#include "engine/logic/normal_form.hpp"

namespace lockstep::ltl {
namespace {

constexpr std::size_t kMostTranslationWork = 1'000'000;
constexpr std::size_t kDeepestTranslation = 800;

struct NoCtlForm {};

class CtlTranslator {
 public:
  CtlTranslator(const Formula& f, Aig& logic)
      : logic_(logic), form_(f, [&](const Formula& label) { return lower(label, logic); }) {}

  Formula run() { return some_path({{form_.root()}, kTrue, kTrue, {}, {}}, 0); }

 private:
  using Id = NormalForm::Id;
  using Kind = NormalForm::Kind;

  // What is asked of a path from the present state on.
  struct Agenda {
    std::vector<Id> unsorted;
    Literal now;
    Literal always;
    std::vector<Id> from_next;
    std::vector<Id> untils;
  };

  void spend(std::size_t work, std::size_t depth = 0) {
    work_ += work;
    if (work_ > kMostTranslationWork || depth > kDeepestTranslation) throw NoCtlForm();
  }

  Id always(Id body) { return form_.make(Kind::release, {form_.leaf(kFalse), body}); }

  void sort_release(Id stop, Id id, Agenda& agenda) {
    const NormalForm::Node& body = form_[id];
    if (!form_.is_constant(stop, false)) {
      if (body.kind != Kind::atom) throw NoCtlForm();
      const Id until = form_.make(Kind::until, {id, form_.make(Kind::all, {stop, id})});
      agenda.unsorted.push_back(form_.make(Kind::any, {always(id), until}));
    } else if (body.kind == Kind::atom) {
      agenda.always = logic_.both(agenda.always, body.atom);
    } else if (body.kind == Kind::all) {
      for (const Id part : body.parts) agenda.unsorted.push_back(always(part));
    } else if (body.kind == Kind::next) {
      agenda.from_next.push_back(always(body.parts[0]));
    } else if (body.kind == Kind::release) {
      agenda.unsorted.push_back(always(body.parts[1]));  // G (f V g) is G g
    } else {
      throw NoCtlForm();
    }
  }

  Formula some_path(Agenda agenda, std::size_t depth) {
    spend(1 + agenda.unsorted.size() + agenda.from_next.size() + agenda.untils.size(), depth);
    while (!agenda.unsorted.empty()) {
      spend(1);
      const Id id = agenda.unsorted.back();
      const NormalForm::Node& demand = form_[id];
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
          if (form_[demand.parts[0]].kind != Kind::atom) throw NoCtlForm();
          agenda.untils.push_back(id);
          break;
        case Kind::release:
          sort_release(demand.parts[0], demand.parts[1], agenda);
          break;
        default:
          throw NoCtlForm();
      }
    }
    return agenda.from_next.empty() ? wait(agenda, depth) : take_step(std::move(agenda), depth);
  }

  Formula some_way(const Agenda& agenda, const std::vector<Id>& ways, std::size_t depth) {
    std::vector<Formula> formulas;
    for (const Id way : ways) {
      Agenda chosen = agenda;
      chosen.unsorted.push_back(way);
      formulas.push_back(some_path(std::move(chosen), depth + 1));
    }
    return ctl::any_of(formulas);
  }

  Formula take_step(Agenda agenda, std::size_t depth) {
    if (!agenda.untils.empty()) {
      const Id until = agenda.untils.back();
      agenda.untils.pop_back();
      const Id later = form_.make(Kind::all, {form_[until].parts[0], form_.make(Kind::next, {until})});
      return some_way(agenda, {form_[until].parts[1], later}, depth);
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
      const std::vector<Id>& sides = form_[agenda.untils[i]].parts;
      meanwhile = logic_.both(meanwhile, form_[sides[0]].atom);
      Agenda rest{{sides[1]}, kTrue, agenda.always, {}, agenda.untils};
      rest.untils.erase(rest.untils.begin() + static_cast<std::ptrdiff_t>(i));
      endings.push_back(some_path(std::move(rest), depth + 1));
    }
    return ctl::all_of({formula_of(agenda.now), ctl::eu(formula_of(meanwhile), ctl::any_of(endings))});
  }

  Aig& logic_;
  NormalForm form_;
  std::size_t work_ = 0;
};

// Its temporal parts, each as often as it occurs; or `limit`, if that is less.
std::size_t tree_size(const Formula& f, std::size_t limit) {
  std::size_t size = f->propositional ? 0 : 1;
  for (std::size_t i = 0; size != 0 && size < limit && i < f->operands.size(); ++i)
    size += tree_size(f->operands[i], limit - size);
  return std::min(size, limit);
}

// Each case that the translation tells apart has a copy of the rest. If that has made it long, an automaton
// is cheaper, and the SAT engines would not take it.
bool has_swollen(const Formula& in_ctl, const Formula& linear) {
  constexpr std::size_t kShort = 500;
  constexpr std::size_t kMostGrowth = 10;
  const std::size_t limit = std::max(kShort, kMostGrowth * tree_size(linear, kMostTranslationWork));
  return tree_size(in_ctl, limit) == limit;
}

// `p`, if `f` is `G p` for a propositional `p`; otherwise null.
Formula always_of(const Formula& f) {
  if (f->op != Op::negation || f->operands[0]->op != Op::linear_until) return nullptr;
  const std::vector<Formula>& sides = f->operands[0]->operands;
  return ctl::is_constant(sides[0], true) && sides[1]->propositional ? ctl::negation(sides[1]) : nullptr;
}

}  // namespace

Formula on_some_path(const Formula& f, Aig& logic) try {
  const Formula translated = CtlTranslator(f, logic).run();
  return translated->depth < kMaxFormulaDepth ? translated : nullptr;
} catch (const NoCtlForm&) {
  return nullptr;
}

Formula on_all_paths(const Formula& f, Aig& logic) {
  if (f->propositional) return f;
  if (const Formula invariant = always_of(f)) return ctl::ag(invariant);
  if (f->op != Op::conjunction) {
    const Formula denial = on_some_path(ctl::negation(f), logic);
    return denial && !has_swollen(denial, f) ? ctl::negation(denial) : nullptr;
  }
  std::vector<Formula> parts;
  for (const Formula& conjunct : f->operands) {
    const Formula part = on_all_paths(conjunct, logic);
    if (!part || part->depth >= kMaxFormulaDepth) return nullptr;
    parts.push_back(part->propositional ? part : ctl::spelled_like(part, conjunct));
  }
  return ctl::all_of(parts);
}

}  // namespace lockstep::ltl
