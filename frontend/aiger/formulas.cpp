#include "frontend/aiger/formulas.hpp"

#include <sstream>

#include "frontend/smv/signal_formula.hpp"
#include "frontend/source/diagnostics.hpp"

namespace lockstep::aiger {
namespace {

class Names {
 public:
  Names(const File& file, const Netlist& netlist) {
    std::map<char, std::vector<Reference>> sections{{'i', file.inputs},
                                                    {'o', file.outputs},
                                                    {'b', file.bad},
                                                    {'c', file.constraints},
                                                    {'f', file.fairness}};
    for (const File::Latch& latch : file.latches) sections['l'].push_back(latch.now);
    for (const auto& [letter, references] : sections) {
      for (std::size_t i = 0; i < references.size(); ++i) {
        const Literal value = netlist[references[i]];
        add(letter + std::to_string(i), value, Rank::position);
        if (const auto symbol = file.symbols.find({letter, i}); symbol != file.symbols.end())
          add_symbol(symbol->second, value);
      }
    }
  }

  // Throws InputError if the name has several meanings.
  [[nodiscard]] std::optional<smv::SignalWord> find(const std::string& formula, std::string_view name) const {
    const auto found = meanings_.find(name);
    if (found == meanings_.end()) return std::nullopt;
    if (found->second.ambiguous) {
      throw InputError(formula + ": error: the symbol " + quote(name) +
                       " names several signals; use a position, such as `l3`");
    }
    return smv::SignalWord{{found->second.value}};
  }

 private:
  enum class Rank : std::uint8_t { position, word, symbol };

  struct Meaning {
    Literal value;
    Rank rank;
    bool ambiguous = false;
  };

  // Yosys lists all the names of a signal in one symbol, with `!` before those that are its negation.
  void add_symbol(const std::string& symbol, Literal value) {
    add(symbol, value, Rank::symbol);
    std::istringstream words(symbol);
    for (std::string word; words >> word;) {
      const bool negated = word.starts_with('!');
      add(word.substr(negated ? 1 : 0), value ^ negated, Rank::word);
    }
  }

  void add(const std::string& name, Literal value, Rank rank) {
    Meaning& meaning = meanings_.try_emplace(name, Meaning{value, rank}).first->second;
    if (rank > meaning.rank) meaning = {value, rank};
    if (rank == meaning.rank && value != meaning.value) meaning.ambiguous = true;
  }

  std::map<std::string, Meaning, std::less<>> meanings_;
};

}  // namespace

std::vector<circuit::Specification> read_expressions(const ReadOptions& options, const File& file,
                                                     const Netlist& netlist, circuit::Circuit& circuit) {
  if (options.formulas.empty() && options.watches.empty()) return {};
  const Names names(file, netlist);
  const auto signals_for = [&](const std::string& user) {
    return smv::Signals{[&names, user](std::string_view word) { return names.find(user, word); }};
  };
  std::vector<circuit::Specification> specs;
  for (const std::string& text : options.formulas) {
    const std::string name = "formula" + std::to_string(specs.size() + 1);
    specs.push_back(smv::read_formula(name, text, circuit, signals_for(name)));
  }
  for (const std::string& text : options.watches)
    circuit.defines.push_back(smv::read_watch(text, circuit.logic, signals_for("expression")));
  return specs;
}

}  // namespace lockstep::aiger
