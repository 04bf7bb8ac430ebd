#include "frontend/load/preprocess.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <sstream>

#include "frontend/host/process.hpp"
#include "frontend/source/diagnostics.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep {
namespace {

constexpr std::string_view kStandardInput = "<stdin>";

// To the preprocessor `0..N` is one number, in which it would not see the macro.
std::string with_open_ranges(std::string_view text) {
  std::string spaced;
  for (std::size_t dots = 0; (dots = text.find("..")) != std::string_view::npos;
       text.remove_prefix(dots + 2)) {
    spaced += text.substr(0, dots + 2);
    if (dots + 2 < text.size() &&
        (std::isalpha(static_cast<unsigned char>(text[dots + 2])) != 0 || text[dots + 2] == '_'))
      spaced += ' ';
  }
  return spaced += text;
}

// The text that follows each place where `name` stands as a whole word.
std::vector<std::string_view> words_after(std::string_view text, const std::string& name) {
  const auto in_word = [&](std::size_t at) {
    return at < text.size() && (std::isalnum(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  std::vector<std::string_view> rests;
  for (std::size_t at = 0; (at = text.find(name, at)) != std::string_view::npos; at += name.size()) {
    if (!in_word(at - 1) && !in_word(at + name.size())) rests.push_back(text.substr(at + name.size()));
  }
  return rests;
}

bool defines(std::string_view text, const std::string& name) {
  return std::ranges::any_of(words_after(text, name), [](std::string_view rest) {
    return rest.substr(std::min(rest.find_first_not_of(" \n"), rest.size())).starts_with(":=");
  });
}

class Preprocessor {
 public:
  Preprocessor(const std::string& name, std::string_view bytes, const ReadOptions& options)
      : file_(std::make_shared<const Source>(name, bytes, options.encoding)),
        folder_(std::filesystem::path(name).parent_path()),
        result_{{}, options} {
    std::error_code ignored;
    if (!std::filesystem::is_directory(folder_, ignored)) folder_.clear();
  }

  Preprocessed run() {
    std::vector<std::string> macros;
    std::string output = expand(macros);
    std::erase_if(result_.options.constants, [&](const auto& constant) {
      if (defines(output, constant.first)) return false;
      macros.push_back(fmt::format("-D{}={}", constant.first, constant.second));
      return true;
    });
    if (!macros.empty()) output = expand(macros);
    follow_line_marks(output);
    for (const std::string& macro : macros) require_effect(macro.substr(2, macro.find('=') - 2));
    result_.options.encoding = "UTF-8";
    return std::move(result_);
  }

 private:
  [[noreturn]] void refuse(const std::string& why) const {
    throw InputError(fmt::format("{}: error: {}", printable(file_->name()), why));
  }

  // A value that is silently ignored would have the wrong model checked.
  void require_effect(const std::string& name) const {
    if (errors_.find(fmt::format("\"{}\" redefined", name)) != std::string::npos)
      refuse(fmt::format("-D sets {}, but a #define sets it again; put that under `#ifndef {}`", quote(name),
                         name));
    const auto names_it = [&](const LineOrigin& origin) {
      return !words_after(origin.file->text(), name).empty();
    };
    if (std::ranges::none_of(result_.options.origins, names_it))
      refuse(fmt::format("-D sets {}, but the model has no such DEFINE or macro", quote(name)));
  }

  // No macro is predefined, since `linux` and `unix` are ordinary names here.
  std::string expand(const std::vector<std::string>& macros) {
    const Halt* const halt = result_.options.halt;
    const std::string input = with_open_ranges(file_->text());
    host::Launch launch{
        {"cpp", "-x", "c", "-undef", "-nostdinc", "-fno-extended-identifiers", "-fdiagnostics-color=never"},
        input};
    launch.arguments.insert(launch.arguments.end(), macros.begin(), macros.end());
    launch.stop = [&] { return halt != nullptr && halt->raised() != Limit::none; };
    launch.folder = folder_;
    launch.most_output = kMaxFileBytes;
    launch.keep_errors = true;
    host::Ended ended = host::run(launch);
    if (halt != nullptr) halt->poll();
    errors_ = std::move(ended.errors);
    if (ended.status == host::Ended::kNotStarted)
      refuse("--cpp needs the program `cpp`; on Debian it is in the package of that name");
    if (ended.output.size() > kMaxFileBytes)
      refuse(
          fmt::format("with its macros expanded, the file is over the limit of {} MiB", kMaxFileBytes >> 20));
    if (ended.status != 0 || ended.signal != 0) throw InputError(error_lines());
    return std::move(ended.output);
  }

  // Its warnings are about C, as of an apostrophe in a comment.
  [[nodiscard]] std::string error_lines() const {
    std::string kept;
    std::istringstream lines(errors_);
    for (std::string line; std::getline(lines, line);) {
      if (line.find("error: ") == std::string::npos || line.starts_with(' ')) continue;
      line = line.starts_with(kStandardInput) ? file_->name() + line.substr(kStandardInput.size())
                                              : (folder_ / line).string();
      kept += (kept.empty() ? "" : "\n") + printable(line);
    }
    if (kept.empty()) refuse("the preprocessor failed");
    return kept;
  }

  // A mark is `# 12 "file"`, and says where the next line comes from.
  void follow_line_marks(const std::string& output) {
    std::istringstream lines(output);
    std::size_t number = 1;
    for (std::string line; std::getline(lines, line); ++number) {
      std::size_t origin = 0;
      const std::size_t open = line.find('"');
      const bool is_mark = line.starts_with("# ") && open != std::string::npos &&
                           std::from_chars(line.data() + 2, line.data() + open, origin).ec == std::errc{};
      if (is_mark)
        result_.options.origins.push_back(
            {number + 1, source_named(unquoted(line.substr(open + 1))), origin});
      result_.text.append(is_mark ? "" : line) += '\n';
    }
  }

  static std::string unquoted(std::string_view text) {
    std::string name;
    for (std::size_t at = 0; at < text.size() && text[at] != '"'; ++at)
      name += text[at] == '\\' && at + 1 < text.size() ? text[++at] : text[at];
    return name;
  }

  // A `#line` of the user's may name a file that is not there.
  std::shared_ptr<const Source> source_named(const std::string& name) {
    if (name.starts_with('<')) return file_;
    std::shared_ptr<const Source>& source = included_[name];
    if (source) return source;
    const std::string path = (folder_ / name).string();
    std::error_code ignored;
    return source = std::make_shared<const Source>(
               path, std::filesystem::is_regular_file(path, ignored) ? read_bytes(path) : std::string());
  }

  std::shared_ptr<const Source> file_;
  std::filesystem::path folder_;
  Preprocessed result_;
  std::string errors_;  // of the last run
  std::map<std::string, std::shared_ptr<const Source>> included_;
};

}  // namespace

Preprocessed preprocess(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  return Preprocessor(name, bytes, options).run();
}

}  // namespace lockstep
