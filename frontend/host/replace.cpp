#include "frontend/host/replace.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <cerrno>
#include <fstream>
#include <optional>
#include <string>

namespace lockstep::host {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void throw_write_error(const fs::path& path) {
  throw fs::filesystem_error("cannot write", path, {errno != 0 ? errno : EIO, std::generic_category()});
}

void write_directly(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  std::ofstream file(path, std::ios::binary);
  if (file) write(file);
  file.close();
  if (!file) throw_write_error(path);
}

// The name, existing or not, at the end of any symbolic links. Nothing if the way leads through /proc, whose
// links stand for open files and not for names.
std::optional<fs::path> final_name(const fs::path& path) {
  constexpr int kMostLinks = 40;
  fs::path name = fs::absolute(path);
  for (int links = 0; fs::is_symlink(name); ++links) {
    struct statfs system {};
    const bool in_proc =
        statfs(name.parent_path().c_str(), &system) == 0 && system.f_type == PROC_SUPER_MAGIC;
    if (in_proc || links == kMostLinks) return std::nullopt;
    name = name.parent_path() / fs::read_symlink(name);
  }
  return name;
}

// A new file, which is removed unless it has been renamed.
class Draft {
 public:
  Draft(const fs::path& folder, mode_t mode) {
    for (int attempt = 0; descriptor_ < 0; ++attempt) {
      path_ = folder / (".lockstep-" + std::to_string(getpid()) + "-" + std::to_string(attempt));
      descriptor_ = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
      if (descriptor_ < 0 && errno != EEXIST) throw_write_error(path_);
    }
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    close(descriptor_);
    if (!renamed_) unlink(path_.c_str());
  }

  void fill(const std::function<void(std::ostream&)>& write) const {
    write_directly(path_, write);
    // Some file systems report a full disk only now.
    if (fsync(descriptor_) != 0 && errno != EINVAL) throw_write_error(path_);
  }

  [[nodiscard]] bool take_attributes(const struct stat& old) const {
    return fchown(descriptor_, old.st_uid, old.st_gid) == 0 &&
           fchmod(descriptor_, old.st_mode & ALLPERMS) == 0;
  }

  [[nodiscard]] bool rename_to(const fs::path& name) {
    return renamed_ = rename(path_.c_str(), name.c_str()) == 0;
  }

  void copy_to(const fs::path& name) const {
    std::ifstream in(path_, std::ios::binary);
    if (!in) throw_write_error(name);
    write_directly(name, [&](std::ostream& out) {
      if (in.peek() != std::ifstream::traits_type::eof()) out << in.rdbuf();
      if (in.peek() != std::ifstream::traits_type::eof()) out.setstate(std::ios::badbit);
    });
  }

 private:
  fs::path path_;
  int descriptor_ = -1;
  bool renamed_ = false;
};

}  // namespace

void replace_file(const fs::path& path, const std::function<void(std::ostream&)>& write) {
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  const std::optional<fs::path> name = final_name(path);
  if (!name || (exists && !S_ISREG(old.st_mode)) || access(name->parent_path().c_str(), W_OK | X_OK) != 0)
    return write_directly(path, write);

  Draft draft(name->parent_path(), exists ? S_IRUSR | S_IWUSR : DEFFILEMODE);
  draft.fill(write);
  // No new file can take the place of one that has other names, belongs to someone else or is a mount point.
  const bool equivalent = !exists || (old.st_nlink == 1 && draft.take_attributes(old));
  if (!equivalent || !draft.rename_to(*name)) draft.copy_to(*name);
}

}  // namespace lockstep::host
