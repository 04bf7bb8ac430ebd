// The first pass of expansion: gives a number to every input, signal, automaton and local state, so that
// guards and properties can then name any of them, wherever it is declared.
#pragma once

#include <optional>
#include <vector>

#include "engine/csm/network.hpp"
#include "engine/extended/data.hpp"
#include "frontend/csm/names.hpp"

namespace lockstep::csm {

// The value of a guard or a formula: a literal, unless it has a temporal operator.
struct Term {
  Literal literal;
  std::uint32_t temporal = 0;  // if not 0, the number of a formula in the Lowerer
};

// What a name stands for in an expression.
struct Meaning {
  enum class Kind : std::uint8_t { input, signal, define, broken_define };

  Kind kind = Kind::signal;
  bool reads_states = false;           // it is for properties only
  bool counts_ticks = false;           // it has a bounded operator
  std::uint32_t details = 0;           // in Symbols::details
  std::optional<std::uint32_t> input;  // the wire of an input that it reads; then it is for guards only
  Term term;
  const Expr* declared = nullptr;
};

// What few names have.
struct Details {
  Number number;  // of an integer input or define
  std::vector<extended::Check> checks = {};
};

struct Symbols {
  Network network;  // its states have no signals or arcs yet
  extended::Data data;
  NameTable<Meaning> meanings;
  std::vector<Details> details{1};
  std::map<std::uint32_t, NameTable<std::uint32_t>> variables;  // by automaton: places in its data
  NameTable<std::uint32_t> automata;
  std::vector<StateTable> states;           // for each automaton
  std::vector<const Expr*> unread;          // for each wire: where it is emitted, until something reads it
  std::vector<std::string_view> constants;  // sorted
  std::size_t state_declarations = 0;       // and variables

  Literal add_wire(Wire wire);
  [[nodiscard]] std::uint32_t wire_of(Literal literal) const {
    return network.logic.number_of(literal.node());
  }
  // The variable or the integer input of which this wire is a bit; else null.
  [[nodiscard]] const extended::Integer* integer_of(Literal wire) const;
  [[nodiscard]] std::size_t names() const { return meanings.size() + state_declarations; }

  // The entry for a new name, or null after an error about a duplicate.
  Meaning* declare(const Expr& name, Indices indices, Meaning::Kind kind, Scope& scope);

  // A local state by its name; nothing after a fault.
  std::optional<std::uint32_t> local_state(std::uint32_t automaton, const Expr& name, Scope& scope);

 private:
  std::vector<std::int64_t> scratch_;
};

// Nothing if errors leave it unclear which names there are.
std::optional<Symbols> declare_symbols(std::span<const Declaration> model, Scope& scope);

}  // namespace lockstep::csm
