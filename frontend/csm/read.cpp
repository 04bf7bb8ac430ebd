#include "frontend/csm/read.hpp"

#include <utility>

#include "engine/csm/csm_model.hpp"
#include "engine/extended/model.hpp"
#include "frontend/csm/expand.hpp"
#include "storage/hash.hpp"

namespace lockstep::csm {

std::unique_ptr<Model> read(const std::string& name, std::string_view bytes, const ReadOptions& options) {
  const Source source(name, bytes, options.encoding);
  Expansion expansion = expand(source, options);
  std::unique_ptr<Model> model;
  if (expansion.data.empty()) {
    model = std::make_unique<CsmModel>(std::move(expansion.network), std::move(expansion.fairness));
    model->properties = std::move(expansion.properties);
  } else {
    model = std::make_unique<extended::ExtendedModel>(std::move(expansion.network), std::move(expansion.data),
                                                      expansion.fairness, expansion.properties,
                                                      or_unlimited(options.halt));
  }
  model->default_ears = expansion.ears.value_or(Ears::drop);
  for (std::string& message : expansion.warnings) model->warnings.push_back({"model", std::move(message)});
  model->fingerprint = hash_bytes(source.text().data(), source.text().size());
  return model;
}

}  // namespace lockstep::csm
