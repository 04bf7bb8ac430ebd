#include "frontend/verilog/yosys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <sstream>
#include <system_error>

#include "frontend/host/process.hpp"
#include "frontend/source/diagnostics.hpp"

namespace lockstep::verilog {
namespace {

// The top module and its parameters are named in a module that instantiates it. Yosys's own `-chparam`
// would make each value unsigned.
constexpr std::string_view kWrapper = "\\lockstep$top";

// `parallel_case` would leave it open which of two matching items is taken. Verilog takes the first.
constexpr std::string_view kPasses =
    "attrmap -remove parallel_case; proc_clean; proc_rmdead; proc_prune; proc_init; proc_arst; proc_mux; "
    "proc_dlatch; proc_clean; write_rtlil";

// Yosys's warnings that have no bearing on a verdict, or that this reader words itself.
constexpr std::string_view kIdleWarnings[] = {"Replacing memory",
                                              "limited support for tri-state",
                                              "`parallel_case'",
                                              "is assigned in a block",
                                              "is assigned in a continuous",
                                              "without \"property\"",
                                              "Could not find interface instance"};

constexpr std::size_t kMostWarnings = 10;

// A line of Yosys's, as in "file:3: ERROR: text".
struct Remark {
  std::string place;
  std::string text;
};

std::vector<Remark> remarks_in(const std::string& log, std::string_view label) {
  std::vector<Remark> remarks;
  std::istringstream lines(log);
  for (std::string line; std::getline(lines, line);) {
    const std::size_t at = line.find(label);
    if (at == std::string::npos) continue;
    remarks.push_back({line.substr(0, std::max<std::size_t>(at, 2) - 2), line.substr(at + label.size())});
  }
  return remarks;
}

// Yosys writes "Module `\name' is ...!" where this program writes "module `name` is ...".
std::string reworded(const std::string& text) {
  std::string words;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    const bool starts_word = at == 0 || text[at - 1] == '`' || text[at - 1] == ' ';
    if (c == '\\' && starts_word) continue;
    words += c == '\'' && quoted ? '`' : c;
    quoted = c == '`' || (quoted && c != '\'');
  }
  if (words.ends_with('.') || words.ends_with('!')) words.pop_back();
  if (words.size() > 1 && std::islower(static_cast<unsigned char>(words[1])) != 0)
    words[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(words[0])));
  return words;
}

bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

class Runner {
 public:
  Runner(const Sources& sources, const ReadOptions& options)
      : sources_(sources), options_(options), halt_(or_unlimited(options.halt)) {
    std::string macros;
    for (const auto& [name, value] : options.constants) {
      const bool is_integer = value > INT32_MIN && value <= INT32_MAX;
      const std::string number =
          is_integer ? std::to_string(value) : fmt::format("64'sh{:x}", static_cast<std::uint64_t>(value));
      if (sources.is_switch(name)) {
        macros += fmt::format("`define {} {}\n", name, number);
      } else {
        parameters_[name] = number;
      }
    }
    for (std::size_t i = 0; i < sources.files().size(); ++i) {
      texts_.push_back(
          fmt::format("`file_push \"{}\"\n{}\n`file_pop\n", Sources::alias(i), sources.files()[i].text()));
    }
    texts_[0].insert(0, macros);
  }

  Translation run() {
    std::string top = options_.top;
    if (top.empty()) {
      Translation all = translate_from({});
      all.top = only_root(all.modules);
      const auto is_interface = [](const auto& entry) {
        return entry.second.attributes.flag("is_interface");
      };
      // Yosys connects interfaces only below a top module that it knows.
      if (parameters_.empty() && std::ranges::none_of(all.modules, is_interface)) return all;
      top = rtlil::source_name(all.top);
    }
    Translation chosen = translate_from(top);
    const auto wrapper = chosen.modules.find(kWrapper);
    if (wrapper == chosen.modules.end() || wrapper->second.cells.empty())
      throw rtlil::Malformed("the top module is missing");
    chosen.top = wrapper->second.cells[0].type;
    if (!chosen.modules.contains(chosen.top)) sources_.refuse({}, "the design has no module " + quote(top));
    return chosen;
  }

