#include "tests/differential/data/state_space.hpp"

#include <algorithm>

namespace naive::data {

StateSpace::StateSpace(const Model& of, int most)
    : model(of), interpreter(of), inputs(interpreter.all_inputs()) {
  std::map<Global, int> numbers;
  const auto number_of = [&](const Global& state, int depth) {
    const auto [entry, fresh] = numbers.try_emplace(state, size());
    if (fresh) {
      states.push_back(state);
      depths_.push_back(depth);
    }
    return entry->second;
  };
  number_of(interpreter.initial(), 0);
  for (int from = 0; from < size() && size() <= most; ++from) {
    choices.emplace_back();
    successors.emplace_back();
    for (int n = 0; n < std::ssize(inputs); ++n) {
      const Interpreter::Outcome outcome = interpreter.step(states[from], inputs[n]);
      Choice choice{outcome.allowed, outcome.faulty, observe(model.fairness, from, n), {}};
      for (const Global& next : outcome.next) choice.targets.push_back(number_of(next, depths_[from] + 1));
      successors[from].insert(choice.targets.begin(), choice.targets.end());
      choices[from].push_back(std::move(choice));
    }
  }
}

bool StateSpace::is_faulty(int state) const { return std::ranges::any_of(choices[state], &Choice::faulty); }

bool StateSpace::has_fault() const {
  for (int state = 0; state < size(); ++state) {
    if (is_faulty(state)) return true;
  }
  return false;
}

bool StateSpace::has_arc(int from, int to, bool keep_ears) const {
  return successors[from].contains(to) &&
         (keep_ears || from != to || (successors[from].size() == 1 && !is_faulty(from)));
}

paths::Mask StateSpace::observe(std::span<const Expr> atoms, int state, int choice) const {
  paths::Mask mask = 0;
  for (std::size_t i = 0; i < atoms.size(); ++i)
    mask |= (interpreter.value(atoms[i], states[state], inputs[choice]) == 1 ? 1U : 0U) << i;
  return mask;
}

paths::System StateSpace::system(bool keep_ears, bool strong_fairness, std::span<const Expr> atoms) const {
  paths::System system;
  system.initial = {0};
  system.fairness.justice = (paths::Mask{1} << model.fairness.size()) - 1;
  for (int from = 0; from < size(); ++from) {
    std::set<paths::Step> steps;
    std::set<int> targets;
    for (int n = 0; n < std::ssize(inputs); ++n) {
      const paths::Mask seen = observe(atoms, from, n);
      for (const int to : choices[from][n].targets) {
        if (!has_arc(from, to, keep_ears)) continue;
        steps.insert({to, seen, choices[from][n].conditions});
        targets.insert(to);
      }
    }
    if (is_faulty(from)) {
      steps.insert({size()});
      targets.insert(size());
    }
    system.steps[system.add_node(from)].assign(steps.begin(), steps.end());
    if (strong_fairness) system.fairness.successors.push_back(targets);
  }
  if (has_fault()) {
    system.steps[system.add_node(size())] = {{size(), 0, system.fairness.justice}};
    if (strong_fairness) system.fairness.successors.push_back({size()});
  }
  return system;
}

std::vector<std::uint64_t> StateSpace::counts(bool keep_ears) const {
  std::uint64_t arcs = 0;
  std::uint64_t terminal = 0;
  std::uint64_t deadlocks = 0;
  for (int from = 0; from < size(); ++from) {
    for (const int to : successors[from]) arcs += has_arc(from, to, keep_ears) ? 1 : 0;
    terminal += successors[from] == std::set{from} ? 1 : 0;
    deadlocks += successors[from].empty() ? 1 : 0;
  }
  return {states.size(), arcs, static_cast<std::uint64_t>(depths_.back()), terminal, deadlocks};
}

}  // namespace naive::data
