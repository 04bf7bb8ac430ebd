#include "frontend/source/source.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <system_error>
#include <utility>

#include "frontend/source/decode.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kBlockBytes = 1024;
constexpr std::size_t kShownAroundCaret = 100;  // bytes on each side; the rest of a long line is clipped

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

std::size_t count_line_ends(std::string_view text) {
  return static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

}  // namespace

std::string read_bytes(const std::string& path) {
  const std::string shown = path == "-" ? "standard input" : printable(path);
  const auto unreadable = [&] {
    return InputError(
        fmt::format("{}: error: cannot read it: {}", shown, std::generic_category().message(errno)));
  };
  const auto check_size = [&](std::size_t size) {
    if (size <= kMaxFileBytes) return;
    throw InputError(
        fmt::format("{}: error: the file is over the limit of {} MiB", shown, kMaxFileBytes >> 20));
  };

  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* const file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw unreadable();
  std::string bytes;
  if (struct stat status{}; fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(static_cast<std::size_t>(status.st_size));
    bytes.reserve(static_cast<std::size_t>(status.st_size));
  }
  std::array<char, 1 << 14> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file)) {
    check_size(bytes.size() + count);
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) throw unreadable();
  return bytes;
}

Source::Source(std::string name, std::string_view bytes, const std::string& encoding,
               std::vector<LineOrigin> origins)
    : name_(std::move(name)), encoding_(choose_encoding(bytes, encoding)), origins_(std::move(origins)) {
  text_ = decode(bytes, encoding_);
  std::size_t lines = 0;
  for (std::size_t at = 0; at <= text_.size(); at += kBlockBytes) {
    lines_before_.push_back(lines);
    lines += count_line_ends(std::string_view(text_).substr(at, kBlockBytes));
  }
}

std::size_t Source::own_line_of(std::size_t offset) const {
  offset = std::min(offset, text_.size());
  const std::size_t inside = offset % kBlockBytes;
  return 1 + lines_before_[offset / kBlockBytes] +
         count_line_ends(std::string_view(text_).substr(offset - inside, inside));
}

LineOrigin Source::origin_of(std::size_t offset) const {
  const std::size_t line = own_line_of(offset);
  const auto after = std::ranges::upper_bound(origins_, line, {}, &LineOrigin::first);
  if (after == origins_.begin()) return {line, nullptr, line};
  return {line, after[-1].file, after[-1].line + (line - after[-1].first)};
}

std::size_t Source::line_of(std::size_t offset) const { return origin_of(offset).line; }

// The place in `line` of the word that `rest` starts with, and that occurs as often before it as in `before`.
// A word that came from a macro is not there, and the line's first word stands in.
std::size_t Source::find_word(std::size_t line, std::string_view before, std::string_view rest) const {
  std::size_t start = 0;
  for (; line > 1 && start < text_.size(); --line)
    start = std::min(text_.find('\n', start), text_.size() - 1) + 1;
  const std::string_view own = std::string_view(text_).substr(start, text_.find('\n', start) - start);
  const auto in_word = [](char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; };
  const std::string_view word =
      rest.substr(0, std::max<std::size_t>(1, std::ranges::find_if_not(rest, in_word) - rest.begin()));
  const auto places_in = [&](std::string_view text) {
    std::vector<std::size_t> places;
    for (std::size_t at = 0; !word.empty() && (at = text.find(word, at)) != text.npos; ++at) {
      const std::size_t end = at + word.size();
      if (!in_word(word[0]) ||
          ((at == 0 || !in_word(text[at - 1])) && (end == text.size() || !in_word(text[end]))))
        places.push_back(at);
    }
    return places;
  };
  const std::vector<std::size_t> places = places_in(own);
  const std::size_t place =
      places.empty() ? own.npos : places[std::min(places_in(before).size(), places.size() - 1)];
  return start + std::min(place != own.npos ? place : own.find_first_not_of(' '), own.size());
}

std::string Source::locate(std::size_t offset, std::string_view message, std::string_view severity) const {
  const std::string_view text = text_;
  // The end of the file is shown after its last word, not on an empty line.
  if (offset >= text.size()) offset = text.find_last_not_of(" \n") + 1;
  std::string_view before = text.substr(0, offset);
  before.remove_prefix(before.rfind('\n') + 1);
  std::string_view after = text.substr(offset);
  after = after.substr(0, after.find('\n'));
  if (const LineOrigin origin = origin_of(offset); origin.file && !origin.file->text().empty())
    return origin.file->locate(origin.file->find_word(origin.line, before, after), message, severity);
  const auto column =
      1 + std::count_if(before.begin(), before.end(), [](char c) { return !continues_character(c); });

  std::string left;
  if (before.size() > kShownAroundCaret) {
    before.remove_prefix(before.size() - kShownAroundCaret);
    while (continues_character(before.front())) before.remove_prefix(1);
    left = "...";
  }
  left += printable(before);
  std::size_t kept = std::min(after.size(), kShownAroundCaret);
  while (kept < after.size() && continues_character(after[kept])) ++kept;
  const std::string right = printable(after.substr(0, kept)) + (kept < after.size() ? "..." : "");

  const std::size_t line = line_of(offset);
  const std::string gutter = fmt::format("{:5}", line);
  return fmt::format("{}:{}:{}: {}: {}\n{} | {}{}\n{:{}} | {:{}}^", printable(name_), line, column, severity,
                     printable(message), gutter, left, right, "", gutter.size(), "", display_width(left));
}

std::string Source::stray(std::size_t offset) const {
  const Character c = character_at(text_, offset);
  if (c.bytes == 0) return "unexpected end of the file";
  if (c.code == kUndecoded) {
    return fmt::format(
        "this is not {} text; name the file's encoding or code page, as in "
        "`--encoding windows-1250`, or save it as UTF-8",
        encoding_);
  }
  if (c.code == 0) return "unexpected zero byte; this is a binary file, or text that needs `--encoding`";
  const std::string itself = text_.substr(offset, c.bytes);
  const auto code = static_cast<std::uint32_t>(c.code);
  if (printable(itself) != itself) return fmt::format("unexpected control character U+{:04X}", code);
  if (code < 0x80) return fmt::format("unexpected character `{}`", itself);
  const bool dash = (code >= 0x2010 && code <= 0x2015) || code == 0x2212;
  return fmt::format("unexpected character `{}` (U+{:04X}){}", itself, code,
                     dash ? "; a word processor may have put it in place of `-` or `--`" : "");
}

}  // namespace lockstep
