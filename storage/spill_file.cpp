#include "storage/spill_file.hpp"

#include <fcntl.h>
#include <sys/uio.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "storage/halt.hpp"

namespace lockstep {

SpillFile::~SpillFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

void SpillFile::fail(const char* action, int error) const {
  throw Halted(Limit::disk, std::string("cannot ") + action + " the spill file in " + folder_.string() +
                                ": " + std::generic_category().message(error) +
                                "; make room there, choose another --spill-dir, or raise --memory");
}

void SpillFile::create() {
  if (!available()) throw Halted(Limit::memory);
  int descriptor = open(folder_.c_str(), O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (descriptor < 0) {  // not every file system has nameless files
    std::string name = (folder_ / "lockstep-XXXXXX").string();
    descriptor = mkostemp(name.data(), O_CLOEXEC);
    if (descriptor < 0) fail("create", errno);
    unlink(name.c_str());
  }
  descriptor_ = descriptor;
}

SpillFile::Extent SpillFile::reserve(std::uint64_t size) {
  constexpr int kHolesTried = 64;
  auto place = std::make_unique<Place>(Place{0, size});
  const std::lock_guard hold(lock_);
  if (descriptor_ < 0) create();
  auto hole = holes_.begin();
  for (int tried = 0; hole != holes_.end() && hole->second < size; ++tried) {
    hole = tried < kHolesTried ? std::next(hole) : holes_.end();
  }
  if (hole == holes_.end()) {
    place->offset = end_;
    end_ += size;
    peak_ = std::max(peak_.load(), end_);
  } else {
    auto rest = holes_.extract(hole);
    place->offset = rest.key();
    rest.key() += size;
    rest.mapped() -= size;
    if (rest.mapped() != 0) holes_.insert(std::move(rest));
  }
  return Extent(place.release(), Release{this});
}

void SpillFile::Release::operator()(Place* place) const noexcept {
  auto [offset, size] = *std::unique_ptr<Place>(place);
  if (size == 0) return;
  const std::lock_guard hold(file->lock_);
  auto& holes = file->holes_;
  auto after = holes.lower_bound(offset);
  if (after != holes.end() && after->first == offset + size) {
    size += after->second;
    after = holes.erase(after);
  }
  if (after != holes.begin() && std::prev(after)->first + std::prev(after)->second == offset) {
    offset = std::prev(after)->first;
    size += std::prev(after)->second;
  }
  if (offset + size == file->end_) {
    holes.erase(offset);
    file->end_ = offset;
    return;
  }
  try {
    holes[offset] = size;
  } catch (const std::bad_alloc&) {
    // The space stays unused.
  }
}

void SpillFile::transfer(bool writing, std::uint64_t offset, Parts parts) const {
  std::array<iovec, 256> vectors{};
  std::size_t done = 0;  // of the first part
  while (true) {
    for (; !parts.empty() && done >= parts.front().size(); parts = parts.subspan(1))
      done -= parts.front().size();
    if (parts.empty()) return;
    const std::size_t count = std::min(parts.size(), vectors.size());
    for (std::size_t i = 0; i < count; ++i) vectors[i] = {parts[i].data(), parts[i].size()};
    vectors[0] = {parts[0].data() + done, parts[0].size() - done};
    const ssize_t moved = (writing ? pwritev : preadv)(descriptor_, vectors.data(), static_cast<int>(count),
                                                       static_cast<off_t>(offset));
    if (moved < 0 && errno == EINTR) continue;
    if (moved <= 0) fail(writing ? "write" : "read", moved < 0 ? errno : EIO);
    done += static_cast<std::size_t>(moved);
    offset += static_cast<std::size_t>(moved);
  }
}

SpillFile::Extent SpillFile::write(Parts parts) {
  std::uint64_t size = 0;
  for (const auto& part : parts) size += part.size();
  Extent extent = reserve(size);
  if (refuse_ && refuse_()) fail("write", ENOSPC);
  transfer(true, extent->offset, parts);
  return extent;
}

SpillFile::Extent SpillFile::write(std::span<const std::byte> bytes) {
  const std::span<std::byte> part(const_cast<std::byte*>(bytes.data()), bytes.size());  // as `iovec` wants
  return write(Parts(&part, 1));
}

void SpillFile::read(const Extent& extent, std::uint64_t offset, Parts parts) const {
  transfer(false, extent->offset + offset, parts);
}

void SpillFile::read(const Extent& extent, std::uint64_t offset, std::span<std::byte> bytes) const {
  read(extent, offset, Parts(&bytes, 1));
}

}  // namespace lockstep
