// The files of a checkpoint's folder:
//
//   checkpoint     the ledger and the search, or what the parts of the search have in common
//   parts-7/0 ...  what each rank had at the seventh such write
//   lock           held by the run that writes here
#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>

namespace lockstep {

// A checkpoint that is missing, damaged, in use, or from another model or other options.
class BadCheckpoint : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// The parts that a checkpoint names. There are none if it has the whole search itself.
struct Parts {
  unsigned count = 0;
  std::uint64_t generation = 0;
};

// One of `count` equal ranges of the hash that gives a state its owner.
struct PartNumber {
  unsigned number;
  unsigned count;

  [[nodiscard]] bool overlaps(PartNumber other) const {
    return std::uint64_t{number} * other.count < std::uint64_t{other.number + 1} * count &&
           std::uint64_t{other.number} * count < std::uint64_t{number + 1} * other.count;
  }
};

std::filesystem::path file_in(const std::filesystem::path& folder);
std::filesystem::path part_in(const std::filesystem::path& folder, std::uint64_t generation, unsigned number);

// The right to write in a folder, until this or its process ends. What fails here for want of a usable folder
// is left for the first write to report.
class CheckpointFolder {
 public:
  // Throws BadCheckpoint if another run has it.
  CheckpointFolder(std::filesystem::path path, const std::filesystem::path& resumed_from);
  CheckpointFolder(const CheckpointFolder&) = delete;
  CheckpointFolder& operator=(const CheckpointFolder&) = delete;
  ~CheckpointFolder();

  // Before each write of the file. A checkpoint that the run did not resume is put aside, with its parts:
  // forgetting --resume must not cost a day's work.
  void prepare();

  // Makes a folder for parts.
  std::uint64_t new_generation();

  // Those of the checkpoint that was put aside stay too.
  void remove_parts_except(std::uint64_t generation) const;

 private:
  std::filesystem::path path_;
  int lock_ = -1;
  bool holds_foreign_file_ = false;
  std::uint64_t last_generation_ = 0;
};

}  // namespace lockstep
