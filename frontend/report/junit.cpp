#include "frontend/report/junit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "frontend/report/escape.hpp"
#include "frontend/report/text.hpp"

namespace lockstep::report {
namespace {

constexpr const char* kWholeModel = "(model)";  // no property can have this name

struct TestCounts {
  std::size_t tests = 0;
  std::size_t failures = 0;
  std::size_t errors = 0;
  std::size_t skipped = 0;
};

class Suite {
 public:
  Suite(std::ostream& out, const std::string& model, TestCounts counts, double seconds)
      : out_(out), model_(html_text(model)) {
    const std::string totals = fmt::format(R"(tests="{}" failures="{}" errors="{}" time="{:.3f}")",
                                           counts.tests, counts.failures, counts.errors, seconds);
    out_ << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         << fmt::format("<testsuites name=\"lockstep\" {}>\n", totals)
         << fmt::format("  <testsuite name=\"{}\" {} skipped=\"{}\">\n", model_, totals, counts.skipped);
  }

  // `outcome` is one element.
  void add(std::string_view name, double seconds, const std::string& outcome, std::size_t line = 0) {
    out_ << fmt::format(
        "    <testcase classname=\"{0}\" name=\"{1}\" file=\"{0}\"{2} time=\"{3:.3f}\">\n"
        "      {4}\n"
        "    </testcase>\n",
        model_, html_text(name), line == 0 ? "" : fmt::format(" line=\"{}\"", line), seconds, outcome);
  }

  void close(const std::string& warnings) {
    if (!warnings.empty()) out_ << "    <system-err>" << xml_lines(warnings) << "</system-err>\n";
    out_ << "  </testsuite>\n</testsuites>\n";
  }

 private:
  std::ostream& out_;
  std::string model_;
};

std::string problem(const char* element, std::string_view type, std::string_view message,
                    std::string_view details) {
  return fmt::format(R"(<{0} type="{1}" message="{2}">{3}</{0}>)", element, type,
                     html_text(message.substr(0, message.find('\n'))), xml_lines(details));
}

std::string outcome_of(const PropertyResult& property, const TextStyle& style) {
  std::ostringstream text;
  CheckWriter(text, style).write(0, property);
  if (property.verdict == Verdict::holds) return "<system-out>" + xml_lines(text.str()) + "</system-out>";
  if (property.verdict == Verdict::fails)
    return problem("failure", "fails", "fails: " + property.formula, text.str());
  return problem("error", "unknown", "undecided: " + property.reason, text.str());
}

}  // namespace

void write_junit(std::ostream& out, const CheckReport& report, const TraceStyle& traces) {
  const CheckResult& result = report.result;
  const TextStyle style{traces};
  const auto count = [&](Verdict verdict) {
    return static_cast<std::size_t>(std::ranges::count(result.properties, verdict, &PropertyResult::verdict));
  };
  TestCounts counts{result.properties.size(), count(Verdict::fails), count(Verdict::unknown)};

  std::string whole_model;
  if (result.fault) {
    std::ostringstream text;
    write_fault(text, *result.fault, style);
    whole_model = problem("error", "fault", result.fault->message, text.str());
    ++counts.errors;
  } else if (!report.stopped.empty()) {
    whole_model = problem("error", "unknown", "undecided: " + report.stopped, report.stopped);
    ++counts.errors;
  } else if (result.properties.empty()) {
    whole_model = R"(<skipped message="the model has no properties"/>)";
    ++counts.skipped;
  }
  counts.tests += whole_model.empty() ? 0 : 1;

  Suite suite(out, report.setup.model, counts, report.usage.seconds);
  if (!whole_model.empty()) suite.add(kWholeModel, 0, whole_model);
  for (const PropertyResult& property : result.properties)
    suite.add(property.name, property.cost.seconds, outcome_of(property, style), property.line);
  std::ostringstream warnings;
  for (const Warning& warning : result.warnings) write_warning(warnings, warning, style);
  suite.close(warnings.str());
}

void write_junit_error(std::ostream& out, const std::string& model, const std::string& type,
                       const std::string& message) {
  Suite suite(out, model, {.tests = 1, .errors = 1}, 0);
  suite.add(kWholeModel, 0, problem("error", type, message, message));
  suite.close("");
}

}  // namespace lockstep::report
