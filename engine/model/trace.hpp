// Evidence: a path of packed states, and the same path in the model's own words.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "storage/word.hpp"

namespace lockstep {

struct Path {
  std::vector<Word> states;         // end to end
  std::optional<std::size_t> loop;  // the index of the state that follows the last
};

// A string of a trace. Traces repeat a few strings many times, so each is kept once.
enum class Text : std::uint32_t {};

class Trace {
 public:
  struct Step {
    std::vector<Text> values;   // one for each variable
    std::vector<Text> signals;  // those emitted
    std::vector<Text> inputs;  // supplied on leaving: `name` for a true Boolean, `name=value` for other types
  };

  std::vector<std::string> variables;  // automata, state variables or latches
  std::vector<Step> steps;
  std::optional<std::size_t> loop;  // the index of the step that follows the last

  Text intern(const std::string& text) {
    const auto [entry, fresh] = numbers_.try_emplace(text, Text{static_cast<std::uint32_t>(texts_.size())});
    if (fresh) texts_.push_back(text);
    return entry->second;
  }

  const std::string& operator[](Text text) const { return texts_[static_cast<std::size_t>(text)]; }
  [[nodiscard]] const std::deque<std::string>& texts() const { return texts_; }

 private:
  std::deque<std::string> texts_;  // a vector would double at a stroke, past a memory cap
  std::unordered_map<std::string, Text> numbers_;
};

}  // namespace lockstep
