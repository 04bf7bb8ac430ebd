// The parser hands over each step of a trace as it ends. The step is packed into a Trace and dropped from
// the document, which therefore stays small.
#include "frontend/report/saved.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <stdexcept>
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
    if (document.contains("error")) throw InputError(document["error"].get<std::string>());
    collect(document);
    expect(!reports_.empty(), "it has neither `properties` nor a `trace`");
    return std::move(reports_);
  }

 private:
  static constexpr int kDeepest = 16;

  bool keep(int depth, Json::parse_event_t event, Json& value) {
    using Event = Json::parse_event_t;
    expect(depth <= kDeepest, "it is nested too deeply");
    if (event == Event::key) key_ = value.get<std::string>();
    if (steps_depth_ < 0) {
      if (event == Event::array_start && key_ == "steps") {
        steps_depth_ = depth;
        traces_.emplace_back();
        columns_.clear();
      }
    } else if (event == Event::key && depth == steps_depth_ + 2) {
      in_state_ = key_ == "state";
    } else if (event == Event::key && depth == steps_depth_ + 3 && in_state_) {
      add_variable(key_);
    } else if (event == Event::object_end && depth == steps_depth_ + 1) {
      add_step(value);
      return false;
    } else if (event == Event::array_end && depth == steps_depth_) {
      expect(value.empty(), "a step is not an object");
      value = Json::binary({}, traces_.size() - 1);  // no JSON text gives this type, so it cannot be forged
      steps_depth_ = -1;
    }
    return true;
  }

  // A step that leaves out a variable has the empty value there, which no model accepts.
  void add_variable(const std::string& name) {
    Trace& trace = traces_.back();
    if (!columns_.try_emplace(name, trace.variables.size()).second) return;
    trace.variables.push_back(name);
    for (Trace::Step& step : trace.steps) step.values.push_back(trace.intern(""));
  }

  void add_step(const Json& saved) {
    Trace& trace = traces_.back();
    const auto intern = [&](const Json& text) { return trace.intern(text.get_ref<const std::string&>()); };
    Trace::Step& step = trace.steps.emplace_back();
    step.values.assign(trace.variables.size(), trace.intern(""));
    for (const auto& [name, value] : saved.at("state").get_ref<const Json::object_t&>()) {
      step.values[columns_.at(name)] = intern(value);
    }
    for (const Json& signal : list_at(saved, "signals")) step.signals.push_back(intern(signal));
    for (const Json& input : list_at(saved, "inputs")) step.inputs.push_back(intern(input));
  }

  std::optional<Trace> trace_in(const Json& owner) {
    if (!owner.contains("trace") || owner["trace"].is_null()) return std::nullopt;
    const Json& saved = owner["trace"];
    expect(saved.at("steps").is_binary(), "`steps` is not a list");
    Trace trace = std::move(traces_[saved["steps"].get_binary().subtype()]);
    if (const Json loop = saved.value("loop", Json()); !loop.is_null()) {
      expect(loop.is_number_integer(), "`loop` is not the index of a step");
      trace.loop = loop.get<std::size_t>();
    }
    return trace;
  }

  PropertyResult property_in(const Json& saved) {
    PropertyResult property;
    property.name = saved.value("name", "");
    property.line = saved.value("line", std::size_t{0});
    property.formula = saved.value("formula", "");
    property.verdict = choice_at<Verdict>(saved, "verdict").value_or(Verdict::unknown);
    property.reduction = saved.value("reduction", "");
    property.reason = saved.value("reason", "");
    property.remark = saved.value("remark", "");
    for (const CostField& f : kCostFields) property.cost.*f.member = saved.value(f.name, std::uint64_t{0});
    property.cost.seconds = saved.value("seconds", 0.0);
    property.cost.bytes = bytes_in(saved);
    property.trace = trace_in(saved);
    return property;
  }

  void collect(const Json& saved) {
    for (const Json& point : list_at(saved, "sweep")) collect(point);
    for (const char* side : {"full", "reduced"}) {
      if (saved.contains(side)) collect(saved[side]);
    }
    if (!saved.contains("properties") && !saved.contains("trace")) return;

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
    if (auto walk = trace_in(saved)) report.result.warnings.push_back({"simulation", "", std::move(walk)});
  }

  std::vector<CheckReport> reports_;
  std::vector<Trace> traces_;
  std::unordered_map<std::string, std::size_t> columns_;  // of the last trace
  std::string key_;
  int steps_depth_ = -1;  // negative outside a list of steps
  bool in_state_ = false;
};

}  // namespace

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
