#include "engine/csm/tables.hpp"

#include <numeric>
#include <utility>

#include "engine/logic/lower.hpp"

namespace lockstep::csm {
namespace {

class TableBuilder {
 public:
  TableBuilder(Tables& tables, const Network& network) : tables_(tables), network_(network) {}

  // Merges the arcs of each local state by target, and numbers the distinct lists of guards.
  void add_arcs(const Automaton& automaton, Lane& lane) {
    std::vector<Literal> guards;
    std::vector<std::uint32_t> arc_to(automaton.states.size(), UINT32_MAX);
    std::uint32_t shape = 0;
    lane.arcs.reserve(automaton.arcs.size());
    for (std::uint32_t local = 0; local < automaton.states.size(); ++local) {
      const auto first = static_cast<std::uint32_t>(lane.arcs.size());
      guards.clear();
      for (const Arc& arc : automaton.arcs_of(local)) {
        std::uint32_t& merged = arc_to[arc.target];
        if (merged != UINT32_MAX && merged >= first) {
          guards[merged - first] = tables_.logic.either(guards[merged - first], arc.guard);
          continue;
        }
        merged = static_cast<std::uint32_t>(lane.arcs.size());
        lane.arcs.push_back({arc.target, arc.target == local ? Move::kEar : 1, merged});
        guards.push_back(arc.guard);
      }
      if (local == 0 || guards != tables_.shapes[shape]) {
        const auto [entry, fresh] = shape_numbers_.try_emplace(guards, tables_.shapes.size());
        if (fresh) tables_.shapes.push_back(guards);
        shape = entry->second;
      }
      lane.first_arcs.push_back(first);
      lane.shapes.push_back(shape);
    }
    lane.first_arcs.push_back(static_cast<std::uint32_t>(lane.arcs.size()));
  }

  // Gives a flag to each wire that is read, and finds the inputs that several automata read.
  void classify_wires(const Cone& labels) {
    const Aig& logic = tables_.logic;
    std::uint32_t flags = 0;
    std::uint32_t shared = 0;
    std::vector<const Lane*> reader(network_.wires.size());
    tables_.wires.resize(network_.wires.size());
    const auto note = [&](Literal variable, const Lane* lane) {
      const std::uint32_t wire = logic.number_of(variable.node());
      WireUse& use = tables_.wires[wire];
      if (network_.wires[wire].kind != Wire::Kind::input) {
        if (use.flag == WireUse::kNoFlag) use.flag = flags++;
      } else if (std::exchange(reader[wire], lane) != nullptr && use.sharing == 0) {
        use.sharing = Word{1} << shared++ % 64;  // a collision only solves two groups as one
      }
    };
    std::vector<const Lane*> gathered(tables_.shapes.size());
    for (const Lane& lane : tables_.lanes) {
      std::vector<Literal> guards;
      for (const std::uint32_t shape : lane.shapes) {
        if (std::exchange(gathered[shape], &lane) == &lane) continue;
        guards.insert(guards.end(), tables_.shapes[shape].begin(), tables_.shapes[shape].end());
      }
      for (const Literal variable : Cone(logic, guards).variables) note(variable, &lane);
    }
    for (const Literal variable : labels.variables) note(variable, nullptr);

    tables_.flag_words = words_for(flags);
    tables_.label_flags.resize(tables_.flag_words);
    for (const Literal variable : labels.variables)
      raise(tables_.label_flags, logic.number_of(variable.node()));
  }

