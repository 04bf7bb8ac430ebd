#include "frontend/smv/syntax/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <unordered_map>

#include "frontend/smv/syntax/limits.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::smv {
namespace {

constexpr std::string_view kSections[] = {
    "MODULE", "VAR",     "IVAR",    "FROZENVAR", "DEFINE",   "MDEFINE", "CONSTANTS",
    "ASSIGN", "INIT",    "INVAR",   "TRANS",     "FAIRNESS", "JUSTICE", "COMPASSION",
    "SPEC",   "CTLSPEC", "LTLSPEC", "INVARSPEC", "PSLSPEC",  "COMPUTE", "ISA"};

// The names of functions are not among these: models older than a function use its name freely.
constexpr std::string_view kKeywords[] = {
    "NAME", "IN",   "process", "array", "of",   "boolean", "word",  "Word", "signed", "unsigned",
    "case", "esac", "next",    "init",  "self", "TRUE",    "FALSE", "mod",  "in",     "union",
    "xor",  "xnor", "EX",      "AX",    "EF",   "AF",      "EG",    "AG",   "E",      "A",
    "U",    "BU",   "EBF",     "ABF",   "EBG",  "ABG",     "X",     "G",    "F",      "V",
    "Y",    "Z",    "H",       "O",     "S",    "T"};

constexpr std::string_view kLongSymbols[] = {"<->", "->", ":=", "::", "..", "!=", "<=", ">=", "<<", ">>"};
constexpr std::string_view kShortSymbols = "()[]{},;:.?!&|=<>+-*/";
constexpr std::string_view kPreprocessFirst = "give --cpp to have the file expanded first";

bool is_decimal(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }

class Lexer {
 public:
  Lexer(const Source& source, Diagnostics& diagnostics)
      : source_(source), text_(source.text()), diagnostics_(diagnostics) {
    for (const std::string_view word : kSections) reserved_[word] = Token::Kind::section;
    for (const std::string_view word : kKeywords) reserved_[word] = Token::Kind::fixed;
  }

  std::vector<Token> run(const Halt& halt) {
    std::vector<Token> tokens;
    for (skip_blanks(); at_ < text_.size(); skip_blanks()) {
      halt.poll();
      if (text_[at_] == '#' && starts_line()) {
        directive();
        continue;
      }
      const std::size_t start = at_;
      const Token::Kind kind = scan();
      const std::string_view text = text_.substr(start, at_ - start);
      if (!active() || macros_.contains(text)) continue;
      if (tokens.size() == kMaxTokens) {
        diagnostics_.fatal(source_, start,
                           fmt::format("the file is over the limit of {} tokens", kMaxTokens));
      }
      tokens.push_back({kind, text, &source_});
    }
    if (!conditions_.empty()) diagnostics_.error(source_, conditions_.back().offset, "this has no `#endif`");
    const std::size_t end = tokens.empty() ? 0 : tokens.back().offset() + tokens.back().text.size();
    tokens.push_back({Token::Kind::end, text_.substr(end, 0), &source_});
    return tokens;
  }

 private:
  struct Condition {
    std::size_t offset;
    bool enclosing;  // whether the text around it is read
    bool holds;
  };

  [[nodiscard]] bool active() const {
    return conditions_.empty() || (conditions_.back().enclosing && conditions_.back().holds);
  }
  [[nodiscard]] bool ahead(std::string_view what) const { return text_.substr(at_).starts_with(what); }
  [[nodiscard]] char current() const { return at_ < text_.size() ? text_[at_] : '\n'; }

  [[nodiscard]] bool starts_line() const {
    const std::size_t before = text_.substr(0, at_).find_last_not_of(" \t");
    return before == std::string_view::npos || text_[before] == '\n';
  }

  void skip_line() { at_ = std::min(text_.find('\n', at_), text_.size()); }

  void skip_block(std::string_view opener, std::string_view closer) {
    const std::size_t end = text_.find(closer, at_ + opener.size());
    if (end == std::string_view::npos) {
      diagnostics_.fatal(source_, at_, fmt::format("this comment has no closing `{}`", closer));
    }
    at_ = end + closer.size();
  }

  void skip_blanks() {
    while (at_ < text_.size()) {
      if (std::string_view(" \t\n\f\v").find(text_[at_]) != std::string_view::npos) {
        ++at_;
      } else if (ahead("--") || ahead("//")) {
        skip_line();
      } else if (ahead("/--")) {
        skip_block("/--", "--/");
      } else if (ahead("/*")) {
        skip_block("/*", "*/");
      } else {
        return;
      }
    }
  }

  std::string_view take_alphanumerics() {
    const std::size_t start = at_;
    while (is_letter(current()) || is_decimal(current())) ++at_;
    return text_.substr(start, at_ - start);
  }

