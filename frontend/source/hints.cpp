#include "frontend/source/hints.hpp"

#include <fmt/core.h>

#include <utility>

#include "frontend/source/diagnostics.hpp"

namespace lockstep {

std::string foreign_operator_hint(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> kUsual[] = {
      {"&&", "&"}, {"and", "&"}, {"||", "|"}, {"or", "|"}, {"=>", "->"}, {"<=>", "<->"}};
  for (const auto& [foreign, usual] : kUsual) {
    if (text == foreign) return fmt::format("`{}` is not an operator; write `{}`", foreign, usual);
  }
  return {};
}

std::string joined_operators_hint(std::string_view word, bool with_ltl) {
  const bool quantified = word.starts_with('A') || word.starts_with('E');
  const std::size_t width = quantified ? 2 : 1;
  if ((!quantified && !with_ltl) || word.size() < 2 * width || word.size() % width != 0) return {};
  std::string apart;
  for (std::size_t at = 0; at < word.size(); at += width) {
    const std::string_view op = word.substr(at, width);
    if (op.back() != 'G' && op.back() != 'F' && op.back() != 'X') return {};
    if (quantified && op.front() != 'A' && op.front() != 'E') return {};
    apart.append(at == 0 ? "" : " ").append(op);
  }
  return fmt::format("{} is {} operators; write {}", quote(word),
                     word.size() == 2 * width ? "two" : "several", quote(apart));
}

}  // namespace lockstep
