#include "frontend/aiger/read.hpp"

#include <unordered_set>

#include "engine/circuit/model.hpp"
#include "engine/circuit/netlist/circuit.hpp"
#include "engine/logic/lower.hpp"
#include "frontend/aiger/formulas.hpp"
#include "frontend/source/diagnostics.hpp"
#include "frontend/source/unicode.hpp"
#include "storage/hash.hpp"

namespace lockstep::aiger {
namespace {

using circuit::Port;
using circuit::Specification;

// Before version 1.9 of the format, outputs were the only way to state a property.
bool has_only_outputs(const File& file) { return file.bad.empty() && file.justice.empty(); }

class Translator {
 public:
  Translator(const File& file, const Halt& halt) : file_(file), netlist_(file, circuit_.logic, halt) {
    for (std::size_t i = 0; i < file.inputs.size(); ++i) {
      circuit_.inputs.push_back(netlist_[file.inputs[i]]);
      circuit_.input_ports.push_back(port('i', i, circuit_.inputs.back()));
    }
    for (std::size_t i = 0; i < file.latches.size(); ++i) {
      const File::Latch& latch = file.latches[i];
      const Literal now = netlist_[latch.now];
      circuit_.latches.push_back({now, netlist_[latch.next]});
      circuit_.state_ports.push_back(port('l', i, now));
      if (latch.reset.code < 2) circuit_.start.push_back(now ^ (latch.reset.code == 0));
    }
    for (std::size_t i = 0; i < file.outputs.size(); ++i) {
      circuit_.signals.push_back({distinct_name('o', i), netlist_[file.outputs[i]]});
    }
    circuit_.step = netlist_[file.constraints];
  }

  std::unique_ptr<Model> finish(const ReadOptions& options) {
    // The file's own properties are read in any case, since they may have errors.
    std::vector<Specification> specs = file_claims();
    std::vector<Specification> formulas = read_expressions(options, file_, netlist_, circuit_);
    if (!formulas.empty()) specs = std::move(formulas);
    return circuit::make_model(std::move(circuit_), std::move(specs));
  }

 private:
  static std::string label(char section, std::size_t position) { return section + std::to_string(position); }

  [[nodiscard]] std::string symbol(char section, std::size_t position) const {
    const auto found = file_.symbols.find({section, position});
    if (found == file_.symbols.end()) return label(section, position);
    // A name must survive JSON, which holds only UTF-8, or a saved trace could not be replayed.
    const std::string& name = found->second;
    for (std::size_t at = 0; at < name.size(); at += character_at(name, at).bytes) {
      if (character_at(name, at).code == kUndecoded) return printable(name);
    }
    return name;
  }

  // A trace tells things apart by name, and symbols may repeat.
  std::string distinct_name(char section, std::size_t position) {
    std::unordered_set<std::string>& taken = section == 'o' ? signal_names_ : port_names_;
    std::string name = symbol(section, position);
    while (!taken.insert(name).second) name += " (" + label(section, position) + ")";
    return name;
  }

  Port port(char section, std::size_t position, Literal bit) {
    return {distinct_name(section, position), Port::Type::bit, {bit}, 0, {}};
  }

  // Properties are made in the order of the file.
  Property property(char section, std::size_t position, std::size_t offset, Property::Kind kind,
                    std::string text) {
    line_ += std::count(file_.bytes.begin() + line_start_, file_.bytes.begin() + offset, '\n');
    line_start_ = offset;
    Property made;
    made.name = label(section, position);
    made.line = line_;
    made.text = std::move(text);
    made.kind = kind;
    made.formula = ctl::constant(true);
    return made;
  }

  std::vector<Specification> file_claims() {
    std::vector<Specification> specs;
    const bool outputs_are_bad = has_only_outputs(file_);
    const std::vector<Reference>& bad = outputs_are_bad ? file_.outputs : file_.bad;
    for (std::size_t i = 0; i < bad.size(); ++i) {
      const std::string text = "never " + symbol(outputs_are_bad ? 'o' : 'b', i);
      specs.push_back({property('b', i, bad[i].offset, Property::Kind::invariant, text), {}, true});
      specs.back().property.formula = formula_of(!netlist_[bad[i]]);
    }
    const std::vector<Literal> fairness = netlist_[file_.fairness];
    for (std::size_t i = 0; i < file_.justice.size(); ++i) {
      const std::string text = "no fair path meets " + symbol('j', i) + " infinitely often";
      specs.push_back({property('j', i, file_.justice_offsets[i], Property::Kind::no_fair_path, text),
                       {netlist_[file_.justice[i]]}});
      std::ranges::copy(fairness, std::back_inserter(specs.back().fairness.justice));
    }
    return specs;
  }

  const File& file_;
  circuit::Circuit circuit_;
  Netlist netlist_;
  std::unordered_set<std::string> port_names_;
  std::unordered_set<std::string> signal_names_;
  std::size_t line_ = 1;
  std::size_t line_start_ = 0;
};

}  // namespace

std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  if (!options.constants.empty()) {
    throw InputError(name + ": error: a circuit has no constants, so " +
                     quote(options.constants.begin()->first) + " cannot be set");
  }
  const Halt never;
  const Halt& halt = options.halt != nullptr ? *options.halt : never;
  const File file = parse(name, bytes, halt);
  std::unique_ptr<Model> model = Translator(file, halt).finish(options);
  model->fingerprint = hash_bytes(bytes.data(), bytes.size());
  if (has_only_outputs(file) && !file.outputs.empty() && options.formulas.empty()) {
    model->warnings.push_back(
        {"model", printable(name) + ": the file states no property, so each output is taken as a bad "
                                    "state, which must never be 1; use --formula to check something else"});
  }
  return model;
}

}  // namespace lockstep::aiger
