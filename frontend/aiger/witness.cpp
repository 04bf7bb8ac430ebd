#include "frontend/aiger/witness.hpp"

#include <unordered_map>

#include "engine/circuit/model.hpp"
#include "engine/circuit/netlist/circuit.hpp"

namespace lockstep::aiger {
namespace {

// The first state, then the inputs of every step. After the last step of a lasso, a state repeats.
void write_run(std::ostream& out, const std::vector<std::string>& inputs, const Trace& trace) {
  std::unordered_map<std::string_view, std::size_t> position;
  for (const std::string& input : inputs) position.emplace(input, position.size());
  for (const Text value : trace.steps.front().values()) out << trace[value];
  out << '\n';
  for (const Trace::Step& step : trace.steps) {
    std::string line(inputs.size(), '0');
    for (const Text input : step.inputs()) line[position.at(trace[input])] = '1';
    out << line << '\n';
  }
}

}  // namespace

void write_witness(std::ostream& out, const Model& model, const CheckResult& result) {
  const std::vector<std::string> inputs = circuit::input_names(model);
  for (const PropertyResult& property : result.properties) {
    const bool shown = property.verdict == Verdict::fails && property.trace && !property.trace->steps.empty();
    out << (shown ? '1' : property.verdict == Verdict::holds ? '0' : '2') << '\n' << property.name << '\n';
    if (shown) write_run(out, inputs, *property.trace);
    out << ".\n";
  }
}

}  // namespace lockstep::aiger
