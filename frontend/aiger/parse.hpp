// The syntax of AIGER 1.9.
//
// Nothing is reserved on the word of the header: a list grows only as its entries are read.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "storage/halt.hpp"

namespace lockstep::aiger {

// A literal as the file numbers it, and where it stands.
struct Reference {
  std::uint32_t code = 0;
  std::size_t offset = 0;

  [[nodiscard]] std::uint32_t variable() const { return code / 2; }
  [[nodiscard]] bool negated() const { return code % 2 != 0; }
};

struct File {
  struct Latch {
    Reference now;
    Reference next;
    Reference reset;  // 0, 1 or `now`
  };
  struct Gate {
    Reference output;
    Reference left;
    Reference right;
  };

  std::string name;
  std::string_view bytes;
  bool binary = false;

  std::vector<Reference> inputs;
  std::vector<Latch> latches;
  std::vector<Reference> outputs;
  std::vector<Reference> bad;
  std::vector<Reference> constraints;
  std::vector<std::vector<Reference>> justice;
  std::vector<std::size_t> justice_offsets;
  std::vector<Reference> fairness;
  std::vector<Gate> gates;
  std::map<std::pair<char, std::size_t>, std::string> symbols;  // by the letter of the section, and position

  // Throws InputError, located by line and column in a text file and by byte in a binary one.
  [[noreturn]] void fail(std::size_t offset, const std::string& message) const;
};

// The result refers to `bytes`.
File parse(const std::string& name, std::string_view bytes, const Halt& halt);

}  // namespace lockstep::aiger
