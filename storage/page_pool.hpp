// Equal pages cut from huge-page arenas.
//
// Idle pages are linked through their own first bytes, on a list for each group of threads, so giving one
// back cannot fail and threads rarely meet. A thread takes from the other lists before the pool grows.
//
// Memory comes from the system and returns to it in frames: a page, or a system page if that is larger.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <functional>
#include <mutex>
#include <vector>

namespace lockstep {

inline constexpr std::size_t kPageBytes = std::size_t{16} << 10;

class PagePool {
 public:
  static constexpr std::size_t kArenaBytes = std::size_t{2} << 20;

  explicit PagePool(std::size_t system_page_bytes = system_page_size());
  PagePool(const PagePool&) = delete;
  PagePool& operator=(const PagePool&) = delete;
  ~PagePool();

  // A page, or null. `commit` is asked before more bytes become resident, and may refuse.
  std::byte* take(const std::function<bool(std::size_t)>& commit);
  void give(std::byte* page) noexcept;

  // Returns about `bytes` of idle pages to the system, if there are that many, and says how much it was.
  // A frame with a page in use stays.
  std::size_t trim(std::size_t bytes);

 private:
  struct alignas(64) IdleList {
    std::mutex lock;
    std::atomic<std::byte*> first{nullptr};
  };

  static std::size_t system_page_size();
  static std::size_t own_list();
  std::byte* take_idle();
  std::byte* map_arena(bool huge);
  std::byte* split(std::byte* block, std::size_t bytes) noexcept;
  void discard(std::byte* frame);

  std::size_t frame_bytes_;
  std::array<IdleList, 32> idle_;

  std::mutex lock_;  // guards the rest; taken once for each arena, and for trimmed pages
  std::vector<std::byte*> arenas_;
  std::vector<std::byte*> absent_;  // frames that are mapped but not resident
};

}  // namespace lockstep
