// The value of a COMPUTE, with the path that attains it.
#pragma once

#include <string>

#include "engine/evidence/evidence.hpp"
#include "engine/results.hpp"
#include "engine/run/workspace.hpp"

namespace lockstep {

struct Delay {
  std::string value;
  Evidence evidence = {};  // from an initial state; not shown if no path attains the value
  std::string remark = {};

  // `stem` leads from an initial state to the first state of `path`, and has both.
  static Delay finite(PathSource::Way stem, const PathSource::Way& path);
  static Delay endless(PathSource::Way stem, const Lasso& lasso);
  static Delay without_path();

  // The longest delay, if it has no path to go by. NuSMV's is 0 where no state at all is fair.
  template <class Set>
  static std::optional<Delay> longest_without_path(const Set& fair, const Set& from, const Set& to) {
    const auto lacks = [&](const Set& states) { return (fair.empty() ? states : states & fair).empty(); };
    if (lacks(from) || lacks(to)) return undefined(lacks(from));
    return fair.empty() ? std::optional(Delay{"0", {}, "no path is fair"}) : std::nullopt;
  }

 private:
  static Delay undefined(bool for_want_of_start);
};

// Gives `result` the value, and if the question wants it the trace.
void present(const Delay& delay, const Question& question, PathSource& source, Workspace& workspace,
             PropertyResult& result);

}  // namespace lockstep
