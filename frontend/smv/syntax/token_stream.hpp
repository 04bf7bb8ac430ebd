// A position in a list of tokens, and the messages for finding the wrong one there.
#pragma once

#include <cstdint>
#include <string_view>

#include "frontend/smv/syntax/token.hpp"

namespace lockstep::smv {

class TokenStream {
 public:
  explicit TokenStream(const Token* first) : at_(first) {}

  [[nodiscard]] const Token& peek() const { return *at_; }
  [[nodiscard]] const Token& second() const { return at_end() ? *at_ : at_[1]; }
  [[nodiscard]] const Token& previous() const { return at_[-1]; }
  [[nodiscard]] bool at_end() const { return at_->kind == Token::Kind::end; }
  [[nodiscard]] bool in_section() const { return !at_end() && at_->kind != Token::Kind::section; }

  const Token& take() { return at_end() ? *at_ : *at_++; }
  bool accept(std::string_view spelling);
  const Token& expect(std::string_view spelling);
  const Token& expect_name(std::string_view what);

  // Digits, with or without a sign.
  std::int64_t expect_integer();

  // Throws the Mistake "expected `what`, found ...".
  [[noreturn]] void fail(std::string_view what) const;

 private:
  const Token* at_;
};

}  // namespace lockstep::smv
