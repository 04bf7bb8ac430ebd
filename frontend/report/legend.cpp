#include "frontend/report/legend.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "frontend/report/escape.hpp"
#include "frontend/report/report.hpp"

namespace lockstep::report {
namespace {

constexpr std::array kFills{"#dbeafe", "#fde68a", "#bbf7d0", "#fecaca", "#e9d5ff", "#fed7aa",
                            "#a5f3fc", "#f9a8d4", "#bef264", "#93c5fd", "#d6bfa0", "#5eead4"};
constexpr const char* kOtherFill = "#d1d5db";
constexpr std::size_t kLegendWidth = 100;  // bytes, after which a line is broken
constexpr std::size_t kMostLabelsNamed = 64;

// Graphviz reads `\G` and the like in a table too.
std::string table_text(std::string_view text) {
  std::string result;
  for (const char c : html_text(text.substr(0, 2000))) result.append(c == '\\' ? 2 : 1, c);
  return result;
}

// Whether `text` is a name, or stands in one pair of brackets.
bool is_operand(std::string_view text) {
  int depth = 0;
  for (const char c : text) {
    if (depth == 0 && std::string_view(" !&|^<>=+-*/?:").find(c) != std::string_view::npos) return false;
    depth += c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0;
  }
  return true;
}

// A proposition or its negation, without a double negation or needless brackets.
std::string statement(std::string_view text, bool value) {
  if (text.starts_with("!(") && text.ends_with(')') && is_operand(text.substr(1)))
    return statement(text.substr(2, text.size() - 3), !value);
  if (value) return std::string(text);
  return is_operand(text) ? fmt::format("!{}", text) : fmt::format("!({})", text);
}

std::string box(std::string_view fill, std::string_view colour = "black",
                std::string_view inside = R"(<td border="0"></td>)") {
  return fmt::format(
      R"(<td><table border="1" cellpadding="0" cellspacing="2" width="32" height="16" fixedsize="true" )"
      R"(style="rounded" bgcolor="{}" color="{}"><tr>{}</tr></table></td>)",
      fill, colour, inside);
}

std::string stroke(std::string_view attributes) {
  return fmt::format(
      R"(<td valign="top"><table border="1" sides="b" cellpadding="0" cellspacing="0" width="32" height="9" )"
      R"(fixedsize="true" {}><tr><td border="0"></td></tr></table></td>)",
      attributes);
}

}  // namespace

Legend::Legend(const Drawing& drawing) : drawing_(drawing) {
  for (const Drawing::Node& node : drawing.nodes) {
    if (!node.skipped) numbers_.try_emplace(node.labels, numbers_.size());
  }
}

const char* Legend::fill_of(const Drawing::Node& node) const {
  if (node.skipped) return "white";
  const std::size_t number = numbers_.at(node.labels);
  return number < kFills.size() ? kFills[number] : kOtherFill;
}

std::string Legend::meaning_of(const std::vector<bool>& labels) const {
  if (labels.empty()) return "a state; no property tells any apart";
  std::string text;
  for (std::size_t i = 0, column = 0; i < std::min(labels.size(), kMostLabelsNamed); ++i) {
    const bool known = i < drawing_.label_texts.size() && !drawing_.label_texts[i].empty();
    const std::string part =
        statement(known ? drawing_.label_texts[i] : fmt::format("label {}", i + 1), labels[i]);
    const bool breaks = column + part.size() > kLegendWidth;
    if (i != 0) text += breaks ? R"(,<br align="left"/>)" : ", ";
    column = (breaks ? 0 : column + 2) + part.size();
    text += table_text(part);
  }
  return labels.size() > kMostLabelsNamed ? text + ", ..." : text;
}

std::string Legend::table(const std::string& title) const {
  std::string rows;
  const auto add = [&](const std::string& sample, const std::string& meaning) {
    rows += fmt::format("    <tr>{}<td align=\"left\">{}<br align=\"left\"/></td></tr>\n", sample, meaning);
  };
  std::vector<const std::vector<bool>*> coloured(std::min(numbers_.size(), kFills.size()));
  for (const auto& [labels, number] : numbers_) {
    if (number < coloured.size()) coloured[number] = &labels;
  }
  for (std::size_t i = 0; i < coloured.size(); ++i) add(box(kFills[i]), meaning_of(*coloured[i]));
  if (numbers_.size() > kFills.size())
    add(box(kOtherFill), show_count(numbers_.size() - kFills.size(), "other set") + " of labels");
  add(box("white", "black", R"(<td border="1" style="rounded" width="26" height="10"></td>)"),
      "an initial state");
  if (std::ranges::any_of(drawing_.nodes, &Drawing::Node::skipped))
    add(box("white", "grey70"), "a skipped state");
  add(stroke(""), "a visible arc: it changes a label");
  add(stroke(R"(style="dashed")"), "an invisible arc");
  if (std::ranges::any_of(drawing_.arcs, &Drawing::Arc::skipped))
    add(stroke(R"(color="grey70")"), "an arc of the full graph only");
  return fmt::format(
      "<table border=\"0\"><tr><td>{}</td></tr><tr><td><font point-size=\"10\">\n"
      "    <table border=\"1\" color=\"black\" cellspacing=\"3\" cellpadding=\"1\" cellborder=\"0\">\n"
      "    <tr><td colspan=\"2\" align=\"left\"><b>Legend</b></td></tr>\n"
      "{}    </table></font></td></tr></table>",
      table_text(title), rows);
}

}  // namespace lockstep::report
