#include "tests/engine/circuit/brute.hpp"

#include "engine/logic/lower.hpp"

namespace lockstep::circuit::testing {
namespace {

using Listing = std::function<std::vector<State>(const State* from)>;

Graph search(const Listing& list) {
  Graph graph;
  std::map<State, std::size_t> numbers;
  const auto add = [&](const std::vector<State>& states, std::optional<std::size_t> parent) {
    std::set<std::size_t> distinct;
    for (const State& state : states) {
      const auto [entry, fresh] = numbers.try_emplace(state, graph.states.size());
      if (!distinct.insert(entry->second).second) throw std::logic_error("a state is listed twice");
      if (!fresh) continue;
      graph.states.push_back(state);
      graph.parent.push_back(parent.value_or(entry->second));
    }
    return std::vector(distinct.begin(), distinct.end());
  };
  graph.initial = add(list(nullptr), std::nullopt);
  for (std::size_t i = 0; i < graph.states.size(); ++i)
    graph.successors.push_back(add(list(&graph.states[i]), i));
  return graph;
}

States combine(States a, const States& b, bool (*op)(bool, bool)) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] = op(a[i], b[i]);
  return a;
}

States meet(const States& a, const States& b) {
  return combine(a, b, [](bool x, bool y) { return x && y; });
}

States before(const Graph& graph, const States& targets) {
  States found(targets.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    found[i] = std::ranges::any_of(graph.successors[i], [&](std::size_t next) { return targets[next]; });
  }
  return found;
}

States until(const Graph& graph, const States& path, States found) {
  for (States last; last != found;) {
    last = found;
    found = combine(found, meet(path, before(graph, found)), [](bool x, bool y) { return x || y; });
  }
  return found;
}

States globally(const Graph& graph, States kept, const std::vector<States>& fairness) {
  for (States last; last != kept;) {
    last = kept;
    kept = meet(kept, before(graph, kept));
    for (const States& fair : fairness)
      kept = meet(kept, before(graph, until(graph, kept, meet(kept, fair))));
  }
  return kept;
}

}  // namespace

GraphSize Graph::graph_size() const {
  GraphSize graph_size{.complete = true, .states = states.size()};
  for (std::size_t i = 0; i < states.size(); ++i) {
    graph_size.arcs += successors[i].size();
    graph_size.deadlocks += successors[i].empty() ? 1 : 0;
    graph_size.terminal_states += successors[i] == std::vector{i} ? 1 : 0;
  }
  if (!states.empty()) graph_size.depth = path_to(states.size() - 1).states.size() / states[0].size() - 1;
  return graph_size;
}

Path Graph::path_to(std::size_t state) const {
  Path path;
  for (;; state = parent[state]) {
    path.states.insert(path.states.begin(), states[state].begin(), states[state].end());
    if (parent[state] == state) return path;
  }
}

Graph walk(Stepper& stepper) {
  return search([&](const State* from) {
    const std::vector<Word> words = from ? successors_of(stepper, from->data()) : initial_states(stepper);
    std::vector<State> states;
    for (std::size_t at = 0; at < words.size(); at += stepper.words()) {
      states.emplace_back(&words[at], &words[at] + stepper.words());
    }
    return states;
  });
}

States holds_at(const Graph& graph, const Formula& formula, const std::vector<States>& fairness,
                const std::function<States(const Formula&)>& label) {
  if (formula->propositional) return label(formula);
  std::vector<States> parts;
  for (const Formula& operand : formula->operands) parts.push_back(holds_at(graph, operand, fairness, label));
  const auto fair = [&] { return globally(graph, States(graph.states.size(), true), fairness); };
  switch (formula->op) {
    case Op::negation:
      parts[0].flip();
      return parts[0];
    case Op::conjunction:
      for (const States& part : parts) parts[0] = meet(parts[0], part);
      return parts[0];
    case Op::next:
      return before(graph, meet(parts[0], fair()));
    case Op::until:
      return until(graph, parts[0], meet(parts[1], fair()));
    case Op::globally:
      return globally(graph, parts[0], fairness);
    default:
      return combine(parts[0], parts[1], [](bool x, bool y) { return x == y; });
  }
}

Literal Generator::function(Aig& logic, const std::vector<Literal>& variables, int depth) {
  const bool negated = below(2) == 0;
  if (depth == 0) return variables[below(variables.size())] ^ negated;
  const Literal left = function(logic, variables, depth - 1);
  const Literal right = function(logic, variables, static_cast<int>(below(depth)));
  return (below(4) == 0 ? logic.differ(left, right) : logic.both(left, right)) ^ negated;
}

Formula Generator::formula(Aig& logic, const std::vector<Literal>& variables, int depth) {
  if (depth == 0) return formula_of(function(logic, variables, static_cast<int>(below(2))));
  const Formula f = formula(logic, variables, depth - 1);
  const Formula g = formula(logic, variables, static_cast<int>(below(depth)));
  const std::vector choices{ctl::ag(f),         ctl::af(f),          ctl::ax(f),     ctl::ef(f),
                            ctl::eg(f),         ctl::ex(f),          ctl::au(f, g),  ctl::eu(f, g),
                            ctl::implies(g, f), ctl::all_of({f, g}), ctl::iff(f, g), ctl::ag(f)};
  return choices[below(choices.size())];
}

