// An extended model, searched as its unfolded network. Properties and traces stay those of the model.
#pragma once

#include "engine/extended/model.hpp"

namespace lockstep::extended {

// Null if `unfold` declines. `model` and `source` outlive the result.
std::unique_ptr<Model> make_unfolded_model(const Model& model, const Source& source, std::uint64_t work,
                                           const Halt& halt);

}  // namespace lockstep::extended
