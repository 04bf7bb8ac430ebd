// Keeps a user's text as text in each format that we write. All results are valid UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace lockstep::report {

// With its quotes.
std::string json_string(std::string_view text);

// For content and for quoted attributes.
std::string html_text(std::string_view text);

// The same for content, with its line breaks kept.
std::string xml_lines(std::string_view text);

// For use between the quotes of a Graphviz label.
std::string dot_text(std::string_view text);

// Quoted if need be. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string csv_field(std::string_view text);

// One word that cannot be taken for a keyword.
std::string vcd_word(std::string_view text);

}  // namespace lockstep::report
