// The page pool under system pages of several sizes, and memory that is asked for before it is taken.
#include <cstring>
#include <set>

#include "storage/budget.hpp"
#include "storage/halt.hpp"
#include "tests/support/catch.hpp"

namespace lockstep {
namespace {

TEST_CASE("the pool returns whole system pages, and none that is in use") {
  const std::size_t system_page = GENERATE(as<std::size_t>{}, 4 << 10, 64 << 10, 256 << 10);
  const std::size_t frame = std::max(system_page, kPageBytes);
  PagePool pool(system_page);
  std::size_t committed = 0;
  const auto take = [&] {
    std::byte* const page = pool.take([&](std::size_t bytes) { return (committed += bytes) != 0; });
    std::memset(page, 1, kPageBytes);
    return page;
  };
  std::set<std::byte*> pages{take()};
  CHECK(committed == frame);
  while (pages.size() < 8 * frame / kPageBytes) pages.insert(take());
  CHECK(committed == 8 * frame);

  std::byte* const kept = pages.extract(pages.begin()).value();
  // In this order no frame is complete before the second round.
  for (const std::uintptr_t round : {0, 1}) {
    for (std::byte* const page : pages) {
      if (reinterpret_cast<std::uintptr_t>(page) / kPageBytes % 2 == round) pool.give(page);
    }
  }
  CHECK(pool.trim(1) == frame);
  CHECK(pool.trim(SIZE_MAX) == 6 * frame);
  CHECK(pool.trim(SIZE_MAX) == 0);
  CHECK(kept[kPageBytes - 1] == std::byte{1});
  CHECK((*pages.rbegin())[kPageBytes - 1] == std::byte{0});

  std::set<std::byte*> again;
  committed = 0;
  for (std::size_t i = 0; i < pages.size(); ++i) again.insert(take());
  CHECK(again == pages);
  CHECK(committed == 7 * frame);
}

TEST_CASE("an array that would pass the cap is refused before it is made") {
  constexpr std::uint64_t kRoom = std::uint64_t{1} << 30;
  Halt halt;
  CHECK_NOTHROW(halt.require_room(2 * kRoom));
  halt.set_memory_cap(resident_bytes() + kRoom);
  CHECK_NOTHROW(halt.require_room(kRoom / 2));
  CHECK_THROWS_AS(halt.require_room(kRoom), Halted);

  std::vector<std::uint64_t> items(10);
  CHECK_THROWS_AS(halt.make_room(items, kRoom / 8), Halted);
  CHECK(items.capacity() == 10);
  halt.make_room(items);
  CHECK(items.capacity() == 20);
}

}  // namespace
}  // namespace lockstep
