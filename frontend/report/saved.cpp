// The parser hands over each step of a trace as it ends. The step is packed into a Trace and dropped from
// the document, which therefore stays small.
#include "frontend/report/saved.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <nlohmann/json.hpp>
#include <stdexcept>
#include <system_error>
#include <unordered_map>
#include <utility>

#include "frontend/source/source.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::report {
namespace {

using Json = nlohmann::json;

void expect(bool condition, const char* complaint) {
  if (!condition) throw std::invalid_argument(complaint);
}

const Json::array_t& list_at(const Json& object, const char* key) {
  static const Json::array_t kNone;
  return object.contains(key) ? object[key].get_ref<const Json::array_t&>() : kNone;
}

template <class Choice>
std::optional<Choice> choice_at(const Json& object, const char* key) {
  if (!object.contains(key) || object[key].is_null()) return std::nullopt;
  const auto choice = choice_named<Choice>(object[key].get<std::string>());
  if (!choice) throw std::invalid_argument(fmt::format("`{}` cannot be {}", key, object[key].dump()));
  return choice;
}

Bytes bytes_in(const Json& object) {
  Bytes bytes;
  const Json saved = object.value("bytes", Json::object());
  for (const BytesField& field : kBytesFields)
    bytes.*field.member = saved.value(field.name, std::uint64_t{0});
  return bytes;
}

class SavedReader {
 public:
  std::vector<CheckReport> read(std::istream& in) {
    const Json document = Json::parse(
        in, [this](int depth, Json::parse_event_t event, Json& v) { return keep(depth, event, v); });
    expect(document.is_object(), "it is not an object");
    if (document.value("schema", kSchema) != kSchema) {
      throw std::invalid_argument(
          fmt::format("its schema is {}, not {}", document["schema"].dump(), kSchema));
    }
    if (document.contains("error") && !document.contains("fault"))
      throw InputError(document["error"].get<std::string>());
    collect(document);
    expect(!reports_.empty(), "it has neither `properties` nor a `trace`");
    return std::move(reports_);
  }

 private:
  using Columns = std::unordered_map<std::string, std::size_t>;

  static constexpr int kDeepest = 64;

  bool keep(int depth, Json::parse_event_t event, Json& value) {
    using Event = Json::parse_event_t;
    expect(depth <= kDeepest, "it is nested too deeply");
    if (event == Event::key) key_ = value.get<std::string>();
    if (steps_depth_ < 0) {
      if (event == Event::array_start && key_ == "steps") {
        steps_depth_ = depth;
        traces_.emplace_back();
        variables_.clear();
        defines_.clear();
      }
    } else if (event == Event::key && depth == steps_depth_ + 2) {
      member_ = key_;
    } else if (event == Event::key && depth == steps_depth_ + 3) {
      if (member_ == "state") add_column(key_, variables_, traces_.back().variables);
      if (member_ == "defines") add_column(key_, defines_, traces_.back().defines);
    } else if (event == Event::object_end && depth == steps_depth_ + 1) {
      add_step(value);
      return false;
    } else if (event == Event::array_end && depth == steps_depth_) {
      expect(value.empty(), "a step is not an object");
      fill_out(traces_.back());
      value = Json::binary({}, traces_.size() - 1);  // no JSON text gives this type, so it cannot be forged
      steps_depth_ = -1;
    }
    return true;
  }

  static void add_column(const std::string& name, Columns& columns, std::vector<std::string>& names) {
    if (columns.try_emplace(name, names.size()).second) names.push_back(name);
  }

  void add_step(const Json& saved) {
    Trace& trace = traces_.back();
    const auto intern = [&](const Json& text) { return trace.intern(text.get_ref<const std::string&>()); };
    const auto read_row = [&](const Json& object, const Columns& columns, std::vector<Text>& row) {
      row.assign(columns.size(), trace.intern(""));
      for (const auto& [name, value] : object.get_ref<const Json::object_t&>())
        row[columns.at(name)] = intern(value);
    };
    Trace::Draft step;
    read_row(saved.at("state"), variables_, step.values);
    read_row(saved.value("defines", Json::object()), defines_, step.defines);
    for (const Json& signal : list_at(saved, "signals")) step.signals.push_back(intern(signal));
    for (const Json& input : list_at(saved, "inputs")) step.inputs.push_back(intern(input));
    trace.append(step);
  }

  // A step that leaves out a variable has the empty value there, which no model accepts.
  static void fill_out(Trace& trace) {
    for (std::size_t at = 0; at < trace.steps.size(); ++at) {
      const Trace::Step step = trace.steps[at];
      if (step.values().size() == trace.variables.size() && step.defines().size() == trace.defines.size())
        return;
      const auto copy = [](Texts texts) { return std::vector(texts.begin(), texts.end()); };
      Trace::Draft draft{copy(step.values()), copy(step.signals()), copy(step.inputs()),
                         copy(step.defines())};
      draft.values.resize(trace.variables.size(), trace.intern(""));
      draft.defines.resize(trace.defines.size(), trace.intern(""));
      trace.append(draft);
      trace.steps[at] = trace.steps.back();
      trace.steps.pop_back();
    }
  }

