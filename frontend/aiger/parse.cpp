#include "frontend/aiger/parse.hpp"

#include <algorithm>
#include <array>

#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::aiger {
namespace {

using std::to_string;

constexpr std::uint32_t kLargestVariable = (1U << 31) - 1;

// The inputs of a binary file take no room in it. Each that is used takes a byte, and this many may be
// unused.
constexpr std::size_t kSpareInputs = 1 << 16;

struct Header {
  std::uint32_t variables, inputs, latches, outputs, gates, bad, constraints, justice, fairness;
};

class Parser {
 public:
  Parser(File& file, const Halt& halt) : file_(file), bytes_(file.bytes), halt_(halt) {}

  void run() {
    read_header();
    for (std::uint32_t i = 0; i < header_.inputs; ++i) {
      file_.inputs.push_back(definition("an input"));
      if (!file_.binary) end_line();
    }
    for (std::uint32_t i = 0; i < header_.latches; ++i) read_latch();
    file_.outputs = lines(header_.outputs, "an output");
    file_.bad = lines(header_.bad, "a bad-state literal");
    file_.constraints = lines(header_.constraints, "a constraint");
    std::vector<std::uint32_t> sizes;
    for (std::uint32_t i = 0; i < header_.justice; ++i) {
      file_.justice_offsets.push_back(at_);
      sizes.push_back(number("the size of a justice property"));
      end_line();
    }
    for (const std::uint32_t size : sizes) file_.justice.push_back(lines(size, "a justice literal"));
    file_.fairness = lines(header_.fairness, "a fairness literal");
    for (std::uint32_t i = 0; i < header_.gates; ++i) file_.binary ? read_binary_gate() : read_text_gate();
    while (at_ < bytes_.size() && !at_comments()) read_symbol();
  }

 private:
  [[nodiscard]] char peek() const { return at_ < bytes_.size() ? bytes_[at_] : '\0'; }
  [[nodiscard]] bool at_digit() const { return peek() >= '0' && peek() <= '9'; }

  [[noreturn]] void expected(std::string_view what) const {
    const char next = peek();
    std::string found = "the byte " + to_string(static_cast<unsigned char>(next));
    if (next > ' ' && next <= '~') found = std::string("`") + next + "`";
    if (next == '\n' || next == '\r') found = "the end of the line";
    if (at_ == bytes_.size()) found = "the end of the file; it may have been cut short";
    file_.fail(at_, "expected " + std::string(what) + ", but found " + found);
  }

  void skip_blanks() {
    while (peek() == ' ' || peek() == '\t') ++at_;
  }

  bool another_number() {
    skip_blanks();
    return at_digit();
  }

  // Even the last line must end: otherwise a file cut in the middle of a number would be another circuit.
  void end_line() {
    halt_.poll();
    skip_blanks();
    if (peek() == '\r') ++at_;
    if (peek() != '\n') expected("the end of the line");
    ++at_;
  }

  std::uint32_t number(std::string_view what) {
    if (!another_number()) expected(what);
    const std::size_t start = at_;
    std::uint64_t value = 0;
    for (; at_digit(); ++at_) {
      value = 10 * value + (peek() - '0');
      if (value > UINT32_MAX)
        file_.fail(start, "this number is too large; the limit is " + to_string(UINT32_MAX));
    }
    return static_cast<std::uint32_t>(value);
  }

  Reference literal(std::string_view what) {
    skip_blanks();
    const std::size_t start = at_;
    const Reference read{number(what), start};
    if (read.variable() > header_.variables) {
      file_.fail(start, "literal " + to_string(read.code) + " is past the header's largest variable, " +
                            to_string(header_.variables));
    }
    return read;
  }

  // A binary file numbers its inputs, latches and gates in order, and does not write those numbers.
  Reference definition(std::string_view what) {
    if (file_.binary) return {2 * ++defined_, at_};
    const Reference read = literal(what);
    if (read.code < 2 || read.negated()) {
      file_.fail(read.offset,
                 std::string(what) + " needs an even literal of 2 or more, not " + to_string(read.code));
    }
    return read;
  }

  std::vector<Reference> lines(std::uint32_t count, std::string_view what) {
    std::vector<Reference> read;
    for (std::uint32_t i = 0; i < count; ++i) {
      read.push_back(literal(what));
      end_line();
    }
    return read;
  }

  void read_header() {
    if (bytes_.starts_with("\x1f\x8b")) file_.fail(0, "this file is compressed; unpack it with gunzip");
    if (bytes_.starts_with("\xef\xbb\xbf")) at_ = 3;
    const std::string_view tag = bytes_.substr(at_, 4);
    if (tag != "aag " && tag != "aig ")
      file_.fail(0, "an AIGER file starts with `aag` or `aig`, then `M I L O A`");
    file_.binary = tag == "aig ";
    at_ += tag.size();
    const std::size_t start = at_;
    std::array<std::uint32_t, 9> n{};
    for (std::size_t i = 0; i < n.size() && (i < 5 || another_number()); ++i) {
      n[i] = number(std::string("the header's ") + "MILOABCJF"[i]);
    }
    header_ = {n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7], n[8]};
    end_line();

