// What the reports are made from, and the words and units that they share.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/options.hpp"
#include "engine/results.hpp"

namespace lockstep::report {

inline constexpr int kSchema = 1;

// What was asked. `replay` reads the constants and the ears back.
struct Setup {
  std::string model;
  std::map<std::string, std::int64_t> constants;
  std::optional<Ears> ears;  // not known until the model is read
  Reduce reduce = Reduce::automatic;
  Fairness fairness = Fairness::none;
  unsigned threads = 1;
};

// What a whole process took.
struct RankUsage {
  std::uint64_t peak_rss_bytes = 0;
  std::uint64_t states_stored = 0;
  std::uint64_t bytes_sent = 0;
  std::uint64_t messages_sent = 0;
  std::uint64_t rounds = 0;
};

struct Usage {
  double seconds = 0;
  std::uint64_t peak_rss_bytes = 0;  // of the largest rank, if there are any
  std::vector<RankUsage> ranks = {};
};

struct CheckReport {
  Setup setup;
  CheckResult result;
  std::string stopped;  // why there is no result, if a limit came before the properties were known
  Usage usage;
};

// `fails` if any property does, else `unknown` if any is undecided.
Verdict overall(const CheckReport& report);

struct NamedTrace {
  std::string name;
  SharedTrace trace;
};

// The traces of the properties, of the warnings and of the fault. A branch is given from the initial state
// on, under a name such as `safe.2.1`.
std::vector<NamedTrace> traces_of(const CheckResult& result);

// The spellings of each choice, in the order of its enumeration.
template <class Choice>
inline constexpr auto kWords = nullptr;
template <>
inline constexpr auto kWords<Verdict> = std::to_array<std::string_view>({"holds", "fails", "unknown"});
template <>
inline constexpr auto kWords<Ears> = std::to_array<std::string_view>({"drop", "keep"});
template <>
inline constexpr auto kWords<Fairness> = std::to_array<std::string_view>({"none", "strong"});
template <>
inline constexpr auto kWords<Reduce> = std::to_array<std::string_view>({"auto", "none", "paper",
                                                                        "paper-offline"});

template <>
inline constexpr auto kWords<EngineChoice> = std::to_array<std::string_view>({"auto", "explicit", "bdd",
                                                                              "sat"});
template <>
inline constexpr auto kWords<EngineKind> = kEngineNames;

template <class Choice>
std::string_view word_for(Choice choice) {
  return kWords<Choice>[static_cast<std::size_t>(choice)];
}

template <class Choice>
std::optional<Choice> choice_named(std::string_view word) {
  for (std::size_t i = 0; i < kWords<Choice>.size(); ++i) {
    if (kWords<Choice>[i] == word) return static_cast<Choice>(i);
  }
  return std::nullopt;
}

struct BytesField {
  const char* name;
  std::uint64_t Bytes::*member;
};

inline constexpr auto kBytesFields = std::to_array<BytesField>({{"states", &Bytes::states},
                                                                {"arcs", &Bytes::arcs},
                                                                {"worklist", &Bytes::worklist},
                                                                {"scratch", &Bytes::scratch},
                                                                {"checker", &Bytes::checker},
                                                                {"disk", &Bytes::disk}});

struct CostField {
  const char* name;
  const char* title;
  std::uint64_t Cost::*member;
};

inline constexpr auto kCostFields =
    std::to_array<CostField>({{"states_stored", "states stored", &Cost::states_stored},
                              {"arcs_stored", "arcs stored", &Cost::arcs_stored},
                              {"states_expanded", "states expanded", &Cost::states_expanded}});

std::string show_count(std::uint64_t count);                         // 91,217,826
std::string show_digits(std::string digits);                         // the same for a number in decimal
std::string show_count(std::uint64_t count, std::string_view noun);  // 1 state, 2 states
std::string show_bytes(std::uint64_t bytes);                         // 12.5 MiB
std::string show_seconds(double seconds);                            // 0.25 s

}  // namespace lockstep::report
