// The brackets that are added to a formula to show how it was read.
#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <string_view>

namespace lockstep {

// A longer formula is not shown a second time.
inline constexpr std::size_t kLongestReading = 2000;

class Brackets {
 public:
  // Positions are offsets in the source: where the first token begins, and where the last one ends.
  void enclose(std::size_t begin, std::size_t end) {
    opening_.insert(begin);
    closing_.insert(end);
  }

  [[nodiscard]] bool empty() const { return opening_.empty(); }

  // Appends the token that lies from `begin` to `end`, with the brackets that touch it.
  void write(std::string& text, std::string_view token, std::size_t begin, std::size_t end) const {
    text.append(opening_.count(begin), '(').append(token).append(closing_.count(end), ')');
  }

 private:
  std::multiset<std::size_t> opening_;
  std::multiset<std::size_t> closing_;
};

}  // namespace lockstep
