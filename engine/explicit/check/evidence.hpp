// Paths of the stored graph that show why a formula is true or false at a state.
//
// A path follows the formula from the top: through each existential operator that is true, which is each
// universal one that is false. Where several operands have to be shown, the first continues the path and the
// others branch off it. The tree is cut off at a fixed size.
#pragma once

#include <optional>
#include <vector>

#include "engine/explicit/check/checker.hpp"

namespace lockstep {

struct Evidence {
  struct Branch;

  // Something that a reader should be told about one state of the path.
  struct Note {
    enum class Kind : std::uint8_t {
      conjunct,     // this conjunct is false
      conjunction,  // some of its conjuncts are false; the trace will tell which
      all_paths,    // it has its value because of all paths, so the evidence ends here
    };

    Kind kind;
    std::size_t at;
    const Spelling* spelling;
    bool value;
  };

  std::vector<StateId> states;
  std::optional<std::size_t> loop;
  bool ends_in_bottom = false;  // under strong fairness: the path is to go on over all arcs from its end
  std::vector<StateId> picked;  // by the quantifiers, outermost first; the path need not pass them
  std::vector<Note> notes;
  std::vector<Branch> branches;

  // These are of the whole tree.
  bool shown = false;   // if not, no path is evidence, and there is only the first state
  bool pruned = false;  // some branches are missing
};

struct Evidence::Branch {
  std::string text;  // of the subformula, if it has a spelling
  bool value;
  std::size_t from;  // the index of its first state in the parent
  Evidence evidence;
};

Evidence find_evidence(Graph& graph, Labelling& labelling, const FairPaths& fair, Checker& checker,
                       const Formula& formula, StateId start, bool value);

}  // namespace lockstep
