// The buffer through which a stepper hands over successors.
//
// It is drained whenever it fills, so a state with a billion successors needs no more memory than any
// other, and it is the one place that drops ears.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "storage/word.hpp"

namespace lockstep {

enum class Ears : std::uint8_t { drop, keep };

class Successors {
 public:
  // Successors of one root, up to `end` (counted in states). Only a root's final piece is `last`.
  struct Piece {
    std::uint32_t end;
    bool last;
    bool dropped_ear = false;  // of a last piece: the root has one
  };

  static constexpr std::size_t kCapacity = 1024;  // states
  static constexpr std::size_t kSlackWords = 4;   // may be overwritten behind what `reserve` gives

  Successors(std::size_t words, Ears ears)
      : words_(words), ears_(ears), states_(new Word[words * kCapacity + kSlackWords]) {}
  virtual ~Successors() = default;

  // For each root in turn: `open`, then each distinct successor once, an ear included, then `close`.
  // `root` stays valid until `close`, and may be null if it has no ear.
  // Initial states are added with no `open` or `close`.
  void open(const Word* root) {
    root_ = ears_ == Ears::drop ? root : nullptr;
    moved_ = eared_ = false;
  }

  void add(const Word* state) {
    with_width(words_, [&](auto words) {
      copy_state(reserve(1), state, words);
      commit(1, words);
    });
  }

  // Room for `count` states, at most kCapacity, to be written in place and then committed.
  Word* reserve(std::size_t count) {
    if (size_ + count > kCapacity) spill();
    return &states_[size_ * words_];
  }

  template <class Width>
  void commit(std::size_t count, Width words) {
    Word* const first = &states_[size_ * words];
    for (std::size_t i = 0; root_ != nullptr && i < count; ++i) {
      if (!same_state(first + i * words, root_, words)) continue;
      copy_state(first + i * words, first + --count * words, words);
      eared_ = true;
      break;
    }
    moved_ = moved_ || count != 0;
    size_ += count;
  }

  void close() {
    if (eared_ && !moved_) {  // a terminal state keeps its ear
      copy_state(reserve(1), root_, words_);
      ++size_;
    }
    pieces_.push_back({static_cast<std::uint32_t>(size_), true, eared_ && moved_});
    root_ = nullptr;
  }

  // In place of `open`, `add` and `close`, for a root with one successor. If that is an ear, it stays.
  template <class Width>
  void only(const Word* state, Width words) {
    copy_state(reserve(1), state, words);
    pieces_.push_back({static_cast<std::uint32_t>(++size_), true});
  }

  // Drains what is left. The owner calls this, not the stepper.
  void finish() {
    if (size_ > (pieces_.empty() ? 0 : pieces_.back().end)) {
      pieces_.push_back({static_cast<std::uint32_t>(size_), false});
    }
    const std::size_t size = size_;
    size_ = 0;
    draining_.clear();
    draining_.swap(pieces_);
    if (!draining_.empty()) drain({states_.get(), size * words_}, draining_);
  }

  [[nodiscard]] std::size_t words() const { return words_; }

 private:
  // May change `states`. May throw, to stop the stepper; a stepper must be usable afterwards.
  virtual void drain(std::span<Word> states, std::span<const Piece> pieces) = 0;

  [[gnu::noinline]] void spill() { finish(); }

  std::size_t words_;
  Ears ears_;
  std::unique_ptr<Word[]>
      states_;  // NOLINT(*-avoid-c-arrays): not cleared, since many buffers serve one state
  std::size_t size_ = 0;
  std::vector<Piece> pieces_;
  std::vector<Piece> draining_;
  const Word* root_ = nullptr;
  bool moved_ = false;
  bool eared_ = false;
};

}  // namespace lockstep
