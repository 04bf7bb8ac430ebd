#include "frontend/cli/line_reader.hpp"

#include <histedit.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <cwchar>
#include <iostream>

#include "frontend/cli/signals.hpp"
#include "frontend/report/trace_text.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep::cli {
namespace {

constexpr int kLinesRemembered = 1000;
constexpr int kPollMilliseconds = 20;
constexpr std::size_t kMostCompletionsListed = 200;

}  // namespace

class LineReader::Editor {
 public:
  Editor(std::ostream& out, Words words, const Halt& halt)
      : out_(out), words_(std::move(words)), halt_(halt), locale_(std::setlocale(LC_CTYPE, nullptr)) {
    std::setlocale(LC_CTYPE, "C.UTF-8");  // all our text is UTF-8, whatever the user's locale
    line_.reset(el_init("lockstep", stdin, &out == &std::cout ? stdout : stderr, stderr));
    history_.reset(history_init());
    if (!line_ || !history_) throw std::bad_alloc();
    HistEvent event;
    history(history_.get(), &event, H_SETSIZE, kLinesRemembered);
    history(history_.get(), &event, H_SETUNIQUE, 1);
    EditLine* const line = line_.get();
    el_set(line, EL_CLIENTDATA, this);
    el_set(line, EL_EDITOR, "emacs");
    el_set(line, EL_HIST, history, history_.get());
    el_set(
        line, EL_PROMPT, +[](EditLine*) { return "> "; });
    el_set(
        line, EL_GETCFN, +[](EditLine* from, wchar_t* key) { return of(from).read_key(*key); });
    el_set(
        line, EL_ADDFN, "complete", "Complete a command or a name",
        +[](EditLine* from, int) { return of(from).complete(); });
    el_set(line, EL_BIND, "^I", "complete", nullptr);
    el_set(line, EL_BIND, "^R", "em-inc-search-prev", nullptr);
    el_set(line, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
    el_set(line, EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
    el_source(line, nullptr);
  }

  ~Editor() { std::setlocale(LC_CTYPE, locale_.c_str()); }

  std::optional<std::string> read() {
    while (true) {
      interrupts.forget();
      el_resize(line_.get());
      int count = 0;
      const char* const typed = el_gets(line_.get(), &count);
      std::fflush(nullptr);
      if (typed == nullptr && interrupts.pending() && halt_.raised() == Limit::none) {
        out_ << "^C\n" << std::flush;
        continue;
      }
      halt_.poll();
      if (typed == nullptr) return std::nullopt;
      std::string text = typed;
      if (text.ends_with('\n')) text.pop_back();
      HistEvent event;
      if (!text.empty()) history(history_.get(), &event, H_ENTER, text.c_str());
      return text;
    }
  }

  CaughtInterrupts interrupts;

 private:
  static Editor& of(EditLine* line) {
    void* editor = nullptr;
    el_get(line, EL_CLIENTDATA, &editor);
    return *static_cast<Editor*>(editor);
  }

  // Never blocks for long, so that a limit or a signal finds the terminal restored. Returns 1 for a key, and
  // 0 if none will come.
  int read_key(wchar_t& key) {
    std::mbstate_t state{};
    while (!interrupts.pending() && halt_.raised() == Limit::none) {
      pollfd input{STDIN_FILENO, POLLIN, 0};
      if (poll(&input, 1, kPollMilliseconds) <= 0) continue;
      char byte = 0;
      if (::read(STDIN_FILENO, &byte, 1) != 1) break;
      const std::size_t length = std::mbrtowc(&key, &byte, 1, &state);
      if (length <= 1) return 1;
      if (length == static_cast<std::size_t>(-1)) state = {};  // it was not UTF-8
    }
    return 0;
  }

  // Adds what all candidates have in common, or else lists them.
  unsigned char complete() {
    const LineInfo& info = *el_line(line_.get());
    const std::string typed(info.buffer, info.cursor);
    const std::size_t start = typed.find_last_of(" !(&|=<>+*,") + 1;
    const std::string stem = typed.substr(start);
    std::vector<std::string> words = words_(std::string_view(typed).substr(0, start));
    std::erase_if(
        words, [&](const std::string& word) { return !word.starts_with(stem) || printable(word) != word; });
    std::ranges::sort(words);
    words.erase(std::unique(words.begin(), words.end()), words.end());
    if (words.empty()) return CC_ERROR;

    std::size_t common = stem.size();
    for (std::size_t bytes = 0; (bytes = character_at(words.front(), common).bytes) != 0; common += bytes) {
      if (words.front().compare(common, bytes, words.back(), common, bytes) != 0) break;
    }
    const std::string rest = words.front().substr(stem.size(), common - stem.size()) +
                             (words.size() == 1 && start == 0 ? " " : "");
    if (!rest.empty()) return el_insertstr(line_.get(), rest.c_str()) == 0 ? CC_REFRESH : CC_ERROR;
    if (words.size() == 1) return CC_NORM;
    if (words.size() > kMostCompletionsListed) {
      words.resize(kMostCompletionsListed);
      words.emplace_back("...");
    }
    report::write_row(out_ << '\n', " ", words);
    out_.flush();
    return CC_REDISPLAY;
  }

  std::ostream& out_;
  Words words_;
  const Halt& halt_;
  std::string locale_;
  std::unique_ptr<History, decltype(&history_end)> history_{nullptr, history_end};
  std::unique_ptr<EditLine, decltype(&el_end)> line_{nullptr, el_end};
};

LineReader::LineReader(std::ostream& out, Words words, const Halt& halt) : out_(out) {
  if (isatty(STDIN_FILENO) != 0 && isatty(&out == &std::cout ? STDOUT_FILENO : STDERR_FILENO) != 0)
    editor_ = std::make_unique<Editor>(out, std::move(words), halt);
}

LineReader::~LineReader() = default;

std::optional<std::string> LineReader::read() {
  out_ << (editor_ ? "" : "> ") << std::flush;
  if (editor_) return editor_->read();
  std::string line;
  if (!std::getline(std::cin, line)) return std::nullopt;
  if (line.ends_with('\r')) line.pop_back();
  if (isatty(STDIN_FILENO) == 0) out_ << printable(line) << '\n';
  return line;
}

bool LineReader::interrupted() const { return editor_ && editor_->interrupts.pending(); }

}  // namespace lockstep::cli
