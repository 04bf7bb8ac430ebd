#include "frontend/smv/read.hpp"

#include "engine/circuit/model.hpp"

namespace lockstep::smv {

std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  Compiled compiled = compile(name, bytes, options);
  std::unique_ptr<Model> model = circuit::make_model(std::move(compiled.circuit), std::move(compiled.specs));
  model->warnings.insert(model->warnings.end(), compiled.warnings.begin(), compiled.warnings.end());
  model->default_ears = Ears::keep;
  model->fingerprint = compiled.fingerprint;
  return model;
}

}  // namespace lockstep::smv
