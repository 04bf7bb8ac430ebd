#include "frontend/html/page.hpp"

#include <array>
#include <streambuf>

#include "engine/csm/csm_model.hpp"
#include "engine/extended/model.hpp"
#include "frontend/html/assets.hpp"
#include "frontend/html/diagram.hpp"
#include "frontend/report/json.hpp"
#include "frontend/report/waveform.hpp"

namespace lockstep::html {
namespace {

// Passes JSON on without any `<`, so that no string in it can end the script element.
class ScriptBuffer : public std::streambuf {
 public:
  explicit ScriptBuffer(std::ostream& out) : out_(out) {}

 private:
  int_type overflow(int_type c) override {
    if (c == '<') {
      out_ << "\\u003c";
    } else if (c != traits_type::eof()) {
      out_.put(static_cast<char>(c));
    }
    return traits_type::not_eof(c);
  }

  std::ostream& out_;
};

void add_lanes(report::JsonWriter& json, const Trace& trace) {
  constexpr std::array kKinds{"state", "signal", "input", "define"};
  json.key("trace").object([&] {
    json.key("length").number(trace.steps.size());
    json.key("loop").raw(trace.loop ? std::to_string(*trace.loop) : "null");
    json.key("lanes").array(report::lanes_of(trace), [&](const report::Lane& lane) {
      json.line().object([&] {
        json.key("name").text(lane.name);
        json.key("kind").text(kKinds[static_cast<std::size_t>(lane.kind)]);
        json.key("values").array(lane.values, [&](std::string_view value) { json.text(value); });
        // Two numbers for each change: the steps since the last one, and the new value.
        std::string numbers;
        std::uint32_t last = 0;
        for (const auto [step, value] : lane.changes) {
          numbers += (numbers.empty() ? "" : ",") + std::to_string(step - last) + "," + std::to_string(value);
          last = step;
        }
        json.key("changes").raw("[" + numbers + "]");
      });
    });
  });
}

void add_run(report::JsonWriter& json, const char* key, const report::CheckReport& run,
             report::TraceWriter traces) {
  json.line().key(key).object([&] {
    report::add_setup(json, "check", run.setup);
    report::add_check(json, run, traces);
    report::add_usage(json, run.usage);
  });
}

// Null if the model has no automata.
const csm::Network* network_of(const Model* model) {
  if (const auto* const plain = dynamic_cast<const csm::CsmModel*>(model)) return &plain->network();
  const auto* const with_data = dynamic_cast<const extended::ExtendedModel*>(model);
  return with_data != nullptr ? &with_data->network() : nullptr;
}

void write_data(std::ostream& page, const report::CheckReport& shown,
                std::span<const report::Comparison> comparisons, const Model* model) {
  ScriptBuffer buffer(page);
  std::ostream out(&buffer);
  report::JsonWriter json(out);
  json.object([&] {
    add_run(json, "run", shown, add_lanes);
    json.key("comparisons").array(comparisons, [&](const report::Comparison& comparison) {
      json.object([&] {
        json.key("point").text(comparison.point);
        report::add_savings(json, comparison);
        add_run(json, "full", comparison.full, nullptr);
        add_run(json, "reduced", comparison.reduced, nullptr);
      });
    });
    const csm::Network* const network = network_of(model);
    if (const auto traces = report::traces_of(shown.result); network != nullptr && !traces.empty())
      write_diagrams(json.line().key("automata"), *network, traces);
  });
}

}  // namespace

void write_page(std::ostream& out, const report::CheckReport& shown,
                std::span<const report::Comparison> comparisons, const Model* model) {
  const std::string name = report::html_text(shown.setup.model);
  out << "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
         "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
         "<meta http-equiv=\"Content-Security-Policy\" "
         "content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
      << "<title>" << name << " - Lockstep</title>\n<style>\n"
      << kPageStyle << "</style>\n</head>\n<body>\n<h1>" << name << "</h1>\n<noscript>\n<ul>\n";
  for (const PropertyResult& property : shown.result.properties) {
    out << "<li>" << report::html_text(property.name) << ": "
        << (property.value.empty() ? report::word_for(property.verdict) : property.value) << "</li>\n";
  }
  out << "</ul>\n<p>The traces and charts need JavaScript.</p>\n</noscript>\n"
         "<script id=\"data\" type=\"application/json\">\n";
  write_data(out, shown, comparisons, model);
  out << "\n</script>\n<script>\n'use strict';\n" << kPageScript << "</script>\n</body>\n</html>\n";
}

}  // namespace lockstep::html
