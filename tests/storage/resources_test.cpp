// The budget, the spill file and the archive.
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <thread>

#include "storage/archive.hpp"
#include "storage/block_store.hpp"
#include "storage/halt.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/folder.hpp"

namespace lockstep {
namespace {

namespace fs = std::filesystem;

Limit limit_met(const std::function<void()>& work) {
  try {
    work();
  } catch (const Halted& halted) {
    return halted.limit();
  }
  return Limit::none;
}

std::vector<std::byte> pattern(std::size_t size, std::size_t seed) {
  std::vector<std::byte> bytes(size);
  for (std::size_t i = 0; i < size; ++i) bytes[i] = static_cast<std::byte>(i * 31 + seed);
  return bytes;
}

std::vector<std::byte> read_back(const SpillFile& file, const SpillFile::Extent& extent) {
  std::vector<std::byte> bytes(extent->size);
  file.read(extent, 0, bytes);
  return bytes;
}

// While it exists, the system refuses to let any file grow past `bytes`.
class SmallDisk {
 public:
  explicit SmallDisk(rlim_t bytes) : handler_(std::signal(SIGXFSZ, SIG_IGN)) {
    getrlimit(RLIMIT_FSIZE, &before_);
    const rlimit small{bytes, before_.rlim_max};
    setrlimit(RLIMIT_FSIZE, &small);
  }
  ~SmallDisk() {
    setrlimit(RLIMIT_FSIZE, &before_);
    std::signal(SIGXFSZ, handler_);
  }

