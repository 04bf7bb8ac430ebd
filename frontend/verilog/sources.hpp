// The files of a design, and the way back to them from the places that Yosys names.
//
// Yosys never sees the name of a file. It is handed the decoded text and the folder as open descriptors.
#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "engine/model/model.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::verilog {

// An `assert`, `assume`, `cover`, `restrict` or `bind`, up to its semicolon.
struct Statement {
  const Source* file = nullptr;
  std::size_t offset = 0;
  std::size_t end = 0;
  std::string text = {};  // on one line, without comments

  [[nodiscard]] std::size_t line() const { return file->line_of(offset); }
};

class Sources {
 public:
  // Throws InputError if one of the further files cannot be read.
  Sources(const std::string& name, std::string_view bytes, const ReadOptions& options);

  // Those that the user named, in order.
  [[nodiscard]] const std::deque<Source>& files() const { return files_; }

  // The folder of each file, and then the current one. Yosys has them as its first descriptors.
  [[nodiscard]] const std::vector<std::filesystem::path>& folders() const { return folders_; }

  // What Yosys is told that a file is called, so that it looks beside it for what the file includes.
  static std::string alias(std::size_t file);

  // Whether `ifdef or its like tests `name`, no `define would replace its value, and it has no other use.
  [[nodiscard]] bool is_switch(std::string_view name) const;

  // `text` with the user's names for the files that it mentions.
  [[nodiscard]] std::string with_real_names(std::string text) const;

  // A place is `file:line` or `file:line.column-line.column`. One that is not known stands for the design.
  [[nodiscard]] std::string locate(std::string_view place, std::string_view message,
                                   std::string_view severity = "error") const;
  [[noreturn]] void refuse(std::string_view place, std::string_view message) const;

  // The text of the first line of a place, and its number. They are empty and 0 if it is not known.
  [[nodiscard]] std::string_view line_at(std::string_view place) const;
  [[nodiscard]] std::size_t line_number(std::string_view place) const;

  // The text around the start of a place, up to the nearest semicolons. Empty if it is not known.
  [[nodiscard]] std::string_view between_semicolons(std::string_view place) const;

  // The statement that ends where `place` does. If a macro made it, the line stands for it.
  [[nodiscard]] Statement statement_at(std::string_view place) const;
  [[nodiscard]] const std::vector<Statement>& statements(const Source& file) const;

 private:
  struct Span {
    const Source* file = nullptr;
    std::size_t line = 0;
    std::size_t column = 0;
    std::size_t last_line = 0;
    std::size_t last_column = 0;
  };

  struct Index {
    std::vector<std::size_t> line_starts;
    std::vector<Statement> statements;
  };

  [[nodiscard]] Span span_of(std::string_view place) const;
  [[nodiscard]] const Source* file_called(std::string_view name) const;
  [[nodiscard]] const Index& index_of(const Source& file) const;
  [[nodiscard]] std::size_t offset_of(const Source& file, std::size_t line, std::size_t column) const;

  std::deque<Source> files_;
  std::vector<std::filesystem::path> folders_;
  mutable std::map<std::string, Source> included_;
  mutable std::map<const Source*, Index> indices_;
};

}  // namespace lockstep::verilog
