// A circuit and its specifications as a Model.
#pragma once

#include "engine/circuit/netlist/circuit.hpp"
#include "engine/circuit/netlist/statistics.hpp"

namespace lockstep::circuit {

// Model::properties follows `specs`, whose names are distinct.
std::unique_ptr<Model> make_model(Circuit circuit, std::vector<Specification> specs);

// The names of the input ports of a model that `make_model` made, in order.
std::vector<std::string> input_names(const Model& model);

// How often each technique was used on such a model.
const Statistics& statistics_of(const Model& model);

}  // namespace lockstep::circuit
