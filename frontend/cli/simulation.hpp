// A model with a walk through it: what `simulate` works on, by hand or at random.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "frontend/cli/session.hpp"
#include "frontend/cli/walk.hpp"

namespace lockstep::cli {

// An expression in the model's own language. It is the last define of a second copy of the model.
class Expression {
 public:
  Expression(std::string text, std::unique_ptr<Model> model, const Halt& halt)
      : text_(std::move(text)),
        model_(std::move(model)),
        system_(model_->whole(halt)),
        driver_(system_->driver(halt)) {}

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] const TransitionSystem& system() const { return *system_; }

  // Its value at each state. That is empty where it has none, as at the last state if it reads inputs.
  [[nodiscard]] std::vector<std::string> values(const Segment& segment) const;

 private:
  std::string text_;
  std::unique_ptr<Model> model_;
  std::shared_ptr<const TransitionSystem> system_;
  std::unique_ptr<Driver> driver_;
};

class Simulation {
 public:
  // What `load` has found.
  struct Loaded {
    std::string name;
    std::size_t steps = 0;
    std::optional<std::size_t> loop;
    std::vector<std::string> others;  // the names of the file's other traces
  };

  // Reads the model. The walk has no state yet.
  explicit Simulation(Session& session);

  [[nodiscard]] const Halt& halt() const { return watchdog_.halt(); }
  [[nodiscard]] Walk& walk() { return *walk_; }

  // Starts a new walk with a trace that `--json` has printed: the one of that name, or else the first
  // counterexample. The model takes the constants and the ears of that result, unless the command line gives
  // others. Throws InputError, and then nothing has changed.
  Loaded load(const std::string& path, const std::string& name);

  // Throws InputError. The result lasts until the next call of this or of `load`.
  const Expression& expression(const std::string& text);

  // The fault that can happen on leaving the present state, with the value at fault and the way there.
  [[nodiscard]] std::optional<ModelFault> fault();

  // The walk so far. The session is told the constants and the ears with which it can be replayed.
  SharedTrace conclude();

 private:
  using Constants = std::map<std::string, std::int64_t>;

  [[nodiscard]] std::unique_ptr<Model> read_again(const Constants& constants,
                                                  std::vector<std::string> watches);
  [[nodiscard]] std::unique_ptr<Walk> start_walk(const Model& model, Ears ears) const;

  Session& session_;
  Constants constants_;
  std::shared_ptr<const Model> model_;
  host::Watchdog watchdog_;
  Ears ears_;
  std::unique_ptr<Walk> walk_;
  std::optional<Expression> expression_;
};

}  // namespace lockstep::cli
