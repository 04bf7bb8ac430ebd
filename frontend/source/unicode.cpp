#include "frontend/source/unicode.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>

namespace lockstep {
namespace {

struct CodeRange {
  char32_t first;
  char32_t last;
};

// Punctuation, symbols, private use and emoji. As in C11, whatever else there is may stand in a name. The
// ranges are part of the languages and are not looked up, so that a new version of Unicode changes no model's
// meaning.
constexpr auto kNotLetters = std::to_array<CodeRange>(
    {{0x00, 0xA9},     {0xAB, 0xB4},     {0xB6, 0xB9},       {0xBB, 0xBF},       {0xD7, 0xD7},
     {0xF7, 0xF7},     {0x37E, 0x37E},   {0x60C, 0x60C},     {0x61B, 0x61F},     {0x2000, 0x206F},
     {0x20A0, 0x20CF}, {0x2190, 0x2BFF}, {0x2E00, 0x2E7F},   {0x3000, 0x3004},   {0x3008, 0x3020},
     {0xE000, 0xF8FF}, {0xFE00, 0xFE6F}, {0xFEFF, 0xFF0F},   {0xFF1A, 0xFF20},   {0xFF3B, 0xFF40},
     {0xFF5B, 0xFF65}, {0xFFE0, 0xFFFF}, {0x1F000, 0x1FBFF}, {0xE0000, 0x10FFFF}});

const utf8proc_property_t& properties_of(char32_t code) {
  return *utf8proc_get_property(static_cast<utf8proc_int32_t>(code));
}

// Control characters, and those that break a line or change the direction of writing.
bool steers_terminal(char32_t code) {
  const utf8proc_property_t& properties = properties_of(code);
  switch (properties.category) {
    case UTF8PROC_CATEGORY_CC:
    case UTF8PROC_CATEGORY_ZL:
    case UTF8PROC_CATEGORY_ZP:
      return true;
    case UTF8PROC_CATEGORY_CF:
      return properties.ignorable != 0 && properties.bidi_class != UTF8PROC_BIDI_CLASS_BN;
    default:
      return false;
  }
}

}  // namespace

Character character_at(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) return {};
  const auto* const bytes = reinterpret_cast<const utf8proc_uint8_t*>(text.data() + offset);
  if (bytes[0] < 0x80) return {bytes[0], 1};
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t length =
      utf8proc_iterate(bytes, static_cast<utf8proc_ssize_t>(text.size() - offset), &code);
  if (length <= 0) return {kUndecoded, 1};
  return {static_cast<char32_t>(code), static_cast<std::size_t>(length)};
}

bool is_foreign_letter(char32_t code) {
  return std::ranges::none_of(kNotLetters,
                              [&](CodeRange range) { return range.first <= code && code <= range.last; });
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t at = 0; at < text.size();) {
    const Character c = character_at(text, at);
    width += c.code < 0x80 ? 1 : properties_of(c.code).charwidth;
    at += c.bytes;
  }
  return width;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t at = 0; at < text.size();) {
    const Character c = character_at(text, at);
    shown += c.code == kUndecoded || steers_terminal(c.code) ? kUndecodedText : text.substr(at, c.bytes);
    at += c.bytes;
  }
  return shown;
}

}  // namespace lockstep
