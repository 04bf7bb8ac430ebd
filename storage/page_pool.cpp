#include "storage/page_pool.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <new>
#include <thread>

namespace lockstep {
namespace {

// A small run should stay small, so the first arenas are filled page by page.
constexpr std::size_t kPlainArenas = 2;

}  // namespace

PagePool::PagePool(std::size_t system_page_bytes) : frame_bytes_(std::max(kPageBytes, system_page_bytes)) {}

PagePool::~PagePool() {
  for (std::byte* const arena : arenas_) munmap(arena, kArenaBytes);
}

std::size_t PagePool::system_page_size() { return static_cast<std::size_t>(sysconf(_SC_PAGESIZE)); }

std::size_t PagePool::own_list() { return std::hash<std::thread::id>{}(std::this_thread::get_id()); }

std::byte* PagePool::take_idle() {
  const std::size_t own = own_list();
  for (std::size_t i = 0; i < idle_.size(); ++i) {
    IdleList& list = idle_[(own + i) % idle_.size()];
    if (list.first.load(std::memory_order_relaxed) == nullptr) continue;
    const std::lock_guard hold(list.lock);
    std::byte* const page = list.first.load(std::memory_order_relaxed);
    if (page == nullptr) continue;
    std::byte* next = nullptr;
    std::memcpy(&next, page, sizeof next);
    list.first.store(next, std::memory_order_relaxed);
    return page;
  }
  return nullptr;
}

void PagePool::give(std::byte* page) noexcept {
  IdleList& list = idle_[own_list() % idle_.size()];
  const std::lock_guard hold(list.lock);
  std::byte* const next = list.first.load(std::memory_order_relaxed);
  std::memcpy(page, &next, sizeof next);
  list.first.store(page, std::memory_order_relaxed);
}

std::byte* PagePool::map_arena(bool huge) {
  if (arenas_.size() == arenas_.capacity()) arenas_.reserve(2 * arenas_.size() + 1);
  void* const mapped =
      mmap(nullptr, 2 * kArenaBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  // The highest aligned part touches the previous arena, so the kernel keeps one mapping for all.
  const std::size_t lead = kArenaBytes - reinterpret_cast<std::uintptr_t>(mapped) % kArenaBytes;
  std::byte* const arena = static_cast<std::byte*>(mapped) + lead;
  munmap(mapped, lead);
  if (lead < kArenaBytes) munmap(arena + kArenaBytes, kArenaBytes - lead);
  madvise(arena, kArenaBytes, huge ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
  arenas_.push_back(arena);
  return arena;
}

// Returns the first page of a block that has become resident, and leaves the others idle.
std::byte* PagePool::split(std::byte* block, std::size_t bytes) noexcept {
  for (std::size_t at = bytes - kPageBytes; at > 0; at -= kPageBytes) give(block + at);
  return block;
}

std::byte* PagePool::take(const std::function<bool(std::size_t)>& commit) {
  if (std::byte* const page = take_idle()) return page;
  std::unique_lock hold(lock_);
  if (absent_.empty()) {
    const bool huge = arenas_.size() >= kPlainArenas && commit(kArenaBytes);
    if (!huge) absent_.reserve(kArenaBytes / frame_bytes_);
    std::byte* const arena = map_arena(huge);
    if (arena == nullptr) return nullptr;
    if (huge) {
      hold.unlock();
      return split(arena, kArenaBytes);
    }
    for (std::size_t at = kArenaBytes; at > 0; at -= frame_bytes_)
      absent_.push_back(arena + at - frame_bytes_);
  }
  if (!commit(frame_bytes_)) return nullptr;
  std::byte* const frame = absent_.back();
  absent_.pop_back();
  return split(frame, frame_bytes_);
}

void PagePool::discard(std::byte* frame) {
  absent_.push_back(frame);
  // Without this the kernel would fill the hole again, to restore the huge page.
  madvise(frame - reinterpret_cast<std::uintptr_t>(frame) % kArenaBytes, kArenaBytes, MADV_NOHUGEPAGE);
  madvise(frame, frame_bytes_, MADV_DONTNEED);
}

std::size_t PagePool::trim(std::size_t bytes) {
  std::size_t trimmed = 0;
  std::map<std::byte*, std::vector<std::byte*>> gathered;  // idle pages, by frame
  const std::lock_guard hold(lock_);
  std::byte* page = nullptr;
  try {
    while (trimmed < bytes && (page = take_idle()) != nullptr) {
      std::byte* const frame = page - reinterpret_cast<std::uintptr_t>(page) % frame_bytes_;
      std::vector<std::byte*>& others = gathered[frame];
      if ((others.size() + 1) * kPageBytes < frame_bytes_) {
        others.push_back(page);
        continue;
      }
      discard(frame);
      gathered.erase(frame);
      trimmed += frame_bytes_;
    }
  } catch (const std::bad_alloc&) {
    give(page);
  }
  for (const auto& [frame, pages] : gathered) {
    for (std::byte* const kept : pages) give(kept);
  }
  return trimmed;
}

}  // namespace lockstep
