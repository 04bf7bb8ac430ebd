#include "frontend/smv/eval/design.hpp"

#include <fmt/core.h>

#include "frontend/smv/syntax/limits.hpp"

namespace lockstep::smv {

void Design::expect_room(std::size_t count, const Token& at) const {
  if (weight_ + count <= kMaxNames) return;
  throw TooLarge(at, fmt::format("{} variables, array elements, defines and instances", kMaxNames));
}

Entity& Design::add(std::string name, const Token& at) {
  const std::size_t weight = 1 + name.size() / sizeof(Entity);
  expect_room(weight, at);
  weight_ += weight;
  Entity& entity = entities.emplace_back();
  entity.number = std::ssize(entities) - 1;
  entity.name = std::move(name);
  entity.token = &at;
  return entity;
}

void Design::declare_symbol(const std::string& name) {
  if (!symbols_.try_emplace(name, kFirstSymbol + std::ssize(symbol_names_)).second) return;
  symbol_names_.push_back(name);
  dotted_symbols_ = dotted_symbols_ || name.find('.') != std::string::npos;
}

std::int64_t Design::add_unnamed_symbol(std::string shown) {
  symbol_names_.push_back(std::move(shown));
  return kFirstSymbol + std::ssize(symbol_names_) - 1;
}

std::optional<std::int64_t> Design::symbol(std::string_view name) const {
  const auto found = symbols_.find(name);
  return found == symbols_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string> Design::spell_values(const Term& domain) const {
  std::vector<std::string> names;
  for (std::int64_t i = domain.number.lowest; i <= domain.number.highest; ++i) {
    const std::int64_t value = domain.book != nullptr ? (*domain.book)[i] : i;
    names.push_back(value >= kFirstSymbol ? symbol_names_[value - kFirstSymbol] : std::to_string(value));
  }
  return names;
}

}  // namespace lockstep::smv
