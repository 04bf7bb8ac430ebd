#include "frontend/smv/cursor.hpp"

#include <fmt/core.h>

#include <charconv>

#include "frontend/smv/limits.hpp"

namespace lockstep::smv {

bool Cursor::accept(std::string_view spelling) {
  if (!at_->is(spelling)) return false;
  ++at_;
  return true;
}

const Token& Cursor::expect(std::string_view spelling) {
  if (!at_->is(spelling)) fail(quote(spelling));
  return take();
}

const Token& Cursor::expect_name(std::string_view what) {
  if (at_->kind == Token::Kind::name) return take();
  if (at_->kind == Token::Kind::fixed && at_->text[0] >= 'A' && at_->text.back() <= 'z' &&
      at_->text.find_first_of("[]") == std::string_view::npos) {
    throw Mistake(*at_, fmt::format("expected {}, but {} is a reserved word", what, quote(at_->text)));
  }
  fail(what);
}

std::int64_t Cursor::expect_integer() {
  const bool negative = accept("-");
  if (!negative) accept("+");
  if (at_->kind != Token::Kind::number) fail("an integer");
  const Token& digits = take();
  if (peek().is(".") && second().kind == Token::Kind::number) {
    throw Mistake(digits, "real numbers are not supported; scale the quantity to a range of integers");
  }
  std::int64_t value = 0;
  const auto parsed = std::from_chars(digits.text.data(), digits.text.data() + digits.text.size(), value);
  if (parsed.ec != std::errc{} || value > kMaxInteger) {
    throw Mistake(digits, "this integer is over the limit of 2^60; use a word constant");
  }
  return negative ? -value : value;
}

void Cursor::fail(std::string_view what) const {
  if (at_->kind == Token::Kind::stray) throw Mistake(*at_, at_->source->stray(at_->offset()));
  const std::string found = at_end() ? "the end of the text" : quote(at_->text);
  throw Mistake(*at_, fmt::format("expected {}, found {}", what, found));
}

}  // namespace lockstep::smv
