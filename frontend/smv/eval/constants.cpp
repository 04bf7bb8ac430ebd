#include "frontend/smv/eval/constants.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "frontend/smv/syntax/wording.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kMostSuspects = 1000;  // of each kind
constexpr std::size_t kMostConstantWarnings = 5;

bool is_equality(const Expr& expr) { return expr.form == Form::equal || expr.form == Form::unequal; }

// Whether `result`, a constant, says that the two sides have no value in common.
bool says_disjoint(const Expr& expr, Literal result) {
  return (is_equality(expr) || expr.form == Form::in) &&
         result == Literal::constant(expr.form == Form::unequal);
}

bool is_worth_a_warning(const Expr& expr, const Value& left, const Value& right, Literal result,
                        bool in_property) {
  if (!result.is_constant() || left.type == Type::boolean || left.is_set()) return false;
  if (left.reads_constant_parameter || right.reads_constant_parameter) return false;
  if (left.is_constant() && (right.is_constant() || right.is_set())) return false;
  if (says_disjoint(expr, result)) return !left.is_word();
  return in_property && !is_equality(expr) && left.is_constant() != right.is_constant();
}

std::string explain(const Expr& expr, const Value& left, const Value& right, Literal result) {
  const std::string subject = quote(excerpt_of(expr[left.is_constant() ? 1 : 0]));
  const std::string other = quote(excerpt_of(expr[left.is_constant() ? 0 : 1]));
  if (!says_disjoint(expr, result)) {
    return fmt::format("{} is {} for every value in the type of {}", quote(excerpt_of(expr)),
                       result == kTrue ? "true" : "false", subject);
  }
  const std::string_view verb = right.is_set()                              ? "be in"
                                : left.is_constant() || right.is_constant() ? "be"
                                                                            : "equal";
  return fmt::format("{} can never {} {}, so this comparison is always {}", subject, verb, other,
                     expr.token->is("!=") ? "true" : "false");
}

}  // namespace

void ConstantFinder::note_comparison(const Expr& expr, std::span<const Value> operands, Literal result,
                                     bool in_property) {
  const Token& place = *expr.token;
  if (!is_worth_a_warning(expr, operands[0], operands[1], result, in_property)) return suppress(place);
  if (const auto known = comparisons_.find(&place); known != comparisons_.end()) {
    if (known->second.result != result) suppress(place);
  } else if (comparisons_.size() < kMostSuspects) {
    comparisons_[&place] = {result, explain(expr, operands[0], operands[1], result)};
  }
}

// The warning for a branch is suppressed as soon as one of its guards is not kept.
void ConstantFinder::note_branch(const Expr& condition, Literal guard) {
  const Token& place = *condition.first;
  if (guard == kFalse) {
    if (branches_.size() < 2 * kMostSuspects) branches_.try_emplace(&place);
  } else if (guards_ == kMostSuspects) {
    suppress(place);
  } else if (!is_suppressed(place)) {
    ++guards_;
    branches_[&place].push_back(guard);
  }
}

void ConstantFinder::suppress(const Token& place) {
  std::vector<bool>& suppressed = suppressed_[place.source];
  if (suppressed.empty()) suppressed.resize(place.source->text().size() + 1);
  suppressed[place.offset()] = true;
}

bool ConstantFinder::is_suppressed(const Token& place) const {
  const auto suppressed = suppressed_.find(place.source);
  return suppressed != suppressed_.end() && suppressed->second[place.offset()];
}

std::vector<Warning> ConstantFinder::warnings(const std::function<bool(Literal)>& possible) const {
  std::vector<std::pair<const Token*, std::string>> found;
  for (const auto& [place, comparison] : comparisons_) {
    if (!is_suppressed(*place)) found.emplace_back(place, comparison.message);
  }
  for (const auto& [place, guards] : branches_) {
    if (is_suppressed(*place) || std::ranges::any_of(guards, possible)) continue;
    found.emplace_back(place,
                       "this branch is never taken: no valuation makes its condition the first that is true");
  }
  std::ranges::sort(found, {}, [](const auto& entry) {
    return std::tuple(std::string_view(entry.first->source->name()), entry.first->offset());
  });
  if (found.size() > kMostConstantWarnings) {
    found[kMostConstantWarnings - 1].second +=
        fmt::format(" (and there are {} more such places)", found.size() - kMostConstantWarnings);
    found.resize(kMostConstantWarnings);
  }
  std::vector<Warning> warnings;
  for (const auto& [place, message] : found) {
    warnings.push_back({"constant", place->source->locate(place->offset(), message, "warning")});
  }
  return warnings;
}

}  // namespace lockstep::smv
