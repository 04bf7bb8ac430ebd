#include "frontend/source/unicode.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace lockstep {
namespace {

struct CodeRange {
  char32_t first;
  char32_t last;
};

// Punctuation, symbols, private use and emoji. As in C11, whatever else there is may stand in a name.
constexpr auto kNotLetters = std::to_array<CodeRange>(
    {{0x00, 0xA9},     {0xAB, 0xB4},     {0xB6, 0xB9},       {0xBB, 0xBF},       {0xD7, 0xD7},
     {0xF7, 0xF7},     {0x37E, 0x37E},   {0x60C, 0x60C},     {0x61B, 0x61F},     {0x2000, 0x206F},
     {0x20A0, 0x20CF}, {0x2190, 0x2BFF}, {0x2E00, 0x2E7F},   {0x3000, 0x3004},   {0x3008, 0x3020},
     {0xE000, 0xF8FF}, {0xFE00, 0xFE6F}, {0xFEFF, 0xFF0F},   {0xFF1A, 0xFF20},   {0xFF3B, 0xFF40},
     {0xFF5B, 0xFF65}, {0xFFE0, 0xFFFF}, {0x1F000, 0x1FBFF}, {0xE0000, 0x10FFFF}});

constexpr auto kCombining = std::to_array<CodeRange>({{0x300, 0x36F},
                                                      {0x483, 0x489},
                                                      {0x591, 0x5BD},
                                                      {0x64B, 0x65F},
                                                      {0x941, 0x948},
                                                      {0x94D, 0x94D},
                                                      {0xE31, 0xE31},
                                                      {0xE34, 0xE3A},
                                                      {0xE47, 0xE4E},
                                                      {0x1160, 0x11FF},
                                                      {0x1AB0, 0x1AFF},
                                                      {0x1DC0, 0x1DFF},
                                                      {0x200B, 0x200D},
                                                      {0x20D0, 0x20FF},
                                                      {0x3099, 0x309A},
                                                      {0xFE00, 0xFE0F},
                                                      {0xFE20, 0xFE2F}});

constexpr auto kDoubleWidth = std::to_array<CodeRange>({{0x1100, 0x115F},
                                                        {0x2E80, 0xA4CF},
                                                        {0xAC00, 0xD7A3},
                                                        {0xF900, 0xFAFF},
                                                        {0xFE30, 0xFE6F},
                                                        {0xFF00, 0xFF60},
                                                        {0xFFE0, 0xFFE6},
                                                        {0x1F300, 0x1FAFF},
                                                        {0x20000, 0x3FFFD}});

// Control characters, and those that break a line or change the direction of writing.
constexpr auto kSteering = std::to_array<CodeRange>(
    {{0x00, 0x1F}, {0x7F, 0x9F}, {0x61C, 0x61C}, {0x200E, 0x200F}, {0x2028, 0x202E}, {0x2066, 0x2069}});

bool among(std::span<const CodeRange> ranges, char32_t code) {
  return std::any_of(ranges.begin(), ranges.end(),
                     [&](CodeRange range) { return range.first <= code && code <= range.last; });
}

}  // namespace

Character character_at(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) return {};
  const auto byte = [&](std::size_t i) -> char32_t { return static_cast<unsigned char>(text[offset + i]); };
  if (byte(0) < 0x80) return {byte(0), 1};
  constexpr Character kBad{kUndecoded, 1};
  if (byte(0) < 0xC2 || byte(0) > 0xF4) return kBad;
  const std::size_t bytes = 2 + (byte(0) >= 0xE0 ? 1 : 0) + (byte(0) >= 0xF0 ? 1 : 0);
  if (text.size() - offset < bytes) return kBad;
  char32_t code = byte(0) & (0x7FU >> bytes);
  for (std::size_t i = 1; i < bytes; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return kBad;
    code = code << 6 | (byte(i) & 0x3F);
  }
  constexpr std::array<char32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  if (code < kLeast[bytes] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return kBad;
  return {code, bytes};
}

bool is_foreign_letter(char32_t code) { return !among(kNotLetters, code); }

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t at = 0; at < text.size();) {
    const Character c = character_at(text, at);
    if (!among(kCombining, c.code)) width += among(kDoubleWidth, c.code) ? 2 : 1;
    at += c.bytes;
  }
  return width;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t at = 0; at < text.size();) {
    const Character c = character_at(text, at);
    shown += c.code == kUndecoded || among(kSteering, c.code) ? kUndecodedText : text.substr(at, c.bytes);
    at += c.bytes;
  }
  return shown;
}

}  // namespace lockstep
