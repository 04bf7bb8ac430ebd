#include "engine/model/system.hpp"

#include "engine/model/driver.hpp"

namespace lockstep {
namespace {

class Visitor final : public Successors {
 public:
  struct Found {};

  Visitor(const Stepper& stepper, const std::function<bool(const Word*)>& visit)
      : Successors(stepper.words(), stepper.ears()), visit_(visit) {}

 private:
  void drain(std::span<Word> states, std::span<const Piece> /*pieces*/) override {
    for (std::size_t at = 0; at < states.size(); at += words()) {
      if (visit_(&states[at])) throw Found{};
    }
  }

  const std::function<bool(const Word*)>& visit_;
};

// Keeps, for each root, the number of its successors and one of them.
class Sampler final : public Successors {
 public:
  Sampler(const Stepper& stepper, std::size_t roots)
      : Successors(stepper.words(), stepper.ears()),
        counts(roots),
        eared(roots),
        samples(roots * stepper.words()) {}

  std::vector<std::size_t> counts;
  std::vector<bool> eared;  // an ear was dropped
  std::vector<Word> samples;

 private:
  void drain(std::span<Word> states, std::span<const Piece> pieces) override {
    std::size_t begin = 0;
    for (const Piece& piece : pieces) {
      if (piece.end > begin) copy_state(&samples[root_ * words()], &states[begin * words()], words());
      counts[root_] += piece.end - begin;
      eared[root_] = piece.dropped_ear;
      begin = piece.end;
      root_ += piece.last ? 1 : 0;
    }
  }

  std::size_t root_ = 0;
};

// Collects up to `most` states, and stops the stepper only if more are on their way.
class Collector final : public Successors {
 public:
  struct Enough {};

  Collector(const Stepper& stepper, std::size_t most)
      : Successors(stepper.words(), stepper.ears()), most_(most) {}

  std::vector<Word> found;

 private:
  void drain(std::span<Word> states, std::span<const Piece> pieces) override {
    const std::size_t room = most_ - found.size() / words();
    const std::size_t taken = std::min(room, states.size() / words());
    found.insert(found.end(), states.data(), states.data() + taken * words());
    if (taken == room && !pieces.back().last) throw Enough{};
  }

  std::size_t most_;
};

void list_into(Successors& out, Stepper& stepper, const Word* state) {
  if (state == nullptr) {
    stepper.initial_states(out);
  } else {
    stepper.expand({state, stepper.words()}, out);
  }
  out.finish();
}

}  // namespace

void Stepper::advance(std::span<Word> states, Visibility /*visibility*/, Run* out) {
  std::fill_n(out, states.size() / words_, Run{});
}

void Stepper::find_ears(Words states, Labels* out) {
  Sampler next(*this, states.size() / words_);
  expand(states, next);
  next.finish();
  std::copy(next.eared.begin(), next.eared.end(), out);
}

bool Stepper::classify_joins(Words /*states*/, JoinKind* /*out*/) { return false; }

std::unique_ptr<Driver> TransitionSystem::driver(const Halt& /*halt*/) const { return nullptr; }

void advance_one_step(Stepper& stepper, std::span<Word> states, Visibility visibility, Run* out) {
  const std::size_t words = stepper.words();
  const std::size_t count = states.size() / words;
  Sampler next(stepper, count);
  stepper.expand(states, next);
  next.finish();
  for (std::size_t i = 0; i < count; ++i) {
    if (next.counts[i] != 1 || (visibility.ears && next.eared[i]))
      copy_state(&next.samples[i * words], &states[i * words], words);
  }
  std::vector<Labels> before(count);
  std::vector<Labels> after(count);
  stepper.label(states, before.data());
  stepper.label(next.samples, after.data());
  for (std::size_t i = 0; i < count; ++i) {
    Word* const state = &states[i * words];
    const Word* const successor = &next.samples[i * words];
    const bool skip = !same_state(state, successor, words) && (before[i] & visibility.pinned) == 0 &&
                      ((before[i] ^ after[i]) & visibility.visible) == 0;
    if (skip) copy_state(state, successor, words);
    out[i] = {skip ? 1U : 0U, skip};
  }
}

bool any_successor(Stepper& stepper, const Word* state, const std::function<bool(const Word*)>& visit) {
  Visitor visitor(stepper, visit);
  try {
    list_into(visitor, stepper, state);
  } catch (const Visitor::Found&) {
    return true;
  }
  return false;
}

std::vector<Word> successors_of(Stepper& stepper, const Word* state, std::size_t most) {
  Collector collector(stepper, most);
  try {
    list_into(collector, stepper, state);
  } catch (const Collector::Enough&) {
    // The rest of the list is not wanted.
  }
  return std::move(collector.found);
}

std::vector<Word> initial_states(Stepper& stepper, std::size_t most) {
  return successors_of(stepper, nullptr, most);
}

Labels labels_of(Stepper& stepper, const Word* state) {
  Labels labels = 0;
  stepper.label({state, stepper.words()}, &labels);
  return labels;
}

}  // namespace lockstep
