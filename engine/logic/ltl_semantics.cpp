#include "engine/logic/ltl_semantics.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace lockstep::ltl {
namespace {

// A formula's truth at each position. The last `period` values repeat for ever.
struct Timeline {
  std::vector<bool> values;
  std::size_t period = 1;

  bool operator[](std::size_t at) const {
    const std::size_t stem = values.size() - period;
    return values[at < stem ? at : stem + (at - stem) % period];
  }

  // A past operator needs a round of the loop, or a step, to settle. What has settled is cut off again.
  void shorten() {
    while (values.size() > period && values.back() == values[values.size() - 1 - period]) values.pop_back();
  }
};

class Judge {
 public:
  Judge(const LabelledLasso& lasso, const Halt& halt) : halt_(halt), period_(lasso.steps - lasso.loop) {
    for (std::size_t i = 0; i < lasso.labels.size(); ++i)
      known_[lasso.labels[i].get()] = {lasso.values[i], period_};
  }

  const Timeline& timeline(const Formula& f) {
    if (const auto known = known_.find(f.get()); known != known_.end()) return known->second;
    halt_.poll();
    std::vector<const Timeline*> parts;
    std::size_t length = 0;
    for (const Formula& operand : f->operands)
      length = std::max(length, parts.emplace_back(&timeline(operand))->values.size());
    if (f->op == Op::previous || f->op == Op::since) length += period_;
    Timeline line{std::vector<bool>(length), period_};
    f->op == Op::linear_until ? until(*parts[0], *parts[1], line) : forwards(f->op, parts, line);
    line.shorten();
    return known_[f.get()] = std::move(line);
  }

 private:
  // Backwards from two rounds ahead, where a goal that has not come never will.
  void until(const Timeline& hold, const Timeline& goal, Timeline& line) const {
    bool later = false;
    for (std::size_t at = line.values.size() + period_; at-- > 0;) {
      later = goal[at] || (hold[at] && later);
      if (at < line.values.size()) line.values[at] = later;
    }
  }

  static void forwards(Op op, const std::vector<const Timeline*>& parts, Timeline& line) {
    const Timeline& first = *parts.front();
    const Timeline& last = *parts.back();
    for (std::size_t at = 0; at < line.values.size(); ++at) {
      auto value = line.values[at];
      switch (op) {
        case Op::negation:
          value = !first[at];
          break;
        case Op::equivalence:
          value = first[at] == last[at];
          break;
        case Op::linear_next:
          value = first[at + 1];
          break;
        case Op::previous:
          value = at > 0 && first[at - 1];
          break;
        case Op::since:
          value = last[at] || (first[at] && at > 0 && line[at - 1]);
          break;
        default:
          value = std::ranges::all_of(parts, [&](const Timeline* part) { return (*part)[at]; });
      }
    }
  }

  const Halt& halt_;
  std::size_t period_;
  std::unordered_map<const FormulaNode*, Timeline> known_;
};

}  // namespace

std::vector<Formula> labels_of(const Formula& f) {
  std::vector<Formula> labels;
  std::unordered_set<const FormulaNode*> seen;
  for (std::vector<Formula> open{f}; !open.empty();) {
    const Formula part = std::move(open.back());
    open.pop_back();
    if (!seen.insert(part.get()).second) continue;
    part->propositional ? labels.push_back(part)
                        : void(open.insert(open.end(), part->operands.begin(), part->operands.end()));
  }
  return labels;
}

bool satisfies(const LabelledLasso& lasso, const Formula& f, const Halt& halt) {
  return Judge(lasso, halt).timeline(f)[0];
}

}  // namespace lockstep::ltl
