// What `simulate` needs of a system beyond its successors: steps under inputs that the user has set.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

#include "engine/model/system.hpp"

namespace lockstep {

// Something that can be set by name.
struct Input {
  std::string name;
  std::size_t first_bit = 0;
  std::size_t bits = 0;
  bool is_variable = false;  // a state variable whose next value the model leaves open
};

// The bits of all inputs, end to end. A bit without a value is free, and so is any past the end.
using Settings = std::vector<std::optional<bool>>;

// A step: the state that it leads to, and what was set for it.
struct DrawnStep {
  State target;
  Settings settings;
};

// The system outlives its driver, and the driver its steppers. Two systems that differ only in their defines
// have the same inputs, so they understand each other's settings.
class Driver {
 public:
  virtual ~Driver() = default;

  [[nodiscard]] virtual const std::vector<Input>& inputs() const = 0;

  // All that a trace may show: variables, defines, signals and inputs.
  [[nodiscard]] virtual std::vector<std::string> names() const = 0;

  // For the user, such as `0..2`.
  [[nodiscard]] virtual std::string values_of(std::size_t input) const = 0;

  // The bits of a value as a user may write it, lowest first; nothing if the input has no such value.
  [[nodiscard]] virtual std::optional<std::vector<bool>> parse(std::size_t input,
                                                               std::string_view text) const = 0;

  // A stepper for the steps that agree with `settings`. It has no labels, and need not notice faults.
  [[nodiscard]] virtual std::unique_ptr<Stepper> stepper(const Settings& settings, Ears ears) = 0;

  // A step under random values of all free inputs, found without listing any. It may be an ear. Nothing if a
  // few tries do not meet the model's constraints.
  [[nodiscard]] virtual std::optional<DrawnStep> draw(const Word* state, const Settings& settings,
                                                      std::mt19937_64& random) = 0;

  // As TransitionSystem::describe, with the inputs of each step chosen to agree with its settings.
  using SettingsAt = std::function<const Settings&(std::size_t step)>;
  [[nodiscard]] virtual Trace describe(Words states, const SettingsAt& settings) = 0;

  // The states of a trace that the model accepts, end to end. `visit` is given the inputs of each step.
  [[nodiscard]] virtual std::vector<Word> read(const Trace& trace,
                                               const std::function<void(const Settings&)>& visit) const = 0;
};

// `1`, `true` or `TRUE`, or their opposites.
inline std::optional<bool> truth_named(std::string_view text) {
  if (text == "1" || text == "true" || text == "TRUE") return true;
  if (text == "0" || text == "false" || text == "FALSE") return false;
  return std::nullopt;
}

}  // namespace lockstep
