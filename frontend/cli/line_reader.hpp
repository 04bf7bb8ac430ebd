// Reads commands from standard input. On a terminal, libedit gives editing, a history and completion.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "storage/halt.hpp"

namespace lockstep::cli {

class LineReader {
 public:
  // All words that could stand after `before`, which is the line up to the word that is being typed.
  using Words = std::function<std::vector<std::string>(std::string_view before)>;

  // `out` is `std::cout` or `std::cerr`. Lines that do not come from a terminal are echoed there.
  LineReader(std::ostream& out, Words words, const Halt& halt);
  ~LineReader();

  // Nothing at the end of the input. Throws Halted.
  std::optional<std::string> read();

  // Whether Ctrl-C has been pressed since the last line was read. Only with an editor: elsewhere it ends the
  // run, as it does any other.
  [[nodiscard]] bool interrupted() const;

 private:
  class Editor;

  std::ostream& out_;
  std::unique_ptr<Editor> editor_;  // null unless both ends are a terminal
};

}  // namespace lockstep::cli
