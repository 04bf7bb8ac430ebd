// What every fuzz target asks of its reader: a model, or an error that is safe to print and names its source.
//
// What follows the last `@@` of an input is given as a formula. A short input may describe a large model,
// so the reader is told to halt after a second; one that does not poll the flag trips libFuzzer's timeout.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <string_view>
#include <thread>

#include "engine/model/model.hpp"
#include "frontend/source/read_options.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::fuzz {

// One thread serves all inputs, since a sanitizer makes threads slow to start.
class Alarm {
 public:
  Alarm() : thread_([this](const std::stop_token& stop) { watch(stop); }) {}

  const Halt& restart() {
    const std::scoped_lock lock(mutex_);
    started_ = std::chrono::steady_clock::now();
    halt_.raise(Limit::none);
    return halt_;
  }

 private:
  void watch(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
      const std::scoped_lock lock(mutex_);
      if (std::chrono::steady_clock::now() - started_ > std::chrono::seconds(1)) halt_.raise(Limit::time);
    }
  }

  std::mutex mutex_;
  std::chrono::steady_clock::time_point started_;
  Halt halt_;
  std::jthread thread_;
};

inline void require_fit_to_print(std::string_view message) {
  const bool steers = std::any_of(message.begin(), message.end(),
                                  [](char c) { return static_cast<unsigned char>(c) < ' ' && c != '\n'; });
  const bool named =
      message.find("fuzzed") != std::string_view::npos || message.find("formula") != std::string_view::npos;
  if (named && !steers) return;
  std::fprintf(stderr, "%s: %.300s\n", steers ? "a control character in" : "no file name in", message.data());
  std::abort();
}

template <class Reader>
int try_reader(Reader read, const std::uint8_t* data, std::size_t size) {
  constexpr std::uint64_t kUnfoldingWork = 1 << 16;  // enough for small models, and quick on the rest
  static Alarm alarm;
  std::string_view bytes(reinterpret_cast<const char*>(data), size);
  ReadOptions options;
  options.halt = &alarm.restart();
  if (const std::size_t split = bytes.rfind("@@"); split != std::string_view::npos) {
    options.formulas.emplace_back(bytes.substr(split + 2));
    bytes = bytes.substr(0, split);
  }
  try {
    const std::unique_ptr<Model> model = read("fuzzed", bytes, options);
    static_cast<void>(model->explicit_form(kUnfoldingWork, *options.halt));
  } catch (const InputError& error) {
    require_fit_to_print(error.what());
  } catch (const Halted&) {
    return 0;
  }
  return 0;
}

}  // namespace lockstep::fuzz
