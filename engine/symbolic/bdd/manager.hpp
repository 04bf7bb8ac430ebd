// Boolean functions as binary decision diagrams, with garbage collection and dynamic reordering.
//
// A manager shares nothing with any other, draws on a budget, and stops at the halt flag. Once it has thrown,
// it and its functions can only be destroyed.
//
// No node is counted or freed while an operation runs. One that runs out of nodes is abandoned, and begun
// again after the garbage is collected and, perhaps, the table has grown or the variables have moved.
#pragma once

#include <span>

#include "engine/logic/natural.hpp"
#include "engine/symbolic/bdd/operations.hpp"

namespace lockstep::bdd {

class Manager;

// A function, which keeps its nodes alive. It does not outlive its manager.
class Bdd {
 public:
  Bdd() = default;
  Bdd(const Bdd& other) { *this = other; }
  Bdd& operator=(const Bdd& other);
  ~Bdd() { unlink(); }

  [[nodiscard]] bool empty() const { return edge_ == kZero; }
  [[nodiscard]] bool full() const { return edge_ == kOne; }
  bool operator==(const Bdd& other) const { return edge_ == other.edge_; }

  Bdd operator!() const { return {*manager_, edge_ ^ 1}; }
  Bdd operator&(const Bdd& other) const;
  Bdd operator^(const Bdd& other) const;
  Bdd operator|(const Bdd& other) const { return !((!*this) & (!other)); }
  Bdd operator-(const Bdd& other) const { return *this & !other; }
  Bdd& operator&=(const Bdd& other) { return *this = *this & other; }
  Bdd& operator|=(const Bdd& other) { return *this = *this | other; }
  Bdd& operator-=(const Bdd& other) { return *this = *this - other; }
  Bdd& operator^=(const Bdd& other) { return *this = *this ^ other; }

  [[nodiscard]] bool meets(const Bdd& other) const;

  // The conjunction with `other`, with the variables of `cube` quantified existentially.
  [[nodiscard]] Bdd and_exists(const Bdd& other, const Bdd& cube) const;
  [[nodiscard]] Bdd exists(const Bdd& cube) const { return and_exists(*this, cube); }

  // A function that is the same where `care` is true, and no larger.
  [[nodiscard]] Bdd simplified(const Bdd& care) const;

  // With each variable's partner in its place. It must not read both of a pair.
  [[nodiscard]] Bdd renamed() const;

  [[nodiscard]] std::size_t size() const;
  [[nodiscard]] std::vector<Variable> support() const;  // in the order of their numbers

  // How many valuations of `variables`, which include the support, make it true.
  [[nodiscard]] Natural count(std::span<const Variable> variables) const;

  // By variable: a valuation that makes it true, and is as `preferred` where it can be, from the top down.
  [[nodiscard]] std::vector<bool> pick(std::vector<bool> preferred) const;
  [[nodiscard]] bool at(const std::vector<bool>& valuation) const;

 private:
  friend Manager;

  Bdd(Manager& manager, Edge edge) : edge_(edge) { link(manager); }
  void link(Manager& manager);
  void unlink() {
    before_->after_ = after_;
    after_->before_ = before_;
  }

  Manager* manager_ = nullptr;
  Edge edge_ = kZero;
  Bdd* before_ = this;  // all functions of a manager form a ring
  Bdd* after_ = this;
};

// What the variables are to each other. Each list is by variable.
struct VariableGroups {
  std::vector<Variable> partners;    // a neighbour that is never parted from it, or itself
  std::vector<std::uint32_t> words;  // neighbours in the same word are first moved together
};

class Manager {
 public:
  // The first table has `nodes`, and the first reordering comes when a quarter of that is alive.
  Manager(VariableGroups groups, std::size_t nodes, const Meter& meter, const Halt& halt);
  Manager(const Manager&) = delete;
  Manager& operator=(const Manager&) = delete;

  [[nodiscard]] std::uint32_t variables() const { return nodes_.variables(); }
  [[nodiscard]] std::uint32_t level_of(Variable variable) const { return nodes_.level_of(variable); }

  Bdd constant(bool value) { return {*this, value ? kOne : kZero}; }
  Bdd variable(Variable variable) { return cube({&variable, 1}); }

  // True where `variables` are as in `valuation`, which is by variable; without one, where all are true.
  Bdd cube(std::span<const Variable> variables, const std::vector<bool>* valuation = nullptr);

  // Nothing if it takes more than `work`. The manager stays usable. Calls cannot be nested.
  std::optional<Bdd> within(std::uint64_t work, const std::function<Bdd()>& computation);

  [[nodiscard]] std::uint64_t work() const { return operations_.work(); }
  [[nodiscard]] std::size_t reorderings() const { return reorderings_; }

  // Called after each collection.
  std::function<void()> on_collection;

 private:
  friend Bdd;

  template <class Operation>
  Bdd apply(Operation operation);
  void make_room(std::size_t abandoned);
  void collect();
  void grow();
  void reorder();
  [[nodiscard]] std::vector<Edge> roots() const;

  // Calls `visit` once with each node under `root`, but for the constant.
  template <class Visit>
  void for_each_node(Edge root, Visit visit);

  const Halt& halt_;
  VariableGroups groups_;
  Nodes nodes_;
  Operations operations_;
  Bdd ring_;
  Vector<bool> seen_;  // by node; all false between calls
  std::vector<std::uint32_t> found_;

  std::size_t next_reordering_;  // at so many live nodes
  std::uint64_t sifting_work_ = 0;
  double sifting_share_;  // of the work of the operations, that sifting may take
  std::size_t collections_ = 0;
  std::size_t reorderings_ = 0;
};

inline void Bdd::link(Manager& manager) {
  manager_ = &manager;
  before_ = &manager.ring_;
  after_ = manager.ring_.after_;
  before_->after_ = after_->before_ = this;
}

inline Bdd& Bdd::operator=(const Bdd& other) {  // NOLINT(bugprone-unhandled-self-assignment)
  edge_ = other.edge_;
  if (manager_ == nullptr && other.manager_ != nullptr) link(*other.manager_);
  return *this;
}

}  // namespace lockstep::bdd
