#include "frontend/verilog/rtlil.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

namespace lockstep::verilog::rtlil {
namespace {

constexpr std::size_t kIntegerBits = 32;

std::int64_t decimal(std::string_view text) {
  std::int64_t value = 0;
  if (std::from_chars(text.data(), text.data() + text.size(), value).ec != std::errc{})
    throw Malformed("`" + std::string(text) + "` is not a number");
  return value;
}

// The words of a line, taken from the front.
class Words {
 public:
  explicit Words(std::string_view line) : rest_(line) { skip(0); }

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] bool at_name() const { return rest_.starts_with('\\') || rest_.starts_with('$'); }

  std::string_view word() {
    const std::string_view taken = rest_.substr(0, rest_.find(' '));
    skip(taken.size());
    return taken;
  }

  // A constant, a wire with or without a range, or a list of those in braces.
  std::string_view signal() {
    const std::string_view from = rest_;
    if (word() == "{") {
      while (!rest_.empty() && word() != "}") continue;
    } else if (rest_.starts_with('[')) {
      word();
    }
    return from.substr(0, from.size() - rest_.size());
  }

 private:
  void skip(std::size_t count) {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(' ', count), rest_.size()));
  }

  std::string_view rest_;
};

class Parser {
 public:
  Modules run(std::string_view text, const Halt& halt) {
    while (!text.empty()) {
      halt.poll();
      const std::string_view line = text.substr(0, text.find('\n'));
      text.remove_prefix(std::min(line.size() + 1, text.size()));
      if (!statement(Words(line))) throw Malformed("`" + std::string(Words(line).rest()) + "` is not known");
    }
    if (module_ != nullptr) throw Malformed("it ends within a module");
    return std::move(modules_);
  }

 private:
  bool statement(Words in) {
    const std::string_view keyword = in.word();
    if (keyword.empty() || keyword == "#" || keyword == "autoidx") return true;
    if (keyword == "attribute") {
      const std::string_view name = in.word();
      attributes_.add(name, in.rest());
      return true;
    }
    Fields attributes = std::exchange(attributes_, {});
    if (cell_ != nullptr) return in_cell(keyword, in);
    if (process_ != nullptr) return in_process(keyword, in);
    if (module_ != nullptr) return in_module(keyword, in, std::move(attributes));
    if (keyword != "module") return false;
    module_ = &modules_[in.word()];
    module_->attributes = std::move(attributes);
    return true;
  }

  bool in_module(std::string_view keyword, Words in, Fields attributes) {
    if (keyword == "wire" || keyword == "memory") {
      (keyword == "wire" ? module_->wires : module_->memories)
          .push_back(declaration(in, std::move(attributes)));
    } else if (keyword == "cell") {
      cell_ = &module_->cells.emplace_back(Cell{in.word(), in.word(), std::move(attributes), {}, {}});
    } else if (keyword == "process") {
      process_ = &module_->processes.emplace_back(Process{std::move(attributes), {}});
    } else if (keyword == "connect") {
      module_->connections.push_back({in.signal(), in.signal()});
    } else if (keyword == "end") {
      module_ = nullptr;
    } else {
      return keyword == "parameter";
    }
    return true;
  }

  static Declaration declaration(Words in, Fields attributes) {
    Declaration made;
    made.attributes = std::move(attributes);
    while (!in.at_name()) {
      const std::string_view option = in.word();
      if (option == "upto") {
        made.ascending = true;
      } else if (option == "signed") {
        made.is_signed = true;
      } else if (option == "width" || option == "size") {
        (option == "width" ? made.width : made.size) = static_cast<std::size_t>(decimal(in.word()));
      } else if (option == "offset") {
        made.offset = decimal(in.word());
      } else if (option == "input" || option == "output" || option == "inout") {
        made.direction = option == "input"    ? Direction::input
                         : option == "output" ? Direction::output
                                              : Direction::inout;
        made.position = decimal(in.word());
      } else {
        throw Malformed("a declaration has the option `" + std::string(option) + "`");
      }
    }
    made.name = in.word();
    return made;
  }

  bool in_cell(std::string_view keyword, Words in) {
    if (keyword == "end") {
      cell_ = nullptr;
      return true;
    }
    while (!in.at_name() && !in.rest().empty()) in.word();  // `signed` or `real`
    const std::string_view name = in.word();
    (keyword == "connect" ? cell_->ports : cell_->parameters).add(name, in.rest());
    return keyword == "connect" || keyword == "parameter";
  }

