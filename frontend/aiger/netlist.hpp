// Builds the gates of a file in a graph. Text files may list them in any order, and may leave gaps.
#pragma once

#include <optional>
#include <unordered_map>

#include "engine/logic/aig.hpp"
#include "frontend/aiger/parse.hpp"

namespace lockstep::aiger {

class Netlist {
 public:
  // Throws InputError at a variable that is defined twice or not at all, and at a cycle of gates.
  Netlist(const File& file, Aig& logic, const Halt& halt);

  Literal operator[](Reference reference) const { return *definition(reference).value ^ reference.negated(); }
  std::vector<Literal> operator[](const std::vector<Reference>& references) const;

 private:
  struct Definition {
    std::optional<Literal> value;
    const File::Gate* gate = nullptr;
    bool entered = false;
  };

  void define(Reference reference, Definition meaning);
  [[nodiscard]] const Definition& definition(Reference reference) const;
  void build(const File::Gate& root, Aig& logic);

  const File& file_;
  std::unordered_map<std::uint32_t, Definition> definitions_{{0, {kFalse}}};
};

}  // namespace lockstep::aiger