  void add_flags(std::uint32_t number, Lane& lane) {
    const Automaton& automaton = network_.automata[number];
    std::vector<std::uint32_t> places;  // the wires that tell where this automaton is
    for (std::uint32_t wire = 0; wire < network_.wires.size(); ++wire) {
      const Wire& each = network_.wires[wire];
      const bool place = each.kind == Wire::Kind::within || each.kind == Wire::Kind::bit;
      if (place && each.automaton == number && tables_.wires[wire].flag != WireUse::kNoFlag)
        places.push_back(wire);
    }
    lane.locals.resize(automaton.states.size());
    std::vector<Word> flags;
    for (std::uint32_t local = 0; local < automaton.states.size(); ++local) {
      flags.assign(tables_.flag_words, 0);
      for (const std::uint32_t wire : network_.emit_sets[automaton.states[local].emits]) raise(flags, wire);
      for (const std::uint32_t wire : places) {
        const Wire& place = network_.wires[wire];
        const bool here = place.kind == Wire::Kind::bit ? (local >> place.first & 1) != 0
                                                        : place.first <= local && local <= place.last;
        if (here) raise(flags, wire);
      }
      const auto [entry, fresh] = flag_places_.try_emplace(flags, tables_.flag_sets.size());
      if (fresh) tables_.flag_sets.insert(tables_.flag_sets.end(), flags.begin(), flags.end());
      lane.locals[local].flags = entry->second;
      for (std::size_t i = 0; i < flags.size(); ++i) {
        lane.flagged = lane.flagged || flags[i] != 0;
        lane.labelled = lane.labelled || (flags[i] & tables_.label_flags[i]) != 0;
      }
    }
  }

  // An arc reaches one step further than its twin at its target, so targets are measured first.
  static void measure_reaches(Lane& lane) {
    const auto measure = [&](std::uint32_t local, bool upwards) {
      for (std::uint32_t arc = lane.first_arcs[local]; arc < lane.first_arcs[local + 1]; ++arc) {
        const std::uint32_t target = lane.arcs[arc].target;
        if (target == local || (target > local) != upwards) continue;
        if (lane.shapes[target] != lane.shapes[local] ||
            lane.locals[target].flags != lane.locals[local].flags)
          continue;
        const Move& twin = lane.arcs[lane.first_arcs[target] + arc - lane.first_arcs[local]];
        if (twin.target - target == target - local) lane.arcs[arc].reach = twin.reach + 1;
      }
    };
    const auto count = static_cast<std::uint32_t>(lane.locals.size());
    for (std::uint32_t local = count; local-- > 0;) measure(local, true);
    for (std::uint32_t local = 0; local < count; ++local) measure(local, false);
  }

  // Peels off the local states that no quiet cycle leads to, and then those that lead to none.
  static void find_circles(Lane& lane) {
    std::vector<std::array<std::uint32_t, 2>> quiet;
    for (std::uint32_t local = 0; local < lane.locals.size(); ++local) {
      lane.locals[local].circles = 1;
      for (std::uint32_t arc = lane.first_arcs[local]; arc < lane.first_arcs[local + 1]; ++arc) {
        const std::uint32_t target = lane.arcs[arc].target;
        if (target != local && lane.locals[target].flags == lane.locals[local].flags)
          quiet.push_back({local, target});
      }
    }
    for (int pass = 0; pass < 2; ++pass) {
      std::vector<std::uint32_t> entering(lane.locals.size());
      std::vector<std::uint32_t> first(lane.locals.size() + 1);
      for (const auto& [from, to] : quiet) {
        ++entering[to];
        ++first[from + 1];
      }
      std::partial_sum(first.begin(), first.end(), first.begin());
      std::vector<std::uint32_t> peeled;
      for (std::uint32_t local = 0; local < entering.size(); ++local) {
        if (entering[local] == 0) peeled.push_back(local);
      }
      while (!peeled.empty()) {
        const std::uint32_t local = peeled.back();
        peeled.pop_back();
        lane.locals[local].circles = 0;
        for (std::uint32_t arc = first[local]; arc < first[local + 1]; ++arc) {
          if (--entering[quiet[arc][1]] == 0) peeled.push_back(quiet[arc][1]);
        }
      }
      std::erase_if(quiet, [&](const auto& arc) { return lane.locals[arc[0]].circles == 0; });
      for (auto& [from, to] : quiet) std::swap(from, to);
      std::sort(quiet.begin(), quiet.end());
    }
  }

