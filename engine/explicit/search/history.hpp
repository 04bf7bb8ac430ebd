// Who discovered whom, in the order of discovery. A search that is repeated to get a trace keeps all of it;
// any other search for a goal keeps it only while it is short, which spares small models the repeat.
//
// A state's record comes after its predecessor's, so one pass from the end finds a whole path, also on disk.
// An initial state is its own predecessor.
#pragma once

#include <mutex>

#include "storage/block_store.hpp"
#include "storage/halt.hpp"

namespace lockstep {

class History {
 public:
  History(BlockStore block_store, std::size_t key_bits, std::uint64_t most_bytes)
      : block_store_(block_store), packing_(key_bits), room_(most_bytes) {}

  // False once it has passed its size, and has forgotten everything.
  [[nodiscard]] bool whole() const { return whole_; }

  // Each record is a key and its predecessor's key.
  void add(Words records) {
    const std::lock_guard hold(lock_);
    whole_ = whole_ && records.size_bytes() <= room_;
    if (!whole_) return blocks_.clear();
    room_ -= records.size_bytes();
    for (std::size_t at = 0; at < records.size(); at += 2 * packing_.words()) {
      if ((open_.size() / packing_.words() + 2) * packing_.bytes() > kBlockBytes) seal();
      open_.insert(open_.end(), &records[at], &records[at] + 2 * packing_.words());
    }
  }

  void forget() {
    whole_ = false;
    blocks_.clear();
  }

  // Looks for records, each from where the last one was towards the start.
  class Reader {
   public:
    Reader(History& history, const Halt& halt) : history_(history), halt_(halt) {
      history.seal();
      block_ = history.blocks_.size();
    }

    // Valid until the next call.
    Words parent_of(Words key) {
      while (true) {
        while (left_ > 0) {
          left_ -= 2 * key.size();
          if (same_state(&records_[left_], key.data(), key.size()))
            return {&records_[left_ + key.size()], key.size()};
        }
        if (block_ == 0) throw std::logic_error("a state has no recorded way from an initial state");
        halt_.poll();
        history_.packing_.unpack(history_.block_store_.read(history_.blocks_[--block_], history_.bytes_),
                                 records_);
        left_ = records_.size();
      }
    }

   private:
    History& history_;
    const Halt& halt_;
    std::size_t block_ = 0;
    std::vector<Word> records_;
    std::size_t left_ = 0;
  };

  // The keys from an initial state to `key`.
  std::vector<Word> path_to(State key, const Halt& halt) {
    Reader reader(*this, halt);
    std::vector<Word> backwards;
    while (true) {
      backwards.insert(backwards.end(), key.rbegin(), key.rend());
      const Words parent = reader.parent_of(key);
      if (std::ranges::equal(parent, key)) return {backwards.rbegin(), backwards.rend()};
      key.assign(parent.begin(), parent.end());
    }
  }

 private:
  void seal() {
    if (!open_.empty()) blocks_.push_back(block_store_.put(packing_.pack(open_, bytes_)));
    open_.clear();
  }

  BlockStore block_store_;
  Packing packing_;
  std::uint64_t room_;
  bool whole_ = true;
  std::mutex lock_;
  std::vector<Word> open_;
  std::vector<std::byte> bytes_;
  std::vector<Block> blocks_;
};

}  // namespace lockstep
