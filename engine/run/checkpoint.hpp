// Checkpoints: the ledger, and the search that a run is in. docs/memory.md has the formats.
//
// Ranks write their parts of a search side by side. The first rank then writes the file that names those
// parts, so they become valid all at once.
#pragma once

#include <map>
#include <optional>

#include "engine/options.hpp"
#include "engine/run/checkpoint_folder.hpp"
#include "engine/run/ledger.hpp"
#include "storage/halt.hpp"

namespace lockstep {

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
  // Throws BadCheckpoint, also if the ranks of a job differ in their identity.
  Checkpoint(const Options& options, Identity identity, Ledger& ledger, const Halt& halt);

  // That of the file that was read, or 0.
  [[nodiscard]] std::uint64_t format() const { return format_; }

  // The search in that file, until it is resumed or discarded.
  [[nodiscard]] const SearchKey* saved_search() const { return saved_ ? &saved_key_ : nullptr; }

  // `part` is called for each part that may have states of this process.
  void resume_search(const std::function<void(ArchiveReader&)>& common,
                     const std::function<void(ArchiveReader&, PartNumber)>& part);
  void discard_search() { saved_.reset(); }

  // Whether a file may be written that nobody has asked for. A run with many short searches would otherwise
  // spend its time on writing the same ledger again and again.
  [[nodiscard]] bool worth_writing() const;

  // Whether the file has a search that was written since the last `write_ledger`, or that is yet to be
  // resumed.
  [[nodiscard]] bool holds_search() const { return holds_search_; }

  // Both do nothing if no checkpoints were asked for. All ranks write a search together.
  using Writing = std::function<void(ArchiveWriter&)>;
  void write_ledger();
  void write_search(const SearchKey& key, const Writing& common, const Writing& part);

 private:
  using Clock = std::chrono::steady_clock;

  void read();
  void agree_with_other_ranks();
  void write_file(const SearchKey* key, const Parts& parts, const Writing& search);
  void note_write(Clock::time_point start, bool of_search);

  const Options& options_;
  Identity identity_;
  Ledger& ledger_;
  const Halt& halt_;
  std::optional<CheckpointFolder> folder_;  // on the rank that writes the file
  std::uint64_t format_ = 0;
  Parts saved_parts_;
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