Circuit Generator::circuit(std::size_t latches, std::size_t inputs) {
  Circuit c;
  Aig& logic = c.logic;
  std::vector<Literal> now;
  for (std::size_t i = 0; i < latches; ++i) {
    now.push_back(logic.add_variable());
    c.state_ports.push_back({"l" + std::to_string(i), Port::Type::bit, {now.back()}, 0, {}});
  }
  for (std::size_t i = 0; i < inputs; ++i) {
    c.inputs.push_back(logic.add_variable());
    c.input_ports.push_back({"i" + std::to_string(i), Port::Type::bit, {c.inputs.back()}, 0, {}});
  }
  const std::size_t free = std::min(below(4), inputs);
  std::vector<Literal> readable = now;
  readable.insert(readable.end(), c.inputs.begin() + free, c.inputs.end());
  const auto any = [&](int depth) { return function(logic, readable, depth); };

  for (std::size_t i = 0; i < latches; ++i) {
    const std::size_t kind = i < std::max<std::size_t>(free, 2) ? 0 : below(10);
    Literal next = i < free ? c.inputs[i] ^ (below(4) == 0) : any(static_cast<int>(below(4)));
    if (i < free && below(3) == 0) next = function(logic, {c.inputs.begin(), c.inputs.begin() + free}, 2);
    if (kind == 1) next = c.latches[i - 1].next;
    if (kind == 2) next = logic.either(now[i], logic.both(next, any(0)));
    if (kind == 3) next = Literal::constant(below(2) == 0);
    if (kind == 4) {
      next = logic.both(c.latches[i - 1].next, c.latches[i - 2].next);
      c.start.push_back(logic.equal(now[i], logic.both(now[i - 1], now[i - 2])));
    } else if (below(i < free ? 2 : 5) != 0) {
      c.start.push_back(now[i] ^ (below(4) != 0));
    }
    c.latches.push_back({now[i], next});
  }
  if (free >= 2 && below(2) == 0) {
    c.step.push_back(logic.either(c.latches[0].next, c.latches[1].next));
    if (below(2) == 0) c.start.push_back(logic.either(now[0], now[1]));
  }
  if (below(4) == 0) c.start.push_back(any(2));
  for (std::size_t count = below(2) * below(3); count != 0; --count) {
    const Literal a = any(0);
    const Literal b = any(2);
    c.step.push_back(below(2) == 0 ? logic.equal(a, b) : logic.either(a, b));
  }
  c.signals.push_back({"lamp", function(logic, now, 1)});
  return c;
}

std::vector<Literal> latches_of(const Circuit& circuit) {
  std::vector<Literal> now;
  for (const Latch& latch : circuit.latches) now.push_back(latch.now);
  return now;
}

void Brute::set(Word state, Word inputs) {
  const Aig& logic = circuit_.logic;
  values_.resize(logic.nodes());
  for (std::size_t i = 0; i < circuit_.latches.size(); ++i)
    values_[circuit_.latches[i].now.node()] = state >> i & 1;
  for (std::size_t i = 0; i < circuit_.inputs.size(); ++i)
    values_[circuit_.inputs[i].node()] = inputs >> i & 1;
  for (std::uint32_t node = 1; node < logic.nodes(); ++node) {
    if (logic.is_gate(node)) values_[node] = (*this)(logic.left(node)) && (*this)(logic.right(node));
  }
}

bool Brute::all(const std::vector<Literal>& literals) const {
  return std::ranges::all_of(literals, std::cref(*this));
}

bool Brute::possible(Word state, const std::vector<Literal>& constraints) {
  for (Word inputs = 0; inputs >> circuit_.inputs.size() == 0; ++inputs) {
    set(state, inputs);
    if (all(constraints)) return true;
  }
  return false;
}

Graph Brute::graph(Ears ears, const std::vector<Literal>& recorded) {
  const std::size_t bits = circuit_.latches.size();
  return search([&](const State* from) {
    std::set<State> found;
    for (Word state = 0; !from && state >> bits == 0; ++state) {
      if (possible(state, circuit_.start)) found.insert({state});
    }
    for (Word inputs = 0; from && inputs >> circuit_.inputs.size() == 0; ++inputs) {
      set(from->front(), inputs);
      Word next = 0;
      for (std::size_t i = 0; i < bits; ++i) next |= Word{(*this)(circuit_.latches[i].next)} << i;
      for (std::size_t i = 0; i < recorded.size(); ++i) next |= Word{(*this)(recorded[i])} << (bits + i);
      if (all(circuit_.step)) found.insert({next});
    }
    const auto is_ear = [&](const State& next) { return ((next[0] ^ from->front()) & low_bits(bits)) == 0; };
    if (from && ears == Ears::drop && !std::ranges::all_of(found, is_ear)) std::erase_if(found, is_ear);
    return std::vector(found.begin(), found.end());
  });
}

}  // namespace lockstep::circuit::testing
