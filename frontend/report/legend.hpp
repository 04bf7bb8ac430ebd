// The colours of a drawing, and the legend that explains them and the kinds of line.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "engine/results.hpp"

namespace lockstep::report {

class Legend {
 public:
  explicit Legend(const Drawing& drawing);

  // Preserved states with the same labels share a colour. When the colours run out, the rest are grey.
  [[nodiscard]] const char* fill_of(const Drawing::Node& node) const;

  // The title and the legend, as a table in Graphviz's HTML-like markup.
  [[nodiscard]] std::string table(const std::string& title) const;

 private:
  [[nodiscard]] std::string meaning_of(const std::vector<bool>& labels) const;

  const Drawing& drawing_;
  std::map<std::vector<bool>, std::size_t> numbers_;  // of the sets of labels, in the order of the states
};

}  // namespace lockstep::report
