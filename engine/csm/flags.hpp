// The `flags` of a global state: a bit for each wire that a guard or a label reads. They are the union of the
// flags of its local states, and its labels follow from them.
//
// Each distinct set of flags is stored once, as its words. Where those would be many, a set is its first
// word, a count, and that many pairs of a word's number and its bits; so the size follows the flags that are
// raised.
#pragma once

#include <optional>
#include <unordered_map>

#include "engine/csm/decisions.hpp"
#include "engine/logic/cone.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep::csm {

struct FlagTable {
  static constexpr std::size_t kMostDenseWords = 8;

  // No wire has a flag yet.
  FlagTable(const Network& network, std::span<const Formula> formulas, const Halt& halt);

  void give_flag(std::uint32_t wire);

  // Gives flags to the wires that the labels read. None can be given afterwards.
  void finish_numbering();

  // Raises in `flags` those of `set` that lie past its first word.
  template <class Width>
  static void raise_further(const Word* set, Word* flags, Width words) {
    if (words <= kMostDenseWords) {
      for (std::size_t i = 1; i < words; ++i) flags[i] |= set[i];
    } else {
      for (std::size_t pair = 1; pair <= set[1]; ++pair) flags[set[2 * pair]] |= set[2 * pair + 1];
    }
  }

  Aig logic;
  Cone labels;
  std::vector<WireUse> wires;
  std::uint32_t flag_count = 0;
  std::size_t flag_words = 1;
  std::vector<Word> flag_sets;
  std::vector<Word> label_flags;  // those that the labels read
};

// The flags of one automaton.
struct LocalFlags {
  std::vector<std::uint32_t>
      sets;               // by local state: a place in FlagTable::flag_sets; equal sets have equal places
  bool flagged = false;   // some local state has a flag
  bool labelled = false;  // and one that a label reads
};

// Fills in FlagTable::flag_sets. The cost for an automaton follows its local states and the flags they raise.
class FlagFinder {
 public:
  FlagFinder(FlagTable& table, const Network& network, const Halt& halt);

  LocalFlags flags_of(std::uint32_t automaton);

 private:
  void raise(std::uint32_t wire);
  std::uint32_t place_raised(LocalFlags& owner);
  void store_raised();

  FlagTable& table_;
  const Network& network_;
  const Halt& halt_;
  std::vector<std::vector<std::uint32_t>> bits_;    // by automaton: its `bit` wires that have a flag
  std::vector<std::vector<std::uint32_t>> ranges_;  // and its `within` wires, by their first local state
  std::vector<std::uint32_t> raised_;
  std::unordered_map<std::vector<std::uint32_t>, std::uint32_t, VectorHash> places_;
};

}  // namespace lockstep::csm
