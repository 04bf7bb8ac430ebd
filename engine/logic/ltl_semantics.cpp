#include "engine/logic/ltl_semantics.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace lockstep::ltl {
namespace {

// Kleene's three values, in the order of truth.
enum class Truth : std::uint8_t { no, open, yes };

Truth operator!(Truth a) { return static_cast<Truth>(2 - static_cast<int>(a)); }
Truth operator&(Truth a, Truth b) { return std::min(a, b); }
Truth operator|(Truth a, Truth b) { return std::max(a, b); }

// A formula's truth at each position. The last `period` values repeat for ever.
struct Timeline {
  std::vector<Truth> values;
  std::size_t period = 1;

  Truth operator[](std::size_t at) const {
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
  // A finite path is a lasso that ends in a loop of which nothing is known.
  Judge(const LabelledPath& path, const Halt& halt)
      : halt_(halt), period_(path.loop ? path.steps - *path.loop : 1) {
    for (std::size_t i = 0; i < path.labels.size(); ++i) {
      Timeline& line = known_[path.labels[i].get()] = {{}, period_};
      for (const bool value : path.values[i]) line.values.push_back(value ? Truth::yes : Truth::no);
      const bool constant = ctl::is_constant(path.labels[i], true) || ctl::is_constant(path.labels[i], false);
      if (!path.loop) line.values.push_back(constant ? line.values.back() : Truth::open);
    }
  }

  const Timeline& timeline(const Formula& f) {
    if (const auto known = known_.find(f.get()); known != known_.end()) return known->second;
    halt_.poll();
    std::vector<const Timeline*> parts;
    std::size_t length = 0;
    for (const Formula& operand : f->operands)
      length = std::max(length, parts.emplace_back(&timeline(operand))->values.size());
    if (f->op == Op::previous || f->op == Op::since) length += period_;
    Timeline line{std::vector<Truth>(length), period_};
    f->op == Op::linear_until ? until(*parts[0], *parts[1], line) : forwards(f->op, parts, line);
    line.shorten();
    return known_[f.get()] = std::move(line);
  }

 private:
  // Backwards from two rounds ahead, where a goal that has not come never will.
  void until(const Timeline& hold, const Timeline& goal, Timeline& line) const {
    Truth later = Truth::no;
    for (std::size_t at = line.values.size() + period_; at-- > 0;) {
      later = goal[at] | (hold[at] & later);
      if (at < line.values.size()) line.values[at] = later;
    }
  }

  static void forwards(Op op, const std::vector<const Timeline*>& parts, Timeline& line) {
    const Timeline& first = *parts.front();
    const Timeline& last = *parts.back();
    for (std::size_t at = 0; at < line.values.size(); ++at) {
      Truth& value = line.values[at];
      switch (op) {
        case Op::negation:
          value = !first[at];
          break;
        case Op::equivalence:
          value = (first[at] & last[at]) | (!(first[at] | last[at]));
          break;
        case Op::linear_next:
          value = first[at + 1];
          break;
        case Op::previous:
          value = at == 0 ? Truth::no : first[at - 1];
          break;
        case Op::since:
          value = last[at] | (first[at] & (at == 0 ? Truth::no : line.values[at - 1]));
          break;
        default:
          value = Truth::yes;
          for (const Timeline* part : parts) value = value & (*part)[at];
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

bool refutes(const LabelledPath& path, const Formula& f, const Halt& halt) {
  return Judge(path, halt).timeline(f)[0] == Truth::no;
}

}  // namespace lockstep::ltl
