// To evaluate the condition costs about as much for one step as for many. So the walk goes ahead in batches
// that double, and returns to the first state at which the condition was true.
#include "frontend/cli/until.hpp"

#include <algorithm>

#include "frontend/source/diagnostics.hpp"

namespace lockstep::cli {
namespace {

constexpr std::size_t kLongestBatch = 1024;

std::optional<bool> truth_of(std::string_view value) {
  return truth_named(value.starts_with("0ud1_") ? value.substr(5) : value);
}

bool is_unmet(const std::string& value) { return value.empty() || truth_of(value) == false; }

[[noreturn]] void refuse_value(const std::string& value) {
  throw std::invalid_argument("this is no condition: it can have the value " + quote(value));
}

bool came_by_ear(const Walk& walk) {
  const auto state = [&](std::size_t length) { return walk.segment(length - 1, length).states; };
  return walk.length() > 1 && state(walk.length()) == state(walk.length() - 1);
}

}  // namespace

UntilEnd run_until(Walk& walk, const Expression& condition, std::mt19937_64& random,
                   const UntilOptions& options) {
  const std::size_t start = walk.length();
  const std::size_t recorded = options.follows_record ? walk.recorded() : 0;
  const std::size_t end = std::max(start, recorded) + options.most_steps;
  bool reads_inputs = false;
  if (start != 0) {
    const std::string now = condition.values(walk.segment(start - 1, start))[0];
    reads_inputs = now.empty();
    if (!reads_inputs && !truth_of(now)) refuse_value(now);
  }

  std::size_t first = start;  // the first state at which the condition may yet be true
  for (std::size_t batch = 1;; batch = std::min(2 * batch, kLongestBatch)) {
    const std::size_t goal = std::min(walk.length() + batch, end);
    if (walk.length() < recorded) walk.stand_at(std::min(goal, recorded));
    while (walk.length() < goal && !options.interrupted() && walk.take_any(random, reads_inputs)) {
    }
    const std::vector<std::string> values = condition.values(walk.segment(first, walk.length()));
    const auto met = std::ranges::find_if_not(values, is_unmet);
    if (met != values.end() && !truth_of(*met)) {
      walk.stand_at(start);
      walk.keep(std::min(walk.recorded(), std::max(start, recorded)));
      refuse_value(*met);
    }
    if (met != values.end()) {
      walk.stand_at(first + static_cast<std::size_t>(met - values.begin()) + 1);
      walk.keep(std::min(walk.recorded(), std::max(recorded, walk.length() + (reads_inputs ? 1 : 0))));
      return UntilEnd::met;
    }
    if (options.interrupted()) return UntilEnd::interrupted;
    if (walk.length() < goal) return UntilEnd::no_step;
    if (walk.length() == end) return UntilEnd::limit;
    reads_inputs = values.back().empty();
    if (!reads_inputs && walk.length() >= recorded && came_by_ear(walk) && walk.is_terminal()) {
      while (walk.length() > std::max(start, recorded) && came_by_ear(walk)) walk.stand_at(walk.length() - 1);
      walk.keep(walk.length());
      return UntilEnd::terminal;
    }
    first = walk.length() - 1;
  }
}

}  // namespace lockstep::cli
