#include "frontend/csm/lexer.hpp"

#include <algorithm>
#include <array>

#include "frontend/source/unicode.hpp"

namespace lockstep::csm {
namespace {

struct PaperSymbol {
  std::string_view written;
  std::string_view meaning;
};

constexpr auto kPaperSymbols = std::to_array<PaperSymbol>({{"□", "AG"},
                                                           {"◊", "AF"},
                                                           {"◇", "AF"},
                                                           {"○", "AX"},
                                                           {"∀", "forall"},
                                                           {"∃", "exists"},
                                                           {"∈", "in"},
                                                           {"¬", "!"},
                                                           {"∧", "&"},
                                                           {"∨", "|"},
                                                           {"→", "->"},
                                                           {"⇒", "->"}});

// The last three are not in the language; the parser says what to write instead.
constexpr auto kLongSymbols =
    std::to_array<std::string_view>({"<->", "->", "..", "<=", ">=", "==", "!=", ":=", "&&", "||", "=>"});
constexpr std::string_view kShortSymbols = "{}[](),;:.=<>!&|+-*/%?";

constexpr auto kKeywords = std::to_array<std::string_view>(
    {"all", "any", "automaton", "const", "define", "emits", "exists", "fair", "false", "for", "forall", "in",
     "initial", "input", "otherwise", "property", "state", "true", "when"});

bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

bool is_name_character(char32_t c) {
  if (c >= 0x80) return is_foreign_letter(c);
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

}  // namespace

bool is_keyword(std::string_view word) {
  return std::binary_search(kKeywords.begin(), kKeywords.end(), word);
}

bool is_prefix_operator(std::string_view word) {
  return word.size() == 2 && (word[0] == 'A' || word[0] == 'E') &&
         (word[1] == 'G' || word[1] == 'F' || word[1] == 'X');
}

bool Lexer::skip_blanks() {
  while (true) {
    at_ = std::min(text_.find_first_not_of(" \n", at_), text_.size());
    const std::string_view rest = text_.substr(at_);
    if (rest.starts_with("//") || rest.starts_with('#')) {
      at_ += std::min(rest.find('\n'), rest.size());
    } else if (rest.starts_with("/*")) {
      const std::size_t close = rest.find("*/", 2);
      if (close == std::string_view::npos) return false;
      at_ += close + 2;
    } else {
      return true;
    }
  }
}

Token Lexer::cut(Token::Kind kind, std::size_t bytes) {
  const std::size_t begin = at_;
  at_ += bytes;
  return {kind, text_.substr(begin, bytes), static_cast<std::uint32_t>(begin),
          static_cast<std::uint32_t>(at_)};
}

Token Lexer::next() {
  if (!skip_blanks()) return cut(Token::Kind::open_comment, text_.size() - at_);
  const std::string_view rest = text_.substr(at_);
  if (rest.empty()) return cut(Token::Kind::end, 0);

  std::size_t length = 0;
  bool digits = true;
  for (Character c = character_at(rest, 0); is_name_character(c.code); c = character_at(rest, length)) {
    digits = digits && is_digit(c.code);
    length += c.bytes;
  }
  if (length != 0) return cut(digits ? Token::Kind::number : Token::Kind::word, length);

  for (const std::string_view symbol : kLongSymbols) {
    if (rest.starts_with(symbol)) return cut(Token::Kind::symbol, symbol.size());
  }
  if (kShortSymbols.find(rest[0]) != std::string_view::npos) return cut(Token::Kind::symbol, 1);
  for (const auto& [written, meaning] : kPaperSymbols) {
    if (!rest.starts_with(written)) continue;
    Token token = cut(Token::Kind::symbol, written.size());
    token.text = meaning;
    return token;
  }
  return cut(Token::Kind::stray, character_at(rest, 0).bytes);
}

}  // namespace lockstep::csm