  // A name goes on through `-`, `$` and `#`, so `x-1` is one name. It stops before `->`.
  bool take_name() {
    const std::size_t start = at_;
    while (true) {
      const char c = current();
      const bool inner = is_decimal(c) || c == '$' || c == '#' || (c == '-' && !ahead("->"));
      if (is_letter(c) || (inner && at_ > start)) {
        ++at_;
        continue;
      }
      const Character character = character_at(text_, at_);
      if (character.code < 0x80 || !is_foreign_letter(character.code)) return at_ > start;
      at_ += character.bytes;
    }
  }

  Token::Kind scan() {
    const std::size_t start = at_;
    if (take_name()) {
      const auto found = reserved_.find(text_.substr(start, at_ - start));
      return found == reserved_.end() ? Token::Kind::name : found->second;
    }
    if (is_decimal(current())) {
      const std::string_view run = take_alphanumerics();
      if (run[0] == '0' && run.size() > 1 && is_letter(run[1]) && run.find('_') != std::string_view::npos) {
        return Token::Kind::word;
      }
      at_ = start + (std::find_if_not(run.begin(), run.end(), is_decimal) - run.begin());
      return Token::Kind::number;
    }
    if (current() == '"') {
      const std::size_t end = text_.find_first_of("\"\n", at_ + 1);
      if (end != std::string_view::npos && text_[end] == '"') {
        at_ = end + 1;
        return Token::Kind::name;
      }
    }
    for (const std::string_view symbol : kLongSymbols) {
      if (!ahead(symbol)) continue;
      at_ += symbol.size();
      return Token::Kind::fixed;
    }
    at_ += character_at(text_, at_).bytes;
    const bool known = kShortSymbols.find(text_[start]) != std::string_view::npos;
    return known ? Token::Kind::fixed : Token::Kind::stray;
  }

  std::string_view directive_word() {
    while (current() == ' ' || current() == '\t') ++at_;
    return take_alphanumerics();
  }

  bool directive_ends() {
    return directive_word().empty() && (current() == '\n' || ahead("//") || ahead("/*") || ahead("--"));
  }

  void directive() {
    const std::size_t start = at_++;
    const auto refuse = [&](const std::string& what) {
      if (active()) diagnostics_.error(source_, start, fmt::format("{}; {}", what, kPreprocessFirst));
    };
    const std::string_view verb = directive_word();
    const std::string_view name = directive_word();
    const bool plain = directive_ends();
    if (verb == "ifdef" || verb == "ifndef") {
      conditions_.push_back({start, active(), macros_.contains(name) == (verb == "ifdef")});
    } else if (verb == "if") {
      if (!plain || (name != "0" && name != "1")) refuse("`#if` is understood only with 0 or 1");
      conditions_.push_back({start, active(), name != "0"});
    } else if (verb == "else" || verb == "endif" || verb == "elif") {
      continue_condition(start, verb);
    } else if (verb == "define") {
      if (!plain) refuse(fmt::format("the C preprocessor macro {} is not supported", quote(name)));
      if (active()) macros_.insert(name);
    } else if (verb == "undef") {
      if (active()) macros_.erase(name);
    } else if (verb != "pragma" && verb != "line" && !verb.empty() && !is_decimal(verb[0])) {
      refuse(fmt::format("the C preprocessor directive {} is not supported", quote("#" + std::string(verb))));
    }
    if (ahead("/*")) return;  // it may run over several lines
    for (skip_line(); at_ < text_.size() && text_[at_ - 1] == '\\'; skip_line()) ++at_;
  }

  void continue_condition(std::size_t start, std::string_view verb) {
    if (conditions_.empty()) {
      diagnostics_.error(source_, start, fmt::format("`#{}` has no `#if` before it", verb));
    } else if (verb == "endif") {
      conditions_.pop_back();
    } else if (verb == "else") {
      conditions_.back().holds = !conditions_.back().holds;
    } else if (conditions_.back().enclosing) {
      diagnostics_.error(source_, start, fmt::format("`#elif` is not supported; {}", kPreprocessFirst));
    }
  }

  const Source& source_;
  std::string_view text_;
  Diagnostics& diagnostics_;
  std::size_t at_ = 0;
  std::unordered_map<std::string_view, Token::Kind> reserved_;
  std::set<std::string_view> macros_;  // all expand to nothing
  std::vector<Condition> conditions_;
};

}  // namespace

std::vector<Token> tokenize(const Source& source, Diagnostics& diagnostics, const Halt& halt) {
  return Lexer(source, diagnostics).run(halt);
}

std::string spell(const Token& first, const Token& last) {
  std::string text(first.text);
  for (const Token* token = &first; token < &last; ++token) {
    if (token->offset() + token->text.size() != token[1].offset()) text += ' ';
    text += token[1].text;
  }
  return text;
}

}  // namespace lockstep::smv
