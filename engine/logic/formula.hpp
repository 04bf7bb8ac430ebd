// Temporal formulas over the atoms of a transition system: those of QsCTL here, and of LTL in ltl.hpp.
//
// A formula is an immutable graph with shared nodes. Only existential operators are nodes; the builders
// write the universal ones as negated duals. Passes over a formula recurse, and remember nodes by address.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace lockstep {

// A predicate on states. Only the system that it belongs to knows what the number means.
enum class Atom : std::uint32_t {};

// A state variable. Each quantifier of a formula binds a number of its own.
enum class StateVariable : std::uint32_t {};
inline constexpr StateVariable kInitialState{0};  // `init`, for models with one initial state

// Frontends refuse formulas whose `depth` is greater.
inline constexpr std::uint32_t kMaxFormulaDepth = 4000;

enum class Op : std::uint8_t {
  truth,
  atom,
  negation,
  conjunction,  // any number of operands
  equivalence,
  next,        // EX f
  until,       // E[f U g]
  globally,    // EG f
  within,      // EF[0..ticks] f
  throughout,  // EG[0..ticks] f
  after,       // EF[ticks..ticks] f
  move,        // EX[a] f: f holds where one of `watched` first changes
  exists,      // exists `variable` in operand 0; operand 1
  future,      // the states reachable from `variable`
  past,        // the states that reach `variable`
  at,          // `variable`: f
  is,          // in `variable`
  delay,       // only as the whole formula of a COMPUTE: from operand 0 to operand 1

  // LTL
  linear_next,   // X f
  linear_until,  // f U g
  previous,      // Y f
  since,         // f S g
};

struct FormulaNode;
using Formula = std::shared_ptr<const FormulaNode>;

// A subformula as the user wrote it, so that evidence can name it.
struct Spelling {
  struct Conjunct {
    std::string text;
    Formula formula;  // propositional, over the atoms of the model; slices leave it as it is
  };

  std::string text;
  bool is_conjunct = false;         // an operand of `&`, or a member of `all`
  std::vector<Conjunct> conjuncts;  // of a propositional formula: where it is false, one of these is
};

struct FormulaNode {
  Op op = Op::truth;
  std::vector<Formula> operands;
  Atom atom{};
  StateVariable variable{};
  std::uint32_t ticks = 0;
  std::vector<Atom> watched;
  std::shared_ptr<const Spelling> spelling;  // often null; it has no bearing on the meaning
  bool spells_negation = false;              // `spelling` is that of this node's negation
  bool propositional = true;                 // built from atoms and Boolean operators alone
  bool linear = false;                       // it has an operator of LTL
  std::uint32_t depth = 1;                   // nodes on the longest way down
  std::vector<StateVariable> free;           // sorted, without `init`
};

// A node with just these operands. The builders below are to be preferred, as they fold constants.
Formula make_formula(Op op, std::vector<Formula> operands, StateVariable variable = kInitialState);

// The operator of `f` over other operands, without its spelling.
Formula with_operands(const Formula& f, const std::vector<Formula>& operands);

// Builds `f` anew from its atoms up, and keeps its spellings. `build` is given each node with its operands
// already rebuilt.
using NodeBuilder = std::function<Formula(const Formula& node, std::vector<Formula>& operands)>;
Formula rebuild(const Formula& f, const NodeBuilder& build);

namespace ctl {

Formula constant(bool value);
Formula atom(Atom atom);
Formula negation(const Formula& f);
Formula all_of(const std::vector<Formula>& parts);
Formula any_of(const std::vector<Formula>& parts);
Formula implies(const Formula& premise, const Formula& conclusion);
Formula iff(const Formula& f, const Formula& g);

Formula ex(const Formula& f);
Formula ef(const Formula& f);
Formula eg(const Formula& f);
Formula eu(const Formula& f, const Formula& g);
Formula ew(const Formula& f, const Formula& g);
Formula ax(const Formula& f);
Formula af(const Formula& f);
Formula ag(const Formula& f);
Formula au(const Formula& f, const Formula& g);
Formula aw(const Formula& f, const Formula& g);

inline bool is_bounded(Op op) { return op >= Op::within && op <= Op::after; }
Formula bounded(Op op, std::uint32_t ticks, const Formula& f);

// Next-in-automaton. `watched` are atoms that together tell the automaton's local states apart.
Formula ex_move(std::vector<Atom> watched, const Formula& f);
Formula ax_move(std::vector<Atom> watched, const Formula& f);

// A quantifier's `range` is any formula, `future` and `past` included.
Formula exists(StateVariable s, const Formula& range, const Formula& body);
Formula forall(StateVariable s, const Formula& range, const Formula& body);
Formula future(StateVariable s);
Formula past(StateVariable s);
Formula at(StateVariable s, const Formula& f);
Formula is(StateVariable s);

// `f` with a spelling, which is that of `f`, or of its negation if `negated`.
Formula spelled(const Formula& f, std::shared_ptr<const Spelling> spelling, bool negated = false);

// The spelling of `f`, or null, and whether it is that of the negation of `f`.
std::pair<const Spelling*, bool> spelling_of(const Formula& f);

// `f`, which means what `original` does, with the spelling of that if it has one.
Formula spelled_like(const Formula& f, const Formula& original);

bool is_constant(const Formula& f, bool value);

// `p`, if `f` is `AG p` for a propositional `p`; otherwise null.
Formula invariant_of(const Formula& f);

// Whether `f` has one of these temporal operators.
bool contains(const Formula& f, std::initializer_list<Op> ops);
inline bool contains(const Formula& f, Op op) { return contains(f, std::initializer_list<Op>{op}); }

}  // namespace ctl
}  // namespace lockstep