  bool in_process(std::string_view keyword, Words in) {
    std::vector<Trigger>& triggers = process_->triggers;
    if (keyword == "sync") {
      triggers.push_back({in.word(), in.rest(), {}, {}});
    } else if (keyword == "update" && !triggers.empty()) {
      triggers.back().updates.push_back({in.signal(), in.signal()});
    } else if (keyword == "memwr" && !triggers.empty()) {
      triggers.back().writes.push_back({in.word(), in.signal(), in.signal(), in.signal()});
    } else if (keyword == "end") {
      process_ = nullptr;
    } else {
      return keyword == "assign" && chunks_of(in.signal()).empty();
    }
    return true;
  }

  Modules modules_;
  Fields attributes_;  // of what comes next
  Module* module_ = nullptr;
  Cell* cell_ = nullptr;
  Process* process_ = nullptr;
};

}  // namespace

std::string_view Fields::operator[](std::string_view name) const {
  const auto found = std::ranges::find(all_, name, [](const Field& field) { return field.first.substr(1); });
  return found == all_.end() ? std::string_view() : found->second;
}

std::int64_t Fields::number(std::string_view name) const {
  const std::string_view value = (*this)[name];
  if (value.empty() || value.starts_with('"')) return value.empty() ? 0 : 1;
  const std::string digits = digits_of(value);
  std::int64_t number = 0;
  for (std::size_t i = 0; i < std::min(digits.size(), kIntegerBits); ++i)
    number |= std::int64_t{digits[i] == '1' ? 1 : 0} << i;
  return number;
}

std::string Fields::text(std::string_view name) const {
  const std::string_view quoted = (*this)[name];
  std::string text;
  for (std::size_t at = 1; at + 1 < quoted.size(); ++at) {
    const bool escaped = quoted[at] == '\\';
    at += escaped ? 1 : 0;
    const std::string_view code = quoted.substr(at, 3);
    if (unsigned octal = 0;
        escaped && std::from_chars(code.begin(), code.end(), octal, 8).ec == std::errc{}) {
      text += static_cast<char>(octal);
      at += 2;
    } else {
      text += escaped && quoted[at] == 'n' ? '\n' : escaped && quoted[at] == 't' ? '\t' : quoted[at];
    }
  }
  return text;
}

Modules parse(std::string_view text, const Halt& halt) { return Parser().run(text, halt); }

// `4'01xz`, where `4'x` is short for four of them, or a decimal integer.
std::string digits_of(std::string_view constant) {
  const std::int64_t number = decimal(constant);
  const std::size_t mark = constant.find('\'');
  std::string digits;
  if (mark == std::string_view::npos) {
    for (std::size_t i = 0; i < kIntegerBits; ++i) digits += (number >> i & 1) != 0 ? '1' : '0';
    return digits;
  }
  constant.remove_prefix(mark + 1);
  digits.assign(constant.rbegin(), constant.rend());
  digits.resize(static_cast<std::size_t>(number), 'x');
  return digits;
}

std::vector<Chunk> chunks_of(std::string_view signal) {
  std::vector<Chunk> chunks;
  for (Words in(signal); !in.rest().empty();) {
    const bool is_wire = in.at_name();
    const std::string_view word = in.word();
    if (word == "{" || word == "}") continue;
    if (!word.starts_with('[')) {
      chunks.push_back(is_wire ? Chunk{{}, word} : Chunk{digits_of(word)});
      continue;
    }
    if (chunks.empty()) throw Malformed("a range has no wire");
    const std::int64_t highest = decimal(word.substr(1));
    const std::size_t colon = word.find(':');
    const std::int64_t lowest = colon == std::string_view::npos ? highest : decimal(word.substr(colon + 1));
    chunks.back().first = static_cast<std::size_t>(lowest);
    chunks.back().width = static_cast<std::size_t>(highest - lowest + 1);
  }
  std::ranges::reverse(chunks);
  return chunks;
}

// With parameters it is `$paramod\name\N=...` or `$paramod$hash\name`. Interfaces add a suffix.
std::string_view source_name(std::string_view module) {
  module = module.substr(0, module.find("$interfaces$"));
  const bool derived = module.starts_with('$');
  module.remove_prefix(module.find('\\') + 1);
  return derived ? module.substr(0, module.find('\\')) : module;
}

}  // namespace lockstep::verilog::rtlil
