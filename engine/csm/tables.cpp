#include "engine/csm/tables.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include "engine/tuning.hpp"

namespace lockstep::csm {
namespace {

using Numbers = std::vector<std::uint32_t>;

// The bytes that stay, with those of the coverage. Asking at the start refuses many small automata too.
std::uint64_t least_table_bytes(const Network& network) {
  std::uint64_t bytes = 0;
  for (const Automaton& automaton : network.automata)
    bytes += sizeof(Lane) + automaton.states.size() * (sizeof(Local) + 3 * sizeof(std::uint32_t) + 1);
  return bytes;
}

class TableBuilder {
 public:
  TableBuilder(Tables& tables, const Network& network, const Halt& halt)
      : tables_(tables), network_(network), halt_(halt) {}

  // Merges the arcs of each local state by target, and numbers the distinct lists of guards.
  void add_arcs(const Automaton& automaton, Lane& lane) {
    const std::size_t count = automaton.states.size();
    halt_.require_room((3 * count + automaton.arcs.size()) * sizeof(std::uint32_t));
    Numbers& targets = lane.arcs.targets;
    targets.reserve(automaton.arcs.size());
    lane.first_arcs.reserve(count + 1);
    lane.shapes.reserve(count);
    Numbers arc_to(count, UINT32_MAX);
    std::vector<Literal> guards;
    std::uint32_t shape = 0;
    for (std::uint32_t local = 0; local < count; ++local) {
      const auto first = static_cast<std::uint32_t>(targets.size());
      guards.clear();
      for (const Arc& arc : automaton.arcs_of(local)) {
        std::uint32_t& merged = arc_to[arc.target];
        if (merged != UINT32_MAX && merged >= first) {
          guards[merged - first] = tables_.logic.either(guards[merged - first], arc.guard);
          continue;
        }
        merged = static_cast<std::uint32_t>(targets.size());
        targets.push_back(arc.target);
        guards.push_back(arc.guard);
      }
      if (local == 0 || guards != tables_.shapes[shape]) shape = number_shape(guards);
      lane.first_arcs.push_back(first);
      lane.shapes.push_back(shape);
    }
    lane.first_arcs.push_back(static_cast<std::uint32_t>(targets.size()));
  }

  // Gives a flag to each signal that a guard reads, and finds the inputs that several automata read.
  void classify_wires() {
    const Aig& logic = tables_.logic;
    std::uint32_t shared = 0;
    std::vector<bool> read(network_.wires.size());
    std::vector<const Lane*> gathered(tables_.shapes.size());
    for (const Lane& lane : tables_.lanes) {
      halt_.poll();
      std::vector<Literal> guards;
      for (const std::uint32_t shape : lane.shapes) {
        if (std::exchange(gathered[shape], &lane) == &lane) continue;
        guards.insert(guards.end(), tables_.shapes[shape].begin(), tables_.shapes[shape].end());
      }
      for (const std::uint32_t node : logic.cone(guards)) {
        if (!logic.is_variable(node)) continue;
        const std::uint32_t wire = logic.number_of(node);
        Word& sharing = tables_.wires[wire].sharing;
        if (network_.wires[wire].kind != Wire::Kind::input) {
          tables_.give_flag(wire);
        } else if (read[wire] && sharing == 0) {
          sharing = Word{1} << shared++ % 64;  // a collision only solves two groups as one
        }
        read[wire] = true;
      }
    }
  }

  // The steps that need scratch space come before `locals`, which are most of the memory.
  void finish(Lane& lane, const LocalFlags& flags, Decisions& decisions) {
    lane.flagged = flags.flagged;
    lane.labelled = flags.labelled;
    const std::vector<bool> circles = find_circles(lane, flags.sets);
    find_joins(lane);
    measure_reaches(lane, flags.sets);

    halt_.make_room(lane.locals, flags.sets.size());
    for (std::uint32_t local = 0; local < flags.sets.size(); ++local) {
      Local& entry = lane.locals.emplace_back();
      entry.flags = flags.sets[local];
      entry.circles = circles[local] ? 1 : 0;
      lane.circles = lane.circles || circles[local];
      add_moves(lane, local, decisions);
      for (const Move& move : entry.moves) lane.consults = lane.consults || move.target == Move::kConsult;
    }
    if (lane.consults) return;
    lane.shapes = Numbers();
    lane.arcs.reaches = Numbers();
  }

