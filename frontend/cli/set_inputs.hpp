// The inputs that the user has set, and the words with which that is done.
#pragma once

#include <map>
#include <span>
#include <string>

#include "engine/model/driver.hpp"

namespace lockstep::cli {

// What throws std::invalid_argument here changes nothing.
class SetInputs {
 public:
  // Each word is `name=value`, or for a Boolean `name` or `!name`. A name may be a pattern.
  void set(const Driver& driver, std::span<const std::string> words);

  // With no patterns, all.
  void unset(const Driver& driver, std::span<const std::string> patterns);

  [[nodiscard]] bool empty() const { return values_.empty(); }
  [[nodiscard]] Settings settings(const Driver& driver) const;

  // As it was typed; null if the input is free.
  [[nodiscard]] const std::string* value_of(std::size_t input) const;

 private:
  struct Value {
    std::string text;
    std::vector<bool> bits;
  };

  std::map<std::size_t, Value> values_;  // by input
};

}  // namespace lockstep::cli
