#include "engine/symbolic/tableau.hpp"

#include "engine/logic/normal_form.hpp"

namespace lockstep::symbolic {
namespace {

class TableauBuilder {
 public:
  TableauBuilder(GateSystem& gates, const Formula& formula)
      : gates_(gates),
        logic_(gates.logic),
        form_(formula, [&](const Formula& f) { return gates.lower(f); }) {}

  Literals build() {
    const std::vector<bool> used = form_.used();
    for (ltl::NormalForm::Id id = 0; id < form_.size(); ++id)
      values_.push_back(used[id] ? value_of(form_[id]) : kFalse);
    const Literal started = flag([](Literal) { return kTrue; });
    gates_.step.push_back(logic_.either(started, values_[form_.root()]));
    if (fair_.empty()) fair_.push_back(started);
    return std::move(fair_);
  }

 private:
  using Kind = ltl::NormalForm::Kind;

  Literal flag(const std::function<Literal(Literal now)>& next) { return gates_.add_flag("tableau", next); }

  // Returns the flag that says that `promise` was made in the step before. Then `kept` has to be true.
  Literal hold_to(Literal promise, Literal kept) {
    const Literal promised = flag([&](Literal) { return promise; });
    gates_.step.push_back(logic_.either(!promised, kept));
    return promised;
  }

  Literal value_of(const ltl::NormalForm::Node& node) {
    if (node.kind == Kind::atom) return node.atom;
    const Literal f = values_[node.parts.front()];
    const Literal g = values_[node.parts.back()];
    Literal value = Literal::constant(node.kind == Kind::all);
    switch (node.kind) {
      case Kind::all:
      case Kind::any:
        for (const ltl::NormalForm::Id part : node.parts)
          value = node.kind == Kind::all ? logic_.both(value, values_[part])
                                         : logic_.either(value, values_[part]);
        return value;
      case Kind::next:
        hold_to(value = logic_.add_variable(), f);
        return value;
      case Kind::until: {
        const Literal later = logic_.both(logic_.both(f, !g), logic_.add_variable());
        value = logic_.either(g, later);
        fair_.push_back(!hold_to(later, value));
        return value;
      }
      case Kind::release: {
        const Literal later = logic_.both(logic_.both(g, !f), logic_.add_variable());
        value = logic_.either(logic_.both(f, g), later);
        hold_to(later, value);
        return value;
      }
      case Kind::previous:
        return flag([&](Literal) { return f; });
      case Kind::weak_previous:
        return !flag([&](Literal) { return !f; });
      case Kind::since:
        flag([&](Literal held) { return value = logic_.either(g, logic_.both(f, held)); });
        return value;
      default:
        flag([&](Literal failed) { return !(value = logic_.both(g, logic_.either(f, !failed))); });
        return value;
    }
  }

  GateSystem& gates_;
  Aig& logic_;
  ltl::NormalForm form_;
  Literals values_;  // by node
  Literals fair_;
};

}  // namespace

Literals add_tableau(GateSystem& gates, const Formula& formula) {
  return TableauBuilder(gates, formula).build();
}

}  // namespace lockstep::symbolic
