#include "frontend/smv/syntax/token_stream.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "frontend/smv/syntax/limits.hpp"
#include "frontend/source/hints.hpp"

namespace lockstep::smv {
namespace {

std::string operator_hint(std::string_view text) {
  if (text == "==") return "`==` is not an operator; write `=`";
  if (text == "R") return "`R` is not an operator; release is written `V`";
  if (text == "W") {
    return "there is no weak until `W`; for `p W q` write `q V (p | q)` in LTL, and `!E [!q U !p & !q]` for "
           "`A [p W q]`";
  }
  return foreign_operator_hint(text);
}

// An operator such as `&&` is two tokens, of which `found` is the second. A word is taken for one only if an
// operand follows.
void refuse_foreign_operator(const Token& found, const Token& next) {
  const bool word = found.kind == Token::Kind::name;
  const bool before_operand = next.kind == Token::Kind::name || next.kind == Token::Kind::number ||
                              (next.kind == Token::Kind::fixed && next.text.find_first_of(":;,.[)]}=") != 0);
  if (word && !before_operand) return;
  const std::string_view text = found.source->text();
  for (std::size_t before = word ? 0 : std::min<std::size_t>(found.offset(), 2);; --before) {
    Token whole = found;
    whole.text = text.substr(found.offset() - before, before + found.text.size());
    if (const std::string hint = operator_hint(whole.text); !hint.empty()) throw Mistake(whole, hint);
    if (before == 0) return;
  }
}

}  // namespace

bool TokenStream::accept(std::string_view spelling) {
  if (!at_->is(spelling)) return false;
  ++at_;
  return true;
}

const Token& TokenStream::expect(std::string_view spelling) {
  if (!at_->is(spelling)) fail(quote(spelling));
  return take();
}

const Token& TokenStream::expect_name(std::string_view what) {
  if (at_->kind == Token::Kind::name) return take();
  if (at_->kind == Token::Kind::fixed && at_->text[0] >= 'A' && at_->text.back() <= 'z' &&
      at_->text.find_first_of("[]") == std::string_view::npos) {
    throw Mistake(*at_, fmt::format("expected {}, but {} is a reserved word", what, quote(at_->text)));
  }
  fail(what);
}

std::int64_t TokenStream::expect_integer() {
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

void TokenStream::fail(std::string_view what) const {
  if (at_->kind == Token::Kind::stray) throw Mistake(*at_, at_->source->stray(at_->offset()));
  if (!at_end()) refuse_foreign_operator(*at_, second());
  const std::string found = at_end() ? "the end of the text" : quote(at_->text);
  throw Mistake(*at_, fmt::format("expected {}, found {}", what, found));
}

}  // namespace lockstep::smv
