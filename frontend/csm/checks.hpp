// The ways in which the expression in hand can lack a value while the model runs.
//
// An index may be out of range in one state and not in another, so each check has a condition. An operator
// narrows the checks of an operand that it does not need, as in `n > 0 & slot[n-1] == 0`.
#pragma once

#include <map>
#include <vector>

#include "engine/extended/data.hpp"
#include "frontend/csm/scope.hpp"

namespace lockstep::csm {

class Checks {
 public:
  using List = std::vector<extended::Check>;

  Checks(Aig& logic, extended::Data& data, Scope& scope) : logic_(logic), data_(data), scope_(scope) {}

  // The others take such a mark, and concern the checks that were added after it.
  [[nodiscard]] std::size_t mark() const { return open_.size(); }

  void add(Literal fails, const Expr& place, const std::string& message, std::optional<Number> value = {});
  void add(const List& checks, const Expr& place);

  [[nodiscard]] Literal any_fails(std::size_t mark) const;
  void narrow(std::size_t mark, Literal needed);
  List take(std::size_t mark);

 private:
  Aig& logic_;
  extended::Data& data_;
  Scope& scope_;
  List open_;
  std::uint64_t added_ = 0;
  std::map<std::tuple<const Source*, std::uint32_t, std::string>, std::uint32_t> messages_;
};

}  // namespace lockstep::csm
