// Which local states a search has met, those that it leapt over included.
//
// All workers share it. They read before they write, so its cache lines soon stop changing.
#pragma once

#include <atomic>
#include <string>

#include "engine/csm/tables.hpp"
#include "engine/model/system.hpp"

namespace lockstep::csm {

class Coverage {
 public:
  struct Marks {
    std::vector<std::atomic<bool>> met;             // by local state
    std::vector<std::atomic<std::uint32_t>> leapt;  // by arc: the longest leap that started with it

    static void meet(std::atomic<bool>* met, std::uint32_t local) {
      if (!met[local].load(std::memory_order_relaxed)) [[unlikely]]
        met[local].store(true, std::memory_order_relaxed);
    }

    static void leap(std::atomic<std::uint32_t>* leapt, std::uint32_t arc, std::uint32_t steps) {
      std::uint32_t longest = leapt[arc].load(std::memory_order_relaxed);
      while (longest < steps &&
             !leapt[arc].compare_exchange_weak(longest, steps, std::memory_order_relaxed)) {
      }
    }
  };

  explicit Coverage(const Tables& tables);

  Marks& of(std::size_t lane) { return marks_[lane]; }

  [[nodiscard]] std::vector<std::string> unreached(const Network& network, const Tables& tables);

  // A bit for each local state of each automaton.
  [[nodiscard]] std::vector<Word> met(const Tables& tables);
  void add(Words met);

 private:
  std::vector<Marks> marks_;
};

// One warning for each automaton with local states that never occur, unless its states were merged.
std::vector<std::string> unreached_states(const Network& network, const TransitionSystem::Occurs& occurs);

}  // namespace lockstep::csm
