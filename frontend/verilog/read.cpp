#include "frontend/verilog/read.hpp"

#include <fmt/core.h>

#include "engine/circuit/model.hpp"
#include "engine/logic/structure.hpp"
#include "frontend/smv/signal_formula.hpp"
#include "frontend/verilog/elaborate.hpp"
#include "frontend/verilog/part_writes.hpp"
#include "frontend/verilog/properties.hpp"
#include "frontend/verilog/prune.hpp"
#include "frontend/verilog/signals.hpp"
#include "frontend/verilog/steps.hpp"
#include "storage/budget.hpp"
#include "storage/hash.hpp"

namespace lockstep::verilog {
namespace {

class Reader {
 public:
  Reader(const std::string& name, std::string_view bytes, const ReadOptions& options)
      : options_(options), halt_(or_unlimited(options.halt)), sources_(name, bytes, options) {}

  std::unique_ptr<Model> run() {
    Netlist netlist = flatten();
    warn(prune(netlist, sources_, halt_));
    warn(define_steps(netlist, sources_, halt_));
    compact(netlist, halt_);
    warn_of_bindings();

    circuit::Circuit circuit = circuit_of(netlist);
    const FairnessConstraints<Literal> fairness = assume(netlist.checks, circuit, sources_);
    complete_variables(circuit);
    if (const std::optional<Warning> vacuity = warn_of_short_runs(circuit, halt_))
      warnings_.push_back(*vacuity);
    std::vector<circuit::Specification> specs = read_expressions(netlist, circuit);
    if (options_.formulas.empty()) specs = specify(netlist.checks, circuit, sources_, halt_);
    for (circuit::Specification& spec : specs) {
      if (spec.property.is_formula_of_paths()) spec.fairness = fairness;
    }

    std::unique_ptr<Model> model = circuit::make_model(std::move(circuit), std::move(specs));
    model->warnings = std::move(warnings_);
    model->fingerprint = fingerprint_;
    return model;
  }

 private:
  void warn(const std::vector<Warning>& more) { warnings_.insert(warnings_.end(), more.begin(), more.end()); }

  // Yosys's text stands for the included files and the parameters in the fingerprint.
  Netlist flatten() try {
    const Translation translation = translate(sources_, options_);
    warn(translation.warnings);
    refuse_narrow_part_writes(translation.modules, sources_);
    const auto hashed = [](std::string_view text) { return hash_bytes(text.data(), text.size()); };
    std::string all = fmt::format("{} {}", hashed(*translation.text), translation.top);
    for (const Source& file : sources_.files()) all += fmt::format(" {}", hashed(file.text()));
    for (const std::string& formula : options_.formulas) all += '\n' + formula;
    fingerprint_ = hashed(all);
    return elaborate(translation, sources_, halt_);
  } catch (const rtlil::Malformed& flaw) {
    sources_.refuse(
        {}, fmt::format("what Yosys wrote is not understood: {}; Yosys 0.23 is known to work", flaw.what()));
  }

  // Yosys parses `bind` and then drops it.
  void warn_of_bindings() {
    for (const Source& file : sources_.files()) {
      for (const Statement& statement : sources_.statements(file)) {
        if (!statement.text.starts_with("bind ") ||
            std::isalpha(static_cast<unsigned char>(statement.text[5])) == 0)
          continue;
        warnings_.push_back(
            {"model",
             file.locate(
                 statement.offset,
                 "Yosys ignores `bind`, so what it adds is not checked; instantiate the module instead",
                 "warning")});
      }
    }
  }

  // Takes the gates of `netlist`.
  static circuit::Circuit circuit_of(Netlist& netlist) {
    circuit::Circuit circuit;
    circuit.logic = std::move(netlist.logic);
    circuit.start = netlist.start;
    for (const Variable& variable : netlist.variables) {
      (variable.is_stored() ? circuit.state_ports : circuit.input_ports)
          .push_back(port_of(variable.name, variable.bits, variable.is_signed));
      for (std::size_t i = 0; i < variable.next.size(); ++i)
        circuit.latches.push_back({variable.bits[i], variable.next[i]});
    }
    return circuit;
  }

  // Undefined values are inputs too. A trace tells its ports apart by name, and those of helpers may repeat.
  static void complete_variables(circuit::Circuit& circuit) {
    NodeSet latches;
    for (const circuit::Latch& latch : circuit.latches) latches.insert(latch.now.node());
    for (std::uint32_t i = 0; i < circuit.logic.variables(); ++i) {
      if (!latches.contains(circuit.logic.variable(i).node()))
        circuit.inputs.push_back(circuit.logic.variable(i));
    }
    std::map<std::string, std::size_t> uses;
    for (std::vector<circuit::Port>* ports : {&circuit.state_ports, &circuit.input_ports}) {
      for (circuit::Port& port : *ports) {
        while (const std::size_t before = uses[port.name]++) port.name += fmt::format("#{}", before + 1);
      }
    }
  }

  // Returns the formulas, and adds the defines and the watches to `circuit`.
  std::vector<circuit::Specification> read_expressions(const Netlist& netlist,
                                                       circuit::Circuit& circuit) const {
    SignalTable table(netlist);
    std::vector<circuit::Specification> specs;
    for (const std::string& text : options_.formulas) {
      specs.push_back(smv::read_formula(fmt::format("formula{}", specs.size() + 1), respelled(text), circuit,
                                        table.signals()));
      if (respelled(text) != text) specs.back().property.text = text;
    }
    circuit.defines = table.defines();
    for (const std::string& text : options_.watches) {
      circuit.defines.push_back(smv::read_watch(respelled(text), circuit.logic, table.signals()));
      circuit.defines.back().port.name = text;
    }
    return specs;
  }

  const ReadOptions& options_;
  const Halt& halt_;
  Sources sources_;
  std::vector<Warning> warnings_;
  std::uint64_t fingerprint_ = 0;
};

}  // namespace

std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  std::unique_ptr<Model> model = Reader(name, bytes, options).run();
  trim_heap();
  return model;
}

}  // namespace lockstep::verilog
