#include "frontend/csm/checks.hpp"

#include <set>

namespace lockstep::csm {

void Checks::add(Literal fails, const Expr& place, const std::string& message, std::optional<Number> value) {
  constexpr std::uint64_t kBytesPerMessage = 1024;
  if (fails == kFalse || scope_.faults() != 0) return;
  const auto [entry, fresh] =
      messages_.try_emplace({&scope_.source(), place.begin, message}, data_.messages.size());
  if (fresh) {
    scope_.check_steps(place, kBytesPerMessage);
    data_.messages.push_back(scope_.source().locate(place.begin, message));
  }
  add({{fails, entry->second, std::move(value)}}, place);
}

void Checks::add(const List& checks, const Expr& place) {
  scope_.enforce(kCheckLimit, added_ += checks.size(), place);
  open_.insert(open_.end(), checks.begin(), checks.end());
}

Literal Checks::any_fails(std::size_t mark) const {
  Literal any = kFalse;
  for (const extended::Check& check : std::span(open_).subspan(mark)) any = logic_.either(any, check.fails);
  scope_.spend(open_.size() - mark);
  return any;
}

void Checks::narrow(std::size_t mark, Literal needed) {
  if (needed == kTrue || mark == open_.size()) return;
  scope_.spend(open_.size() - mark);
  for (extended::Check& check : take(mark)) {
    check.fails = logic_.both(check.fails, needed);
    if (check.fails != kFalse) open_.push_back(std::move(check));
  }
}

// A define that is used twice gives the same checks twice.
Checks::List Checks::take(std::size_t mark) {
  List taken;
  std::set<std::pair<Literal, std::uint32_t>> seen;
  for (extended::Check& check : std::span(open_).subspan(mark)) {
    if (seen.emplace(check.fails, check.message).second) taken.push_back(std::move(check));
  }
  open_.resize(mark);
  return taken;
}

}  // namespace lockstep::csm
