#include "storage/budget.hpp"

#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <new>

#include "storage/halt.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kMappedFrom = std::size_t{128} << 10;
constexpr std::align_val_t kCacheLine{64};

std::byte* map_array(std::size_t size) {
  void* const data = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (data == MAP_FAILED) return nullptr;
  if (size >= PagePool::kArenaBytes) madvise(data, size, MADV_HUGEPAGE);
  return static_cast<std::byte*>(data);
}

}  // namespace

std::uint64_t Budget::used() const {
  std::uint64_t total = 0;
  for (const Account& each : accounts_) total += each.used.load(std::memory_order_relaxed);
  return total;
}

bool Budget::try_commit(std::size_t size) {
  if (committed_.fetch_add(size) + size <= limit_) return true;
  committed_ -= size;
  return false;
}

std::byte* Budget::try_allocate(std::size_t size) {
  if (size == kPageBytes) {
    return pool_.take([&](std::size_t bytes) { return try_commit(bytes); });
  }
  if (size >= kMappedFrom || committed_ + size > limit_) committed_ -= pool_.trim(size);
  if (!try_commit(size)) return nullptr;
  std::byte* const data = size >= kMappedFrom
                              ? map_array(size)
                              : static_cast<std::byte*>(operator new(size, kCacheLine, std::nothrow));
  if (data == nullptr) committed_ -= size;
  return data;
}

std::byte* Budget::allocate(std::size_t size, Purpose purpose) {
  if (refuse_ && refuse_()) throw Halted(Limit::memory);
  std::byte* data = try_allocate(size);
  for (bool relieved = true; data == nullptr && relieved;) {
    relieved = relief_ && relief_();
    data = try_allocate(size);  // also after no relief: another thread may have had it
  }
  if (data == nullptr) throw Halted(Limit::memory);

  Account& charged = account(purpose);
  const std::uint64_t now = charged.used.fetch_add(size) + size;
  for (std::uint64_t peak = charged.peak; peak < now && !charged.peak.compare_exchange_weak(peak, now);) {
  }
  return data;
}

void Budget::release(std::byte* data, std::size_t size, Purpose purpose) noexcept {
  account(purpose).used -= size;
  if (size == kPageBytes) return pool_.give(data);
  committed_ -= size;
  if (size >= kMappedFrom) {
    munmap(data, size);
  } else {
    operator delete(data, kCacheLine);
  }
}

std::uint64_t resident_bytes() {
  const int file = open("/proc/self/statm", O_RDONLY | O_CLOEXEC);
  if (file < 0) return 0;
  std::array<char, 128> text{};
  const ssize_t length = read(file, text.data(), text.size());
  close(file);
  char* const end = text.data() + std::max<ssize_t>(length, 0);
  const char* const second = std::find(text.data(), end, ' ');
  std::uint64_t pages = 0;
  if (second != end) std::from_chars(second + 1, end, pages);
  return pages * static_cast<std::uint64_t>(sysconf(_SC_PAGESIZE));
}

void trim_heap() {
#if defined(__GLIBC__)
  malloc_trim(0);
#endif
}

}  // namespace lockstep
