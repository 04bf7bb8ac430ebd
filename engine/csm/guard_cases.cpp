#include "engine/csm/guard_cases.hpp"

#include <map>

#include "engine/tuning.hpp"

namespace lockstep::csm {
namespace {

// Either the conditions of the guards or the signals that they read, whichever are fewer. A condition that
// follows from earlier ones, as `otherwise` does, is left out.
Literals conditions_of(const FlagTable& table, const Literals& guards,
                       const std::vector<std::uint32_t>& cone) {
  const Aig& logic = table.logic;
  struct Marks {
    bool reads_input = false;
    bool is_condition = false;
    bool known = false;
  };
  std::vector<Marks> marks(cone.size());
  const auto of = [&](Literal literal) -> Marks& {
    return marks[std::ranges::lower_bound(cone, literal.node()) - cone.begin()];
  };

  Literals signals;
  for (const std::uint32_t node : cone) {
    Marks& own = of(Literal::of_node(node));
    if (logic.is_variable(node)) {
      own.reads_input = table.wires[logic.number_of(node)].flag == WireUse::kNoFlag;
      if (!own.reads_input) signals.push_back(Literal::of_node(node));
    } else if (of(logic.left(node)).reads_input || of(logic.right(node)).reads_input) {
      own.reads_input = of(logic.left(node)).is_condition = of(logic.right(node)).is_condition = true;
    }
  }
  for (const Literal guard : guards) {
    if (!guard.is_constant()) of(guard).is_condition = true;
  }

  Literals conditions;
  for (const std::uint32_t node : cone) {
    Marks& own = of(Literal::of_node(node));
    own.known = logic.is_gate(node) && of(logic.left(node)).known && of(logic.right(node)).known;
    if (own.known || own.reads_input || !own.is_condition) continue;
    own.known = true;
    conditions.push_back(Literal::of_node(node));
  }
  return signals.size() < conditions.size() ? signals : conditions;
}

}  // namespace

std::optional<GuardCases> number_cases(const FlagTable& table, std::span<const Literals> lists,
                                       const std::vector<bool>& wanted, const Halt& halt) {
  if (table.flag_words > FlagTable::kMostDenseWords || lists.size() > threshold::kMostCases)
    return std::nullopt;
  GuardCases cases;
  cases.places.resize(lists.size());
  Literals outputs;
  std::map<Literals, std::size_t> starts;  // in `outputs`; lists may have the same conditions
  std::size_t work = 0;
  for (std::size_t list = 0; list < lists.size(); ++list) {
    if (!wanted[list]) continue;
    halt.poll();
    const std::vector<std::uint32_t> cone = table.logic.cone(lists[list]);
    if ((work += cone.size()) > threshold::kCaseWork) return std::nullopt;
    const Literals conditions = conditions_of(table, lists[list], cone);
    const std::size_t size = conditions.size();
    if (size > threshold::kConditionsOfCase || cases.count + (1U << size) > threshold::kMostCases) continue;

    const auto [start, fresh] = starts.try_emplace(conditions, 0);
    if (fresh && size != 0) {
      if (outputs.size() % 64 + size > 64) outputs = padded(std::move(outputs));
      start->second = outputs.size();
      outputs.insert(outputs.end(), conditions.begin(), conditions.end());
      if (outputs.size() > threshold::kMostConditions) return std::nullopt;
    }
    cases.places[list] = {cases.count, static_cast<std::uint8_t>(start->second / 64),
                          static_cast<std::uint8_t>(start->second % 64),
                          static_cast<std::uint16_t>(low_bits(size))};
    cases.count += 1U << size;
  }

  Literals flags(64 * table.flag_words, kFalse);
  for (std::uint32_t wire = 0; wire < table.wires.size(); ++wire) {
    if (table.wires[wire].flag != WireUse::kNoFlag)
      flags[table.wires[wire].flag] = table.logic.variable(wire);
  }
  cases.tape = Tape(table.logic, flags, outputs, {});
  return cases;
}

}  // namespace lockstep::csm
