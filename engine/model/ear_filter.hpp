// Drops the ears of a system that has recorders: bits that only remember something about the last step.
#pragma once

#include <algorithm>

#include "engine/model/successors.hpp"

namespace lockstep {

// Passes on the successors of one root, less those that differ from it in recorders alone. A terminal state
// keeps them, as it would keep its ear.
class EarFilter final : public Successors {
 public:
  // The bits of a state from `own_bits` on are recorders. `all_of(root, to)` gives all successors of one
  // root.
  template <class Expand>
  static void expand(Words roots, std::size_t own_bits, Successors& out, Expand all_of) {
    for (std::size_t at = 0; at < roots.size(); at += out.words()) {
      out.open(nullptr);  // the ears that pass the filter are to stay
      EarFilter filter(own_bits, &roots[at], out);
      all_of(roots.subspan(at, out.words()), filter);
      filter.release();
      out.close();
    }
  }

 private:
  EarFilter(std::size_t own_bits, const Word* root, Successors& out)
      : Successors(out.words(), Ears::keep), own_bits_(own_bits), root_(root), out_(out) {}

  void release() {
    finish();
    for (std::size_t at = 0; !moved_ && at < ears_.size(); at += words()) out_.add(&ears_[at]);
  }

  void drain(std::span<Word> states, std::span<const Piece> /*pieces*/) override {
    for (std::size_t at = 0; at < states.size(); at += words()) {
      Word changed = 0;
      for (std::size_t bit = 0; bit < own_bits_; bit += 64) {
        changed |= (states[at + bit / 64] ^ root_[bit / 64]) & low_bits(own_bits_ - bit);
      }
      moved_ = moved_ || changed != 0;
      changed != 0 ? out_.add(&states[at])
                   : void(std::copy_n(&states[at], words(), std::back_inserter(ears_)));
    }
  }

  std::size_t own_bits_;
  const Word* root_;
  Successors& out_;
  std::vector<Word> ears_;
  bool moved_ = false;
};

}  // namespace lockstep
