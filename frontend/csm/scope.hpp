// The values of the indices while families are expanded, integer arithmetic on them, and the work done.
//
// A mistake such as an index out of range is first only a fault, since `busy[i-1] & i > 0` is fine at
// i = 0. Whoever finds that the value does not matter forgives it; what is left is reported by `settle`.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "frontend/csm/limits.hpp"
#include "frontend/csm/syntax.hpp"
#include "frontend/source/diagnostics.hpp"
#include "storage/halt.hpp"

namespace lockstep::csm {

using Indices = std::span<const std::int64_t>;

std::string indexed_name(std::string_view name, Indices indices);
std::uint64_t saturating_product(std::uint64_t a, std::uint64_t b);

inline constexpr const char* kNegativeExponent = "the exponent is negative";
inline constexpr const char* kForeignAssignment = "an automaton assigns only its own variables";

class Scope {
 public:
  Scope(const Source& source, Diagnostics& diagnostics, const Halt* halt)
      : source_(&source), diagnostics_(diagnostics), halt_(halt) {}

  [[nodiscard]] const Source& source() const { return *source_; }
  void read_from(const Source& source) { source_ = &source; }
  [[nodiscard]] const Halt* halt() const { return halt_; }

  [[nodiscard]] Indices values() const { return values_; }  // outermost first
  [[nodiscard]] std::uint64_t repeats() const { return repeats_; }

  // These take expressions that do not vary. After a fault the result means nothing.
  std::int64_t integer(const Expr& expr) {
    if (expr.kind == Expr::Kind::index) return values_[expr.value];
    return expr.kind == Expr::Kind::number ? expr.value : compute(expr);
  }
  bool compare(const Expr& comparison);
  bool holds(const Expr& condition);
  bool indices(const Expr& name, std::vector<std::int64_t>& values);  // false after a fault

  std::int64_t add_table(std::vector<std::int64_t> entries);  // returns its number
  [[nodiscard]] Indices table(const Expr& element) const { return tables_[element.value]; }

  // The number of values of `binders`, or some number over `most`.
  std::uint64_t count(Binders binders, std::uint64_t most);

  void fault(const Expr& place, const std::string& message);
  void fault_already_reported() { faults_.emplace_back(); }
  [[nodiscard]] std::size_t faults() const { return faults_.size(); }
  void forgive(std::size_t kept) { faults_.resize(kept); }
  bool settle() { return faults_.empty() || report_faults(); }  // true if there were none

  void error(const Expr& place, const std::string& message);
  [[nodiscard]] bool has_error(const Expr& place) const { return diagnostics_.has(*source_, place.begin); }

  void spend(std::uint64_t steps) { steps_ += steps; }

  // Also polls the halt flag, and now and then the memory, of which this step may take so many `bytes`.
  void check_steps(const Expr& place, std::uint64_t bytes = 256);
  void enforce(const SizeLimit& limit, std::uint64_t amount, const Expr& place) {
    if (amount > limit.most) refuse(limit, place);
  }

  // As Halt::make_room.
  template <class T>
  void make_room(std::vector<T>& items, std::size_t more = 1) const {
    or_unlimited(halt_).make_room(items, more);
  }

 private:
  friend class Loop;

  struct Fault {
    std::uint32_t offset = 0;
    std::string message;
  };
  struct Range {
    std::int64_t first;
    std::int64_t last;
    [[nodiscard]] std::uint64_t size() const;
  };
  struct Bound {
    const Expr* binder;
    std::int64_t last;
  };

  std::int64_t compute(const Expr& expr);
  std::int64_t arithmetic(const Expr& expr);
  std::int64_t call(const Expr& expr);
  std::int64_t element(const Expr& expr);
  bool decide(const Expr& junction);
  Range range(const Expr& binder);
  bool report_faults();
  [[noreturn]] void refuse(const SizeLimit& limit, const Expr& place);

  const Source* source_;
  Diagnostics& diagnostics_;
  const Halt* halt_;
  std::vector<std::int64_t> values_;
  std::vector<Bound> bound_;  // beside `values_`
  std::vector<Fault> faults_;
  std::vector<std::vector<std::int64_t>> tables_;
  std::uint64_t steps_ = 0;
  std::uint64_t unsampled_bytes_ = 0;
  std::uint64_t repeats_ = 1;  // the product of the sizes of the open loops
};

// Gives binders each of their values in turn, the last fastest: `for (Loop loop(...); loop.next();)`.
// An empty list has one value.
class Loop {
 public:
  // Refuses at once if its values and the `used` so far would pass `limit`, or if it and the loops
  // around it would take too many steps.
  Loop(Scope& scope, Binders binders, const SizeLimit& limit, std::uint64_t used = 0) : Loop(scope, binders) {
    if (!binders.empty()) admit(limit, used);
  }
  ~Loop() {
    scope_.repeats_ = outer_repeats_;
    if (scope_.values_.size() != base_) unbind();
  }
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;

  bool next() {
    const bool first = !started_;
    started_ = true;
    return binders_.empty() ? first : advance(first);
  }

  [[nodiscard]] Indices values() const { return scope_.values().subspan(base_, binders_.size()); }
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  friend class Scope;

  Loop(Scope& scope, Binders binders)
      : scope_(scope), binders_(binders), base_(scope.values_.size()), outer_repeats_(scope.repeats_) {}

  void admit(const SizeLimit& limit, std::uint64_t used);
  bool advance(bool descend);
  void unbind();

  Scope& scope_;
  Binders binders_;
  std::size_t base_;
  std::uint64_t outer_repeats_;
  std::uint64_t size_ = 1;
  bool started_ = false;
};

}  // namespace lockstep::csm
