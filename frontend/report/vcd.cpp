#include "frontend/report/vcd.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <optional>
#include <set>
#include <utility>

#include "frontend/report/escape.hpp"
#include "frontend/report/waveform.hpp"

namespace lockstep::report {
namespace {

// A value that fits in a vector of `width` bits.
struct BitVector {
  std::uint64_t value;
  unsigned width;
};

// Reads Booleans, integers, and SMV's decimal words such as `-0sd8_5`.
std::optional<BitVector> bits_of(std::string_view text) {
  if (text == "0" || text == "FALSE" || text == "false") return BitVector{0, 1};
  if (text == "1" || text == "TRUE" || text == "true") return BitVector{1, 1};
  const auto take = [&](std::string_view prefix) {
    return text.starts_with(prefix) && (text.remove_prefix(prefix.size()), true);
  };
  const auto take_number = [&](auto& number) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    text.remove_prefix(static_cast<std::size_t>(end - text.data()));
    return error == std::errc();
  };
  BitVector bits{0, 64};
  const bool negative = take("-");
  if ((take("0ud") || take("0sd")) && !(take_number(bits.width) && take("_"))) return std::nullopt;
  if (!take_number(bits.value) || !text.empty() || bits.width > 64) return std::nullopt;
  if (negative) bits.value = (~bits.value + 1) & low_bits(bits.width);
  return bits;
}

// One variable of the dump.
struct Probe {
  Lane lane;
  std::string code;
  unsigned width = 1;
  bool textual = false;
  std::size_t next = 0;  // of its changes

  [[nodiscard]] std::string line() const {
    const std::string_view value = lane.values[lane.changes[next].value];
    if (textual) return fmt::format("s{} {}\n", vcd_word(value), code);
    const std::string digits = value.empty() ? "x" : fmt::format("{:b}", bits_of(value)->value);
    return width == 1 ? fmt::format("{}{}\n", digits, code) : fmt::format("b{} {}\n", digits, code);
  }
};

class VcdWriter {
 public:
  explicit VcdWriter(std::ostream& out) : out_(out) {}

  void declare(const NamedTrace& named) {
    const Trace& trace = *named.trace;
    const auto steps = static_cast<std::uint32_t>(trace.steps.size());
    end_ = std::max(end_, steps);
    out_ << "$scope module " << distinct(named.name, scopes_) << " $end\n";
    if (trace.loop) {
      Lane loop{"loop", Lane::Kind::signal, {"0", "1"}, {{static_cast<std::uint32_t>(*trace.loop), 1}}};
      if (*trace.loop != 0) loop.changes.insert(loop.changes.begin(), {0, 0});
      declare(loop, "loop", steps);
    }
    std::vector<Lane> lanes = lanes_of(trace);
    for (auto lane = lanes.begin(); lane != lanes.end();) {
      constexpr std::array kScopes{"state", "signals", "inputs", "defines"};
      const Lane::Kind kind = lane->kind;
      out_ << "$scope module " << kScopes[static_cast<std::size_t>(kind)] << " $end\n";
      std::set<std::string> taken;
      for (; lane != lanes.end() && lane->kind == kind; ++lane)
        declare(*lane, distinct(lane->name, taken), steps);
      out_ << "$upscope $end\n";
    }
    out_ << "$upscope $end\n";
  }

  void dump() {
    for (std::uint32_t step = 0; step < end_; ++step) {
      bool stamped = false;
      for (Probe& probe : probes_) {
        if (probe.lane.changes[probe.next].step != step) continue;
        if (!std::exchange(stamped, true)) out_ << '#' << step << '\n';
        out_ << probe.line();
        probe.next = std::min(probe.next + 1, probe.lane.changes.size() - 1);
      }
    }
    out_ << '#' << end_ << '\n';
  }

 private:
  static std::string distinct(std::string_view name, std::set<std::string>& taken) {
    std::string word = vcd_word(name);
    while (!taken.insert(word).second) word += '_';
    return word;
  }

  // Letters only, so that a code never looks like a keyword or a time.
  [[nodiscard]] std::string next_code() const {
    std::string code;
    for (std::size_t n = probes_.size(); code.empty() || n != 0; n /= 26)
      code += static_cast<char>('a' + n % 26);
    return code;
  }

  void declare(Lane& lane, const std::string& name, std::uint32_t steps) {
    lane.changes.push_back({steps, static_cast<std::uint32_t>(lane.values.size())});
    lane.values.emplace_back();
    Probe probe{std::move(lane), next_code()};
    for (const std::string_view value : probe.lane.values) {
      const auto bits = bits_of(value);
      if (bits) probe.width = std::max(probe.width, bits->width);
      probe.textual = probe.textual || (!bits && !value.empty());
    }
    const char* const type = probe.textual ? "string" : probe.width == 64 ? "integer" : "wire";
    out_ << fmt::format("$var {} {} {} {} $end\n", type, probe.textual ? 1 : probe.width, probe.code, name);
    probes_.push_back(std::move(probe));
  }

  std::ostream& out_;
  std::set<std::string> scopes_;
  std::vector<Probe> probes_;
  std::uint32_t end_ = 0;
};

}  // namespace

void write_vcd(std::ostream& out, std::span<const NamedTrace> traces) {
  out << "$version Lockstep $end\n$timescale 1 ns $end\n";
  VcdWriter writer(out);
  for (const NamedTrace& trace : traces) writer.declare(trace);
  out << "$enddefinitions $end\n";
  writer.dump();
}

}  // namespace lockstep::report
