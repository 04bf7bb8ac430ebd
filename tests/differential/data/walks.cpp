#include "tests/differential/data/walks.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace naive::data {
namespace {

using Columns = std::map<std::string, std::string>;
using Words = std::set<std::string>;

Words words_of(const lockstep::Trace& trace, lockstep::Texts texts) {
  Words words;
  for (const lockstep::Text text : texts) words.emplace(trace[text]);
  return words;
}

Columns columns_of(const lockstep::Trace& trace, const std::vector<std::string>& names,
                   lockstep::Texts texts) {
  demand(names.size() == texts.size(), "a step has not one text for each column");
  Columns columns;
  for (std::size_t i = 0; i < names.size(); ++i) columns[names[i]] = trace[texts[i]];
  return columns;
}

Expr member_of(Op op, int which, const Indices& indices) {
  Expr name{op, {}, which};
  for (const int index : indices) name.operands.push_back(number(index));
  return name;
}

// The state that a step shows. Each column is taken out as it is read.
int state_at(const StateSpace& space, Columns columns) {
  const auto take = [&](const std::string& name) {
    demand(columns.contains(name), "the trace lacks " + name);
    return columns.extract(name).mapped();
  };
  Global state;
  for (const auto& [which, indices] : space.interpreter.instances()) {
    const Automaton& automaton = space.model.automata[which];
    const std::string name = name_of('M', which, indices);
    const std::string shown = take(name);
    Local local{-1, {}, {}};
    for (int n = 0; n < std::ssize(automaton.states); ++n) {
      for (const Indices& member : members_of(automaton.states[n].family)) {
        if (name_of('S', n, member) == shown) local = {n, member, {}};
      }
    }
    for (int n = 0; n < std::ssize(automaton.variables); ++n) {
      for (const Indices& member : members_of(automaton.variables[n].family))
        local.values.push_back(std::stoi(take(name + "." + name_of('v', n, member))));
    }
    state.push_back(local);
  }
  demand(columns.empty(), "the trace has a column too many");
  const auto found = std::ranges::find(space.states, state);
  demand(found != space.states.end(), "a state of the trace is not reachable");
  return static_cast<int>(found - space.states.begin());
}

std::optional<int> choice_shown(const StateSpace& space, const Words& shown) {
  for (int choice = 0; choice < std::ssize(space.inputs); ++choice) {
    Words words;
    auto value = space.inputs[choice].begin();
    for (int n = 0; const Input& input : space.model.inputs) {
      for (const Indices& member : members_of(input.family)) {
        const std::string name = name_of('x', n, member);
        if (input.range || *value != 0) words.insert(input.range ? fmt::format("{}={}", name, *value) : name);
        ++value;
      }
      ++n;
    }
    if (words == shown) return choice;
  }
  return std::nullopt;
}

// A signal that has no value may be listed or not.
void judge_signals(const StateSpace& space, int state, Words shown) {
  for (int n = 0; n < std::ssize(space.model.signals); ++n) {
    for (const Indices& member : members_of(space.model.signals[n])) {
      const Value value = space.interpreter.value(member_of(Op::signal, n, member), space.states[state], {});
      const long listed = static_cast<long>(shown.erase(name_of('p', n, member)));
      demand(value.value_or(listed) == listed, "the trace is wrong about " + name_of('p', n, member));
    }
  }
  demand(shown.empty(), "the trace has an unknown signal");
}

// A constant define need not be shown. One that reads inputs is judged only where a step is taken.
void judge_defines(const StateSpace& space, int state, std::optional<int> choice, const Columns& shown) {
  const auto judge = [&](const std::string& name, const Expr& expr, bool is_integer) {
    if (!shown.contains(name) || (!choice && space.model.reads_inputs(expr))) return;
    const Value value = space.interpreter.value(expr, space.states[state], space.inputs[choice.value_or(0)]);
    if (!value && space.is_faulty(state)) return;
    const std::string right = !value        ? ""
                              : is_integer  ? std::to_string(*value)
                              : *value != 0 ? "true"
                                            : "false";
    demand(shown.at(name) == right, fmt::format("{} is '{}', not '{}'", name, right, shown.at(name)));
  };
  for (int n = 0; const Define& define : space.model.defines) {
    for (const Indices& member : members_of(define.family))
      judge(name_of('d', n, member), member_of(Op::define, n, member), define.range.has_value());
    ++n;
  }
  if (space.model.unread) judge("unread", *space.model.unread, false);
}

}  // namespace

paths::Walk walk_of(const StateSpace& space, const lockstep::Trace& trace, bool keep_ears,
                    std::span<const Expr> atoms) {
  const std::size_t length = trace.steps.size();
  demand(length > trace.loop.value_or(0), "the trace is empty, or loops to no step");
  paths::Walk walk{{}, {}, trace.loop};
  for (const lockstep::Trace::Step& step : trace.steps)
    walk.nodes.push_back(state_at(space, columns_of(trace, trace.variables, step.values())));

  for (std::size_t i = 0; i < length; ++i) {
    const lockstep::Trace::Step& step = trace.steps[i];
    const int from = walk.nodes[i];
    const bool is_end = i + 1 == length && !trace.loop;
    const std::optional<int> choice = choice_shown(space, words_of(trace, step.inputs()));
    judge_signals(space, from, words_of(trace, step.signals()));
    judge_defines(space, from, is_end ? std::nullopt : choice,
                  columns_of(trace, trace.defines, step.defines()));
    demand(choice || (is_end && step.inputs().empty()), fmt::format("step {} has no valid inputs", i));
    if (!choice) break;

    const StateSpace::Choice& taken = space.choices[from][*choice];
    const paths::Mask seen = space.observe(atoms, from, *choice);
    if (is_end) {
      for (const int to : taken.targets) walk.announced.push_back({to, seen, taken.conditions});
      break;
    }
    const int to = walk.nodes[i + 1 < length ? i + 1 : trace.loop.value()];
    demand(std::ranges::count(taken.targets, to) != 0,
           fmt::format("step {} cannot be taken under its inputs", i));
    demand(space.has_arc(from, to, keep_ears), fmt::format("step {} takes an ear that is dropped", i));
    walk.steps.push_back({to, seen, taken.conditions});
  }
  return walk;
}

}  // namespace naive::data
