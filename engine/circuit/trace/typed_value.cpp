#include "engine/circuit/trace/typed_value.hpp"

#include <cctype>

#include "engine/model/driver.hpp"

namespace lockstep::circuit {
namespace {

struct Numeral {
  std::size_t base = 10;
  std::string_view digits;
};

std::size_t base_named(char letter) {
  switch (std::tolower(static_cast<unsigned char>(letter))) {
    case 'b':
      return 2;
    case 'o':
      return 8;
    case 'd':
      return 10;
    case 'h':
    case 'x':
      return 16;
    default:
      return 0;
  }
}

// The base is 0 if the prefix names none. A width in the prefix is passed over, as the port has its own.
Numeral numeral_in(std::string_view text) {
  if (const std::size_t tick = text.find('\''); tick != std::string_view::npos) {
    if (tick + 1 == text.size() || text.find_first_not_of("0123456789") != tick) return {0, {}};
    return {base_named(text[tick + 1]), text.substr(tick + 2)};
  }
  if (text.size() > 2 && (text.starts_with("0u") || text.starts_with("0s"))) {
    const std::size_t end = text.find_first_not_of("0123456789", 3);
    if (end == std::string_view::npos || text[end] != '_') return {0, {}};
    return {base_named(text[2]), text.substr(end + 1)};
  }
  // `0b4_0101` has a width in SMV and none elsewhere, so it is not guessed at.
  if (text.size() > 2 && text[0] == '0' && base_named(text[1]) != 0)
    return {text.find('_') == std::string_view::npos ? base_named(text[1]) : 0, text.substr(2)};
  return {10, text};
}

std::optional<PortBits> magnitude_of(Numeral numeral, std::size_t width) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  if (numeral.digits.find_first_not_of('_') == std::string_view::npos) return std::nullopt;
  PortBits bits(width);
  for (const unsigned char digit : numeral.digits) {
    if (digit == '_') continue;
    std::size_t carry = kDigits.find(static_cast<char>(std::tolower(digit)));
    if (carry >= numeral.base) return std::nullopt;
    for (std::size_t i = 0; i < width; ++i, carry /= 2) {
      carry += bits[i] ? numeral.base : 0;
      bits[i] = carry % 2 != 0;
    }
    if (carry != 0) return std::nullopt;
  }
  return bits;
}

// In bases other than ten, a signed word may be given as its pattern of bits.
std::optional<PortBits> word_value(const Port& port, std::string_view text) {
  const bool is_signed = port.type == Port::Type::signed_word;
  const bool minus = text.starts_with('-');
  const Numeral numeral = numeral_in(text.substr(minus ? 1 : 0));
  std::optional<PortBits> bits = magnitude_of(numeral, port.bits.size());
  if (!bits) return std::nullopt;
  const auto lowest_one = std::find(bits->begin(), bits->end(), true);
  if (lowest_one == bits->end()) return bits;
  if (!minus) return is_signed && numeral.base == 10 && bits->back() ? std::nullopt : bits;
  for (auto bit = lowest_one + 1; bit != bits->end(); ++bit) (*bit).flip();
  return is_signed && bits->back() ? bits : std::nullopt;
}

}  // namespace

std::optional<PortBits> typed_value(const Port& port, std::string_view text) {
  if (is_flag(port)) {
    const std::optional<bool> truth = truth_named(text);
    return truth ? std::optional(PortBits{*truth}) : std::nullopt;
  }
  if (port.type == Port::Type::unsigned_word || port.type == Port::Type::signed_word)
    return word_value(port, text);
  return text == "?" ? std::nullopt : value_bits(port, text);
}

}  // namespace lockstep::circuit
