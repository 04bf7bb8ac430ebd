// The command line as plain data.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/verify.hpp"
#include "frontend/cli/values.hpp"
#include "frontend/report/trace_text.hpp"
#include "frontend/source/read_options.hpp"

namespace lockstep::cli {

inline constexpr std::uint64_t kMostMoves = 10'000'000;  // of one random walk

struct Arguments {
  std::string command;
  std::string model;
  std::string format;
  ReadOptions read;
  std::vector<std::string> properties;
  Options options;  // with the machine's defaults, but no deadline yet
  std::string continue_dir;
  std::optional<double> timeout;
  std::optional<Reduce> reduce;  // as given
  std::optional<EngineChoice> engine;

  bool json = false;
  std::string side_of;  // the model's name, if this run is a side of `compare`, which reports errors itself
  report::TraceStyle traces;
  std::string html, vcd, witness, junit, csv, graph;  // files to write; `-` is standard output

  std::optional<Assignment> sweep;
  DrawOptions draw;
  std::string graph_format;
  std::optional<std::uint64_t> seed;
  std::optional<std::uint64_t> steps;
  std::string result;      // what --json has printed, to replay or to load
  std::string trace_name;  // in that
};

// Fills in `arguments`, whose options are the defaults, as far as it gets. Returns the text of `--help` or
// `--version` if one was asked for, else nothing. Throws InputError.
std::optional<std::string> parse_arguments(std::span<const std::string> words, Arguments& arguments);

}  // namespace lockstep::cli
