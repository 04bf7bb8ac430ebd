#include "engine/model/explain.hpp"

#include <fmt/format.h>

#include "engine/logic/ltl_semantics.hpp"

namespace lockstep {

bool has_events(std::size_t steps, const Property& property) {
  constexpr std::size_t kShortestFolded = 8;  // no report folds a shorter trace
  return steps >= kShortestFolded && !property.atoms.empty();
}

void mark_events(Trace& trace, const Model& model, const Property& property, const Halt& halt) {
  if (!has_events(trace.steps.size(), property)) return;
  std::vector<bool> events(trace.steps.size());
  std::vector<bool> before;
  const StepVisitor visit = [&](std::size_t step, const std::vector<bool>& values) {
    events[step] = step != 0 && values != before;
    before = values;
    return true;
  };
  model.evaluate(trace, 0, property.atoms, visit, halt);
  trace.events = std::move(events);
}

std::string name_false_conjuncts(const Trace& trace, std::size_t step, const std::string& place,
                                 const Spelling& conjunction, const Model& model, const Halt& halt) {
  constexpr std::size_t kMostNamed = 3;
  if (conjunction.conjuncts.empty()) return {};
  std::vector<Formula> formulas;
  for (const Spelling::Conjunct& conjunct : conjunction.conjuncts) formulas.push_back(conjunct.formula);
  std::vector<std::string> names;
  const StepVisitor visit = [&](std::size_t /*step*/, const std::vector<bool>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!values[i]) names.push_back("`" + conjunction.conjuncts[i].text + "`");
    }
    return false;
  };
  model.evaluate(trace, step, formulas, visit, halt);

  if (names.empty()) return {};
  if (names.size() == 1) return fmt::format("the conjunct {} is false at {}", names[0], place);
  const std::size_t listed = std::min(names.size() - 1, kMostNamed);
  const std::string rest =
      names.size() == listed + 1 ? names.back() : fmt::format("{} more", names.size() - listed);
  return fmt::format("the conjuncts {} and {} are false at {}",
                     fmt::join(std::span(names).first(listed), ", "), rest, place);
}

std::string name_broken_conjuncts(const Trace& trace, const Model& model, const Property& property,
                                  const Halt& halt) {
  const Formula invariant = invariant_of(property);
  const auto [spelling, negated] = invariant ? ctl::spelling_of(invariant) : std::pair(nullptr, false);
  if (spelling == nullptr || negated) return {};
  const std::size_t step = trace.steps.size() - (property.reads_next && trace.steps.size() > 1 ? 2 : 1);
  const std::string place = fmt::format("{}step {}", property.reads_next ? "the move from " : "", step);
  return name_false_conjuncts(trace, step, place, *spelling, model, halt);
}

void require_refutation(const Trace& trace, const Model& model, const Property& property, const Halt& halt) {
  ltl::LabelledLasso path{
      ltl::labels_of(property.linear), {}, 0, trace.loop.value_or(trace.steps.size() - 1)};
  path.values.resize(path.labels.size());
  const StepVisitor visit = [&](std::size_t /*step*/, const std::vector<bool>& values) {
    for (std::size_t i = 0; i < values.size(); ++i) path.values[i].push_back(values[i]);
    ++path.steps;
    return true;
  };
  model.evaluate(trace, 0, path.labels, visit, halt);
  if (path.steps != trace.steps.size() || ltl::satisfies(path, property.linear, halt))
    throw std::logic_error(fmt::format("the counterexample to {} does not refute it", property.name));
}

}  // namespace lockstep
