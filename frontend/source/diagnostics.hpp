// Gathers the errors of one run, so that a user can fix several at a time.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/source/source.hpp"

namespace lockstep {

class Diagnostics {
 public:
  static constexpr std::size_t kMostErrors = 20;

  // Only the first error at a place is kept, so a mistake in a family is reported once.
  // Throws InputError when there are too many to go on.
  void error(const Source& source, std::size_t offset, std::string_view message);

  // Throws InputError with this error and the earlier ones.
  [[noreturn]] void fatal(const Source& source, std::size_t offset, std::string_view message);

  // Throws InputError with all errors, in the order of the text, if there are any.
  void throw_if_any() const;

  [[nodiscard]] std::string joined() const;
  [[nodiscard]] bool empty() const { return errors_.empty(); }
  [[nodiscard]] bool has(const Source& source, std::size_t offset) const;

 private:
  struct Error {
    std::string source;
    std::size_t offset = 0;
    std::string text;
  };

  void insert(const Source& source, std::size_t offset, std::string_view message);

  std::vector<Error> errors_;
};

// A piece of the user's text for a message: in backquotes, and clipped if it is long.
std::string quote(std::string_view text);

}  // namespace lockstep
