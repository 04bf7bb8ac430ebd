#include "engine/run/checkpoint_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <charconv>
#include <map>
#include <utility>

namespace lockstep {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kPartsPrefix = "parts-";
constexpr std::string_view kAsideSuffix = ".replaced";

// The folders of parts whose names end in `suffix`, by generation.
std::map<std::uint64_t, fs::path> generations_in(const fs::path& folder, std::string_view suffix) {
  std::map<std::uint64_t, fs::path> found;
  std::error_code error;
  for (fs::directory_iterator each(folder, error); !error && each != fs::directory_iterator();
       each.increment(error)) {
    const std::string name = each->path().filename().string();
    if (!name.starts_with(kPartsPrefix)) continue;
    std::uint64_t generation = 0;
    const auto [end, problem] =
        std::from_chars(&name[kPartsPrefix.size()], name.data() + name.size(), generation);
    if (problem == std::errc() && end == suffix) found[generation] = each->path();
  }
  return found;
}

}  // namespace

fs::path file_in(const fs::path& folder) { return folder / "checkpoint"; }

fs::path part_in(const fs::path& folder, std::uint64_t generation, unsigned number) {
  return folder / fmt::format("{}{}", kPartsPrefix, generation) / std::to_string(number);
}

// Some network file systems have no locks, and a run there is better than none.
CheckpointFolder::CheckpointFolder(fs::path path, const fs::path& resumed_from) : path_(std::move(path)) {
  std::error_code ignored;
  fs::create_directories(path_, ignored);
  lock_ = open((path_ / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock_ >= 0 && flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    close(lock_);
    throw BadCheckpoint(
        fmt::format("another run is saving to {}; wait for it, or choose another folder", path_.string()));
  }
  holds_foreign_file_ = !fs::equivalent(resumed_from, path_, ignored) && fs::exists(file_in(path_), ignored);
  const auto old = generations_in(path_, "");
  if (!old.empty()) last_generation_ = old.rbegin()->first;
}

CheckpointFolder::~CheckpointFolder() {
  if (lock_ >= 0) close(lock_);
}

void CheckpointFolder::prepare() {
  if (!std::exchange(holds_foreign_file_, false)) return;
  std::error_code ignored;
  const auto put_aside = [&](const fs::path& path) {
    fs::rename(path, fs::path(path) += kAsideSuffix, ignored);
  };
  for (const auto& [generation, path] : generations_in(path_, kAsideSuffix)) fs::remove_all(path, ignored);
  put_aside(file_in(path_));
  for (const auto& [generation, path] : generations_in(path_, "")) put_aside(path);
}

std::uint64_t CheckpointFolder::new_generation() {
  prepare();
  std::error_code ignored;
  fs::create_directory(part_in(path_, ++last_generation_, 0).parent_path(), ignored);
  const int folder = open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder >= 0) {  // its name must be on the disk before a file that refers to it
    fsync(folder);
    close(folder);
  }
  return last_generation_;
}

void CheckpointFolder::remove_parts_except(std::uint64_t generation) const {
  std::error_code ignored;
  for (const auto& [other, path] : generations_in(path_, "")) {
    if (other != generation) fs::remove_all(path, ignored);
  }
}

}  // namespace lockstep
