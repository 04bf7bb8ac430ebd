#include "engine/evidence/delay.hpp"

#include <fmt/core.h>

#include "engine/evidence/presentation.hpp"

namespace lockstep {

Delay Delay::finite(PathSource::Way stem, const PathSource::Way& path) {
  Delay delay{std::to_string(path.size() - 1)};
  delay.remark =
      fmt::format("it is attained from step {} to step {}", stem.size() - 1, stem.size() + path.size() - 2);
  delay.evidence.states = std::move(stem);
  delay.evidence.states.insert(delay.evidence.states.end(), path.begin() + 1, path.end());
  delay.evidence.shown = true;
  return delay;
}

Delay Delay::endless(PathSource::Way stem, const Lasso& lasso) {
  Delay delay{"infinity"};
  delay.remark = fmt::format("from step {} on, the second condition is never met", stem.size() - 1);
  delay.evidence.states = std::move(stem);
  delay.evidence.close(lasso);
  delay.evidence.shown = true;
  return delay;
}

Delay Delay::without_path() {
  return {"infinity", {}, "no path leads from the first condition to the second"};
}

Delay Delay::undefined(bool for_want_of_start) {
  return {"undefined",
          {},
          fmt::format("no reachable state that starts a fair path meets the {} condition",
                      for_want_of_start ? "first" : "second")};
}

void present(const Delay& delay, const Question& question, PathSource& source, Workspace& workspace,
             PropertyResult& result) {
  result.verdict = Verdict::holds;
  result.value = delay.value;
  if (!question.wanted.evidence) return;
  present(delay.evidence, question, source, workspace, result);
  result.remark = delay.remark;
}

}  // namespace lockstep
