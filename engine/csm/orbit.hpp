// The local states that one automaton passes while the flags stay as they are, up to a repeat or a limit.
#pragma once

#include "engine/csm/cursor.hpp"

namespace lockstep::csm {

class Orbit {
 public:
  static constexpr std::uint32_t kLongest = 64;

  // Whether this is the orbit of `track` under the flags of `cursor`.
  template <class Width>
  [[nodiscard]] bool starts_at(const Track& track, const Cursor<Width>& cursor) const {
    if constexpr (Cursor<Width>::kNarrow)
      return track_ == &track && locals_[0] == track.local && flags_ == cursor.flags();
    return false;
  }

  // The first move of `track` is forced, and no ear.
  template <class Width>
  [[gnu::noinline]] void follow(const Track& track, Cursor<Width>& cursor) {
    if constexpr (Cursor<Width>::kNarrow) flags_ = cursor.flags();
    track_ = nullptr;
    length_ = period_ = met_ = 0;
    for (std::uint32_t local = locals_[0] = track.local; period_ == 0 && length_ < kLongest;) {
      const Move& move = cursor.move(track, local);
      if (move.reach == Move::kChoice || track.locals[local].flags != track.locals[track.local].flags) break;
      local = locals_[++length_] = move.target;
      period_ = move.reach == Move::kEar ? 1 : local == track.local ? length_ : 0;
    }
    track_ = &track;
  }

  // For how many steps it is known.
  [[nodiscard]] std::uint32_t reach() const { return period_ == 0 ? length_ : Move::kEar; }

  // Also marks the local states on the way as met.
  std::uint32_t after(std::uint32_t steps) {
    for (const std::uint32_t passed = std::min(steps, length_); met_ < passed; ++met_)
      Coverage::Marks::meet(track_->met, locals_[met_]);
    return locals_[period_ > 1 ? steps % period_ : std::min(steps, length_)];
  }

 private:
  const Track* track_ = nullptr;
  Word flags_ = 0;
  std::uint32_t length_ = 0;
  std::uint32_t period_ = 0;  // 1 if it ends on an ear, its length if it returns to its start, or else 0
  std::uint32_t met_ = 0;
  std::array<std::uint32_t, kLongest + 1> locals_{};
};

}  // namespace lockstep::csm
