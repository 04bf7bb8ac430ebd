// The one budget that the store, the arcs, the worklist, scratch space and the checker all draw on.
//
// It is also their allocator, so that what it counts is what is resident. Whatever grows with the model is
// made of equal pages from a pool, and equal pages do not fragment. Large arrays are mapped on their own,
// and idle pages go back to the system before such an array is added.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

#include "storage/page_pool.hpp"

namespace lockstep {

enum class Purpose : std::uint8_t { states, arcs, worklist, scratch, checker };

class Budget {
 public:
  // `refuse`, if given, is asked before each allocation; tests inject failures with it.
  explicit Budget(std::uint64_t limit = UINT64_MAX, std::function<bool()> refuse = {})
      : limit_(limit), refuse_(std::move(refuse)) {}

  // Aligned to a cache line and not cleared. Throws Halted past the limit.
  std::byte* allocate(std::size_t size, Purpose purpose);
  void release(std::byte* data, std::size_t size, Purpose purpose) noexcept;

  // `relief` is called, from any thread, before an allocation is refused. It returns whether it freed
  // anything. It is set and cleared while no other thread uses the budget.
  void set_relief(std::function<bool()> relief) { relief_ = std::move(relief); }

  [[nodiscard]] std::uint64_t limit() const { return limit_; }
  [[nodiscard]] std::uint64_t used(Purpose purpose) const { return account(purpose).used.load(); }
  [[nodiscard]] std::uint64_t peak(Purpose purpose) const { return account(purpose).peak.load(); }
  [[nodiscard]] std::uint64_t used() const;

  // The share of the limit that is in use, in all or for one purpose.
  [[nodiscard]] double pressure() const { return share(used()); }
  [[nodiscard]] double pressure(Purpose purpose) const { return share(used(purpose)); }
  [[nodiscard]] double share(std::uint64_t bytes) const {
    return static_cast<double>(bytes) / static_cast<double>(limit_);
  }

 private:
  struct Account {
    std::atomic<std::uint64_t> used{0};
    std::atomic<std::uint64_t> peak{0};
  };

  [[nodiscard]] const Account& account(Purpose p) const { return accounts_[static_cast<std::size_t>(p)]; }
  Account& account(Purpose p) { return accounts_[static_cast<std::size_t>(p)]; }
  std::byte* try_allocate(std::size_t size);
  bool try_commit(std::size_t size);

  std::uint64_t limit_;
  std::function<bool()> refuse_;
  std::function<bool()> relief_;
  std::array<Account, 5> accounts_;
  std::atomic<std::uint64_t> committed_{0};  // in use, or idle in the pool
  PagePool pool_;
};

// Bytes owned through a budget.
class Buffer {
 public:
  Buffer() = default;
  Buffer(Budget& budget, std::size_t size, Purpose purpose)
      : budget_(&budget), data_(budget.allocate(size, purpose)), size_(size), purpose_(purpose) {}
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    Buffer(std::move(other)).swap(*this);
    return *this;
  }
  ~Buffer() {
    if (data_ != nullptr) budget_->release(data_, size_, purpose_);
  }

  [[nodiscard]] std::byte* data() const { return data_; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  void swap(Buffer& other) noexcept {
    std::swap(budget_, other.budget_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(purpose_, other.purpose_);
  }

  Budget* budget_ = nullptr;
  std::byte* data_ = nullptr;
  std::size_t size_ = 0;
  Purpose purpose_ = Purpose::scratch;
};

// A budget and a purpose, from which containers are made: `Vector<Word> stack(meter)`.
struct Meter {
  Budget* budget;
  Purpose purpose;

  bool operator==(const Meter&) const = default;
};

template <class T>
struct Metered : Meter {
  using value_type = T;

  Metered(const Meter& meter) : Meter(meter) {}  // NOLINT(google-explicit-constructor)

  T* allocate(std::size_t count) {
    return reinterpret_cast<T*>(budget->allocate(count * sizeof(T), purpose));
  }
  void deallocate(T* data, std::size_t count) noexcept {
    budget->release(reinterpret_cast<std::byte*>(data), count * sizeof(T), purpose);
  }
};

template <class T>
using Vector = std::vector<T, Metered<T>>;

// This process's resident memory, or 0 where the system does not tell.
std::uint64_t resident_bytes();

// Hands the memory that the heap has free back to the system.
void trim_heap();

}  // namespace lockstep
