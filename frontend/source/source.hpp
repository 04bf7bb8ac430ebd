// A model's text, and errors that point into it.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace lockstep {

// Bad usage or bad input. The message is ready to print, and may hold several located errors.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The bytes of a file, or of standard input for `-`. Throws InputError, also past the size limit.
std::string read_bytes(const std::string& path);

class Source {
 public:
  // Decodes `bytes` to UTF-8 with `\n` line ends and plain spaces. `encoding` is an iconv name, or empty
  // to go by what the bytes show. Throws InputError.
  Source(std::string name, std::string_view bytes, const std::string& encoding = {});

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] const std::string& text() const { return text_; }

  // Lines count from 1; `offset` is a byte of `text`.
  [[nodiscard]] std::size_t line_of(std::size_t offset) const;

  // `name:line:column: severity: message`, then the line itself with a caret under the place.
  [[nodiscard]] std::string locate(std::size_t offset, std::string_view message,
                                   std::string_view severity = "error") const;

 private:
  std::string name_;
  std::string text_;
};

}  // namespace lockstep
