#include "frontend/report/selection.hpp"

#include <algorithm>
#include <stdexcept>

#include "frontend/source/diagnostics.hpp"
#include "frontend/source/nearest.hpp"

namespace lockstep::report {
namespace {

bool ends_part(std::string_view name, std::size_t at) {
  return at == name.size() || name[at] == '.' || name[at] == '[';
}

}  // namespace

bool matches(std::string_view pattern, std::string_view name) {
  std::vector<bool> reached(name.size() + 1);  // the lengths of `name` that the pattern so far stands for
  reached[0] = true;
  for (const char wanted : pattern) {
    std::vector<bool> next(reached.size());
    for (std::size_t at = 0; at <= name.size(); ++at) {
      if (wanted == '*') {
        next[at] = reached[at] || (at != 0 && next[at - 1]);
      } else if (reached[at] && at < name.size()) {
        if (name[at] == wanted) next[at + 1] = true;
        const std::size_t close = wanted == '.' && name[at] == '[' ? name.find(']', at) : name.size();
        if (close < name.size()) reached[close + 1] = true;
      }
    }
    reached = std::move(next);
  }
  for (std::size_t at = 0; at <= name.size(); ++at) {
    if (reached[at] && ends_part(name, at)) return true;
  }
  return false;
}

std::vector<std::string> patterns_in(std::string_view list) {
  std::vector<std::string> patterns(1);
  int depth = 0;
  for (const char c : list) {
    depth += c == '[' ? 1 : c == ']' ? -1 : 0;
    if (c == ',' && depth <= 0) {
      patterns.emplace_back();
    } else if (c != ' ' || !patterns.back().empty()) {
      patterns.back() += c;
    }
  }
  std::erase(patterns, "");
  return patterns;
}

std::string hint_for(std::string_view pattern, std::span<const std::string> names) {
  NearestName nearest(pattern);
  for (const std::string_view name : names) {
    for (std::size_t at = 1; at <= name.size(); ++at) {
      if (ends_part(name, at)) nearest.consider(name.substr(0, at));
    }
  }
  if (!nearest.best().empty()) return nearest.hint();
  const std::string as_member = "*." + std::string(pattern);
  const auto member = std::ranges::find_if(names, [&](auto& name) { return matches(as_member, name); });
  return member == names.end() ? "" : "; did you mean " + quote(*member) + "?";
}

bool Selection::shows(std::string_view name) const {
  const auto last = std::find_if(rules_.rbegin(), rules_.rend(),
                                 [&](const Rule& rule) { return matches(rule.pattern, name); });
  return last != rules_.rend() ? last->shows : rules_.empty() || !rules_.front().shows;
}

void Selection::require_known(std::span<const std::string> names) const {
  for (const Rule& rule : rules_) {
    if (std::ranges::any_of(names, [&](auto& name) { return matches(rule.pattern, name); })) continue;
    throw std::invalid_argument("the traces of this model have no " + quote(rule.pattern) + " to " +
                                (rule.shows ? "show" : "hide") + hint_for(rule.pattern, names));
  }
}

}  // namespace lockstep::report
