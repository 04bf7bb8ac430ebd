#include "frontend/csm/tokens.hpp"

#include <fmt/core.h>

#include <utility>

#include "frontend/source/hints.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::csm {

Tokens::Tokens(const Source& source, Diagnostics& diagnostics)
    : source_(source), diagnostics_(diagnostics), lexer_(source.text()) {
  take();
  take();
}

Token Tokens::take() {
  const Token taken = std::exchange(current_, std::exchange(following_, lexer_.next()));
  previous_end_ = taken.end;
  // Bytes in the wrong encoding cut names in two, so whatever else is found after them would mislead.
  if (following_.text == kUndecodedText || following_.text.starts_with('\0')) {
    diagnostics_.fatal(source_, following_.begin, source_.stray(following_.begin));
  }
  if (current_.kind == Token::Kind::open_comment) {
    diagnostics_.fatal(source_, current_.begin, "this comment is never closed with `*/`");
  }
  if (current_.kind == Token::Kind::word) enforce(kNameLengthLimit, current_.text.size());
  enforce(kTokenLimit, ++taken_);
  return taken;
}

bool Tokens::accept(std::string_view text) {
  if (!at(text)) return false;
  take();
  return true;
}

void Tokens::expect(std::string_view text) {
  if (!accept(text)) expected(quote(text));
}

void Tokens::report(std::uint32_t offset, std::string_view message) {
  diagnostics_.error(source_, offset, message);
}

void Tokens::fail(std::string_view message) {
  report(current_.begin, message);
  throw SyntaxError();
}

void Tokens::expected(std::string_view what, std::string_view hint) {
  if (current_.kind == Token::Kind::stray) fail(source_.stray(current_.begin));
  if (at_end()) fail(fmt::format("expected {}, but the text ends here", what));
  if (const std::string usual = foreign_operator_hint(current_.text); !usual.empty()) fail(usual);
  const std::string written = source_.text().substr(current_.begin, current_.end - current_.begin);
  fail(fmt::format("expected {}, found {}{}", what, quote(written), hint));
}

void Tokens::enforce(const SizeLimit& limit, std::uint64_t amount) {
  if (amount > limit.most) diagnostics_.fatal(source_, current_.begin, limit.refusal());
}

}  // namespace lockstep::csm
