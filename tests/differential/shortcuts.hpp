// Counts the shortcuts that runs take.
#pragma once

#include <map>
#include <mutex>
#include <string>

#include "engine/options.hpp"

namespace naive {

class Shortcuts {
 public:
  lockstep::Options counted(lockstep::Options options) {
    options.tuning.on_shortcut = [this](std::string_view shortcut) { add(shortcut); };
    return options;
  }

  void add(std::string_view shortcut) {
    const std::lock_guard hold(lock_);
    ++counts_[std::string(shortcut)];
  }

  int count(const std::string& shortcut) { return counts_[shortcut]; }

 private:
  std::mutex lock_;
  std::map<std::string, int> counts_;
};

}  // namespace naive
