// `lockstep compare`. Each side is this program run again as `check --json`, so that its peak memory is
// what a user would measure, and its limits are its own. Ranks cannot be started again, so they run each side
// themselves, and reset their peaks before it.
#include <fmt/core.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <sstream>
#include <utility>

#include "frontend/cli/commands.hpp"
#include "frontend/cli/outputs.hpp"
#include "frontend/host/process.hpp"
#include "frontend/html/page.hpp"
#include "frontend/report/comparison.hpp"
#include "frontend/report/json.hpp"
#include "frontend/report/saved.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::cli {
namespace {

// A pipe can be read only once, and a side cannot open this process's descriptors by name.
bool can_reopen(const std::string& path) {
  std::error_code error;
  return path != "-" && !path.starts_with("/dev/") && std::filesystem::is_regular_file(path, error);
}

enum class Side : std::uint8_t { check, count };

std::vector<std::string> side_command(const Arguments& arguments, const report::Setup& setup, Side side,
                                      std::optional<double> timeout) {
  std::vector<std::string> words{"/proc/self/exe", side == Side::check ? "check" : "explore", "--json"};
  const auto add = [&](const char* option, std::string_view value) {
    if (!value.empty()) words.push_back(fmt::format("--{}={}", option, value));
  };
  for (const auto& [name, value] : setup.constants) add("define", fmt::format("{}={}", name, value));
  for (const std::string& name : arguments.properties) {
    if (side == Side::check) words.insert(words.end(), {"--property", name});
  }
  for (const std::string& text : arguments.read.formulas) {
    if (side == Side::check) words.insert(words.end(), {"--formula", text});
  }
  side == Side::check ? add("reduce", report::word_for(setup.reduce)) : add("engine", "bdd");
  if (side == Side::check) add("fairness", report::word_for(setup.fairness));
  if (arguments.options.ears) add("ears", report::word_for(*arguments.options.ears));
  add("threads", std::to_string(setup.threads));
  if (arguments.options.memory != UINT64_MAX) add("memory", std::to_string(arguments.options.memory));
  if (timeout) add("timeout", std::to_string(*timeout));
  add("spill-dir", arguments.options.spill_dir.string());
  add("encoding", arguments.read.encoding);
  add("top", arguments.read.top);
  if (arguments.read.preprocess) words.emplace_back("--cpp");
  add("format", arguments.format);
  add("side-of", setup.model);
  words.insert(words.end(), {"--", can_reopen(arguments.model) ? arguments.model : "-"});
  std::ranges::copy(arguments.read.further_files, std::back_inserter(words));
  return words;
}

// What a side would have printed, had it been able to.
std::string stopped_json(const report::Setup& setup, const std::string& reason) {
  std::ostringstream out;
  report::JsonWriter json(out);
  json.object([&] {
    report::add_setup(json, "check", setup);
    report::add_check(json, {setup, {}, reason, {}});
    report::add_usage(json, {});
  });
  return out.str();
}

host::Ended run_on_ranks(Ranks& ranks, const std::vector<std::string>& command) {
  std::ostringstream output;
  Status status{};
  ranks.run_apart([&] {
    std::streambuf* const terminal = std::cout.rdbuf(output.rdbuf());
    status = run(std::span(command).subspan(1), &ranks);
    std::cout.rdbuf(terminal);
  });
  const std::string shared = ranks.share(static_cast<char>(status) + output.str());
  host::Ended ended;
  ended.status = static_cast<unsigned char>(shared[0]);
  ended.output = shared.substr(1);
  return ended;
}

host::Ended start_side(Session& session, const report::Setup& setup, Side side,
                       std::optional<double> timeout) {
  const Arguments& arguments = session.arguments();
  const std::string_view input = can_reopen(arguments.model) ? std::string_view() : session.model_bytes();
  if (Ranks* const ranks = session.ranks()) {
    ranks->set_input(std::string(input));
    return run_on_ranks(*ranks, side_command(arguments, setup, side, timeout));
  }
  return host::run({side_command(arguments, setup, side, timeout), input,
                    [&] { return session.options().interrupt->load(); }});
}

// A parser would round the counts.
std::optional<report::FullGraph> count_full_graph(Session& session, const report::Setup& setup,
                                                  double seconds) {
  if (session.options().interrupt->load()) return std::nullopt;
  const host::Ended ended = start_side(session, setup, Side::count,
                                       std::min(seconds, session.arguments().timeout.value_or(seconds)));
  if (ended.status != 0 || ended.signal != 0) return std::nullopt;
  const auto member = [&](const std::string& key) {
    const std::size_t first = ended.output.find(key, ended.output.find("\n\"complete\"")) + key.size();
    return ended.output.substr(first, ended.output.find(',', first) - first);
  };
  return report::FullGraph{member("\"states\": "), member("\"arcs\": ")};
}

std::string run_side(Session& session, const report::Setup& setup, std::optional<double> timeout) {
  if (session.options().interrupt->load()) return stopped_json(setup, Halted(Limit::interrupt).what());
  host::Ended ended = start_side(session, setup, Side::check, timeout);
  const auto status = static_cast<Status>(ended.status);
  if (ended.signal == SIGKILL) return stopped_json(setup, "killed, perhaps by the system for want of memory");
  if (ended.signal == SIGINT || ended.signal == SIGTERM ||
      (status == Status::undecided && !ended.output.ends_with("}\n"))) {
    return stopped_json(setup, Halted(Limit::interrupt).what());
  }
  if (ended.signal != 0 || status > Status::undecided) {
    throw std::runtime_error(fmt::format(
        "the run with `--reduce {}` ended with {} {}", report::word_for(setup.reduce),
        ended.signal != 0 ? strsignal(ended.signal) : std::to_string(ended.status), ended.output));
  }
  ended.output.pop_back();
  return std::move(ended.output);
}

struct Point {
  std::int64_t value = 0;
  std::string full_json;
  std::string reduced_json;
};

report::CheckReport measure_side(Session& session, const report::Setup& setup, std::optional<double> timeout,
                                 std::string& json) {
  json = run_side(session, setup, timeout);
  std::istringstream in(json);
  report::CheckReport side = std::move(report::read_saved(in, "lockstep check").at(0));
  if (side.result.fault) throw ModelFault(side.result.fault->message, side.result.fault->trace);
  return side;
}

// A graph that not even the disk would hold is searched only for long enough to see what a state takes.
void measure_full_side(Session& session, const report::Setup& setup, report::Comparison& comparison,
                       std::string& json) {
  constexpr double kSampleSeconds = 3;
  constexpr double kMostStatesPerByte = 16;  // of the cap
  std::optional<double> timeout = session.arguments().timeout;
  std::optional<report::FullGraph> counted =
      count_full_graph(session, setup, std::max(kSampleSeconds, comparison.reduced.usage.seconds));
  if (counted && std::strtod(counted->states.c_str(), nullptr) >
                     kMostStatesPerByte * static_cast<double>(session.options().memory))
    timeout = std::min(kSampleSeconds, timeout.value_or(kSampleSeconds));
  comparison.full = measure_side(session, setup, timeout, json);

  const auto is_unknown = [](const PropertyResult& property) {
    return property.verdict == Verdict::unknown && property.cost.states_stored != 0;
  };
  if (std::ranges::none_of(comparison.full.result.properties, is_unknown)) return;
  comparison.full_graph =
      counted
          ? counted
          : count_full_graph(session, setup, std::max(10 * kSampleSeconds, comparison.full.usage.seconds));
}

void add_point(report::JsonWriter& json, const Point& point, const report::Comparison& comparison) {
  report::add_savings(json, comparison);
  json.line().key("full").raw(point.full_json);
  json.line().key("reduced").raw(point.reduced_json);
}

Status status_of_all(const std::vector<report::Comparison>& comparisons) {
  Verdict verdict = Verdict::holds;
  for (const report::Comparison& comparison : comparisons) {
    if (!report::disagreements(comparison).empty()) return Status::internal_error;
    const Verdict own = report::overall(comparison);
    if (own != Verdict::holds && verdict != Verdict::fails) verdict = own;
  }
  return status_of(verdict);
}

void write_comparison_page(Session& session, const std::vector<report::Comparison>& comparisons) {
  if (session.arguments().html.empty()) return;
  const report::CheckReport& shown = comparisons.back().reduced;
  std::unique_ptr<Model> model;
  if (shown.stopped.empty() && !session.options().interrupt->load())
    model = session.load_model(shown.setup.constants);
  session.write_file(session.arguments().html,
                     [&](auto& out) { html::write_page(out, shown, comparisons, model.get()); });
}

}  // namespace

