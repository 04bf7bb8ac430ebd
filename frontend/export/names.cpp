#include "frontend/export/names.hpp"

#include <fmt/core.h>

namespace lockstep::exporting {

std::string Names::fresh(std::string_view wanted) {
  std::string name;
  for (const char c : wanted) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9');
    if (plain || !name.ends_with('_')) name += plain ? c : '_';
  }
  if (name.ends_with('_')) name.pop_back();
  std::string unique = name;
  while (!taken_.insert(unique).second) unique = fmt::format("{}_{}", name, ++repeats_[name] + 1);
  return unique;
}

std::vector<std::string> latch_names(const GateSystem& gates) {
  std::vector<std::string> names(gates.latches.size());
  for (const GateSystem::Word& word : gates.words) {
    for (std::size_t bit = 0; bit < word.latches.size(); ++bit)
      names[word.latches[bit]] =
          word.latches.size() == 1 ? word.name : fmt::format("{}.bit{}", word.name, bit);
  }
  return names;
}

}  // namespace lockstep::exporting
