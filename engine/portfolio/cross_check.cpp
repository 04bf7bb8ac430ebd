#include "engine/portfolio/cross_check.hpp"

#include <fmt/core.h>

#include "engine/portfolio/race.hpp"

namespace lockstep {
namespace {

struct Witness {
  EngineChoice engine;
  bool simplified;
  bool only_if_unconfirmed = false;  // by a run on the model as it was read
};

// BDDs take the model as it was read, as they can take the largest. What they leave, the pipeline takes so
// too.
constexpr std::array kWitnesses{Witness{EngineChoice::bdd, false}, Witness{EngineChoice::sat, true},
                                Witness{EngineChoice::explicit_states, true},
                                Witness{EngineChoice::explicit_states, false, true}};

// No disk is used, so that the pipeline ends at the cap on a model that is beyond it.
Options options_for(const Witness& witness, Options options, std::size_t runs_left) {
  options.engine = witness.engine;
  options.reduce = witness.simplified ? Reduce::automatic : Reduce::none;
  options.spill_dir.clear();
  options.checkpoint_dir.clear();
  options.resume_dir.clear();
  const auto now = RunContext::Clock::now();
  if (options.deadline) options.deadline = now + (*options.deadline - now) / static_cast<int>(runs_left);
  return options;
}

}  // namespace

void cross_check(const Model& model, std::span<const Property> properties, const Options& options,
                 std::span<PropertyResult> results) {
  std::vector<bool> confirmed(properties.size());
  for (const Witness& witness : kWitnesses) {
    Batch asked;
    std::vector<Property> some;
    for (std::size_t i = 0; i < properties.size(); ++i) {
      if (witness.only_if_unconfirmed && confirmed[i]) continue;
      asked.push_back(i);
      some.push_back(properties[i]);
    }
    const Options own = options_for(witness, options, kWitnesses.end() - &witness);
    const std::vector<Answer> answers = decide_aside(model, some, {slicing_for(own), {true, false}}, own);
    for (std::size_t i = 0; i < answers.size(); ++i) {
      const PropertyResult& other = answers[i].result;
      PropertyResult& result = results[asked[i]];
      if (other.verdict == Verdict::unknown) continue;
      const std::string name =
          fmt::format("{}{}", name_of(other.engine), witness.simplified ? "" : ", unsimplified");
      if (result.verdict != Verdict::unknown && result.verdict != other.verdict) {
        const bool holds = result.verdict == Verdict::holds;
        throw Disagreement(fmt::format("the engines disagree on {}: it {} by {}, and {} by {}", result.name,
                                       holds ? "holds" : "fails", name_of(result.engine),
                                       holds ? "fails" : "holds", name));
      }
      if (result.verdict == Verdict::unknown) continue;
      if (result.value != other.value) {
        throw Disagreement(fmt::format("the engines disagree on {}: it is {} by {}, and {} by {}",
                                       result.name, result.value, name_of(result.engine), other.value, name));
      }
      result.confirmed_by.push_back(name);
      confirmed[asked[i]] = confirmed[asked[i]] || !witness.simplified;
    }
  }
}

}  // namespace lockstep
