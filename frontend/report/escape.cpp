#include "frontend/report/escape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "frontend/source/unicode.hpp"

namespace lockstep::report {
namespace {

std::string replaced(std::string_view text, std::initializer_list<std::pair<char, const char*>> table) {
  std::string result;
  for (const char c : printable(text)) {
    const auto* const row = std::find_if(table.begin(), table.end(), [&](auto r) { return r.first == c; });
    if (row == table.end()) {
      result += c;
    } else {
      result += row->second;
    }
  }
  // XML forbids U+FFFE and U+FFFF. Each becomes U+FFFD, which has the same length.
  for (const char* forbidden : {"\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
    for (std::size_t at = 0; (at = result.find(forbidden, at)) != std::string::npos;)
      result.replace(at, kUndecodedText.size(), kUndecodedText);
  }
  return result;
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string result = "\"";
  for (std::size_t at = 0; at < text.size();) {
    const Character c = character_at(text, at);
    if (c.code == '"' || c.code == '\\') {
      result += {'\\', text[at]};
    } else if (c.code == '\n') {
      result += "\\n";
    } else if (c.code < 0x20 || c.code == 0x7F || c.code == kUndecoded) {
      result += fmt::format("\\u{:04x}", static_cast<std::uint32_t>(c.code));
    } else {
      result += text.substr(at, c.bytes);
    }
    at += c.bytes;
  }
  return result += '"';
}

std::string html_text(std::string_view text) {
  return replaced(text, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}});
}

std::string xml_lines(std::string_view text) {
  std::string result;
  for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1))
    result.append(html_text(text.substr(0, end))) += '\n';
  return result + html_text(text);
}

std::string dot_text(std::string_view text) {
  return replaced(text, {{'"', "\\\""}, {'\\', "\\\\"}, {'&', "&amp;"}});
}

std::string csv_field(std::string_view text) {
  std::string field = replaced(text, {{'"', "\"\""}});
  if (field.find_first_of("=+-@") == 0) field.insert(0, 1, '\'');
  return field.find_first_of("\",;") == std::string::npos ? field : '"' + field + '"';
}

std::string vcd_word(std::string_view text) {
  return text.empty() ? "_" : replaced(text, {{' ', "_"}, {'$', "_"}, {'\\', "_"}});
}

}  // namespace lockstep::report
