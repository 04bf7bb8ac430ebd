// The values that options take. Each parser throws std::invalid_argument, saying what it wanted.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lockstep::cli {

// `512M`, `1.5G`, `64MiB` or plain bytes. The units are powers of 1024.
std::uint64_t parse_size(std::string_view text);

// Seconds, or a number that ends in `s`, `m` or `h`.
double parse_seconds(std::string_view text);

std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);

struct Assignment {
  std::string name;
  std::vector<std::int64_t> values;
};

// `NAME=VALUE`, or with `several`, `NAME=1,2,4`.
Assignment parse_assignment(std::string_view text, bool several);

}  // namespace lockstep::cli
