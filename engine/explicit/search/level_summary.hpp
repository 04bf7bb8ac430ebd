// What the ranks of a search tell each other whenever their workers have returned. Every decision between
// levels is made from the sum of these, so all ranks make the same one.
#pragma once

#include "engine/explicit/reduce/census.hpp"
#include "engine/explicit/reduce/reducer.hpp"
#include "engine/run/cluster.hpp"

namespace lockstep {

struct LevelSummary {
  SearchStatistics work;      // since the last summary
  std::uint64_t current = 0;  // states in the worklist, by level
  std::uint64_t next = 0;
  Labels seen = 0;

  // Of these the greatest counts.
  std::uint64_t stop = 0;          // a StopRequest::Level
  std::uint64_t levels_ahead = 0;  // that a lookahead has entered, and found not to be empty
  std::uint64_t checkpoint_wanted = 0;
  std::uint64_t history_lost = 0;
  std::uint64_t special_found = 0;
  std::uint64_t memory_short = 0;
  std::uint64_t disk_bytes = 0;
  std::uint64_t fault_met = 0;
};

// One round. The arrivals that each rank has counted for its `census`, if there is one, go to all.
LevelSummary add_up(const LevelSummary& own, JoinCensus* census, Cluster& cluster, const Halt& halt);

void add_up(Sketches& sketches, Cluster& cluster, const Halt& halt);

}  // namespace lockstep
