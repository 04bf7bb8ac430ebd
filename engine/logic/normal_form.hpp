// An LTL formula with its negations pushed into the atoms, so that every operator is monotone.
//
// Equal parts are one node, and the operands of a node have lower numbers than it has.
#pragma once

#include <deque>
#include <map>

#include "engine/logic/aig.hpp"
#include "engine/logic/formula.hpp"

namespace lockstep::ltl {

class NormalForm {
 public:
  using Id = std::uint32_t;

  // From `previous` on they speak of the past. The weak one is true at the start.
  enum class Kind : std::uint8_t {
    atom,
    all,
    any,
    next,
    until,
    release,
    previous,
    weak_previous,
    since,
    trigger
  };

  struct Node {
    Kind kind = Kind::atom;
    Literal atom;
    std::vector<Id> parts;
  };

  // `label` gives the literal that is to stand for a propositional part of `formula`.
  NormalForm(const Formula& formula, std::function<Literal(const Formula&)> label);

  [[nodiscard]] Id root() const { return root_; }
  [[nodiscard]] Id size() const { return static_cast<Id>(nodes_.size()); }
  const Node& operator[](Id id) const { return nodes_[id]; }
  [[nodiscard]] bool is_constant(Id id, bool value) const {
    return nodes_[id].kind == Kind::atom && nodes_[id].atom == Literal::constant(value);
  }

  // By node: whether the root has it as a part. Constants can cut some off.
  [[nodiscard]] std::vector<bool> used() const;

  Id leaf(Literal atom) { return add({Kind::atom, atom, {}}); }
  Id make(Kind kind, std::vector<Id> parts);

 private:
  Id add(Node node);
  Id normal(const Formula& f, bool negated);
  Id normal_operator(const FormulaNode& f, bool negated);

  std::function<Literal(const Formula&)> label_;
  std::deque<Node> nodes_;
  std::map<std::tuple<Kind, std::uint32_t, std::vector<Id>>, Id> ids_;
  std::map<std::pair<const FormulaNode*, bool>, Id> normals_;
  Id root_ = 0;
};

}  // namespace lockstep::ltl
