#include "engine/reduce/guard.hpp"

namespace lockstep {
namespace {

double real(std::uint64_t count) { return static_cast<double>(count); }

}  // namespace

void Guard::decide(const Tally& total, const Sketch& advanced, const Sketch& transients, bool pressed,
                   Setting& setting) {
  const Tally window = total - std::exchange(start_, total);
  const auto growth = [](const Sketch& sketch, double& before) {
    const double now = sketch.estimate();
    return std::max(0.0, now - std::exchange(before, now));
  };
  judge_chains(window, growth(advanced, advanced_before_), pressed, setting);
  judge_joins(window, growth(transients, transients_before_), pressed, setting);
}

void Guard::judge_chains(const Tally& window, double distinct, bool pressed, Setting& setting) {
  if (!setting.chains) {
    const bool promising = real(window.forced_roots) >= (pressed ? 0.15 : 0.6) * real(window.roots);
    setting.chains = chain_rest_.over() && promising;
    return;
  }
  const double saved = window.advances == 0 ? 0 : distinct * real(window.skipped) / real(window.advances);
  const double price = pressed ? 16 : 2;  // probes that one saved state is worth

  // Beyond one probe for each arc, the probes are spent on runs that have merged. More stops cure that.
  const bool repeating = real(window.probes) > real(window.arcs) + price * (distinct + real(window.roots));
  if (repeating && setting.sample_bits > 0) {
    setting.sample_bits -= std::min(setting.sample_bits, 2U);
  } else if (saved < (pressed ? 0.1 : 0.5) * real(window.roots) || price * saved < real(window.probes)) {
    setting.chains = false;
    chain_rest_.begin();
  }
}

// Transient states can repeat, and on a cycle they would do so for ever. That ends joins for good.
void Guard::judge_joins(const Tally& window, double distinct, bool pressed, Setting& setting) {
  if (!setting.joins) {
    setting.joins = joins_allowed_ && join_rest_.over();
  } else if (real(window.transient) - distinct > (pressed ? 0.6 : 0.35) * real(window.roots)) {
    setting.joins = joins_allowed_ = false;
  } else if (distinct < (pressed ? 0.1 : 0.3) * real(window.roots)) {
    setting.joins = false;
    join_rest_.begin();
  }
}

}  // namespace lockstep
