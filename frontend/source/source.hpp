// A model's text, and errors that point into it.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep {

// Bad usage or bad input. The message is ready to print, and may hold several located errors.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr std::size_t kMaxFileBytes = std::size_t{256} << 20;

// The bytes of a file, or of standard input for `-`. Throws InputError, also past the size limit.
std::string read_bytes(const std::string& path);

class Source;

// From line `first` of a preprocessed text on, the lines are those of `file` from `line` on.
struct LineOrigin {
  std::size_t first = 0;
  std::shared_ptr<const Source> file;
  std::size_t line = 0;
};

class Source {
 public:
  // Decodes `bytes` to UTF-8 with `\n` line ends and plain spaces. `encoding` is an iconv name, or empty
  // to go by what the bytes show; a byte-order mark overrules it. A byte that cannot be decoded becomes
  // U+FFFD, which is harmless in a comment and `stray` anywhere else. Throws InputError.
  Source(std::string name, std::string_view bytes, const std::string& encoding = {},
         std::vector<LineOrigin> origins = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }

  // Lines count from 1; `offset` is a byte of `text`. With origins, this and `locate` speak of the user's
  // files.
  [[nodiscard]] std::size_t line_of(std::size_t offset) const;

  // `name:line:column: severity: message`, then the line itself with a caret under the place.
  [[nodiscard]] std::string locate(std::size_t offset, std::string_view message,
                                   std::string_view severity = "error") const;

  // The message for a character that no token starts with. It names the cause, such as a legacy code page.
  [[nodiscard]] std::string stray(std::size_t offset) const;

 private:
  [[nodiscard]] std::size_t own_line_of(std::size_t offset) const;
  [[nodiscard]] LineOrigin origin_of(std::size_t offset) const;
  [[nodiscard]] std::size_t find_word(std::size_t line, std::string_view before, std::string_view rest) const;

  std::string name_;
  std::string text_;
  std::string encoding_;                   // the one that was used
  std::vector<std::size_t> lines_before_;  // for each block of the text
  std::vector<LineOrigin> origins_;
};

}  // namespace lockstep
