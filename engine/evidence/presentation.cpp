#include "engine/evidence/presentation.hpp"

#include <fmt/format.h>

#include "engine/evidence/endless.hpp"
#include "engine/model/explain.hpp"

namespace lockstep {
namespace {

class Presenter {
 public:
  Presenter(const Question& question, PathSource& source, Workspace& workspace)
      : question_(question), system_(*question.system), source_(source), workspace_(workspace) {}

  // Where a path of the tree starts.
  struct Origin {
    const Trace* parent = nullptr;
    std::size_t from = 0;    // a step of the parent
    std::size_t number = 0;  // of that step, counted from the initial state
    std::string name;        // such as `2.1`; empty for the trunk
  };

  // Fills in the trace and the branches of `branch`.
  void describe(const Evidence& evidence, const Origin& origin, Branch& branch) {
    std::vector<std::size_t> places;
    Path path = source_.full_path(evidence, places);
    const std::size_t words = system_.words();
    const auto step_of = [&](std::size_t at) {
      return system_.steps_in(Words(path.states).first((places[at] + 1) * words)) - 1;
    };
    const bool open_end = evidence.ends_in_bottom && !add_tour(path);

    Trace trace = system_.describe(path, {nullptr, false, origin.parent, origin.from}, workspace_.halt);
    if (places.size() > evidence.states.size()) trace.cut(step_of(evidence.states.size() - 1) + 1);
    mark_events(trace, *question_.model, *question_.property, workspace_.halt);

    for (const StateId id : evidence.picked) remark(name_pick(source_.state(id), path, origin));
    for (const Evidence::Note& note : evidence.notes) remark_on(note, trace, step_of(note.at), origin);
    if (open_end)
      remark("from its last state the path goes on for ever over all reachable arcs, too many to list");

    branch.trace = share(std::move(trace));
    for (const Evidence::Branch& side : evidence.branches) {
      const std::size_t from = step_of(side.from);
      branch.branches.push_back(
          {side.text.empty() ? "a part of the formula" : side.text, side.value, from, nullptr});
      const std::string name =
          fmt::format("{}{}{}", origin.name, origin.name.empty() ? "" : ".", branch.branches.size());
      describe(side.evidence, {branch.trace.get(), from, origin.number + from, name}, branch.branches.back());
    }
  }

  // For a failure that no path shows.
  void name_start(const Evidence& evidence) {
    const Trace alone = system_.describe({source_.state(evidence.states.front()), {}}, {}, workspace_.halt);
    if (question_.fair_starts_only) remark("it fails at the initial state " + state_text(alone));
    for (const Evidence::Note& note : evidence.notes) {
      if (note.kind != Evidence::Note::Kind::all_paths) remark_on(note, alone, 0, {});
    }
  }

  void remark(std::string text) {
    if (!text.empty() && std::ranges::count(remarks_, text) == 0) remarks_.push_back(std::move(text));
  }

  [[nodiscard]] std::string remarks() const { return fmt::format("{}", fmt::join(remarks_, "; ")); }

 private:
  bool add_tour(Path& path) {
    const std::unique_ptr<Program> program = system_.compile({}, workspace_.halt);
    return close_with_tour(path, *program->stepper(workspace_.context.ears, workspace_.halt),
                           workspace_.meter(Purpose::scratch), workspace_.halt);
  }

  static std::string place_of(std::size_t step, const Origin& origin) {
    return fmt::format("step {}{}", origin.number + step,
                       origin.name.empty() ? "" : " of branch " + origin.name);
  }

  static std::string state_text(const Trace& alone) {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < alone.variables.size(); ++i)
      parts.push_back(fmt::format("{} = {}", alone.variables[i], alone[alone.steps[0].values()[i]]));
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  [[nodiscard]] std::string name_pick(const State& state, const Path& path, const Origin& origin) const {
    const std::string text = state_text(system_.describe({state, {}}, {}, workspace_.halt));
    for (std::size_t at = 0; at < path.states.size(); at += state.size()) {
      if (same_state(&path.states[at], state.data(), state.size()))
        return fmt::format("the quantifier picks the state at {} ({})", place_of(at / state.size(), origin),
                           text);
    }
    return fmt::format("the quantifier picks a state that this path does not pass ({})", text);
  }

  void remark_on(const Evidence::Note& note, const Trace& trace, std::size_t step, const Origin& origin) {
    const std::string place = place_of(step, origin);
    if (note.kind == Evidence::Note::Kind::conjunct) {
      remark(fmt::format("the conjunct `{}` is false at {}", note.spelling->text, place));
    } else if (note.kind == Evidence::Note::Kind::conjunction) {
      remark(name_false_conjuncts(trace, step, place, *note.spelling, *question_.model, workspace_.halt));
    } else {
      remark(fmt::format("`{}` is {} at {}, which is a claim about all paths from there", note.spelling->text,
                         note.value, place));
    }
  }

  const Question& question_;
  const TransitionSystem& system_;
  PathSource& source_;
  Workspace& workspace_;
  std::vector<std::string> remarks_;
};

}  // namespace

void present(const Evidence& evidence, const Question& question, PathSource& source, Workspace& workspace,
             PropertyResult& result) {
  Presenter presenter(question, source, workspace);
  Branch trunk;
  // A formula of LTL is refuted by a path, if only by one of a single state.
  if (evidence.shown || (result.verdict == Verdict::fails && question.property->linear)) {
    presenter.describe(evidence, {}, trunk);
    if (evidence.pruned) presenter.remark("the tree of evidence has more branches than are shown");
  } else if (result.verdict == Verdict::fails) {
    presenter.name_start(evidence);
  }
  result.remark = presenter.remarks();
  result.trace = std::move(trunk.trace);
  result.branches = std::move(trunk.branches);
}

}  // namespace lockstep
