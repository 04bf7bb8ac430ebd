#include "engine/circuit/netlist/ports.hpp"

#include <charconv>

namespace lockstep::circuit {
namespace {

bool is_wide_word(const Port& port) { return port.bits.size() > 64; }

// The code that `text` has if it is a value at all.
Word guess_code(const Port& port, std::string_view text) {
  if (is_flag(port)) return text == "TRUE" || text == "1" ? 1 : 0;
  if (port.type == Port::Type::enumeration) return std::ranges::find(port.names, text) - port.names.begin();
  const bool negative = text.starts_with('-');
  const std::string_view digits =
      text.substr(port.type == Port::Type::integer ? negative : text.find('_') + 1);
  Word size = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), size);
  return (negative ? -size : size) - (port.type == Port::Type::integer ? static_cast<Word>(port.lowest) : 0);
}

}  // namespace

std::string value_text(const Port& port, const PortBits& bits) {
  const bool is_signed = port.type == Port::Type::signed_word;
  const std::string width = std::to_string(bits.size()) + "_";
  if (is_wide_word(port)) {
    std::string text = (is_signed ? "0sb" : "0ub") + width;
    for (auto bit = bits.rbegin(); bit != bits.rend(); ++bit) text += *bit ? '1' : '0';
    return text;
  }
  Word code = 0;
  for (std::size_t i = 0; i < bits.size(); ++i) code |= Word{bits[i]} << i;
  switch (port.type) {
    case Port::Type::boolean:
      return code != 0 ? "TRUE" : "FALSE";
    case Port::Type::bit:
      return std::to_string(code);
    case Port::Type::integer:
      return std::to_string(static_cast<std::int64_t>(static_cast<Word>(port.lowest) + code));
    case Port::Type::enumeration:
      return code < port.names.size() ? port.names[code] : "?";
    default:
      if (is_signed && !bits.empty() && bits.back())
        return "-0sd" + width + std::to_string(-code & low_bits(bits.size()));
      return (is_signed ? "0sd" : "0ud") + width + std::to_string(code);
  }
}

std::optional<PortBits> value_bits(const Port& port, std::string_view text) {
  PortBits bits(port.bits.size());
  const Word code = guess_code(port, text);
  for (std::size_t i = 0; i < bits.size(); ++i) {
    bits[i] = is_wide_word(port) ? i < text.size() && text[text.size() - 1 - i] == '1' : (code >> i & 1) != 0;
  }
  if (value_text(port, bits) != text) return std::nullopt;
  return bits;
}

}  // namespace lockstep::circuit
