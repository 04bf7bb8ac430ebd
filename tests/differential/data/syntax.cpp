#include "tests/differential/data/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace naive::data {

std::vector<Indices> members_of(const Family& family) {
  std::vector<Indices> members{{}};
  for (const Range range : family) {
    std::vector<Indices> longer;
    for (const Indices& member : members) {
      for (int index = range.low; index <= range.high; ++index) longer.emplace_back(member).push_back(index);
    }
    members = std::move(longer);
  }
  return members;
}

std::string name_of(char letter, int number, const Indices& indices) {
  const std::string name = letter + std::to_string(number);
  return indices.empty() ? name : fmt::format("{}[{}]", name, fmt::join(indices, ","));
}

bool Property::has_bounds() const {
  return !linear && contains(parts[0], [](const Expr& f) { return f.op >= Op::ex && f.range; });
}

bool Model::reads_inputs(const Expr& expr) const {
  return contains(expr, [&](const Expr& part) {
    return part.op == Op::input || (part.op == Op::define && defines[part.a].reads_inputs);
  });
}

bool Model::has_fairness_on_inputs() const {
  return std::ranges::any_of(fairness, [&](const Expr& condition) { return reads_inputs(condition); });
}

}  // namespace naive::data
