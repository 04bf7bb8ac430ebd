// The file that takes what does not fit in memory.
//
// It is created on first use, readable by its owner alone, and has no name, so that it is gone after any
// exit. Space is handed out in extents, each from the smallest freed one that is large enough.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>

namespace lockstep {

class SpillFile {
 public:
  struct Place {
    std::uint64_t offset = 0;
    std::uint64_t size = 0;
  };
  struct Release {
    SpillFile* file;
    void operator()(Place* place) const noexcept;
  };
  using Extent = std::unique_ptr<Place, Release>;
  using Parts = std::span<const std::span<std::byte>>;

  // With an empty `folder` nothing can be spilled. `refuse` injects write failures in tests.
  explicit SpillFile(std::filesystem::path folder = {}, std::function<bool()> refuse = {})
      : folder_(std::move(folder)), refuse_(std::move(refuse)) {}
  SpillFile(const SpillFile&) = delete;
  SpillFile& operator=(const SpillFile&) = delete;
  ~SpillFile();

  [[nodiscard]] bool available() const { return !folder_.empty(); }
  [[nodiscard]] std::uint64_t peak_bytes() const { return peak_; }

  // All of these may be called from any thread, and throw Halted if the disk fails.
  Extent write(Parts parts);
  Extent write(std::span<const std::byte> bytes);
  void read(const Extent& extent, std::uint64_t offset, Parts parts) const;
  void read(const Extent& extent, std::uint64_t offset, std::span<std::byte> bytes) const;

 private:
  using Holes = std::map<std::uint64_t, std::uint64_t>;  // offset to size

  Extent reserve(std::uint64_t size);
  void add_hole(Place hole) noexcept;
  Place take_hole(Holes::iterator hole) noexcept;
  void create();
  void transfer(bool writing, std::uint64_t offset, Parts parts) const;
  [[noreturn]] void fail(const char* action, int error) const;

  std::filesystem::path folder_;
  std::function<bool()> refuse_;
  std::mutex lock_;  // guards the free space, not the transfers
  std::atomic<int> descriptor_{-1};
  Holes holes_;
  std::set<std::pair<std::uint64_t, std::uint64_t>> holes_by_size_;
  std::uint64_t end_ = 0;
  std::atomic<std::uint64_t> peak_{0};
};

}  // namespace lockstep
