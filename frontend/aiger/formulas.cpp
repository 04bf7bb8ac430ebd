#include "frontend/aiger/formulas.hpp"

#include <sstream>

#include "engine/circuit/simplify/restate.hpp"
#include "engine/logic/structure.hpp"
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
  [[nodiscard]] std::optional<Literal> find(const std::string& formula, std::string_view name) const {
    const auto found = meanings_.find(name);
    if (found == meanings_.end()) return std::nullopt;
    if (found->second.ambiguous) {
      throw InputError(formula + ": error: the symbol " + quote(name) +
                       " names several signals; use a position, such as `l3`");
    }
    return found->second.value;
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

bool reads_inputs(const Formula& formula, const circuit::Circuit& circuit) {
  std::vector<Literal> atoms;
  circuit::map_atoms(formula, [&](Literal atom) { return atoms.emplace_back(atom); });
  const NodeSet read = nodes_of(support(circuit.logic, atoms));
  return std::ranges::any_of(circuit.inputs, [&](Literal input) { return read.contains(input.node()); });
}

bool is_about_paths(const Premise& premise) {
  return !premise.formula->propositional || premise.scope == Premise::Scope::initial;
}

// Constants can fold any formula to `AG p`, but an invariant's premises must be about reachable states.
void keep_plain_premises(Property& property) {
  std::erase_if(property.premises,
                [](const Premise& premise) { return premise.scope != Premise::Scope::everywhere; });
}

}  // namespace

// `AG p` is the format's own kind of property: `!p` is a bad-state literal, and may read inputs.
std::vector<circuit::Specification> read_formulas(const std::vector<std::string>& texts, const File& file,
                                                  const Netlist& netlist, circuit::Circuit& circuit) {
  const Names names(file, netlist);
  std::vector<circuit::Specification> specs;
  for (const std::string& text : texts) {
    const std::string name = "formula" + std::to_string(specs.size() + 1);
    circuit::Specification& spec = specs.emplace_back();
    Property& property = spec.property;
    property = smv::read_formula(
        name, text, circuit.logic, [&](std::string_view word) { return names.find(name, word); },
        circuit.inputs);
    if (property.linear) continue;
    if (const Formula invariant = invariant_of(property)) {
      property.kind = Property::Kind::invariant;
      property.formula = invariant;
      spec.needs_step = true;
      if (std::ranges::any_of(property.premises, is_about_paths)) keep_plain_premises(property);
    } else if (reads_inputs(property.formula, circuit)) {
      throw InputError(name +
                       ": error: this formula depends on inputs, which belong to a step and not to a state; "
                       "only `AG p` and LTL may do that");
    }
  }
  return specs;
}

}  // namespace lockstep::aiger
