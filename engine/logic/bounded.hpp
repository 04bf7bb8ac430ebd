// The bounded operators of CTL, whatever a set is made of.
//
// Each is the last of a sequence of sets. The first is where its operand is true on a fair path, and each
// further one follows from the predecessors of the one before.
#pragma once

#include <cmath>
#include <vector>

#include "engine/logic/formula.hpp"

namespace lockstep::ctl {

bool has_bounded_operator(const Formula& f);

// `f` with EX for its bounded operators. Null if that would be deeper than kMaxFormulaDepth.
Formula written_out(const Formula& f);

// `Graph` gives the `predecessors` of a set, and says whether two are the `same`.
template <class Set, class Graph>
class Layers {
 public:
  Layers(const FormulaNode& f, Set first, Graph graph)
      : op_(f.op), ticks_(f.ticks), first_(std::move(first)), graph_(std::move(graph)) {}

  // A sequence that repeats is cut short, by Brent's method.
  Set last() {
    Set layer = first_;
    Set mark = first_;
    std::uint32_t end = ticks_;
    for (std::uint32_t tick = 1, marked = 0; tick <= end; ++tick) {
      layer = after(layer);
      if (graph_.same(layer, mark)) end = tick + (end - tick) % (tick - marked);
      if (op_ == Op::after && tick < 2 * marked) continue;  // the others are monotone, so their period is 1
      mark = layer;
      marked = tick;
    }
    return layer;
  }

  // Calls `visit` with each set but the last, from the last but one down to the first. Only about twice the
  // square root of their number are held, and each is computed twice.
  template <class Visit>
  void descend(Visit visit) {
    const auto stride = static_cast<std::uint32_t>(std::sqrt(ticks_)) + 1;
    std::vector<Set> marks;
    Set layer = first_;
    std::uint32_t end = 0;  // from here on all are `layer`
    for (; end + 1 < ticks_; ++end) {
      if (end % stride == 0) marks.push_back(layer);
      Set next = after(layer);
      if (graph_.same(next, layer)) break;
      layer = std::move(next);
    }
    for (std::uint32_t tick = ticks_; tick > end; --tick) visit(layer);
    for (; !marks.empty(); marks.pop_back()) {
      const std::size_t begin = (marks.size() - 1) * stride;
      std::vector<Set> run{marks.back()};
      while (begin + run.size() < end) run.push_back(after(run.back()));
      for (; end > begin; --end, run.pop_back()) visit(run.back());
    }
  }

 private:
  Set after(const Set& layer) {
    Set next = graph_.predecessors(layer);
    if (op_ == Op::within) next |= first_;
    if (op_ == Op::throughout) next &= first_;
    return next;
  }

  Op op_;
  std::uint32_t ticks_;
  Set first_;
  Graph graph_;
};

}  // namespace lockstep::ctl