 private:
  void (*handler_)(int);
  rlimit before_{};
};

TEST_CASE("the budget counts by purpose, and remembers peaks") {
  Budget budget;
  {
    const Buffer page(budget, kPageBytes, Purpose::states);
    const Vector<Word> list(100, Meter{&budget, Purpose::checker});
    CHECK(budget.used(Purpose::states) == kPageBytes);
    CHECK(budget.used() == kPageBytes + 800);
  }
  CHECK(budget.used() == 0);
  CHECK(budget.peak(Purpose::checker) == 800);
  CHECK(budget.peak(Purpose::arcs) == 0);
}

TEST_CASE("the budget refuses what passes its limit, and what one size gives back serves another") {
  constexpr std::size_t kLimit = 1 << 20;
  Budget budget(kLimit);
  for (const std::size_t size : {std::size_t{1000}, std::size_t{256} << 10, kPageBytes}) {
    std::vector<Buffer> held;
    CHECK(limit_met([&] {
            while (held.size() <= kLimit / size) held.emplace_back(budget, size, Purpose::arcs);
          }) == Limit::memory);
    CHECK(held.size() == kLimit / size);
  }
  if (static_cast<std::size_t>(sysconf(_SC_PAGESIZE)) <= kPageBytes)
    CHECK(limit_met([&] { const Buffer all(budget, kLimit, Purpose::checker); }) == Limit::none);
}

TEST_CASE("the budget asks for relief before it refuses") {
  Budget budget(3000);
  Buffer spare(budget, 2000, Purpose::arcs);
  budget.set_relief([&] { return std::exchange(spare, {}).size() != 0; });
  const Buffer wanted(budget, 2000, Purpose::states);
  CHECK(spare.size() == 0);
  CHECK(limit_met([&] { const Buffer more(budget, 2000, Purpose::states); }) == Limit::memory);
}

TEST_CASE("threads never share a page or an extent", "[concurrent]") {
  const testing::TemporaryFolder folder;
  Budget budget;
  SpillFile file(folder.path);
  BlockStore block_store(budget, file, Purpose::worklist, 6 * kPageBytes);
  std::atomic<int> wrong{0};
  {
    std::vector<std::jthread> pool;
    for (std::size_t thread = 0; thread < 4; ++thread) {
      pool.emplace_back([&, thread] {
        std::array<std::pair<std::vector<std::byte>, Block>, 8> held;
        std::vector<std::byte> scratch;
        for (std::size_t i = 0; i < 200; ++i) {
          auto& [bytes, block] = held[i * i % 11 % held.size()];
          wrong += std::ranges::equal(block_store.read(block, scratch), bytes) ? 0 : 1;
          bytes = pattern(1 + i * 977 % kBlockBytes, thread + i);
          block = block_store.put(bytes);
        }
      });
    }
  }
  CHECK(wrong == 0);
  CHECK(file.peak_bytes() > 0);
  CHECK(budget.used() == 0);
}

TEST_CASE("the spill file is private and has no name") {
  const testing::TemporaryFolder folder;
  SpillFile file(folder.path);
  const SpillFile::Extent extent = file.write(pattern(100, 1));
  CHECK(read_back(file, extent) == pattern(100, 1));
  CHECK(fs::is_empty(folder.path));
  std::vector<fs::perms> modes;
  for (const fs::directory_entry& open : fs::directory_iterator("/proc/self/fd")) {
    if (fs::read_symlink(open).parent_path() == fs::canonical(folder.path))
      modes.push_back(open.status().permissions());
  }
  CHECK(modes == std::vector{fs::perms::owner_read | fs::perms::owner_write});
}

TEST_CASE("the spill file joins freed extents and uses them again") {
  const testing::TemporaryFolder folder;
  SpillFile file(folder.path);
  std::vector<SpillFile::Extent> extents;
  for (std::size_t i = 0; i < 4; ++i) extents.push_back(file.write(pattern(1000, i)));
  for (const std::size_t i : {0, 2, 1}) extents[i].reset();
  const SpillFile::Extent joined = file.write(pattern(3000, 9));
  CHECK(file.peak_bytes() == 4000);
  CHECK(read_back(file, joined) == pattern(3000, 9));
  CHECK(read_back(file, extents[3]) == pattern(1000, 3));
}

TEST_CASE("many small holes do not hide a large one") {
  const testing::TemporaryFolder folder;
  SpillFile file(folder.path);
  std::vector<SpillFile::Extent> extents;
  for (std::size_t i = 0; i < 1000; ++i) extents.push_back(file.write(pattern(i == 998 ? 5000 : 10, i)));
  for (std::size_t i = 0; i < extents.size(); i += 2) extents[i].reset();
  const std::uint64_t size = file.peak_bytes();
  CHECK(read_back(file, file.write(pattern(5000, 1))) == pattern(5000, 1));
  CHECK(file.peak_bytes() == size);
}

TEST_CASE("a spill that cannot be written is a limit, with advice") {
  const testing::TemporaryFolder folder;
  const std::vector<std::byte> bytes = pattern(5000, 0);
  SpillFile file(folder.path);
  CHECK_THROWS_WITH((SmallDisk(4096), file.write(bytes)), mentions(folder.path) && mentions("--spill-dir"));
  CHECK(read_back(file, file.write(bytes)) == bytes);
  CHECK(limit_met([&] { SpillFile(folder.path / "missing").write(bytes); }) == Limit::disk);
  CHECK(limit_met([&] { SpillFile().write(bytes); }) == Limit::memory);
}

void write_sample(const fs::path& path, const std::string& text, const std::function<bool()>& refuse = {}) {
  ArchiveWriter out(path, refuse);
  out.text(text);
  out.number(UINT64_MAX);
  out.words(std::vector<Word>{0, 1, ~Word{0}});
  out.commit();
}

TEST_CASE("an archive is private, and gives back what was written and no more") {
  const testing::TemporaryFolder folder;
  write_sample(folder.path / "a", "first");
  CHECK(fs::status(folder.path / "a").permissions() == (fs::perms::owner_read | fs::perms::owner_write));
  ArchiveReader in(folder.path / "a");
  CHECK(in.text() == "first");
  CHECK(in.number() == UINT64_MAX);
  CHECK(in.words() == std::vector<Word>{0, 1, ~Word{0}});
  CHECK_THROWS_AS(in.number(), BadArchive);
}

TEST_CASE("any flipped bit, truncation or addition is detected") {
  const testing::TemporaryFolder folder;
  const fs::path path = folder.path / "a";
  write_sample(path, "some text");
  const std::string whole = testing::contents_of(path);
  std::vector<std::string> damaged{whole + '\0'};
  for (std::size_t at = 0; at < whole.size(); ++at) {
    damaged.push_back(whole.substr(0, at));
    for (int bit = 0; bit < 8; ++bit)
      damaged.emplace_back(whole)[at] = static_cast<char>(whole[at] ^ 1 << bit);
  }
  for (const std::string& bytes : damaged) {
    testing::overwrite(path, bytes);
    CHECK_THROWS_WITH(ArchiveReader(path), mentions("damaged"));
  }
  CHECK_THROWS_AS(ArchiveReader(folder.path / "missing"), BadArchive);
  CHECK_THROWS_AS(ArchiveReader(folder.path), BadArchive);
}

TEST_CASE("an archive that fails half way leaves its predecessor, and nothing else") {
  const testing::TemporaryFolder folder;
  const fs::path path = folder.path / "a";
  write_sample(path, "old");
  for (int site = 0; site < 6; ++site) {
    int writes = 0;
    CHECK(limit_met([&] { write_sample(path, "new", [&] { return writes++ == site; }); }) == Limit::disk);
  }
  CHECK(limit_met([&] {
          const SmallDisk disk(16);
          write_sample(path, "new");
        }) == Limit::disk);
  CHECK(ArchiveReader(path).text() == "old");
  CHECK(std::distance(fs::directory_iterator(folder.path), {}) == 1);
}

}  // namespace
}  // namespace lockstep
