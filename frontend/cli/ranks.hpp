// The program as one rank of a job. All ranks run the command; the first prints, and has the exit status.
#pragma once

#include "engine/run/cluster.hpp"
#include "frontend/cli/arguments.hpp"
#include "frontend/cli/status.hpp"
#include "frontend/report/report.hpp"

namespace lockstep::cli {

class Ranks {
 public:
  Ranks(Transport& transport, unsigned ranks_on_node) : cluster_(transport), ranks_on_node_(ranks_on_node) {}

  [[nodiscard]] bool is_first() const { return cluster_.rank() == 0; }

  // The ranks of a node share its cores and its memory.
  [[nodiscard]] Options default_options() const;

  // Makes the command one for this rank. Returns false if it is for the first rank alone, and this is
  // another.
  bool adapt(Arguments& arguments);

  // What the first rank has.
  std::string share(const std::string& bytes);

  // Only the first rank can read it. A side of `compare` reads what `set_input` has put in its place.
  const std::string& standard_input();
  void set_input(std::string bytes) { input_ = std::move(bytes); }

  // Waits until all ranks have ended the run, or have given up. Throws what another rank has given up with.
  // A job of one rank is the plain program, which has stored all of the `states`.
  void end_run(std::uint64_t states = 0);
  [[nodiscard]] const std::vector<report::RankUsage>& usage() const { return usage_; }

  // The last call on each rank, in each run.
  void leave(Status status, const std::string& error);

  // Runs `side`, which ends with `leave`, as a run with its own peak of memory and its own failures.
  void run_apart(const std::function<void()>& side);

 private:
  // Returns whether all ranks mean to go on.
  bool regroup(bool going_on, Status status, const std::string& error);

  Cluster cluster_;
  unsigned ranks_on_node_;
  bool running_ = true;
  std::vector<report::RankUsage> usage_;
  std::exception_ptr others_error_;
  std::optional<std::string> input_;
};

}  // namespace lockstep::cli