  SharedTrace trace_in(const Json& owner) {
    if (!owner.contains("trace") || owner["trace"].is_null()) return nullptr;
    const Json& saved = owner["trace"];
    expect(saved.at("steps").is_binary(), "`steps` is not a list");
    Trace trace = std::move(traces_[saved["steps"].get_binary().subtype()]);
    if (const Json loop = saved.value("loop", Json()); !loop.is_null()) {
      expect(loop.is_number_integer(), "`loop` is not the index of a step");
      trace.loop = loop.get<std::size_t>();
    }
    return share(std::move(trace));
  }

  std::vector<Branch> branches_in(const Json& owner, const SharedTrace& parent) {
    std::vector<Branch> branches;
    for (const Json& saved : list_at(owner, "branches")) {
      Branch branch{saved.value("formula", ""), saved.value("holds", false),
                    saved.value("from", std::size_t{0}), trace_in(saved)};
      expect(parent && branch.from < parent->steps.size(), "a branch starts at no step of its parent");
      expect(branch.trace && branch.trace->variables == parent->variables,
             "a branch does not have the variables of its parent");
      branch.branches = branches_in(saved, branch.trace);
      branches.push_back(std::move(branch));
    }
    return branches;
  }

  PropertyResult property_in(const Json& saved) {
    PropertyResult property;
    property.name = saved.value("name", "");
    property.line = saved.value("line", std::size_t{0});
    property.formula = saved.value("formula", "");
    property.verdict = choice_at<Verdict>(saved, "verdict").value_or(Verdict::unknown);
    property.engine =
        choice_named<EngineKind>(saved.value("engine", "")).value_or(EngineKind::explicit_states);
    if (const Json value = saved.value("value", Json()); !value.is_null())
      property.value = value.is_string() ? value.get<std::string>() : value.dump();
    property.reduction = saved.value("reduction", "");
    property.reason = saved.value("reason", "");
    property.remark = saved.value("remark", "");
    for (const CostField& f : kCostFields) property.cost.*f.member = saved.value(f.name, std::uint64_t{0});
    property.cost.seconds = saved.value("seconds", 0.0);
    property.cost.bytes = bytes_in(saved);
    property.reading = saved.value("read_as", "");
    property.counts_ticks = saved.value("ears", "") == word_for(Ears::keep);
    if (saved.contains("initial_states")) {
      const Json& initial = saved["initial_states"];
      property.initial_states = {initial.value("total", std::uint64_t{0}),
                                 initial.value("satisfying", std::uint64_t{0})};
    }
    property.trace = trace_in(saved);
    property.branches = branches_in(saved, property.trace);
    return property;
  }

  void collect(const Json& saved) {
    for (const Json& point : list_at(saved, "sweep")) collect(point);
    for (const char* side : {"full", "reduced"}) {
      if (saved.contains(side)) collect(saved[side]);
    }
    if (!saved.contains("properties") && !saved.contains("trace") && !saved.contains("fault")) return;

    CheckReport& report = reports_.emplace_back();
    report.setup = {.model = saved.value("model", ""),
                    .constants = saved.value("constants", report.setup.constants),
                    .ears = choice_at<Ears>(saved, "ears"),
                    .reduce = choice_at<Reduce>(saved, "reduce").value_or(Reduce::automatic),
                    .fairness = choice_at<Fairness>(saved, "fairness").value_or(Fairness::none),
                    .threads = saved.value("threads", 1U)};
    report.stopped = saved.value("reason", "");
    report.usage = {saved.value("seconds", 0.0), saved.value("peak_rss_bytes", std::uint64_t{0})};
    report.result.bytes = bytes_in(saved);
    for (const Json& p : list_at(saved, "properties")) report.result.properties.push_back(property_in(p));
    for (const Json& w : list_at(saved, "warnings")) {
      report.result.warnings.push_back({w.value("kind", ""), w.value("message", ""), trace_in(w)});
    }
    if (saved.contains("fault"))
      report.result.fault = {saved["fault"].value("message", ""), trace_in(saved["fault"])};
    if (auto walk = trace_in(saved)) report.result.warnings.push_back({"simulation", "", std::move(walk)});
  }

  std::vector<CheckReport> reports_;
  std::vector<Trace> traces_;
  Columns variables_;  // this and the next are of the last trace
  Columns defines_;
  std::string key_;
  int steps_depth_ = -1;  // negative outside a list of steps
  std::string member_;    // of the step in hand
};

}  // namespace

std::vector<CheckReport> read_saved_file(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (file.peek(); !file.is_open() || file.bad()) {
    throw InputError(printable(
        fmt::format("{}: error: cannot read it: {}", path, std::generic_category().message(errno))));
  }
  return read_saved(file, path);
}

std::vector<CheckReport> read_saved(std::istream& in, const std::string& name) {
  std::string complaint;
  try {
    return SavedReader().read(in);
  } catch (const Json::exception& error) {
    complaint = error.what();
    complaint = complaint.substr(complaint.find("] ") + 2, 300);  // without the library's own tag
  } catch (const std::invalid_argument& error) {
    complaint = error.what();
  }
  throw InputError(
      printable(fmt::format("{}: error: this is not a result of `lockstep --json`: {}", name, complaint)));
}

}  // namespace lockstep::report
