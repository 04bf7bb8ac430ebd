#include "frontend/verilog/sources.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "frontend/host/process.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::verilog {
namespace {

constexpr std::string_view kKeywords[] = {"assert", "assume", "cover", "restrict", "bind"};
constexpr std::string_view kBlanks = " \t\n\f\v";

bool in_word(char c) {
  return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_' || c == '$' || c == '`';
}

// A comment, a string, a word, an escaped name or one character.
std::string_view token_at(std::string_view text) {
  const auto through = [&](std::string_view closer) {
    return text.substr(0, std::min(text.find(closer, 2), text.size()) + closer.size());
  };
  if (text.starts_with("//")) return through("\n");
  if (text.starts_with("/*")) return through("*/");
  if (text.starts_with('\\')) return text.substr(0, text.find_first_of(kBlanks));
  std::size_t end = 1;
  if (text.starts_with('"')) {
    while (end < text.size() && text[end] != '"' && text[end] != '\n') end += text[end] == '\\' ? 2 : 1;
    return text.substr(0, end + 1);
  }
  while (in_word(text[0]) && end < text.size() && in_word(text[end])) ++end;
  return text.substr(0, end);
}

bool is_blank(std::string_view token) {
  return token.starts_with("//") || token.starts_with("/*") ||
         kBlanks.find(token[0]) != std::string_view::npos;
}

std::vector<Statement> find_statements(const Source& file) {
  std::vector<Statement> found;
  Statement open;
  const std::string_view text = file.text();
  for (std::size_t at = 0; at < text.size();) {
    const std::string_view token = token_at(text.substr(at));
    if (std::ranges::count(kKeywords, token) != 0) open = {&file, at};
    at += token.size();
    if (open.file == nullptr) continue;
    if (token == ";") {
      open.end = at;
      if (open.text.ends_with(' ')) open.text.pop_back();
      found.push_back(std::exchange(open, {}));
    } else if (!is_blank(token)) {
      open.text += token;
    } else if (!open.text.ends_with(' ')) {
      open.text += ' ';
    }
  }
  return found;
}

}  // namespace

Sources::Sources(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  files_.emplace_back(name, bytes, options.encoding);
  for (const std::string& path : options.further_files)
    files_.emplace_back(path, read_bytes(path), options.encoding);
  for (const Source& file : files_) folders_.push_back(std::filesystem::path(file.name()).parent_path());
  folders_.emplace_back();
}

std::string Sources::alias(std::size_t file) { return host::handed_path(file) + "/-"; }

bool Sources::is_switch(std::string_view name) const {
  std::set<std::string_view> before;  // the tokens that it follows
  for (const Source& file : files_) {
    std::string_view previous;
    for (std::string_view rest = file.text(); !rest.empty();) {
      const std::string_view token = token_at(rest);
      rest.remove_prefix(token.size());
      if (token == name) before.insert(previous);
      if (!is_blank(token)) previous = token;
    }
  }
  if (before.contains("`ifndef")) before.erase("`define");
  const std::size_t tests = before.erase("`ifdef") + before.erase("`ifndef") + before.erase("`elsif");
  return tests != 0 && before.empty();
}

std::string Sources::with_real_names(std::string text) const {
  const std::string root = std::filesystem::path(host::handed_path(0)).parent_path();
  for (std::size_t at = 0; (at = text.find(root, at)) != std::string::npos;) {
    std::size_t next = at + 1;
    for (std::size_t i = 0; i < folders_.size(); ++i) {
      const std::string_view rest = std::string_view(text).substr(at);
      const std::string folder = host::handed_path(i) + "/";
      if (!rest.starts_with(folder)) continue;
      const bool is_file = i < files_.size() && rest.starts_with(alias(i)) &&
                           (rest.size() == alias(i).size() || rest[alias(i).size()] == ':');
      const std::string real = is_file ? files_[i].name() : (folders_[i] / "").string();
      text.replace(at, is_file ? alias(i).size() : folder.size(), real);
      next = at + real.size();
      break;
    }
    at = next;
  }
  return text;
}

const Source* Sources::file_called(std::string_view name) const {
  for (std::size_t i = 0; i < files_.size(); ++i) {
    if (name == alias(i)) return &files_[i];
  }
  const std::string path = with_real_names(std::string(name));
  if (const auto known = included_.find(path); known != included_.end()) return &known->second;
  std::error_code ignored;
  if (path.starts_with("/dev/") || !std::filesystem::is_regular_file(path, ignored)) return nullptr;
  return &included_.try_emplace(path, path, read_bytes(path)).first->second;
}

Sources::Span Sources::span_of(std::string_view place) const {
  const std::size_t colon = place.rfind(':');
  if (colon == std::string_view::npos) return {};
  Span span;
  const char* const end = place.data() + place.size();
  const char* at = place.data() + colon;
  for (std::size_t* number : {&span.line, &span.column, &span.last_line, &span.last_column}) {
    if (at != end) at = std::from_chars(at + 1, end, *number).ptr;
  }
  if (span.line != 0 || span.last_line != 0) span.file = file_called(place.substr(0, colon));
  return span;
}

const Sources::Index& Sources::index_of(const Source& file) const {
  const auto [entry, fresh] = indices_.try_emplace(&file);
  Index& index = entry->second;
  if (!fresh) return index;
  index = {{0}, find_statements(file)};
  for (std::size_t at = 0; at < file.text().size(); ++at) {
    if (file.text()[at] == '\n') index.line_starts.push_back(at + 1);
  }
  return index;
}

// Columns count in the preprocessed text, so they are kept within the line. Column 0 is its first word.
std::size_t Sources::offset_of(const Source& file, std::size_t line, std::size_t column) const {
  const std::vector<std::size_t>& starts = index_of(file).line_starts;
  const std::string& text = file.text();
  if (line > starts.size()) return text.size();
  const std::size_t start = starts[std::max<std::size_t>(line, 1) - 1];
  const std::size_t end = std::min(text.find('\n', start), text.size());
  return std::min(column == 0 ? text.find_first_not_of(" \t", start) : start + column - 1, end);
}

std::string Sources::locate(std::string_view place, std::string_view message,
                            std::string_view severity) const {
  const Span span = span_of(place);
  if (span.file == nullptr) return printable(fmt::format("{}: {}: {}", files_[0].name(), severity, message));
  return span.file->locate(offset_of(*span.file, span.line, span.column), message, severity);
}

void Sources::refuse(std::string_view place, std::string_view message) const {
  throw InputError(locate(place, message));
}

std::string_view Sources::line_at(std::string_view place) const {
  const Span span = span_of(place);
  if (span.file == nullptr) return {};
  const std::string_view rest =
      std::string_view(span.file->text()).substr(offset_of(*span.file, span.line, 0));
  return rest.substr(0, rest.find('\n'));
}

std::size_t Sources::line_number(std::string_view place) const { return span_of(place).line; }

const std::vector<Statement>& Sources::statements(const Source& file) const {
  return index_of(file).statements;
}

// Yosys starts the place of a statement without a label at the end of the one before, so only its end is
// used.
std::string_view Sources::between_semicolons(std::string_view place) const {
  const Span span = span_of(place);
  if (span.file == nullptr) return {};
  const std::string_view text = span.file->text();
  const std::size_t at = offset_of(*span.file, span.line, span.column);
  const std::size_t begin = text.rfind(';', at) + 1;  // 0 if there is none
  return text.substr(begin, text.find(';', begin) - begin);
}

Statement Sources::statement_at(std::string_view place) const {
  const Span span = span_of(place);
  if (span.file == nullptr) return {&files_.front()};
  const Source& file = *span.file;
  const std::size_t start = offset_of(file, span.last_line, 0);
  const std::size_t stop = std::min(file.text().find('\n', start), file.text().size());
  const std::size_t end = offset_of(file, span.last_line, span.last_column);
  const auto distance = [&](const Statement& s) { return std::max(s.end, end) - std::min(s.end, end); };
  const std::vector<Statement>& all = statements(file);
  const auto first = std::ranges::upper_bound(all, start, {}, &Statement::end);
  const auto last = std::ranges::upper_bound(all, stop, {}, &Statement::end);
  if (first != last) return *std::ranges::min_element(first, last, {}, distance);
  return {&file, start, stop, file.text().substr(start, stop - start)};
}

}  // namespace lockstep::verilog
