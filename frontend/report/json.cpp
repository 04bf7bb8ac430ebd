#include "frontend/report/json.hpp"

#include <algorithm>
#include <vector>

namespace lockstep::report {
namespace {

void add_bytes(JsonWriter& json, const Bytes& bytes) {
  json.key("bytes").object([&] {
    for (const BytesField& field : kBytesFields) json.key(field.name).number(bytes.*field.member);
  });
}

void add_evidence(JsonWriter& json, const std::optional<Trace>& trace, TraceWriter traces) {
  if (trace && traces != nullptr) {
    traces(json, *trace);
  } else {
    json.key("trace").null();
  }
}

void write_property(JsonWriter& json, const PropertyResult& property, TraceWriter traces) {
  json.line().object([&] {
    json.key("name").text(property.name);
    json.key("line").number(property.line);
    json.key("formula").text(property.formula);
    json.key("verdict").text(word_for(property.verdict));
    json.key("reduction").text(property.reduction);
    json.key("reason").text(property.reason);
    json.key("remark").text(property.remark);
    for (const CostField& field : kCostFields) json.key(field.name).number(property.cost.*field.member);
    json.key("seconds").number(property.cost.seconds);
    add_bytes(json, property.cost.bytes);
    add_evidence(json, property.trace, traces);
  });
}

std::vector<std::string> json_strings(const auto& texts) {
  std::vector<std::string> result(texts.size());
  std::transform(texts.begin(), texts.end(), result.begin(), json_string);
  return result;
}

}  // namespace

void add_setup(JsonWriter& json, std::string_view command, const Setup& setup) {
  json.key("schema").number(kSchema);
  json.key("command").text(command);
  json.key("model").text(setup.model);
  json.key("constants").object([&] {
    for (const auto& [name, value] : setup.constants) json.key(name).number(value);
  });
  json.key("ears").raw(setup.ears ? json_string(word_for(*setup.ears)) : "null");
  json.key("fairness").text(word_for(setup.fairness));
  json.key("reduce").text(word_for(setup.reduce));
  json.key("threads").number(setup.threads);
}

void add_usage(JsonWriter& json, const Usage& usage) {
  json.line().key("seconds").number(usage.seconds);
  json.key("peak_rss_bytes").number(usage.peak_rss_bytes);
}

void add_check(JsonWriter& json, const CheckReport& report, TraceWriter traces) {
  json.line().key("verdict").text(word_for(overall(report)));
  if (!report.stopped.empty()) json.key("reason").text(report.stopped);
  json.key("properties").array(report.result.properties, [&](const auto& p) {
    write_property(json, p, traces);
  });
  json.line().key("warnings").array(report.result.warnings, [&](const Warning& warning) {
    json.line().object([&] {
      json.key("kind").text(warning.kind);
      json.key("message").text(warning.message);
      add_evidence(json, warning.trace, traces);
    });
  });
  add_bytes(json.line(), report.result.bytes);
}

void add_explore(JsonWriter& json, const ExploreResult& result) {
  const Census& census = result.census;
  json.line().key("complete").boolean(census.complete);
  if (!census.complete) json.key("reason").text(result.reason);
  json.key("states").number(census.states);
  json.key("arcs").number(census.arcs);
  json.key("depth").number(census.depth);
  json.key("terminal_states").number(census.terminal_states);
  json.key("deadlocks").number(census.deadlocks);
  add_bytes(json.line(), result.bytes);
}

void add_trace(JsonWriter& json, const Trace& trace) {
  const std::vector<std::string> variables = json_strings(trace.variables);
  const std::vector<std::string> texts = json_strings(trace.texts());
  const auto quoted = [&](Text text) -> const std::string& { return texts[static_cast<std::size_t>(text)]; };

  std::string line;
  const auto separate = [&](std::size_t index) -> std::string& { return index == 0 ? line : line += ", "; };
  const auto write_step = [&](const Trace::Step& step) {
    line = "{\"state\": {";
    for (std::size_t i = 0; i < variables.size(); ++i) {
      separate(i).append(variables[i]).append(": ").append(quoted(step.values[i]));
    }
    line += "}, \"signals\": [";
    for (std::size_t i = 0; i < step.signals.size(); ++i) separate(i) += quoted(step.signals[i]);
    line += "], \"inputs\": [";
    for (std::size_t i = 0; i < step.inputs.size(); ++i) separate(i) += quoted(step.inputs[i]);
    json.line().raw(line += "]}");
  };
  json.key("trace").object([&] {
    json.key("loop").raw(trace.loop ? std::to_string(*trace.loop) : "null");
    json.key("steps").array(trace.steps, write_step);
  });
}

}  // namespace lockstep::report
