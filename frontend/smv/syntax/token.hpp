// The words of an SMV file. A token also serves as the place that an error points to.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

#include "frontend/source/diagnostics.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::smv {

struct Token {
  enum class Kind : std::uint8_t {
    name,
    number,
    word,     // a constant such as 0ub4_1010
    section,  // a keyword that opens a part of a module, or a module
    fixed,    // any other keyword, or punctuation
    stray,    // a character that starts no token
    end,
  };

  Kind kind = Kind::end;
  std::string_view text;  // lies in the text of `source`
  const Source* source = nullptr;

  [[nodiscard]] std::size_t offset() const { return text.data() - source->text().data(); }
  [[nodiscard]] bool is(std::string_view spelling) const { return text == spelling; }
};

// An error that spoils one declaration, constraint or property. The others are still looked at.
class Mistake : public std::runtime_error {
 public:
  Mistake(const Token& at, const std::string& message) : std::runtime_error(message), at_(at) {}

  [[nodiscard]] std::size_t line() const { return at_.source->line_of(at_.offset()); }

  virtual void report(Diagnostics& diagnostics) const {
    diagnostics.error(*at_.source, at_.offset(), what());
  }

 protected:
  Token at_;
};

// The model is past a limit on its size, so reading stops.
class TooLarge : public Mistake {
 public:
  TooLarge(const Token& at, const std::string& limit)
      : Mistake(at, "the expanded model is over the limit of " + limit) {}

  void report(Diagnostics& diagnostics) const override {
    diagnostics.fatal(*at_.source, at_.offset(), what());
  }
};

// Runs `work`, and reports the Mistake that it throws, if any. Returns whether there was none.
template <class Work>
bool attempt(Diagnostics& diagnostics, const Work& work) {
  try {
    work();
    return true;
  } catch (const Mistake& mistake) {
    mistake.report(diagnostics);
    return false;
  }
}

}  // namespace lockstep::smv
