// The parser's view of the text: the current token and the next, and how to complain about them.
#pragma once

#include <exception>
#include <string>
#include <string_view>

#include "frontend/csm/lexer.hpp"
#include "frontend/csm/limits.hpp"
#include "frontend/source/diagnostics.hpp"

namespace lockstep::csm {

// Unwinds to a place where parsing can go on. The error itself has been reported.
struct SyntaxError : std::exception {};

class Tokens {
 public:
  Tokens(const Source& source, Diagnostics& diagnostics);

  [[nodiscard]] const Token& current() const { return current_; }
  [[nodiscard]] const Token& following() const { return following_; }
  [[nodiscard]] Lexer beyond() const { return lexer_; }  // it goes on after `following`
  [[nodiscard]] std::uint32_t previous_end() const { return previous_end_; }
  [[nodiscard]] bool at(std::string_view text) const { return current_.text == text; }
  [[nodiscard]] bool at_end() const { return current_.kind == Token::Kind::end; }

  Token take();
  bool accept(std::string_view text);
  void expect(std::string_view text);

  // These throw SyntaxError, about the current token.
  [[noreturn]] void fail(std::string_view message);
  [[noreturn]] void expected(std::string_view what, std::string_view hint = {});

  void report(std::uint32_t offset, std::string_view message);  // and parsing goes on
  void enforce(const SizeLimit& limit, std::uint64_t amount);

 private:
  const Source& source_;
  Diagnostics& diagnostics_;
  Lexer lexer_;
  Token current_;
  Token following_;
  std::uint32_t previous_end_ = 0;
  std::uint64_t taken_ = 0;
};

}  // namespace lockstep::csm