 private:
  // An escaped identifier ends at the first blank, and may hold any other printable character.
  [[nodiscard]] std::string escaped(const std::string& name, std::string_view what) const {
    if (name.empty() || !std::ranges::all_of(name, [](char c) { return c > ' ' && c <= '~'; }))
      sources_.refuse({}, fmt::format("{} cannot be the name of a {}", quote(name), what));
    return '\\' + name + ' ';
  }

  [[nodiscard]] std::string wrapper_of(const std::string& top) const {
    std::vector<std::string> settings;
    for (const auto& [name, number] : parameters_)
      settings.push_back(fmt::format(".{}({})", escaped(name, "parameter"), number));
    return fmt::format("module {} ; {}{} top(); endmodule\n", kWrapper, escaped(top, "module"),
                       settings.empty() ? "" : fmt::format("#({})", fmt::join(settings, ", ")));
  }

  static bool is_plain_verilog(const Source& file) {
    return file.name().ends_with(".v") || file.name().ends_with(".V");
  }

  [[nodiscard]] std::string script(bool has_top, bool all_system_verilog) const {
    const std::size_t folders = sources_.folders().size();
    std::string text = "verilog_defaults -add -formal -noblackbox";
    for (std::size_t i = folders; i-- > 0;) text += " -I" + host::handed_path(i);
    for (std::size_t i = 0; i < texts_.size(); ++i) {
      const bool plain = !all_system_verilog && is_plain_verilog(sources_.files()[i]);
      text += fmt::format("; read_verilog{}{} {}", plain ? "" : " -sv", has_top ? " -defer" : "",
                          host::handed_path(folders + i));
    }
    if (has_top) text += "; read_verilog -nopp " + host::handed_path(folders + texts_.size());
    return fmt::format("{}; hierarchy{}; {}", text, has_top ? fmt::format(" -top {}", kWrapper) : "",
                       kPasses);
  }

