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

void add_evidence(JsonWriter& json, const SharedTrace& trace, TraceWriter traces) {
  if (trace && traces != nullptr) {
    traces(json, *trace);
  } else {
    json.key("trace").null();
  }
}

void add_branches(JsonWriter& json, std::span<const Branch> branches, TraceWriter traces) {
  json.key("branches")
      .array(branches.first(traces != nullptr ? branches.size() : 0), [&](const Branch& branch) {
        json.line().object([&] {
          json.key("formula").text(branch.formula);
          json.key("holds").boolean(branch.holds);
          json.key("from").number(branch.from);
          add_evidence(json, branch.trace, traces);
          add_branches(json, branch.branches, traces);
        });
      });
}

void write_property(JsonWriter& json, const PropertyResult& property, TraceWriter traces) {
  json.line().object([&] {
    json.key("name").text(property.name);
    json.key("line").number(property.line);
    json.key("formula").text(property.formula);
    if (!property.reading.empty()) json.key("read_as").text(property.reading);
    if (property.counts_ticks) json.key("ears").text(word_for(Ears::keep));
    json.key("verdict").text(word_for(property.verdict));
    if (!property.value.empty())
      json.key("value").raw(std::isdigit(property.value[0]) != 0 ? property.value
                                                                 : json_string(property.value));
    json.key("engine").text(word_for(property.engine));
    if (!property.confirmed_by.empty())
      json.key("confirmed_by").array(property.confirmed_by, [&](const std::string& name) {
        json.text(name);
      });
    if (const std::optional<InitialStates>& initial = property.initial_states) {
      json.key("initial_states").object([&] {
        json.key("total").number(initial->total);
        json.key("satisfying").number(initial->satisfying);
      });
    }
    json.key("reduction").text(property.reduction);
    json.key("reason").text(property.reason);
    json.key("remark").text(property.remark);
    for (const CostField& field : kCostFields) json.key(field.name).number(property.cost.*field.member);
    json.key("seconds").number(property.cost.seconds);
    add_bytes(json, property.cost.bytes);
    add_evidence(json, property.trace, traces);
    add_branches(json, property.branches, traces);
  });
}

// The first `most` of `texts`, quoted.
std::vector<std::string> json_strings(const auto& texts, std::size_t most = SIZE_MAX) {
  std::vector<std::string> result(std::min(most, texts.size()));
  std::transform(texts.begin(), texts.begin() + std::ssize(result), result.begin(), json_string);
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
  if (usage.ranks.empty()) return;
  json.key("ranks").array(usage.ranks, [&](const RankUsage& rank) {
    json.line().object([&] {
      json.key("peak_rss_bytes").number(rank.peak_rss_bytes);
      json.key("states_stored").number(rank.states_stored);
      json.key("bytes_sent").number(rank.bytes_sent);
      json.key("messages_sent").number(rank.messages_sent);
      json.key("rounds").number(rank.rounds);
    });
  });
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
  if (report.result.fault) add_fault(json, *report.result.fault, traces);
}

void add_fault(JsonWriter& json, const FaultReport& fault, TraceWriter traces) {
  json.line().key("error").text(fault.message);
  json.line().key("fault").object([&] {
    json.key("message").text(fault.message);
    add_evidence(json, fault.trace, traces);
  });
}

void add_explore(JsonWriter& json, const ExploreResult& result) {
  const GraphSize& graph_size = result.graph_size;
  json.line().key("complete").boolean(graph_size.complete);
  if (!graph_size.complete) json.key("reason").text(result.reason);
  const ExactSize exact = result.exact_size();
  json.key("states").raw(exact.states.decimal());
  json.key("arcs").raw(exact.arcs.decimal());
  json.key("depth").number(graph_size.depth);
  json.key("terminal_states").raw(exact.terminal_states.decimal());
  json.key("deadlocks").raw(exact.deadlocks.decimal());
  json.key("engine").text(word_for(result.engine));
  add_bytes(json.line(), result.bytes);
}

void add_trace(JsonWriter& json, const Trace& trace) {
  constexpr std::size_t kMostQuoted = 4096;  // a trace with more texts counts, and uses each about once
  const std::vector<std::string> variables = json_strings(trace.variables);
  const std::vector<std::string> defines = json_strings(trace.defines);
  const std::vector<std::string> quoted = json_strings(trace.texts(), kMostQuoted);

  std::string line;
  const auto add_item = [&](const std::string* key, Text text) {
    if (line.back() != '{' && line.back() != '[') line += ", ";
    if (key != nullptr) line.append(*key).append(": ");
    const auto number = static_cast<std::size_t>(text);
    number < quoted.size() ? line += quoted[number] : line += json_string(trace[text]);
  };
  const auto write_step = [&](const Trace::Step& step) {
    line = "{\"state\": {";
    for (std::size_t i = 0; i < variables.size(); ++i) add_item(&variables[i], step.values()[i]);
    line += "}, \"signals\": [";
    for (const Text signal : step.signals()) add_item(nullptr, signal);
    line += "], \"inputs\": [";
    for (const Text input : step.inputs()) add_item(nullptr, input);
    line += "], \"defines\": {";
    for (std::size_t i = 0; i < defines.size(); ++i) {
      if (!trace[step.defines()[i]].empty()) add_item(&defines[i], step.defines()[i]);
    }
    json.line().raw(line += "}}");
  };
  json.key("trace").object([&] {
    json.key("loop").raw(trace.loop ? std::to_string(*trace.loop) : "null");
    json.key("steps").array(trace.steps, write_step);
  });
}

}  // namespace lockstep::report
