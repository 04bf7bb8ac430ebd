// Finds the known name that an unknown one was most likely meant to be.
//
// Distance is counted in characters added, dropped, changed or swapped; ASCII case costs less than any.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace lockstep {

class NearestName {
 public:
  explicit NearestName(std::string_view unknown);

  // Ties go to the name that sorts first, so the order of the calls does not matter.
  void consider(std::string_view known);

  // Empty if no name was near enough.
  [[nodiscard]] const std::string& best() const { return best_; }

  // The end of a message, "; did you mean `name`?", or nothing.
  [[nodiscard]] std::string hint() const;

 private:
  std::u32string unknown_;
  std::string best_;
  std::size_t distance_;  // of `best_`, or the greatest that is worth a suggestion
};

}  // namespace lockstep
