#include "frontend/cli/set_inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "frontend/report/selection.hpp"
#include "frontend/source/diagnostics.hpp"

namespace lockstep::cli {
namespace {

// The input of just that name, or else all that the pattern matches. Variables count if no input does.
std::vector<std::size_t> inputs_matching(const Driver& driver, const std::string& pattern) {
  const std::vector<Input>& inputs = driver.inputs();
  std::vector<std::size_t> declared;
  std::vector<std::size_t> variables;
  std::vector<std::string> names;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].name == pattern) return {i};
    if (report::matches(pattern, inputs[i].name)) (inputs[i].is_variable ? variables : declared).push_back(i);
    names.push_back(inputs[i].name);
  }
  if (!declared.empty() || !variables.empty()) return declared.empty() ? variables : declared;
  if (inputs.empty()) throw std::invalid_argument("the model has no inputs");
  if (std::ranges::count(driver.names(), pattern) != 0)
    throw std::invalid_argument(quote(pattern) + " is not an input; `inputs` lists what can be set");
  const std::string hint = report::hint_for(pattern, names);
  throw std::invalid_argument("there is no input " + quote(pattern) +
                              (hint.empty() ? "; `inputs` lists them" : hint));
}

}  // namespace

void SetInputs::set(const Driver& driver, std::span<const std::string> words) {
  std::map<std::size_t, Value> values = values_;
  for (const std::string& word : words) {
    const std::size_t sign = word.rfind('=');
    const bool bare = sign == std::string::npos;
    const bool negated = bare && word.starts_with('!');
    const std::string text = !bare ? word.substr(sign + 1) : negated ? "0" : "1";
    for (const std::size_t i : inputs_matching(driver, word.substr(negated ? 1 : 0, sign))) {
      const Input& input = driver.inputs()[i];
      const std::optional<std::vector<bool>> bits =
          bare && input.bits > 1 ? std::nullopt : driver.parse(i, text);
      if (!bits) {
        throw std::invalid_argument(fmt::format(
            "{} takes {}, {}", quote(input.name), driver.values_of(i),
            bare || text.empty() ? "so write " + quote(input.name + "=VALUE") : "not " + quote(text)));
      }
      values[i] = {text, *bits};
    }
  }
  values_ = std::move(values);
}

void SetInputs::unset(const Driver& driver, std::span<const std::string> patterns) {
  std::map<std::size_t, Value> values = patterns.empty() ? decltype(values_)() : values_;
  for (const std::string& pattern : patterns) {
    for (const std::size_t input : inputs_matching(driver, pattern)) values.erase(input);
  }
  values_ = std::move(values);
}

Settings SetInputs::settings(const Driver& driver) const {
  Settings settings;
  for (const auto& [input, value] : values_) {
    settings.resize(driver.inputs()[input].first_bit);
    for (const bool bit : value.bits) settings.emplace_back(bit);
  }
  return settings;
}

const std::string* SetInputs::value_of(std::size_t input) const {
  const auto found = values_.find(input);
  return found == values_.end() ? nullptr : &found->second.text;
}

}  // namespace lockstep::cli
