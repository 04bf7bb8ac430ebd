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

// A hole that cannot be recorded stays unused.
void SpillFile::add_hole(Place hole) noexcept {
  try {
    holes_by_size_.emplace(hole.size, hole.offset);
    holes_.emplace(hole.offset, hole.size);
  } catch (const std::bad_alloc&) {
    holes_by_size_.erase({hole.size, hole.offset});
  }
}

SpillFile::Place SpillFile::take_hole(Holes::iterator hole) noexcept {
  const Place place{hole->first, hole->second};
  holes_by_size_.erase({place.size, place.offset});
  holes_.erase(hole);
  return place;
}

SpillFile::Extent SpillFile::reserve(std::uint64_t size) {
  auto place = std::make_unique<Place>(Place{0, size});
  const std::lock_guard hold(lock_);
  if (descriptor_ < 0) create();
  const auto best = holes_by_size_.lower_bound({size, 0});
  if (best == holes_by_size_.end()) {
    place->offset = end_;
    end_ += size;
    peak_ = std::max(peak_.load(), end_);
  } else {
    const Place hole = take_hole(holes_.find(best->second));
    place->offset = hole.offset;
    if (hole.size > size) add_hole({hole.offset + size, hole.size - size});
  }
  return Extent(place.release(), Release{this});
}

void SpillFile::Release::operator()(Place* place) const noexcept {
  auto [offset, size] = *std::unique_ptr<Place>(place);
  if (size == 0) return;
  const std::lock_guard hold(file->lock_);
  Holes& holes = file->holes_;
  if (const auto after = holes.find(offset + size); after != holes.end()) size += file->take_hole(after).size;
  const auto next = holes.lower_bound(offset);
  if (next != holes.begin() && std::prev(next)->first + std::prev(next)->second == offset) {
    const Place before = file->take_hole(std::prev(next));
    offset = before.offset;
    size += before.size;
  }
  if (offset + size == file->end_) {
    file->end_ = offset;
  } else {
    file->add_hole({offset, size});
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
