#include "engine/logic/state_variables.hpp"

#include <unordered_set>

namespace lockstep::ctl {

bool ignores_state(const Formula& f) {
  std::unordered_set<const FormulaNode*> seen;
  for (std::vector<const FormulaNode*> open{f.get()}; !open.empty();) {
    const FormulaNode& part = *open.back();
    open.pop_back();
    if (!seen.insert(&part).second || part.op == Op::at || part.op == Op::truth) continue;
    if (part.op == Op::exists) {
      open.push_back(part.operands[1].get());
    } else if (is_boolean(part)) {
      for (const Formula& operand : part.operands) open.push_back(operand.get());
    } else {
      return false;
    }
  }
  return true;
}

bool is_return(const FormulaNode& f, StateVariable s) {
  return f.op == Op::until && is_constant(f.operands[0], true) && f.operands[1]->op == Op::is &&
         f.operands[1]->variable == s;
}

}  // namespace lockstep::ctl
