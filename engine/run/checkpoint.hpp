// Checkpoints: the ledger, and the search that a run is in. docs/memory.md has the formats.
#pragma once

#include <map>
#include <optional>

#include "engine/options.hpp"
#include "engine/run/ledger.hpp"

namespace lockstep {

// A checkpoint that is missing, damaged, or from another model or other options.
class BadCheckpoint : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Tells a saved search from the others of its run.
struct SearchKey {
  std::vector<std::size_t> properties;  // by their place in the ledger; none for `explore`
  std::uint64_t bits = 0;               // of a state
  std::uint64_t rule = 0;               // as the engine numbers its rules
  bool keeps_arcs = false;
  std::uint64_t variant = 0;  // of the system

  bool operator==(const SearchKey&) const = default;
};

class Checkpoint {
 public:
  using Identity = std::map<std::string, std::string>;

  // Reads the checkpoint to resume, if there is one, into `ledger`. `identity` adds to that of the options.
  // Throws BadCheckpoint.
  Checkpoint(const Options& options, Identity identity, Ledger& ledger);

  // That of the file that was read, or 0.
  [[nodiscard]] std::uint64_t format() const { return format_; }

  // The search in that file, until it is resumed or discarded.
  [[nodiscard]] const SearchKey* saved_search() const { return saved_ ? &saved_key_ : nullptr; }
  void resume_search(const std::function<void(ArchiveReader&)>& read);
  void discard_search() { saved_.reset(); }

  // Whether a file may be written that nobody has asked for. A run with many short searches would otherwise
  // spend its time on writing the same ledger again and again.
  [[nodiscard]] bool worth_writing() const;

  // Whether the file has a search that was written since the last `write_ledger`, or that is yet to be
  // resumed.
  [[nodiscard]] bool holds_search() const { return holds_search_; }

  // Both do nothing if no checkpoints were asked for.
  void write_ledger() { write(nullptr, {}); }
  void write_search(const SearchKey& key, const std::function<void(ArchiveWriter&)>& search) {
    write(&key, search);
  }

 private:
  using Clock = std::chrono::steady_clock;

  void read();
  void write(const SearchKey* key, const std::function<void(ArchiveWriter&)>& search);

  const Options& options_;
  Identity identity_;
  Ledger& ledger_;
  std::uint64_t format_ = 0;
  std::optional<ArchiveReader> saved_;  // at the start of the saved search
  SearchKey saved_key_;
  bool holds_search_ = false;
  std::size_t writes_ = 0;
  Clock::time_point written_;  // of the last write: its end, and how long it took
  Clock::duration write_time_{};
};

// What a resumed `explore`, or `check`, must share with the run that was saved.
Checkpoint::Identity identity_of(const Model& model, Ears ears);
Checkpoint::Identity identity_of(const Model& model, std::span<const Property> properties, Ears ears,
                                 const Options& options);

}  // namespace lockstep
