#include "engine/logic/quantify.hpp"

#include <map>

#include "engine/logic/rewriter.hpp"
#include "engine/tuning.hpp"

namespace lockstep {
namespace {

// The quantifier goes into the parts of a disjunction, and past a conjunct that reads nothing to be
// quantified. What is left is expanded by one variable.
class Quantifier {
 public:
  Quantifier(Aig& logic, const NodeSet& kept, const Halt& halt) : logic_(logic), kept_(kept), halt_(halt) {}

  std::optional<Literal> run(Literal root) {
    std::vector<Literal> open{root};
    while (!open.empty()) {
      halt_.poll();
      if (work_ > threshold::kQuantifyingWork) return std::nullopt;
      const Literal f = open.back();
      if (result_of(f)) {
        open.pop_back();
        continue;
      }
      const auto [a, b, is_disjunction] = split(f);
      const std::optional<Literal> first = result_of(a);
      const std::optional<Literal> second = first == Literal::constant(is_disjunction) ? first : result_of(b);
      if (!first || !second) {
        open.push_back(first ? b : a);
      } else {
        results_[f] = is_disjunction ? logic_.either(*first, *second) : logic_.both(*first, *second);
      }
    }
    return result_of(root);
  }

 private:
  struct Split {
    Literal a;
    Literal b;
    bool is_disjunction;
  };

  // Some variable to be quantified that `f` reads, or a constant if there is none.
  Literal unknown_in(Literal f) {
    for (auto node = static_cast<std::uint32_t>(unknowns_.size()); node < logic_.nodes(); ++node) {
      unknowns_.push_back(logic_.is_gate(node)   ? std::max(unknowns_[logic_.left(node).node()],
                                                            unknowns_[logic_.right(node).node()])
                          : kept_.contains(node) ? kFalse
                                                 : Literal::of_node(node));
    }
    return unknowns_[f.node()];
  }

  std::optional<Literal> result_of(Literal f) {
    if (unknown_in(f) == kFalse) return f;
    if (logic_.is_variable(f.node())) return kTrue;
    const auto known = results_.find(f);
    return known == results_.end() ? std::nullopt : std::optional(known->second);
  }

  Split split(Literal f) {
    const Literal left = logic_.left(f.node());
    const Literal right = logic_.right(f.node());
    if (f.negated()) return {!left, !right, true};
    if (unknown_in(left) == kFalse || unknown_in(right) == kFalse) return {left, right, false};
    if (const auto known = expansions_.find(f); known != expansions_.end()) return known->second;
    work_ += logic_.cone({&f, 1}).size();
    const auto cofactor = [&](Literal value) {
      Rewriter fixed(logic_);
      fixed.replace(unknown_in(f), value);
      return fixed(f);
    };
    return expansions_[f] = {cofactor(kFalse), cofactor(kTrue), true};
  }

  Aig& logic_;
  const NodeSet& kept_;
  const Halt& halt_;
  Literals unknowns_;  // by node
  std::map<Literal, Literal> results_;
  std::map<Literal, Split> expansions_;
  std::size_t work_ = 0;
};

}  // namespace

std::optional<Literal> quantify_others(Aig& logic, Literal f, const NodeSet& kept, const Halt& halt) {
  return Quantifier(logic, kept, halt).run(f);
}

}  // namespace lockstep
