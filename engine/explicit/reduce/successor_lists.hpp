// Whole successor lists in metered memory, for the algorithms that look at one state at a time.
#pragma once

#include "engine/model/system.hpp"
#include "storage/state_index.hpp"

namespace lockstep {

class SuccessorLists final : private Successors {
 public:
  SuccessorLists(Stepper& stepper, const Meter& meter)
      : Successors(stepper.words(), stepper.ears()),
        stepper_(stepper),
        root_(stepper.words()),
        set_(stepper.words(), meter) {}

  // Appends to `list`, in which `state` itself may lie. Returns the number of successors.
  std::size_t append(const Word* state, Vector<Word>& list) {
    const std::size_t before = list.size();
    copy_state(root_.data(), state, words());
    list_ = &list;
    stepper_.expand(root_, *this);
    finish();
    return (list.size() - before) / words();
  }

  // Restriction v: whether all of `siblings`, but for `state` itself, are among its `successors`.
  bool covers(const Word* state, Words successors, Words siblings) {
    if (successors.size() + words() < siblings.size()) return false;
    set_.clear();
    for (std::size_t at = 0; at < successors.size(); at += words()) set_.insert(&successors[at]);
    for (std::size_t at = 0; at < siblings.size(); at += words()) {
      if (!same_state(&siblings[at], state, words()) && !set_.find(&siblings[at])) return false;
    }
    return true;
  }

 private:
  void drain(std::span<Word> states, std::span<const Piece> /*pieces*/) override {
    list_->insert(list_->end(), states.begin(), states.end());
  }

  Stepper& stepper_;
  State root_;
  StateIndex set_;
  Vector<Word>* list_ = nullptr;
};

}  // namespace lockstep
