// The little that readers need to know about UTF-8 text. None of it depends on the locale.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace lockstep {

inline constexpr char32_t kUndecoded = 0xFFFD;
inline constexpr std::string_view kUndecodedText = "\xEF\xBF\xBD";

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  // 0 at the end of the text
};

// A byte that starts no well-formed sequence is read as kUndecoded, one byte long.
Character character_at(std::string_view text, std::size_t offset);

// Whether a character outside ASCII may stand in a name: a letter, mark or digit of any script.
bool is_foreign_letter(char32_t code);

// The cells that `text` takes on a terminal.
std::size_t display_width(std::string_view text);

// `text` with everything that could steer a terminal replaced by U+FFFD. Line breaks are replaced too.
std::string printable(std::string_view text);

}  // namespace lockstep
