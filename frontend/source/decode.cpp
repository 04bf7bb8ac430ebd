#include "frontend/source/decode.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep {
namespace {

using namespace std::string_view_literals;

// Models are mostly ASCII, so wide encodings have zeros in the high bytes of most units.
const char* encoding_by_zeros(std::string_view bytes) {
  const std::size_t quads = std::min<std::size_t>(bytes.size(), 1 << 16) / 4;
  std::array<std::size_t, 4> zeros{};
  for (std::size_t i = 0; i < 4 * quads; ++i) zeros[i % 4] += bytes[i] == '\0' ? 1 : 0;
  if (quads != 0 && zeros[3] == quads && zeros[2] > quads / 2 && zeros[0] < quads / 2) return "UTF-32LE";
  if (quads != 0 && zeros[0] == quads && zeros[1] > quads / 2 && zeros[3] < quads / 2) return "UTF-32BE";
  const std::size_t even = zeros[0] + zeros[2];
  const std::size_t odd = zeros[1] + zeros[3];
  if (odd > quads / 4 && odd > 8 * even) return "UTF-16LE";
  if (even > quads / 4 && even > 8 * odd) return "UTF-16BE";
  return "UTF-8";
}

std::string convert_to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw InputError(fmt::format(
        "error: unknown encoding `{}`; `iconv --list` shows the names for --encoding", printable(encoding)));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);
  const std::size_t unit = encoding.starts_with("UTF-16") ? 2 : encoding.starts_with("UTF-32") ? 4 : 1;
  std::string text;
  std::array<char, 4096> buffer{};
  const auto step = [&](char** from, std::size_t* left) {
    char* to = buffer.data();
    std::size_t room = buffer.size();
    const bool stuck = iconv(converter.get(), from, left, &to, &room) == SIZE_MAX && errno != E2BIG;
    text.append(buffer.data(), to);
    return !stuck;
  };
  char* from = const_cast<char*>(bytes.data());  // iconv only reads it
  for (std::size_t left = bytes.size(); left != 0;) {
    if (step(&from, &left)) continue;
    text += kUndecodedText;
    const std::size_t skipped = std::min(unit, left);
    from += skipped;
    left -= skipped;
  }
  step(nullptr, nullptr);  // some decoders hold back a letter in case an accent follows
  return text;
}

bool is_other_space(char32_t c) {
  return c == '\t' || c == '\v' || c == '\f' || c == 0x85 || c == 0xA0 || c == 0x1680 ||
         (c >= 0x2000 && c <= 0x200A) || c == 0x2028 || c == 0x2029 || c == 0x202F || c == 0x205F ||
         c == 0x3000;
}

// Soft hyphens, zero-width spaces and byte-order marks, which joined files have in the middle too.
bool is_unseen(char32_t c) { return c == 0xAD || c == 0x200B || c == 0x2060 || c == 0xFEFF; }

std::string normalise(std::string_view raw) {
  if (raw.ends_with('\x1A')) raw.remove_suffix(1);  // DOS ends a file with Ctrl-Z
  std::string text;
  text.reserve(raw.size());
  for (std::size_t at = 0; at < raw.size();) {
    if (raw[at] >= ' ' && raw[at] <= '~') {
      text += raw[at++];
      continue;
    }
    const Character c = character_at(raw, at);
    if (c.code == '\r') {
      // A file that was converted to CRLF twice has CR CR LF.
      if (!raw.substr(at).starts_with("\r\n") && !raw.substr(at).starts_with("\r\r\n")) text += '\n';
    } else if (is_other_space(c.code)) {
      text += ' ';
    } else if (!is_unseen(c.code)) {
      text += c.code == kUndecoded ? kUndecodedText : raw.substr(at, c.bytes);
    }
    at += c.bytes;
  }
  return text;
}

}  // namespace

std::string choose_encoding(std::string_view bytes, const std::string& requested) {
  constexpr std::array kMarks{std::pair{"\xEF\xBB\xBF"sv, "UTF-8"}, std::pair{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                              std::pair{"\0\0\xFE\xFF"sv, "UTF-32BE"}, std::pair{"\xFF\xFE"sv, "UTF-16LE"},
                              std::pair{"\xFE\xFF"sv, "UTF-16BE"}};
  for (const auto& [mark, encoding] : kMarks) {
    if (bytes.starts_with(mark)) return encoding;
  }
  return requested.empty() ? encoding_by_zeros(bytes) : requested;
}

std::string decode(std::string_view bytes, const std::string& encoding) {
  return encoding == "UTF-8" ? normalise(bytes) : normalise(convert_to_utf8(bytes, encoding));
}

}  // namespace lockstep
