#include "engine/logic/bounded.hpp"

namespace lockstep::ctl {

bool has_bounded_operator(const Formula& f) { return contains(f, {Op::within, Op::throughout, Op::after}); }

// EX asks for a fair path, so at tick 0 one more has to.
Formula written_out(const Formula& f) {
  if (!has_bounded_operator(f)) return f;
  bool too_deep = false;
  const Formula result = rebuild(f, [&](const Formula& node, std::vector<Formula>& parts) {
    if (!is_bounded(node->op)) return with_operands(node, parts);
    too_deep = too_deep || parts[0]->depth + std::uint64_t{4} * node->ticks > kMaxFormulaDepth;
    if (too_deep) return parts[0];
    const Formula now = all_of({parts[0], ex(constant(true))});
    Formula layer = node->ticks == 0 ? now : parts[0];
    for (std::uint32_t left = node->ticks; left > 0; --left) {
      layer = ex(layer);
      if (node->op == Op::within) layer = any_of({left == 1 ? now : parts[0], layer});
      if (node->op == Op::throughout) layer = all_of({parts[0], layer});
    }
    return layer;
  });
  return too_deep ? nullptr : result;
}

}  // namespace lockstep::ctl
