#include <sstream>

#include "frontend/report/comparison.hpp"
#include "frontend/report/graph.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::report {
namespace {

CheckReport side(Verdict verdict, std::uint64_t states, std::uint64_t mebibytes, double seconds) {
  CheckReport report;
  PropertyResult& property = report.result.properties.emplace_back();
  property.name = "p";
  property.verdict = verdict;
  property.cost.states_stored = property.cost.states_expanded = states;
  report.usage = {seconds, mebibytes << 20};
  return report;
}

std::string table_of(const Comparison& comparison) {
  std::ostringstream out;
  write_comparison(out, comparison);
  return out.str();
}

TEST_CASE("a comparison says what was saved and what was lost") {
  const Comparison comparison{"", side(Verdict::holds, 1000, 400, 1), side(Verdict::holds, 10, 100, 2)};
  CHECK(conclusion(comparison) ==
        "The verdicts agree. Reduction saved memory: the full run took 4.00 times as much. "
        "Reduction cost more time than it saved: 2.00 times that of the full run.");
  CHECK_THAT(table_of(comparison), mentions("1,000              10            100x"));
}

TEST_CASE("a full run that hit a limit gives a lower bound") {
  Comparison comparison{"", side(Verdict::unknown, 1000, 400, 1), side(Verdict::holds, 10, 100, 2)};
  CHECK(overall(comparison) == Verdict::holds);
  CHECK_THAT(conclusion(comparison),
             mentions("at least 4.00 times") && !mentions("cost more") && !mentions("agree"));
  CHECK_THAT(table_of(comparison), mentions(">= 100x"));

  comparison.reduced = {{}, {}, "interrupted", {}};
  CHECK(overall(comparison) == Verdict::unknown);
  CHECK_THAT(table_of(comparison), !mentions("0x") && mentions("reduced: interrupted"));
}

TEST_CASE("verdicts that differ are called a fault") {
  const Comparison comparison{"", side(Verdict::fails, 1, 1, 1), side(Verdict::holds, 1, 1, 1)};
  CHECK(disagreements(comparison) == std::vector<std::string>{"p"});
  CHECK_THAT(conclusion(comparison), mentions("DISAGREE on p"));
}

TEST_CASE("an Aldebaran file has one start, and invisible arcs are tau") {
  Drawing drawing;
  drawing.nodes = {{true, false, {false}}, {false, false, {false}}, {true, false, {true}}};
  drawing.arcs = {{0, 1}, {1, 2}};
  std::ostringstream out;
  write_aut(out, drawing);
  CHECK(out.str() ==
        "des (0, 4, 4)\n(0, \"labels_0\", 1)\n(0, \"labels_1\", 3)\n(1, \"tau\", 2)\n(2, \"labels_1\", 3)\n");
}

TEST_CASE("text stays text") {
  CHECK(json_string("a\"\\\n\xff\xc5\x82") == "\"a\\\"\\\\\\n\\ufffd\xc5\x82\"");
  CHECK(html_text("<a href='x'>&\"") == "&lt;a href=&#39;x&#39;&gt;&amp;&quot;");
  CHECK(dot_text("\"\\N&lt;") == "\\\"\\\\N&amp;lt;");
  CHECK(csv_field("a,\"b\"") == "\"a,\"\"b\"\"\"");
  CHECK(csv_field("=1+1") == "'=1+1");
  CHECK(vcd_word("a $end") == "a__end");
}

TEST_CASE("figures are short") {
  CHECK(show_count(91217826) == "91,217,826");
  CHECK(show_count(1, "state") == "1 state");
  CHECK(show_bytes(1023) == "1023 B");
  CHECK(show_bytes(3 << 19) == "1.5 MiB");
  CHECK(show_bytes(UINT64_MAX) == "16.0 EiB");
}

}  // namespace
}  // namespace lockstep::report
