#include "frontend/cli/ranks.hpp"

#include <fmt/core.h>

#include <thread>

#include "frontend/host/resources.hpp"
#include "frontend/source/source.hpp"

namespace lockstep::cli {

// A launcher that binds ranks to cores has divided those already.
Options Ranks::default_options() const {
  Options options = host::default_options();
  options.threads = std::clamp(std::thread::hardware_concurrency() / ranks_on_node_, 1U, options.threads);
  options.memory /= options.memory == UINT64_MAX ? 1 : ranks_on_node_;
  return options;
}

bool Ranks::adapt(Arguments& arguments) {
  Options& options = arguments.options;
  const std::string& command = arguments.command;
  if (options.engine == EngineChoice::automatic) options.engine = EngineChoice::explicit_states;
  const bool shared = options.engine == EngineChoice::explicit_states &&
                      (command == "check" || command == "explore" || command == "compare");
  if (shared && cluster_.size() > 1) options.cluster = &cluster_;
  if (is_first()) return true;
  for (std::string* file :
       {&arguments.html, &arguments.vcd, &arguments.witness, &arguments.junit, &arguments.csv})
    file->clear();
  return shared;
}

std::string Ranks::share(const std::string& bytes) {
  std::vector<Word> words;
  append_text(words, is_first() ? bytes : "");
  return text_of(cluster_.gather(words, Halt())[0]);
}

const std::string& Ranks::standard_input() {
  return input_ ? *input_ : input_.emplace(share(is_first() ? read_bytes("-") : ""));
}

bool Ranks::regroup(bool going_on, Status status, const std::string& error) {
  enum Field : std::uint8_t { kPeak, kStored, kBytes, kMessages, kRounds, kGoingOn, kStatus, kError };
  const Cluster::Work& work = cluster_.work();
  std::vector<Word> own{host::peak_resident_bytes(), work.states_stored, work.bytes_sent,
                        work.messages_sent,          work.rounds,        Word{going_on},
                        static_cast<Word>(status)};
  append_text(own, error);
  running_ = false;
  usage_.clear();
  for (const std::vector<Word>& each : cluster_.regroup(own)) {
    const std::string text = text_of(Words(each).subspan(kError));
    if (!text.empty() && !others_error_) {
      const std::string message = fmt::format("rank {}: {}", usage_.size(), text);
      others_error_ = static_cast<Status>(each[kStatus]) == Status::bad_input
                          ? std::make_exception_ptr(InputError(message))
                          : std::make_exception_ptr(std::runtime_error(message));
    }
    going_on = going_on && each[kGoingOn] != 0;
    usage_.push_back({each[kPeak], each[kStored], each[kBytes], each[kMessages], each[kRounds]});
  }
  return going_on;
}

void Ranks::end_run(std::uint64_t states) {
  if (cluster_.size() == 1) cluster_.note_stored(states, states);
  leave(Status::success, "");
  if (others_error_) std::rethrow_exception(others_error_);
}

void Ranks::leave(Status status, const std::string& error) {
  if (running_) regroup(false, status, error);
}

void Ranks::run_apart(const std::function<void()>& side) {
  if (!regroup(true, Status::success, "")) {
    end_run();
    throw Halted(Limit::interrupt);
  }
  running_ = true;
  host::reset_peak();
  side();
  running_ = true;
  others_error_ = nullptr;
  usage_.clear();
}

}  // namespace lockstep::cli
