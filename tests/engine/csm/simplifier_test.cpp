// The simplifier against evaluation in every combination of locally reachable states.
#include "engine/csm/simplifier.hpp"

#include <map>
#include <random>
#include <set>

#include "engine/explicit/reduce/label_set.hpp"
#include "engine/logic/lower.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::csm {
namespace {

using Locals = std::vector<std::uint32_t>;

class RandomNetwork {
 public:
  static constexpr std::uint32_t kSignals = 4;  // for each automaton

  explicit RandomNetwork(unsigned seed) : random_(seed) {
    network.automata.resize(1 + below(3));
    for (std::size_t i = 0; i < network.automata.size() * kSignals; ++i) add_wire({});
    for (std::uint32_t i = 0; i < network.automata.size(); ++i) add_automaton(i);
    for (const Automaton& automaton : network.automata) multiply_by(automaton);
  }

  std::uint32_t below(std::size_t bound) { return static_cast<std::uint32_t>(random_() % bound); }

  Literal literal(int depth) {
    if (depth == 0 || below(4) == 0)
      return network.logic.variable(below(network.wires.size())) ^ (below(2) == 0);
    const Literal first = literal(depth - 1);
    const Literal second = literal(depth - 1);
    return network.logic.both(first, second) ^ (below(2) == 0);
  }

  [[nodiscard]] bool value(Literal literal, const Locals& locals) const {
    const Aig& logic = network.logic;
    if (literal.negated()) return !value(!literal, locals);
    if (literal == kFalse) return false;
    const std::uint32_t node = literal.node();
    if (logic.is_gate(node)) return value(logic.left(node), locals) && value(logic.right(node), locals);
    const Wire& wire = network.wires[logic.number_of(node)];
    if (wire.kind == Wire::Kind::within)
      return wire.first <= locals[wire.automaton] && locals[wire.automaton] <= wire.last;
    return !emitters(logic.number_of(node), locals).empty();
  }

  // The value in each of `states`.
  [[nodiscard]] std::vector<bool> table(const Formula& f) {
    const Literal lowered = lower(f, network.logic);
    std::vector<bool> values;
    for (const Locals& locals : states) values.push_back(value(lowered, locals));
    return values;
  }

  // The automata that have a say in a wire.
  [[nodiscard]] std::set<std::uint32_t> owners(std::uint32_t wire) const {
    if (network.wires[wire].kind == Wire::Kind::within) return {network.wires[wire].automaton};
    std::set<std::uint32_t> found;
    for (const Locals& locals : states) found.merge(emitters(wire, locals));
    return found;
  }

  Network network;
  std::vector<Locals> states{{}};

 private:
  void add_wire(Wire wire) {
    network.wires.push_back(std::move(wire));
    network.logic.add_variable();
  }

  void add_automaton(std::uint32_t number) {
    Automaton& automaton = network.automata[number];
    const std::uint32_t count = 1 + below(7);
    automaton.initial = below(count);
    for (std::uint32_t local = 0; local < count; ++local) {
      std::set<std::uint32_t> emitted;
      for (std::uint32_t n = below(4); n > 0; --n)
        emitted.insert(below(12) == 0 ? below(network.automata.size() * kSignals)
                                      : number * kSignals + below(kSignals));
      automaton.states.push_back({static_cast<std::uint32_t>(network.emit_sets.size()),
                                  static_cast<std::uint32_t>(automaton.arcs.size())});
      network.emit_sets.emplace_back(emitted.begin(), emitted.end());
      for (std::uint32_t n = 1 + below(2); n > 0; --n) automaton.arcs.push_back({kTrue, below(count)});
    }
    for (int n = 0; n < 2; ++n) {
      const std::uint32_t first = below(count);
      add_wire({Wire::Kind::within, "", number, first, first + below(count - first)});
    }
  }

  void multiply_by(const Automaton& automaton) {
    std::set<std::uint32_t> reached{automaton.initial};
    for (std::size_t round = 0; round < automaton.states.size(); ++round) {
      for (const std::uint32_t local : std::set(reached)) {
        for (const Arc& arc : automaton.arcs_of(local)) reached.insert(arc.target);
      }
    }
    for (const Locals& shorter : std::exchange(states, {})) {
      for (const std::uint32_t local : reached) states.emplace_back(shorter).push_back(local);
    }
  }

  [[nodiscard]] std::set<std::uint32_t> emitters(std::uint32_t wire, const Locals& locals) const {
    std::set<std::uint32_t> found;
    for (std::uint32_t i = 0; i < locals.size(); ++i) {
      const auto& emitted = network.emit_sets[network.automata[i].states[locals[i]].emits];
      if (std::count(emitted.begin(), emitted.end(), wire) != 0) found.insert(i);
    }
    return found;
  }

