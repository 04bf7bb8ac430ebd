#include "engine/model/unreached.hpp"

#include <fmt/format.h>

namespace lockstep {

void warn_of_unreached(const std::string& automaton, std::size_t states,
                       const std::function<bool(std::uint32_t)>& occurs,
                       const std::function<std::string(std::uint32_t)>& name_of,
                       std::vector<std::string>& warnings) {
  constexpr std::size_t kNamed = 4;
  std::vector<std::string> names;
  std::size_t missed = 0;
  for (std::uint32_t state = 0; state < states; ++state) {
    if (!occurs(state) && ++missed <= kNamed) names.push_back(name_of(state));
  }
  if (missed == 0) return;
  warnings.push_back(
      fmt::format("{} never reaches {}{}", automaton, fmt::join(names, ", "),
                  missed > kNamed ? fmt::format(" and {} more of its states", missed - kNamed) : ""));
}

}  // namespace lockstep