 private:
  // For loops that take memory a little at a time, and faster than it is sampled.
  void poll() {
    constexpr std::uint64_t kPollsPerSample = 4096;
    halt_.poll();
    if (++polls_ % kPollsPerSample == 0) halt_.require_room(kPollsPerSample * 128);
  }

  std::uint32_t number_shape(const std::vector<Literal>& guards) {
    poll();
    const auto [entry, fresh] = shape_numbers_.try_emplace(guards, tables_.shapes.size());
    if (fresh) {
      halt_.make_room(tables_.shapes);
      tables_.shapes.push_back(guards);
    }
    return entry->second;
  }

  // An arc reaches one step further than its twin at its target, so targets are measured first.
  void measure_reaches(Lane& lane, const Numbers& flags) const {
    const Numbers& targets = lane.arcs.targets;
    Numbers& reaches = lane.arcs.reaches;
    halt_.make_room(reaches, targets.size());
    reaches.resize(targets.size(), 1);
    const auto measure = [&](std::uint32_t local, bool upwards) {
      for (std::uint32_t arc = lane.first_arcs[local]; arc < lane.first_arcs[local + 1]; ++arc) {
        const std::uint32_t target = targets[arc];
        if (target == local) reaches[arc] = Move::kEar;
        if (target == local || (target > local) != upwards) continue;
        if (lane.shapes[target] != lane.shapes[local] || flags[target] != flags[local]) continue;
        const std::uint32_t twin = lane.first_arcs[target] + arc - lane.first_arcs[local];
        if (targets[twin] - target == target - local) reaches[arc] = reaches[twin] + 1;
      }
    };
    const auto count = static_cast<std::uint32_t>(flags.size());
    for (std::uint32_t local = count; local-- > 0;) measure(local, true);
    for (std::uint32_t local = 0; local < count; ++local) measure(local, false);
  }

  // Peels off the local states that no quiet cycle leads to, and then those that lead to none.
  [[nodiscard]] std::vector<bool> find_circles(const Lane& lane, const Numbers& flags) const {
    const auto count = static_cast<std::uint32_t>(flags.size());
    halt_.require_room((std::uint64_t{3} * count + lane.arcs.size()) * sizeof(std::uint32_t));
    std::vector<bool> circles(count, true);
    for (const bool backwards : {false, true}) {
      halt_.poll();
      const auto for_quiet_arcs = [&](const auto& visit) {
        for (std::uint32_t local = 0; local < count; ++local) {
          for (std::uint32_t arc = lane.first_arcs[local]; arc < lane.first_arcs[local + 1]; ++arc) {
            const std::uint32_t target = lane.arcs.targets[arc];
            if (target == local || flags[target] != flags[local] || !circles[local]) continue;
            backwards ? visit(target, local) : visit(local, target);
          }
        }
      };
      Numbers entering(count);
      Numbers first(count + 1);
      for_quiet_arcs([&](std::uint32_t from, std::uint32_t to) {
        ++entering[to];
        ++first[from];
      });
      std::partial_sum(first.begin(), first.end(), first.begin());
      Numbers quiet(first.back());
      for_quiet_arcs([&](std::uint32_t from, std::uint32_t to) { quiet[--first[from]] = to; });

      Numbers peeled;
      peeled.reserve(count);
      for (std::uint32_t local = 0; local < count; ++local) {
        if (entering[local] == 0) peeled.push_back(local);
      }
      while (!peeled.empty()) {
        const std::uint32_t local = peeled.back();
        peeled.pop_back();
        circles[local] = false;
        for (std::uint32_t arc = first[local]; arc < first[local + 1]; ++arc) {
          if (--entering[quiet[arc]] == 0) peeled.push_back(quiet[arc]);
        }
      }
    }
    return circles;
  }