  // Yosys looks for an included file in its own folder first, so it is run in one that has none. Without
  // HOME it writes no history.
  [[nodiscard]] host::Ended launch(const std::string& top, bool all_system_verilog) const try {
    const std::string wrapper = top.empty() ? "" : wrapper_of(top);
    host::Launch launch{{"yosys", "-q", "-p", script(!top.empty(), all_system_verilog)}};
    launch.stop = [&] { return halt_.raised() != Limit::none; };
    launch.stop_signal = SIGKILL;
    launch.folder = std::filesystem::path(host::handed_path(0)).parent_path();
    launch.keep_errors = true;
    launch.handed_folders = sources_.folders();
    launch.handed_texts.assign(texts_.begin(), texts_.end());
    launch.handed_texts.emplace_back(wrapper);
    launch.unset = "HOME";
    host::Ended ended = host::run(launch);
    halt_.poll();
    if (ended.signal == SIGINT || ended.signal == SIGTERM) throw Halted(Limit::interrupt);
    return ended;
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::too_many_files_open && error.code() != std::errc::invalid_argument) throw;
    sources_.refuse({}, "the design has too many files to hand to Yosys; raise `ulimit -n`");
  }

  // Files named .v often use SystemVerilog, and others use its keywords as names, so both are tried.
  [[nodiscard]] Translation translate_from(const std::string& top) const {
    host::Ended ended = launch(top, false);
    if (ended.status == 1 && std::ranges::any_of(sources_.files(), is_plain_verilog)) {
      host::Ended again = launch(top, true);
      if (again.status == 0 || has(ended.errors, "SystemVerilog") || !has(again.errors, "syntax error"))
        ended = std::move(again);
    }
    if (ended.status != 0 || ended.signal != 0) fail(ended, top);
    Translation made;
    made.text = std::make_unique<const std::string>(std::move(ended.output));
    made.modules = rtlil::parse(*made.text, halt_);
    made.warnings = warnings_in(ended.errors);
    return made;
  }

  [[noreturn]] void fail(const host::Ended& ended, const std::string& top) const {
    if (ended.status == host::Ended::kNotStarted)
      sources_.refuse({}, "Verilog needs the program `yosys`; on Debian, run `apt-get install yosys`");
    const std::vector<Remark> errors = remarks_in(ended.errors, "ERROR: ");
    if (errors.empty()) {
      sources_.refuse({}, ended.signal != 0 ? fmt::format("Yosys was ended by signal {}", ended.signal)
                                            : fmt::format("Yosys ended with status {}", ended.status));
    }
    std::string place = errors.back().place;
    std::string text = reworded(sources_.with_real_names(errors.back().text));
    for (const auto& [name, number] : parameters_) {
      if (has(text, "defparam `" + name + "`") && sources_.line_at(place).empty())
        text = fmt::format("the module {} has no parameter {}", quote(top), quote(name));
    }
    for (std::size_t i = 0; i < texts_.size(); ++i) {  // the alias ends just before the text does
      if (place.starts_with(host::handed_path(sources_.folders().size() + i) + ":"))
        place = fmt::format("{}:{}", Sources::alias(i), SIZE_MAX);
    }
    const std::string_view line = sources_.line_at(place);
    const bool concurrent =
        has(line, "property") || has(line, "sequence") || has(line, "|->") || has(line, "|=>");
    if (text.starts_with("syntax error") && concurrent)
      text +=
          "; Yosys reads no clocks or sequences in a property, so use `assert` in an `always` block, with "
          "`$past`";
    sources_.refuse(place, text);
  }

  [[nodiscard]] std::vector<Warning> warnings_in(const std::string& log) const {
    std::vector<Warning> warnings;
    std::set<std::string> given;
    for (const Remark& remark : remarks_in(log, "Warning: ")) {
      if (std::ranges::any_of(kIdleWarnings, [&](auto part) { return has(remark.text, part); })) continue;
      const std::string message =
          sources_.locate(remark.place, reworded(sources_.with_real_names(remark.text)), "warning");
      if (given.insert(message).second && given.size() <= kMostWarnings)
        warnings.push_back({"model", message});
    }
    if (given.size() > kMostWarnings)
      warnings.push_back({"model", fmt::format("Yosys has {} more warnings", given.size() - kMostWarnings)});
    return warnings;
  }

  [[nodiscard]] std::string_view only_root(const rtlil::Modules& modules) const {
    std::set<std::string_view> used;
    for (const auto& [name, module] : modules) {
      if (module.attributes.flag("top") && name.starts_with('\\')) return name;
      for (const rtlil::Cell& cell : module.cells) {
        if (modules.contains(cell.type) && rtlil::source_name(cell.type) != rtlil::source_name(name))
          used.insert(rtlil::source_name(cell.type));
      }
    }
    std::vector<std::string_view> roots;
    std::vector<std::string> names;
    for (const auto& [name, module] : modules) {
      if (name.substr(1) != rtlil::source_name(name) || used.contains(name.substr(1)) ||
          module.attributes.flag("blackbox") || module.attributes.flag("is_interface"))
        continue;
      roots.push_back(name);
      names.push_back(quote(name.substr(1)));
    }
    if (roots.size() == 1) return roots[0];
    if (roots.empty())
      sources_.refuse({}, modules.empty() ? "there is no module" : "name the top module with --top");
    sources_.refuse({},
                    fmt::format("the top module could be {}; choose with --top", fmt::join(names, " or ")));
  }

  const Sources& sources_;
  const ReadOptions& options_;
  const Halt& halt_;
  std::vector<std::string> texts_;
  std::map<std::string, std::string> parameters_;
};

}  // namespace

Translation translate(const Sources& sources, const ReadOptions& options) {
  return Runner(sources, options).run();
}

}  // namespace lockstep::verilog