  std::mt19937 random_;
};

bool is_uniform(const std::vector<bool>& values) {
  return std::count(values.begin(), values.end(), !values[0]) == 0;
}

bool is_a_constant(const Formula& f) { return ctl::is_constant(f, true) || ctl::is_constant(f, false); }

// Which shortcut led from `before` to `after`; and it requires those that are promised.
std::string shortcut_taken(RandomNetwork& model, const Formula& before, const Formula& after) {
  Aig& logic = model.network.logic;
  const Literal root = lower(before, logic);
  std::set<std::uint32_t> automata;
  bool constant_wire = false;
  for (const std::uint32_t node : logic.cone({&root, 1})) {
    if (!logic.is_variable(node)) continue;
    automata.merge(model.owners(logic.number_of(node)));
    constant_wire = constant_wire || is_uniform(model.table(formula_of(Literal::of_node(node))));
  }
  if (automata.size() <= 1) REQUIRE(is_a_constant(after) == is_uniform(model.table(before)));

  if (after == before) return automata.size() > 1 ? "unchanged, with several automata" : "unchanged";
  if (!is_a_constant(after)) {
    const Formula& positive = after->op == Op::negation ? after->operands[0] : after;
    return positive->op == Op::atom ? "a smaller atom" : "a conjunction of atoms";
  }
  if (logic.is_variable(root.node())) {
    if (model.network.wires[logic.number_of(root.node())].kind == Wire::Kind::within)
      return "a constant range";
    return ctl::is_constant(after, root.negated()) ? "a signal that is never emitted"
                                                   : "a signal that always is";
  }
  return constant_wire ? "constant, with a constant wire" : "constant by sets alone";
}

TEST_CASE("a simplified proposition is equal in every combination of reachable local states") {
  const Halt halt;
  std::map<std::string, int> shortcuts;
  for (unsigned seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    RandomNetwork model(seed);
    const Simplifier simplifier(model.network, halt);
    for (int i = 0; i < 20; ++i) {
      Formula before = formula_of(model.literal(i % 5));
      if (i % 4 == 0) before = ctl::any_of({before, formula_of(model.literal(1))});
      const Formula after = simplifier.simplified(before);
      REQUIRE(model.table(after) == model.table(before));
      ++shortcuts[shortcut_taken(model, before, after)];
    }
  }
  for (const char* shortcut :
       {"unchanged", "unchanged, with several automata", "a smaller atom", "a conjunction of atoms",
        "a constant range", "a signal that is never emitted", "a signal that always is",
        "constant, with a constant wire", "constant by sets alone"}) {
    CAPTURE(shortcut);
    CHECK(shortcuts[shortcut] >= 20);
  }
}

// The labels of all the properties of a model, as the search gets them.
std::size_t labels_asked_for(const std::string& text, bool slice = true) {
  const auto model = testing::read_csm(text);
  LabelSet labels;
  for (const Property& property : model->properties)
    labels.add_parts(
        model->question(property, Ears::drop, slice ? Slicing::full : Slicing::none, Halt()).formula);
  return labels.size();
}

constexpr const char* kRingAndIsland = R"(
  automaton Ring { state S[t in 0..1999] emits s[t], even when t % 2 == 0, third when t % 3 == 0 { -> S[(t + 1) % 2000] } }
  automaton Two { state A emits a { -> B } state B { -> A } state C[i in 0..1999] emits never[i] { -> A } }
  property p[i in 0..199]:
)";

TEST_CASE("a family of properties comes down to one label, or to none") {
  const std::string model = kRingAndIsland;
  CHECK(labels_asked_for(model + "AG AF (a | never[i])", false) == 200);
  CHECK(labels_asked_for(model + "AG AF (a | never[i])") == 1);
  CHECK(labels_asked_for(model + "AG AF ((a | in Two.C[i]) & s[0])") == 1);
  CHECK(labels_asked_for(model + "AG !(s[i] & s[i + 1])") == 0);
  CHECK(labels_asked_for(model + "AG (s[2 * i] -> even)") == 0);
  CHECK(labels_asked_for(model + "AG (a | any(j in 0..1999: s[j]))") == 0);
}

TEST_CASE("large sets and large propositions are left as they are") {
  const std::string model = kRingAndIsland;
  CHECK(labels_asked_for(model + "AG !(even & third & a)") == 1);
  CHECK(labels_asked_for(model + "AG !(even & !s[i])") == 200);
  const auto wide = testing::read_csm(model + "true", {}, {"any(j in 0..1999: (a | never[j]) & s[j])"});
  const Formula& formula = wide->properties[0].formula;
  CHECK(wide->question(wide->properties[0], Ears::drop, Slicing::full, Halt()).formula->depth ==
        formula->depth);
}

TEST_CASE("spellings and temporal operators survive simplification") {
  RandomNetwork model(0);
  model.network.wires.emplace_back();
  const Formula never = formula_of(model.network.logic.add_variable());
  const auto inner = std::make_shared<Spelling>();
  const auto outer = std::make_shared<Spelling>();
  const Formula before = ctl::spelled(ctl::all_of({ctl::spelled(never, inner), ctl::eg(never)}), outer, true);

  const Formula after = Simplifier(model.network, Halt()).simplified(before);
  REQUIRE(after->operands.size() == 2);
  CHECK((after->spelling == outer && after->spells_negation));
  REQUIRE(ctl::is_constant(after->operands[0], false));
  const Formula& truth = after->operands[0]->operands[0];
  CHECK((truth->spelling == inner && truth->spells_negation));
  CHECK(after->operands[1]->op == Op::globally);
  CHECK(ctl::is_constant(after->operands[1]->operands[0], false));
}

TEST_CASE("simplification changes no warning") {
  const auto model = testing::read_csm(R"(
    automaton Two { state A emits a { -> B } state B emits b { -> A } state C emits c { -> A } }
    property idle: AG (c -> AF a)
    property apart: AG (a & b -> c)
    property always: AG (a | b -> !c)
  )");
  for (const Property& property : model->properties) {
    const auto warnings = [&](Reduce reduce) {
      Options options;
      options.reduce = reduce;
      std::multiset<std::string> kinds;
      for (const Warning& warning : check(*model, {&property, 1}, options).warnings)
        kinds.insert(warning.kind);
      return kinds;
    };
    CAPTURE(property.name);
    CHECK(warnings(Reduce::automatic) == warnings(Reduce::none));
    CHECK(warnings(Reduce::automatic).count("unreached") == 1);
    CHECK(warnings(Reduce::automatic).count("premise") == (property.name == "always" ? 0 : 1));
  }
}

}  // namespace
}  // namespace lockstep::csm