  void add_moves(Lane& lane, Decisions& decisions) {
    roots_.resize(tables_.shapes.size());
    for (std::uint32_t local = 0; local < lane.locals.size(); ++local) {
      Decisions::NodeId& root = roots_[lane.shapes[local]];
      if (root == 0) root = decisions.node_for(tables_.shapes[lane.shapes[local]]);
      Local& entry = lane.locals[local];
      if (decisions[root].leaf()) {
        entry.moves.fill(move_at(decisions[root], lane, local));
        continue;
      }
      entry.tested = decisions[root].flag;
      for (const bool value : {false, true}) {
        const Decisions::NodeId child = decisions.child(root, value);
        entry.moves[value ? 1 : 0] = move_at(decisions[child], lane, local);
      }
    }
  }

  // A global state has two predecessors only if some local state does. An automaton that is never far from
  // such a state would make most states joins, and is left out: the guard notices if that repeats work.
  static void find_joins(Lane& lane) {
    constexpr std::uint32_t kFar = 8;
    constexpr std::uint32_t kNone = UINT32_MAX;
    std::vector<std::uint32_t> before(lane.locals.size(), kNone);
    lane.joins.resize(lane.locals.size());
    for (std::uint32_t local = 0; local < lane.locals.size(); ++local) {
      for (std::uint32_t arc = lane.first_arcs[local]; arc < lane.first_arcs[local + 1]; ++arc) {
        const std::uint32_t target = lane.arcs[arc].target;
        lane.joins[target] = std::exchange(before[target], local) != kNone ? 1 : 0;
      }
    }
    for (std::uint32_t last = 0; last < lane.locals.size(); ++last) {
      std::uint32_t distance = 0;
      for (std::uint32_t local = last; local != kNone && lane.joins[local] == 0; local = before[local]) {
        if (++distance == kFar) return;
      }
    }
    lane.joins.clear();
  }

 private:
  void raise(std::vector<Word>& flags, std::uint32_t wire) const {
    const std::uint32_t flag = tables_.wires[wire].flag;
    if (flag != WireUse::kNoFlag) flags[flag / 64] |= Word{1} << flag % 64;
  }

  Move move_at(const Decisions::Node& node, const Lane& lane, std::uint32_t local) {
    if (!node.leaf() || node.sharing != 0) return {};
    const Move* const arcs = &lane.arcs[lane.first_arcs[local]];
    if (node.arcs.size() == 1) return arcs[node.arcs[0]];
    const auto place = static_cast<std::uint32_t>(tables_.choices.size());
    tables_.choices.push_back(static_cast<std::uint32_t>(node.arcs.size()));
    for (const std::uint32_t arc : node.arcs) tables_.choices.push_back(arcs[arc].target);
    return {place, Move::kChoice, 0};
  }

  Tables& tables_;
  const Network& network_;
  std::unordered_map<std::vector<Literal>, std::uint32_t, VectorHash> shape_numbers_;
  std::unordered_map<std::vector<Word>, std::uint32_t, VectorHash> flag_places_;
  std::vector<Decisions::NodeId> roots_;
};

}  // namespace

Tables::Tables(const Network& network, const Layout& layout, std::span<const Formula> formulas,
               const Halt& halt)
    : logic(network.logic), lanes(network.automata.size()), initial(words_for(layout.bits)) {
  std::vector<Literal> roots;
  for (const Formula& formula : formulas) roots.push_back(lower(formula, logic));
  const Cone& cone = labels.emplace(logic, roots);

  TableBuilder builder(*this, network);
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    lanes[i].field = layout.fields[i];
    lanes[i].field.set(initial.data(), network.automata[i].initial);
    builder.add_arcs(network.automata[i], lanes[i]);
  }
  builder.classify_wires(cone);
  Decisions decisions(logic, wires, halt);
  for (std::uint32_t i = 0; i < lanes.size(); ++i) {
    halt.poll();
    builder.add_flags(i, lanes[i]);
    TableBuilder::measure_reaches(lanes[i]);
    TableBuilder::find_circles(lanes[i]);
    builder.add_moves(lanes[i], decisions);
    TableBuilder::find_joins(lanes[i]);
  }
}

}  // namespace lockstep::csm
