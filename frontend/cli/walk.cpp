#include "frontend/cli/walk.hpp"

#include <algorithm>

namespace lockstep::cli {

Trace Segment::describe(Driver& driver, std::size_t most) const {
  const std::size_t length = std::min(most, settings.size());
  if (length == 0) return {};
  return driver.describe(Words(states).first(states.size() / settings.size() * length),
                         [&](std::size_t step) -> const Settings& { return *settings[step + 1]; });
}

Walk::Walk(const Model& model, Ears ears, const Halt& halt)
    : halt_(halt),
      ears_(ears),
      may_fault_(model.may_fault(halt)),
      system_(model.whole(halt)),
      program_(system_->compile({}, halt)),
      stepper_(program_->stepper(ears, halt)),
      driver_(system_->driver(halt)),
      words_(system_->words()),
      settings_(kept({})) {}

void Walk::set(const Settings& settings) {
  const bool any = std::ranges::any_of(settings, [](std::optional<bool> bit) { return bit.has_value(); });
  stepper_with_settings_ = any ? driver_->stepper(settings, ears_) : nullptr;
  settings_ = kept(any ? settings : Settings());
  has_long_lists_ = false;
  choices_.reset();
}

std::vector<Word> Walk::list_with(Stepper& stepper, std::size_t most) {
  halt_.poll();
  try {
    return successors_of(stepper, length_ == 0 ? nullptr : state(length_ - 1).data(), most);
  } catch (const ModelFault& fault) {
    fault_ = fault;
    return {};
  }
}

std::size_t Walk::choices() {
  if (!choices_) {
    choices_ = stepper_with_settings_ && fault()
                   ? std::vector<Word>()
                   : list_with(stepper_with_settings_ ? *stepper_with_settings_ : *stepper_, kMostChoices);
    has_long_lists_ = has_long_lists_ || (length_ != 0 && choices_->size() == kMostChoices * words_);
  }
  return choices_->size() / words_;
}

const std::optional<ModelFault>& Walk::fault() {
  if (may_fault_ && !fault_ && !choices_) list_with(*stepper_, 1);
  return fault_;
}

bool Walk::is_deadlock() { return choices() == 0 && list_with(*stepper_, 1).empty() && !fault_; }

bool Walk::is_terminal() {
  return length_ != 0 && choices() == 1 && std::ranges::equal(choice_at(0), state(length_ - 1));
}

void Walk::take(std::size_t choice) { append(choice_at(choice), settings_); }

bool Walk::take_any(std::mt19937_64& random, bool random_inputs) {
  halt_.poll();
  if (!has_long_lists_ && choices() == 0) return false;
  if (length_ != 0 && (has_long_lists_ || random_inputs) && !fault()) {
    const Words present = state(length_ - 1);
    const std::optional<DrawnStep> move = driver_->draw(present.data(), *settings_, random);
    if (move && (ears_ == Ears::keep || !std::ranges::equal(move->target, present) || is_terminal())) {
      append(move->target, random_inputs ? kept(move->settings) : settings_);
      return true;
    }
  }
  if (choices() == 0) return false;
  // The standard fixes the generator's numbers but not its distributions, hence the remainder.
  take(random() % choices());
  return true;
}

void Walk::stand_at(std::size_t length) {
  length_ = length;
  choices_.reset();
  fault_.reset();
}

void Walk::keep(std::size_t length) {
  path_.states.resize(length * words_);
  path_.settings.resize(length);
}

void Walk::follow(const Trace& trace) {
  path_.settings = {kept({})};
  path_.states =
      driver_->read(trace, [&](const Settings& inputs) { path_.settings.push_back(kept(inputs)); });
  const Settings* const last_inputs = path_.settings.back();
  path_.settings.pop_back();
  stand_at(trace.steps.size());

  State next;
  if (trace.loop) {
    next.assign(state(*trace.loop).begin(), state(*trace.loop).end());
  } else if (!trace.steps.back().inputs().empty() && !fault()) {
    next = list_with(*driver_->stepper(*last_inputs, ears_), 1);
  }
  if (!next.empty()) append(next, last_inputs);
  stand_at(trace.steps.size());
}

Segment Walk::segment(std::size_t first, std::size_t end) const {
  const auto states = Words(path_.states).subspan(first * words_, (end - first) * words_);
  const auto settings = std::span(path_.settings).subspan(first, end - first);
  return {{states.begin(), states.end()}, {settings.begin(), settings.end()}};
}

Segment Walk::segment_to(std::size_t choice) const {
  Segment move = segment(length_ == 0 ? 0 : length_ - 1, length_);
  std::ranges::copy(choice_at(choice), std::back_inserter(move.states));
  move.settings.push_back(settings_);
  return move;
}

bool Walk::repeats_a_state() const {
  for (std::size_t at = 1; at < length_; ++at) {
    if (std::ranges::equal(state(at - 1), state(at))) return true;
  }
  return false;
}

Words Walk::state(std::size_t index) const { return Words(path_.states).subspan(index * words_, words_); }
Words Walk::choice_at(std::size_t choice) const { return Words(*choices_).subspan(choice * words_, words_); }

void Walk::append(Words state, const Settings* settings) {
  keep(length_);
  path_.states.insert(path_.states.end(), state.begin(), state.end());
  path_.settings.push_back(settings);
  stand_at(length_ + 1);
}

}  // namespace lockstep::cli
