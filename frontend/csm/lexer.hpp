// Splits .csm text into tokens, one at a time.
#pragma once

#include <cstdint>
#include <string_view>

namespace lockstep::csm {

struct Token {
  enum class Kind : std::uint8_t { word, number, symbol, stray, open_comment, end };

  Kind kind = Kind::end;
  std::string_view text;  // the paper's symbols are given in their ASCII spelling
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  [[nodiscard]] bool is_one_letter_of(std::string_view letters) const {
    return text.size() == 1 && letters.find(text) != std::string_view::npos;
  }
};

class Lexer {
 public:
  explicit Lexer(std::string_view text, std::uint32_t from = 0) : text_(text), at_(from) {}

  Token next();

 private:
  bool skip_blanks();  // false at a comment that is never closed
  Token cut(Token::Kind kind, std::size_t bytes);

  std::string_view text_;
  std::size_t at_;
};

bool is_keyword(std::string_view word);
bool is_prefix_operator(std::string_view word);  // AG, AF, AX, EG, EF or EX

}  // namespace lockstep::csm
