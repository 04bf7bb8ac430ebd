#include "frontend/report/waveform.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

namespace lockstep::report {
namespace {

void record(Lane& lane, std::size_t step, std::uint32_t value) {
  if (!lane.changes.empty() && lane.changes.back().value == value) return;
  lane.changes.push_back({static_cast<std::uint32_t>(step), value});
}

using StepPart = Texts (Trace::Step::*)() const;

// Fills in `lane` from one column of the values or the defines. `numbers` is scratch space, by text, and is
// all zero before and after.
Lane column_lane(Lane lane, const Trace& trace, StepPart row, std::size_t column,
                 std::vector<std::uint32_t>& numbers) {
  const auto text_at = [&](std::size_t step) { return (trace.steps[step].*row)()[column]; };
  for (std::size_t step = 0; step < trace.steps.size(); ++step) {
    std::uint32_t& number = numbers[static_cast<std::size_t>(text_at(step))];
    if (number == 0) {
      lane.values.push_back(trace[text_at(step)]);
      number = static_cast<std::uint32_t>(lane.values.size());
    }
    record(lane, step, number - 1);
  }
  for (const Lane::Change change : lane.changes) numbers[static_cast<std::size_t>(text_at(change.step))] = 0;
  return lane;
}

// Lanes for what the steps list as present. Value 0 of each stands for absence.
void add_listed_lanes(const Trace& trace, Lane::Kind kind, std::vector<Lane>& result) {
  struct Building {
    Lane lane;
    std::uint32_t now = 0;
  };
  const StepPart list = kind == Lane::Kind::signal ? &Trace::Step::signals : &Trace::Step::inputs;
  std::map<std::string_view, Building> lanes;
  std::unordered_map<Text, std::pair<Building*, std::uint32_t>> meanings;

  for (std::size_t step = 0; step < trace.steps.size(); ++step) {
    const Texts present = (trace.steps[step].*list)();
    if (step != 0 && std::ranges::equal(present, (trace.steps[step - 1].*list)())) continue;
    for (const Text text : present) {
      auto& [building, number] = meanings[text];
      if (building == nullptr) {
        const auto [name, value] = kind == Lane::Kind::input ? split_input(trace[text])
                                                             : std::pair(trace[text], std::string_view("1"));
        building = &lanes[name];
        Lane& lane = building->lane;
        if (lane.values.empty()) lane = {name, kind, {name == trace[text] ? "0" : ""}, {}};
        if (lane.changes.empty() && step != 0) record(lane, 0, 0);
        number = static_cast<std::uint32_t>(lane.values.size());
        lane.values.push_back(value);
      }
      building->now = number;
    }
    for (auto& [name, building] : lanes) record(building.lane, step, std::exchange(building.now, 0));
  }
  for (auto& [name, building] : lanes) result.push_back(std::move(building.lane));
}

}  // namespace

std::pair<std::string_view, std::string_view> split_input(std::string_view text) {
  const std::size_t sign = text.rfind('=');
  const auto in_value = [](unsigned char c) {
    return std::isalnum(c) != 0 || c >= 0x80 ||
           std::string_view("_$#-").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (sign == std::string::npos || sign == 0 || sign + 1 == text.size() ||
      !std::all_of(text.begin() + static_cast<std::ptrdiff_t>(sign) + 1, text.end(), in_value)) {
    return {text, "1"};
  }
  return {text.substr(0, sign), text.substr(sign + 1)};
}

std::vector<Lane> lanes_of(const Trace& trace) {
  std::vector<Lane> lanes;
  std::vector<std::uint32_t> numbers(trace.texts().size());
  for (std::size_t i = 0; i < trace.variables.size(); ++i) {
    lanes.push_back(column_lane({trace.variables[i], Lane::Kind::state, {}, {}}, trace, &Trace::Step::values,
                                i, numbers));
  }
  add_listed_lanes(trace, Lane::Kind::signal, lanes);
  std::set<std::string_view> signals;
  for (const Lane& lane : std::span(lanes).subspan(trace.variables.size())) signals.insert(lane.name);
  for (std::size_t i = 0; i < trace.defines.size(); ++i) {
    if (signals.contains(trace.defines[i])) continue;
    lanes.push_back(column_lane({trace.defines[i], Lane::Kind::define, {}, {}}, trace, &Trace::Step::defines,
                                i, numbers));
  }
  add_listed_lanes(trace, Lane::Kind::input, lanes);
  return lanes;
}

}  // namespace lockstep::report