  // A global state has two predecessors only if some local state does. An automaton that is never far from
  // such a state would make most states joins, and is left out: the guard notices if that repeats work.
  void find_joins(Lane& lane) const {
    constexpr std::uint32_t kFar = 8;
    constexpr std::uint32_t kNone = UINT32_MAX;
    const std::size_t count = lane.shapes.size();
    halt_.require_room(count * (sizeof(std::uint32_t) + 2));
    Numbers before(count, kNone);
    std::vector<std::uint8_t> joins(count);
    std::vector<std::uint8_t> entries(count);  // from other local states, up to two
    for (std::uint32_t local = 0; local < count; ++local) {
      for (std::uint32_t arc = lane.first_arcs[local]; arc < lane.first_arcs[local + 1]; ++arc) {
        const std::uint32_t target = lane.arcs.targets[arc];
        if (target != local && entries[target] < 2) ++entries[target];
        joins[target] = std::exchange(before[target], local) != kNone ? 1 + target % 255 : 0;
      }
    }
    lane.merges = count >= threshold::kStatesOfMergingAutomaton &&
                  std::ranges::count(entries, 2) > std::ssize(entries) * 9 / 10;
    const auto far_from_joins = [&](std::uint32_t local) {
      std::uint32_t distance = 0;
      for (; distance < kFar && local != kNone && joins[local] == 0; local = before[local]) ++distance;
      return distance == kFar;
    };
    std::uint32_t local = 0;
    while (local < count && !far_from_joins(local)) ++local;
    if (local < count) lane.joins = std::move(joins);
  }

  void add_moves(Lane& lane, std::uint32_t local, Decisions& decisions) {
    poll();
    roots_.resize(tables_.shapes.size());
    Decisions::NodeId& root = roots_[lane.shapes[local]];
    if (root == 0) root = decisions.node_for(tables_.shapes[lane.shapes[local]]);
    Local& entry = lane.locals[local];
    if (decisions[root].leaf()) return entry.moves.fill(move_at(decisions[root], lane, local));
    entry.tested = decisions[root].flag;
    for (const bool value : {false, true}) {
      const Decisions::NodeId child = decisions.child(root, value);
      entry.moves[value ? 1 : 0] = move_at(decisions[child], lane, local);
    }
  }

  Move move_at(const Decisions::Node& node, const Lane& lane, std::uint32_t local) {
    if (!node.leaf() || node.sharing != 0) return {};
    const std::uint32_t first = lane.first_arcs[local];
    if (node.arcs.size() == 1) return lane.arcs[first + node.arcs[0]];
    Numbers& choices = tables_.choices;
    const auto place = static_cast<std::uint32_t>(choices.size());
    halt_.make_room(choices, 1 + node.arcs.size());
    choices.push_back(static_cast<std::uint32_t>(node.arcs.size()));
    for (const std::uint32_t arc : node.arcs) choices.push_back(lane.arcs.targets[first + arc]);
    return {place, Move::kChoice, 0};
  }

  Tables& tables_;
  const Network& network_;
  const Halt& halt_;
  std::unordered_map<std::vector<Literal>, std::uint32_t, VectorHash> shape_numbers_;
  std::vector<Decisions::NodeId> roots_;
  std::uint64_t polls_ = 0;
};

// The bytes of a Coverage of `lanes`.
std::uint64_t coverage_bytes(std::span<const Lane> lanes) {
  std::uint64_t bytes = 0;
  for (const Lane& lane : lanes) bytes += lane.locals.size() + lane.arcs.size() * sizeof(std::uint32_t);
  return bytes;
}

}  // namespace

Tables::Tables(const Network& network, const Layout& layout, std::span<const Formula> formulas,
               const Halt& halt)
    : FlagTable(network, formulas, halt), initial(words_for(layout.bits)) {
  halt.require_room(least_table_bytes(network));
  lanes.resize(network.automata.size());
  TableBuilder builder(*this, network, halt);
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    lanes[i].field = layout.fields[i];
    lanes[i].field.set(initial.data(), network.automata[i].initial);
    builder.add_arcs(network.automata[i], lanes[i]);
  }
  builder.classify_wires();
  finish_numbering();

  FlagFinder finder(*this, network, halt);
  Decisions decisions(logic, wires, halt);
  for (std::uint32_t i = 0; i < lanes.size(); ++i) builder.finish(lanes[i], finder.flags_of(i), decisions);

  std::vector<bool> consulted(shapes.size());
  for (const Lane& lane : lanes) {
    for (const std::uint32_t shape : lane.shapes) consulted[shape] = true;
  }
  if (std::ranges::any_of(lanes, &Lane::consults)) cases = number_cases(*this, shapes, consulted, halt);
  halt.require_room(coverage_bytes(lanes));
}

}  // namespace lockstep::csm
