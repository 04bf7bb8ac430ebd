// Checkpoints: what a run has found, and the search that it is in. docs/memory.md has the format.
#pragma once

#include "engine/results.hpp"
#include "engine/search/search.hpp"

namespace lockstep {

// What has been settled so far. Together with the model it decides what is done next.
struct Ledger {
  struct Entry {
    PropertyResult result;
    bool settled = false;
    bool needs_graph = false;  // watching it as an invariant was not enough
    bool shares = false;       // a search of its own is not worth the time
    bool lean = false;         // the paper's rule ran out of memory on this invariant
  };

  std::vector<Entry> entries;
  std::vector<Warning> warnings;
  std::vector<Census> walks;  // those that `explore` has finished; some models take several
  Bytes bytes;
};

class Journal {
 public:
  // Reads the checkpoint to resume, if there is one, into `ledger`. `identity` adds to that of the options.
  // Throws BadCheckpoint.
  Journal(const Options& options, std::map<std::string, std::string> identity, Ledger& ledger);

  // Writes the ledger alone, unless that would lose a saved search.
  void record();

  // Runs `search` as Search::run does, from the checkpoint if that holds the search called `name`.
  Search::Outcome drive(Search& search, const std::string& name, Supervisor& supervisor);

 private:
  void read();
  void write(const std::string& name, Search* search);

  const Options& options_;
  std::map<std::string, std::string> identity_;
  Ledger& ledger_;
  std::optional<ArchiveReader> saved_;  // at the start of the saved search
  std::string saved_name_;
  bool written_ = false;
};

}  // namespace lockstep
