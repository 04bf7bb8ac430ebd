#include "frontend/cli/walk.hpp"

namespace lockstep::cli {

Walk::Walk(const Model& model, Ears ears, const Halt& halt)
    : halt_(halt),
      system_(model.whole(halt)),
      program_(system_->compile({}, halt)),
      stepper_(program_->stepper(ears, halt)),
      words_(system_->words()) {
  list_choices();
}

void Walk::take(std::size_t choice) {
  append_choice(path_, choice);
  list_choices();
}

void Walk::undo() {
  path_.states.resize(path_.states.size() - words_);
  list_choices();
}

void Walk::wander(std::uint64_t count, std::mt19937_64& random) {
  // The standard fixes the generator's numbers but not its distributions, hence the remainder.
  for (; count != 0 && choices() != 0; --count) take(random() % choices());
}

Trace Walk::describe(std::size_t first, std::optional<std::size_t> choice) const {
  const Words kept = Words(path_.states).subspan(first * words_);
  Path path{{kept.begin(), kept.end()}, std::nullopt};
  if (choice) append_choice(path, *choice);
  return path.states.empty() ? Trace() : system_->describe(path, {}, halt_);
}

void Walk::list_choices() {
  halt_.poll();
  next_ = length() == 0 ? initial_states(*stepper_, kMostChoices)
                        : successors_of(*stepper_, &path_.states[path_.states.size() - words_], kMostChoices);
}

void Walk::append_choice(Path& path, std::size_t choice) const {
  const Words state = Words(next_).subspan(choice * words_, words_);
  path.states.insert(path.states.end(), state.begin(), state.end());
}

}  // namespace lockstep::cli
