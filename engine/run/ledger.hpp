// What a run has found so far, and how a checkpoint holds that.
#pragma once

#include <string>
#include <unordered_set>
#include <vector>

#include "engine/results.hpp"
#include "storage/archive.hpp"

namespace lockstep {

struct Ledger {
  enum class Stage : std::uint8_t {
    open,
    answered,  // it has its verdict, or has been given up, but its warnings may still be to come
    reviewed,
  };

  struct Entry {
    PropertyResult result;
    Stage stage = Stage::open;
  };

  std::vector<Entry> entries;    // by property
  std::vector<GraphSize> walks;  // those that `explore` has finished; some models take several
  Bytes bytes;

  // Does nothing if there is a warning with this message already.
  void warn(Warning warning);
  [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }
  [[nodiscard]] bool has_warning(const std::string& message) const { return messages_.contains(message); }

 private:
  std::vector<Warning> warnings_;
  std::unordered_set<std::string> messages_;
};

// Only verdicts that have been reviewed are saved, so a resumed run misses no warning.
void save(ArchiveWriter& out, const Ledger& ledger);

// `ledger` has its entries, with their names. After an exception it is as it was.
void restore(ArchiveReader& in, std::uint64_t format, Ledger& ledger);

}  // namespace lockstep
