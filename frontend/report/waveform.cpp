#include "frontend/report/waveform.hpp"

#include <algorithm>
#include <cctype>
#include <map>
#include <unordered_map>
#include <utility>

namespace lockstep::report {
namespace {

// `name=value` in two; a Boolean, whose name may hold any text, has the value 1.
std::pair<std::string, std::string> split_input(const std::string& text) {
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

void record(Lane& lane, std::size_t step, std::uint32_t value) {
  if (!lane.changes.empty() && lane.changes.back().value == value) return;
  lane.changes.push_back({static_cast<std::uint32_t>(step), value});
}

Lane variable_lane(const Trace& trace, std::size_t variable) {
  Lane lane{trace.variables[variable], Lane::Kind::state, {}, {}};
  std::unordered_map<Text, std::uint32_t> numbers;
  for (std::size_t step = 0; step < trace.steps.size(); ++step) {
    const Text text = trace.steps[step].values[variable];
    if (step != 0 && text == trace.steps[step - 1].values[variable]) continue;
    const auto [entry, fresh] = numbers.try_emplace(text, static_cast<std::uint32_t>(lane.values.size()));
    if (fresh) lane.values.push_back(trace[text]);
    record(lane, step, entry->second);
  }
  return lane;
}

// Lanes for what the steps list as present. Value 0 of each stands for absence.
void add_listed_lanes(const Trace& trace, Lane::Kind kind, std::vector<Lane>& result) {
  struct Building {
    Lane lane;
    std::uint32_t now = 0;
  };
  const auto list = kind == Lane::Kind::signal ? &Trace::Step::signals : &Trace::Step::inputs;
  std::map<std::string, Building> lanes;
  std::unordered_map<Text, std::pair<Building*, std::uint32_t>> meanings;

  for (std::size_t step = 0; step < trace.steps.size(); ++step) {
    if (step != 0 && trace.steps[step].*list == trace.steps[step - 1].*list) continue;
    for (const Text text : trace.steps[step].*list) {
      auto& [building, number] = meanings[text];
      if (building == nullptr) {
        const auto [name, value] =
            kind == Lane::Kind::input ? split_input(trace[text]) : std::pair(trace[text], std::string("1"));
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

std::vector<Lane> lanes_of(const Trace& trace) {
  std::vector<Lane> lanes;
  for (std::size_t i = 0; i < trace.variables.size(); ++i) lanes.push_back(variable_lane(trace, i));
  add_listed_lanes(trace, Lane::Kind::signal, lanes);
  add_listed_lanes(trace, Lane::Kind::input, lanes);
  return lanes;
}

}  // namespace lockstep::report
