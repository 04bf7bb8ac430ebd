#include "frontend/source/premises.hpp"

#include <map>
#include <utility>

#include "engine/logic/lower.hpp"
#include "engine/logic/ltl.hpp"
#include "engine/logic/ltl_to_ctl.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kMostTemporalPremises = 16;  // each costs about as much as a property
constexpr std::uint32_t kDepthOfDenial = 4;        // the engine asks `AG !premise`

bool is_ef(const Formula& f) { return f->op == Op::until && ctl::is_constant(f->operands[0], true); }

class PremiseFinder {
 public:
  PremiseFinder(PremiseQuota quota, Aig& logic) : quota_(quota), logic_(logic) {}

  std::vector<Premise> run(const Outline& outline, bool invariant) {
    if (invariant) way_.push_back({Op::until});
    visit(outline, {});
    return std::move(premises_);
  }

 private:
  using Kind = Outline::Kind;
  using Index = std::optional<std::size_t>;

  // `guard &`, EX or EF.
  struct Step {
    Op op;
    Formula guard = nullptr;
  };

  struct Place {
    bool direct = true;  // only AG and `&` are above it
    Index outer;
  };

  void visit(const Outline& part, Place place) {
    const std::size_t length = way_.size();
    if (part.kind >= Kind::always) way_.push_back({part.kind == Kind::next ? Op::next : Op::until});
    for (const Outline& operand : part.operands) {
      const Index index = operand.is_premise ? note(operand, place) : std::nullopt;
      place.direct = place.direct && (part.kind == Kind::conjunction || part.kind == Kind::always);
      if (part.kind == Kind::anchored || (part.kind == Kind::quantifier && &operand == &part.operands[0])) {
        std::vector<Step> way = std::exchange(way_, {{Op::until}});
        visit(operand, place);
        way_ = std::move(way);
      } else {
        visit(operand, place);
      }
      if (index) place.outer = index;
      if (operand.is_premise && can_be_asked(operand) && operand.literal != kTrue) {
        way_.push_back({Op::conjunction, operand.formula()});
      }
    }
    way_.resize(length);
  }

  static bool can_be_asked(const Outline& part) {
    return !part.reads_step && (part.literal || (part.temporal && part.temporal->free.empty()));
  }

  Index note(const Outline& part, Place place) {
    if (place.direct && !way_.empty() && part.literal) return note_everywhere(part);
    if (!can_be_asked(part) || part.literal == kTrue || ++elsewhere_ > quota_.most) return std::nullopt;
    const Formula in_ctl = possibly(part.formula());
    Formula formula = in_ctl ? along_way(in_ctl) : along_path(part.formula());
    if (!formula) return std::nullopt;
    const Premise::Scope scope = is_ef(formula) ? Premise::Scope::somewhere : Premise::Scope::initial;
    if (is_ef(formula)) formula = formula->operands[1];
    if (formula->propositional) return add_distinct(part, lower(formula, logic_), scope, place.outer);
    if (++temporal_ > kMostTemporalPremises) return std::nullopt;
    return add({formula, part.text(), scope, place.outer});
  }

  Index note_everywhere(const Outline& part) {
    if (everywhere_ == quota_.most) return std::nullopt;
    if (!quota_.sifted) {
      ++everywhere_;
      return part.reads_step ? std::nullopt : add({part.formula(), part.text()});
    }
    if (part.reads_step || part.literal == kTrue) return std::nullopt;
    const std::size_t before = premises_.size();
    const Index index = add_distinct(part, *part.literal, Premise::Scope::everywhere, {});
    everywhere_ += premises_.size() - before;
    return index;
  }

  // A premise such as `i != j` is meant to be false for some members of a family.
  Index add_distinct(const Outline& part, Literal literal, Premise::Scope scope, Index outer) {
    if (literal == kFalse && part.in_family) return std::nullopt;
    Index& known = known_[{literal, scope}];
    if (!known) known = add({formula_of(literal), part.text(), scope, outer});
    return known;
  }

  Index add(Premise premise) {
    premises_.push_back(std::move(premise));
    return premises_.size() - 1;
  }

  // The formula that is true at the start if the way can end where `f` is true. Null if it is too deep.
  Formula along_way(Formula f) {
    for (auto step = way_.rbegin(); step != way_.rend() && f->depth < kMaxFormulaDepth; ++step) {
      if (step->op == Op::conjunction) {
        if (const Formula guard = possibly(step->guard)) f = ctl::all_of({guard, f});
        if (f->propositional) f = formula_of(lower(f, logic_));
      } else if (step->op == Op::next) {
        f = ctl::ex(f);
      } else if (!is_ef(f)) {
        f = ctl::ef(f);
      }
    }
    return f->depth + kDepthOfDenial <= kMaxFormulaDepth ? f : nullptr;
  }

  // The same in LTL, which is true of a path.
  Formula along_path(Formula f) {
    for (auto step = way_.rbegin(); step != way_.rend() && f->depth < kMaxFormulaDepth; ++step)
      f = step->op == Op::conjunction ? ctl::all_of({step->guard, f})
                                      : ltl::unary(step->op == Op::next ? 'X' : 'F', f);
    return f->depth + kDepthOfDenial <= kMaxFormulaDepth ? f : nullptr;
  }

  // A formula of LTL is true at a state if some path from there satisfies it. Null if CTL cannot say that.
  Formula possibly(const Formula& f) {
    if (!f->linear) return f;
    const auto [entry, fresh] = in_ctl_.try_emplace(f);
    if (fresh && in_ctl_.size() <= kMostTemporalPremises) entry->second = ltl::on_some_path(f, logic_);
    return entry->second;
  }

  PremiseQuota quota_;
  Aig& logic_;
  std::vector<Step> way_;  // from the start to the part that is being visited
  std::vector<Premise> premises_;
  std::map<std::pair<Literal, Premise::Scope>, Index> known_;
  std::map<Formula, Formula> in_ctl_;
  std::size_t everywhere_ = 0;
  std::size_t elsewhere_ = 0;
  std::size_t temporal_ = 0;
};

}  // namespace

std::vector<Premise> premises_of(const Outline& outline, Property::Kind kind, PremiseQuota quota,
                                 Aig& logic) {
  return PremiseFinder(quota, logic).run(outline, kind == Property::Kind::invariant);
}

}  // namespace lockstep
