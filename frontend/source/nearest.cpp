#include "frontend/source/nearest.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "frontend/source/diagnostics.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kLongestCompared = 200;

std::u32string case_folded(std::string_view name) {
  std::u32string codes;
  for (std::size_t at = 0; at < name.size() && codes.size() <= kLongestCompared;) {
    const Character c = character_at(name, at);
    codes += c.code >= 'A' && c.code <= 'Z' ? c.code + ('a' - 'A') : c.code;
    at += c.bytes;
  }
  return codes;
}

bool has_separate_accent(const std::u32string& name) {
  return std::any_of(name.begin(), name.end(), [](char32_t c) { return c >= 0x300 && c <= 0x36F; });
}

// Optimal string alignment, three rows at a time. Gives up as soon as the result must exceed `bound`.
std::size_t edit_distance(const std::u32string& a, const std::u32string& b, std::size_t bound) {
  if (a.size() > b.size() + bound || b.size() > a.size() + bound) return bound + 1;
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(old);
    old.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
    if (*std::min_element(row.begin(), row.end()) > bound) return bound + 1;
  }
  return row.back();
}

}  // namespace

NearestName::NearestName(std::string_view unknown)
    : unknown_(case_folded(unknown)), distance_(std::min<std::size_t>((unknown_.size() + 2) / 3, 4)) {}

void NearestName::consider(std::string_view known) {
  if (unknown_.size() > kLongestCompared) return;
  const std::size_t distance = edit_distance(unknown_, case_folded(known), distance_);
  if (distance < distance_ || (distance == distance_ && (best_.empty() || known < best_))) {
    best_ = known;
    distance_ = distance;
  }
}

std::string NearestName::hint() const {
  std::string text = best_.empty() ? "" : "; did you mean " + quote(best_) + "?";
  if (has_separate_accent(unknown_) != has_separate_accent(case_folded(best_))) {
    text +=
        " (an accent saved as a character of its own makes a different name; save the file in Unicode form "
        "NFC)";
  }
  return text;
}

}  // namespace lockstep
