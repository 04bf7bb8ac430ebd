// The part of the Lowerer that keeps an outline of what it folds, and fills in a property from that.
#include <algorithm>
#include <utility>

#include "engine/logic/lower.hpp"
#include "frontend/csm/lower.hpp"
#include "frontend/csm/wording.hpp"
#include "frontend/source/brackets.hpp"
#include "frontend/source/linear.hpp"
#include "frontend/source/premises.hpp"
#include "frontend/source/shown.hpp"

namespace lockstep::csm {
namespace {

// A line may expand to millions of parts, of which an outline takes the first.
constexpr std::size_t kMostParts = 50'000;
constexpr std::size_t kMostPartsInFile = 1'000'000;
constexpr std::size_t kLeastParts = 32;  // even when the file has had its share

Outline::Kind outline_kind(const Expr& expr) {
  using Kind = Outline::Kind;
  switch (expr.kind) {
    case Expr::Kind::conjunction:
    case Expr::Kind::all:
      return Kind::conjunction;
    case Expr::Kind::implication:
      return Kind::implication;
    case Expr::Kind::negation:
    case Expr::Kind::disjunction:
    case Expr::Kind::equivalence:
    case Expr::Kind::any:
      return Kind::connective;
    case Expr::Kind::temporal:
      if (expr.operands.size() > 1) return Kind::later;
      return expr.name == "AG" ? Kind::always : expr.name[1] == 'X' ? Kind::next : Kind::later;
    case Expr::Kind::until:
    case Expr::Kind::move:
      return Kind::later;
    case Expr::Kind::linear:
      if (expr.name.find_first_of("YZOHST") == 0) return Kind::anchored;
      return expr.name == "G" ? Kind::always : expr.name == "X" ? Kind::next : Kind::later;
    case Expr::Kind::quantifier:
      return Kind::quantifier;
    case Expr::Kind::at:
      return Kind::anchored;
    default:
      return Kind::leaf;
  }
}

}  // namespace

Property Lowerer::property(const Declaration& declared) {
  const Expr& expr = declared.body;
  use_ = declared.kind == Declaration::Kind::ltl ? Use::ltl : Use::property;
  const std::size_t input_reads = input_reads_;
  Outline outline;
  define_ = {};
  fold_with_outline(expr, outline);
  check_in_every_step(0);
  text_bytes_ += expr.end - expr.begin;
  scope_.enforce(kPropertyTextLimit, text_bytes_, expr);

  Property property;
  property.formula = speller_.whole(outline);
  property.counts_ticks = define_.counts_ticks;
  property.text = text_of(expr, scope_.source(), scope_.values());
  if (scope_.faults() != 0) return property;
  if (property.text.size() <= kLongestReading) {
    property.reading = reading_of(expr, scope_.source(), scope_.values());
  }
  property.atoms = speller_.atoms(outline);
  property.propositions = speller_.propositions(outline);
  Aig& logic = symbols_.network.logic;
  const std::uint32_t before = logic.nodes();
  property.premises = premises_of(outline, property.kind, {kMostPremises}, logic);
  if (use_ == Use::ltl) settle_linear_property(property, input_reads_ != input_reads, logic);
  premise_gates_ += logic.nodes() - before;
  return property;
}

Term Lowerer::fold_with_outline(const Expr& expr, Outline& outline) {
  const std::size_t share = kMostPartsInFile - std::min(parts_, kMostPartsInFile);
  most_parts_ = parts_ + std::clamp(share, kLeastParts, kMostParts);
  speller_.start_property();
  Outline holder;
  open_ = &holder;
  const Term term = fold(expr);
  open_ = folded_ = nullptr;
  outline = std::move(holder.operands.front());
  return term;
}

Term Lowerer::outlined(const Expr& expr) {
  Outline* const parent = open_;
  const bool has_room = parts_ < most_parts_ && parent->operands.size() < Speller::kMostConjuncts;
  Outline* const part = has_room ? &parent->operands.emplace_back() : nullptr;
  if (part != nullptr) {
    ++parts_;
    const Indices now = scope_.values();
    part->kind = outline_kind(expr);
    part->in_family = !now.empty();
    part->text = [&expr, &source = scope_.source(), values = std::vector(now.begin(), now.end())] {
      return excerpt_of(expr, source, values);
    };
  }
  open_ = part;
  folded_ = nullptr;
  const std::size_t input_reads = input_reads_;
  const Term term = evaluate(expr);
  open_ = parent;
  folded_ = part;
  if (part == nullptr) return term;
  part->reads_step = input_reads_ != input_reads;
  if (term.temporal == 0) {
    part->literal = term.literal;
    return term;
  }
  part->temporal = formulas_[term.temporal];
  if (part->kind >= Outline::Kind::always)
    formulas_[term.temporal] = part->temporal = speller_.temporal(*part);
  return term;
}

// The formula for `term`, which was folded last.
Formula Lowerer::spelled(Term term) {
  return folded_ != nullptr ? speller_.whole(*folded_) : formula_for(term);
}

void Lowerer::note_define(const Expr& name, const Meaning& define) {
  if (open_ == nullptr || define.term.temporal != 0 || named_defines_.size() == kMostNamedDefinesShown)
    return;
  const std::string full = indexed_name(name.name, indices_);
  named_defines_.try_emplace(full, shown(full, define, false));
}

}  // namespace lockstep::csm
