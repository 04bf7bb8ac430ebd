#include "frontend/cli/values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <optional>
#include <stdexcept>

namespace lockstep::cli {
namespace {

[[noreturn]] void refuse_value(std::string_view text, std::string_view wanted) {
  throw std::invalid_argument(fmt::format("`{}` is not {}", text, wanted));
}

template <class Number>
std::optional<Number> whole_number(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(number) : std::nullopt;
}

struct Quantity {
  double amount = -1;  // negative if the text does not start with a number
  std::string unit;    // in lower case
};

Quantity quantity_in(std::string_view text) {
  Quantity quantity;
  if (text.find_first_of("0123456789.") != 0) return quantity;
  const char* const end = std::from_chars(text.data(), text.data() + text.size(), quantity.amount).ptr;
  for (const unsigned char c : text.substr(static_cast<std::size_t>(end - text.data()))) {
    if (c != ' ') quantity.unit += static_cast<char>(std::tolower(c));
  }
  return quantity;
}

}  // namespace

std::uint64_t parse_size(std::string_view text) {
  auto [bytes, unit] = quantity_in(text);
  if (const std::size_t power = unit.empty() ? unit.npos : std::string_view("kmgt").find(unit[0]);
      power != unit.npos) {
    bytes *= static_cast<double>(std::uint64_t{1024} << (10 * power));
    unit.erase(0, unit.size() > 1 && unit[1] == 'i' ? 2 : 1);
  }
  if (bytes < 1 || bytes > 1e19 || !(unit.empty() || unit == "b"))
    refuse_value(text, "a size such as 512M or 2G");
  return static_cast<std::uint64_t>(bytes);
}

double parse_seconds(std::string_view text) {
  const auto [amount, unit] = quantity_in(text);
  const double scale = unit.empty() || unit == "s" ? 1 : unit == "m" ? 60 : unit == "h" ? 3600 : 0;
  if (amount < 0 || scale == 0) refuse_value(text, "a number of seconds, such as 30 or 0.5");
  return amount * scale;
}

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most) {
  const auto count = whole_number<std::uint64_t>(text);
  if (!count || *count < least || *count > most) {
    refuse_value(text, fmt::format("a whole number from {} to {}", least, most));
  }
  return *count;
}

Assignment parse_assignment(std::string_view text, bool several) {
  const char* const wanted = several ? "of the form NAME=1,2,4" : "of the form NAME=INTEGER";
  const std::size_t sign = text.find('=');
  if (sign == 0 || sign == std::string_view::npos) refuse_value(text, wanted);
  Assignment assignment{std::string(text.substr(0, sign)), {}};
  for (std::size_t at = sign + 1; at <= text.size();) {
    const std::size_t end = several ? std::min(text.find(',', at), text.size()) : text.size();
    const auto value = whole_number<std::int64_t>(text.substr(at, end - at));
    if (!value) refuse_value(text, wanted);
    assignment.values.push_back(*value);
    at = end + 1;
  }
  return assignment;
}

}  // namespace lockstep::cli
