#include "frontend/host/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <deque>
#include <system_error>

namespace lockstep::host {
namespace {

constexpr int kFirstHanded = 3;
constexpr std::size_t kMostErrorBytes = std::size_t{16} << 20;

template <class Result>
Result checked(Result result) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  return result;
}

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(checked(number)) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() { close(number_); }

  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

int file_in_memory(std::string_view text) {
  const Descriptor file(memfd_create("input", MFD_CLOEXEC));
  for (std::size_t done = 0; done < text.size();) {
    done += static_cast<std::size_t>(
        checked(pwrite(file.number(), text.data() + done, text.size() - done, static_cast<off_t>(done))));
  }
  return fcntl(file.number(), F_DUPFD_CLOEXEC, 0);
}

// Their numbers are above those that the child gives them, so that none is overwritten there.
std::deque<Descriptor> open_handed(const Launch& launch) {
  const int above =
      kFirstHanded + static_cast<int>(launch.handed_folders.size() + launch.handed_texts.size());
  std::deque<Descriptor> handed;
  const auto add = [&](const Descriptor& own) {
    handed.emplace_back(fcntl(own.number(), F_DUPFD_CLOEXEC, above));
  };
  for (const std::filesystem::path& folder : launch.handed_folders) {
    const int opened = open(folder.empty() ? "." : folder.c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC);
    add(Descriptor(opened >= 0 ? opened : file_in_memory({})));
  }
  for (const std::string_view text : launch.handed_texts) add(Descriptor(file_in_memory(text)));
  return handed;
}

bool hand_over(const std::deque<Descriptor>& handed) {
  int number = kFirstHanded;
  return std::ranges::all_of(handed,
                             [&](const Descriptor& own) { return dup2(own.number(), number++) >= 0; });
}

std::vector<char*> environment_without(const std::string& name) {
  std::vector<char*> kept;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!std::string_view(*entry).starts_with(name + "=")) kept.push_back(*entry);
  }
  kept.push_back(nullptr);
  return kept;
}

// Takes over `output`. The input is a file in memory, so neither process can block the other.
pid_t start(const Launch& launch, int output, int errors) {
  const Descriptor out(output);
  const Descriptor in(file_in_memory(launch.input));
  const std::deque<Descriptor> handed = open_handed(launch);
  const std::vector<char*> environment = environment_without(launch.unset);
  std::vector<char*> arguments;
  for (const std::string& argument : launch.arguments)
    arguments.push_back(const_cast<char*>(argument.c_str()));
  arguments.push_back(nullptr);

  const pid_t parent = getpid();
  const pid_t child = checked(fork());
  if (child != 0) return child;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() == parent && dup2(in.number(), STDIN_FILENO) >= 0 && dup2(out.number(), STDOUT_FILENO) >= 0 &&
      (!launch.keep_errors || dup2(errors, STDERR_FILENO) >= 0) && hand_over(handed) &&
      (launch.folder.empty() || chdir(launch.folder.c_str()) == 0)) {
    execvpe(arguments[0], arguments.data(), environment.data());
  }
  _exit(Ended::kNotStarted);
}

}  // namespace

std::string handed_path(std::size_t position) { return "/dev/fd/" + std::to_string(kFirstHanded + position); }

Ended run(const Launch& launch) {
  std::array<int, 2> ends{};
  checked(pipe2(ends.data(), O_CLOEXEC));
  const Descriptor from_child(ends[0]);
  const Descriptor errors(memfd_create("errors", MFD_CLOEXEC));
  const pid_t child = start(launch, ends[1], errors.number());

  Ended ended;
  std::array<char, 1 << 16> buffer{};
  for (bool stopped = false;;) {
    if (!stopped && launch.stop && launch.stop()) stopped = kill(child, launch.stop_signal) == 0;
    pollfd wanted{from_child.number(), POLLIN, 0};
    if (poll(&wanted, 1, 50) <= 0) continue;
    const ssize_t count = read(from_child.number(), buffer.data(), buffer.size());
    if (count == 0 || (count < 0 && errno != EINTR)) break;
    if (count > 0) ended.output.append(buffer.data(), static_cast<std::size_t>(count));
    if (ended.output.size() > launch.most_output && kill(child, SIGKILL) == 0) break;
  }

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "cannot wait for a process");
  }
  if (WIFSIGNALED(status)) ended.signal = WTERMSIG(status);
  if (WIFEXITED(status)) ended.status = WEXITSTATUS(status);
  while (ended.errors.size() < kMostErrorBytes) {
    const ssize_t count = pread(errors.number(), buffer.data(), buffer.size(), std::ssize(ended.errors));
    if (count <= 0) break;
    ended.errors.append(buffer.data(), static_cast<std::size_t>(count));
  }
  return ended;
}

}  // namespace lockstep::host
