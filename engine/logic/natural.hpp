// A count of any size. It can be added and doubled, which is all that counting the paths of a BDD needs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace lockstep {

class Natural {
 public:
  Natural() = default;
  explicit Natural(std::uint64_t value);

  // Adds `other` times 2^`shift`.
  void add(const Natural& other, std::size_t shift = 0);

  [[nodiscard]] std::optional<std::uint64_t> fitting() const;
  [[nodiscard]] std::uint64_t saturated() const { return fitting().value_or(UINT64_MAX); }
  [[nodiscard]] std::string decimal() const;

 private:
  std::vector<std::uint32_t> digits_;  // lowest first, and the last is not zero
};

}  // namespace lockstep