Status run_compare(Session& session) {
  const Arguments& arguments = session.arguments();
  const std::optional<Assignment>& sweep = arguments.sweep;
  std::ostream& text = takes_standard_output(arguments) ? std::cerr : std::cout;
  std::vector<Point> points;
  std::vector<report::Comparison> comparisons;
  for (const std::int64_t value : sweep ? sweep->values : std::vector<std::int64_t>(1)) {
    Point& point = points.emplace_back(Point{value, {}, {}});
    report::Comparison& comparison = comparisons.emplace_back();
    report::Setup setup = session.setup();
    if (sweep) {
      setup.constants[sweep->name] = value;
      comparison.point = fmt::format("{}={}", sweep->name, value);
    }
    comparison.reduced = measure_side(session, setup, arguments.timeout, point.reduced_json);
    setup.reduce = Reduce::none;
    measure_full_side(session, setup, comparison, point.full_json);
    if (arguments.json) continue;
    // A sweep can take long, so each table is shown when it is ready.
    if (points.size() > 1) text << '\n';
    report::write_comparison(text, comparison);
    text.flush();
  }

  session.write_file(arguments.csv, [&](auto& out) { report::write_csv(out, comparisons); });
  write_comparison_page(session, comparisons);
  const auto members = [&](report::JsonWriter& json) {
    if (!sweep) return add_point(json, points[0], comparisons[0]);
    std::size_t index = 0;
    json.key("sweep").array(points, [&](const Point& point) {
      json.line().object([&] {
        json.key("constant").text(sweep->name);
        json.key("value").number(point.value);
        add_point(json, point, comparisons[index++]);
      });
    });
  };
  session.print(members, [](std::ostream&) {});
  return status_of_all(comparisons);
}

}  // namespace lockstep::cli
