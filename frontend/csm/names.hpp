// The members of families, found by name and indices.
//
// Indices are part of a name, so `carry[0]` may be an input while `carry[1]` is a signal, and two
// declarations may each give some of the states `Work[t]`.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "engine/csm/network.hpp"
#include "frontend/csm/scope.hpp"

namespace lockstep::csm {

// The message for a member that `name` lacks. `first` and `last` are the ends of those that it has.
std::string no_such_member(std::string_view name, Indices wanted, Indices first, Indices last);
std::string no_members(std::string_view name, Indices wanted);

template <class Entry>
class NameTable {
 public:
  struct Order {
    using is_transparent = void;
    bool operator()(Indices a, Indices b) const {
      return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
    }
  };
  using Members = std::map<std::vector<std::int64_t>, Entry, Order>;

  Members& members(const Expr& name) {
    const auto number = static_cast<std::size_t>(name.value);
    if (number >= by_name_.size()) by_name_.resize(number + 1);
    return by_name_[number];
  }

  // The entry, and whether it is new.
  std::pair<Entry*, bool> add(const Expr& name, Indices indices) {
    if (Entry* const known = find(name, indices)) return {known, false};
    ++size_;
    return {&members(name)[{indices.begin(), indices.end()}], true};
  }

  Entry* find(const Expr& name, Indices indices) {
    Members& known = members(name);
    const auto found = known.find(indices);
    return found == known.end() ? nullptr : &found->second;
  }

  std::string missing(const Expr& name, Indices indices) {
    const Members& known = members(name);
    if (known.empty()) return no_members(name.name, indices);
    return no_such_member(name.name, indices, known.begin()->first, known.rbegin()->first);
  }

  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  std::vector<Members> by_name_;
  std::size_t size_ = 0;
};

// The local states of one automaton. They can be millions, so nothing is kept for each: a member of a
// rectangular family is found by arithmetic, and one of any other by binary search in its indices.
class StateTable {
 public:
  // Takes in the last of `families`, which is not empty and is declared by `head`.
  void add(const Head& head, std::span<const Family> families);

  [[nodiscard]] std::optional<std::uint32_t> find(const Expr& name, Indices indices,
                                                  std::span<const Family> families) const;
  [[nodiscard]] std::string missing(const Expr& name, Indices indices, const Automaton& automaton) const;

  struct Part {
    std::int64_t name;
    std::uint32_t family;
  };
  [[nodiscard]] std::span<const Part> parts(const Expr& name) const;  // the families of that name

 private:
  std::vector<Part> parts_;  // sorted by name
};

}  // namespace lockstep::csm