    const std::uint64_t defined = std::uint64_t{header_.inputs} + header_.latches + header_.gates;
    if (header_.variables > kLargestVariable) {
      file_.fail(start, "the largest variable may be at most " + to_string(kLargestVariable));
    }
    if (file_.binary ? defined != header_.variables : defined > header_.variables) {
      file_.fail(start, "the header's M is " + to_string(header_.variables) + ", but must be " +
                            (file_.binary ? "" : "at least ") + "I + L + A, which is " + to_string(defined));
    }
    if (file_.binary && header_.inputs > bytes_.size() + kSpareInputs) {
      file_.fail(start, "the header claims " + to_string(header_.inputs) +
                            " inputs, far more than a file of " + to_string(bytes_.size()) +
                            " bytes can use");
    }
  }

  void read_latch() {
    File::Latch latch;
    latch.now = definition("a latch");
    latch.next = literal("the next value of a latch");
    if (another_number()) latch.reset = literal("a reset value");
    if (latch.reset.code > 1 && latch.reset.code != latch.now.code) {
      file_.fail(latch.reset.offset, "a latch resets to 0, to 1, or to its own literal, " +
                                         to_string(latch.now.code) + ", for either");
    }
    end_line();
    file_.latches.push_back(latch);
  }

  void read_text_gate() {
    file_.gates.push_back(
        {definition("a gate"), literal("a gate's first operand"), literal("a gate's second operand")});
    end_line();
  }

  // An operand is stored as its distance below `above`, seven bits to a byte, lowest first.
  Reference operand_below(Reference above) {
    const std::size_t start = at_;
    std::uint64_t distance = 0;
    for (unsigned shift = 0;; shift += 7) {
      if (at_ == bytes_.size())
        expected("gate " + to_string(file_.gates.size() + 1) + " of " + to_string(header_.gates));
      const auto byte = static_cast<unsigned char>(bytes_[at_++]);
      distance |= std::uint64_t{byte & 0x7FU} << shift;
      if (distance > above.code || (shift == 28 && byte >= 0x80)) {
        file_.fail(start, "an operand of gate " + to_string(2 * defined_) + " would be a literal below 0");
      }
      if (byte < 0x80) return {above.code - static_cast<std::uint32_t>(distance), start};
    }
  }

  void read_binary_gate() {
    halt_.poll();
    const Reference output = definition("a gate");
    const Reference left = operand_below(output);
    file_.gates.push_back({output, left, operand_below(left)});
  }

  // A `c` that a digit follows names a constraint. ABC puts binary data straight after the `c` of a comment.
  [[nodiscard]] bool at_comments() const {
    const char second = at_ + 1 < bytes_.size() ? bytes_[at_ + 1] : '\n';
    return (peek() == 'c' && (second < '0' || second > '9')) ||
           bytes_.find_first_not_of(" \t\r\n", at_) == std::string_view::npos;
  }

  void read_symbol() {
    const std::array counts{header_.inputs,      header_.latches, header_.outputs, header_.bad,
                            header_.constraints, header_.justice, header_.fairness};
    const std::size_t start = at_;
    const char letter = peek();
    const std::size_t section = std::string_view("ilobcjf").find(letter);
    if (section == std::string_view::npos)
      expected("a symbol, a comment or nothing after all that the header counts");
    ++at_;
    const std::uint32_t position = number("the position of a symbol");
    const std::string label = letter + to_string(position);
    if (position >= counts[section]) {
      file_.fail(start,
                 "there is no `" + label + "` to name: the header counts " + to_string(counts[section]));
    }
    if (peek() != ' ') expected("a space and a name");
    const std::size_t name_start = ++at_;
    at_ = std::min(bytes_.find_first_of("\r\n", at_), bytes_.size());
    if (at_ == name_start) expected("a name");
    if (!file_.symbols.try_emplace({letter, position}, printable(bytes_.substr(name_start, at_ - name_start)))
             .second) {
      file_.fail(start, "`" + label + "` already has a name");
    }
    end_line();
  }

  File& file_;
  std::string_view bytes_;
  const Halt& halt_;
  Header header_{};
  std::size_t at_ = 0;
  std::uint32_t defined_ = 0;  // variables of a binary file so far
};

}  // namespace

void File::fail(std::size_t offset, const std::string& message) const {
  if (binary) throw InputError(name + ": byte " + to_string(offset) + ": error: " + message);
  const std::string_view before = bytes.substr(0, offset);
  const std::size_t column = offset - (before.rfind('\n') + 1) + 1;
  throw InputError(name + ":" + to_string(std::ranges::count(before, '\n') + 1) + ":" + to_string(column) +
                   ": error: " + message);
}

File parse(const std::string& name, std::string_view bytes, const Halt& halt) {
  File file;
  file.name = name;
  file.bytes = bytes;
  Parser(file, halt).run();
  return file;
}

}  // namespace lockstep::aiger
