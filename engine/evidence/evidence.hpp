// Paths that show why a formula is true or false at a state.
//
// A path follows the formula from the top: through each existential operator that is true, which is each
// universal one that is false. Where several operands have to be shown, the first continues the path and the
// others branch off it. The tree is cut off at a fixed size.
#pragma once

#include <optional>
#include <vector>

#include "engine/logic/formula.hpp"
#include "engine/model/trace.hpp"
#include "storage/visited_set.hpp"

namespace lockstep {

struct Lasso {
  std::vector<StateId> stem;   // without the state that it starts from
  std::vector<StateId> cycle;  // it has the end of the stem; under strong fairness it may be empty, and the
                               // stem then ends in a bottom component
};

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

  // Goes on from the last state for ever.
  void close(Lasso lasso);

  // Writes the same infinite path with the fewest states. A path of a product may go round its loop several
  // times. It must have no notes or branches.
  void shorten_lasso();
};

struct Evidence::Branch {
  std::string text;  // of the subformula, if it has a spelling
  bool value;
  std::size_t from;  // the index of its first state in the parent
  Evidence evidence;
};

// What an engine knows of its graph, once it has evaluated a formula. Path quantifiers range over fair paths.
class PathSource {
 public:
  using Way = std::vector<StateId>;  // without the state that it starts from

  struct Choice {
    StateId state;
    bool reachable;
  };

  virtual ~PathSource() = default;

  virtual bool holds(const Formula& f, StateId at) = 0;

  // `f` is EX, EU, EX[a] or bounded, and true at `from`. The way ends where its last operand is true.
  virtual Way way_for(const Formula& f, StateId from) = 0;

  // `f` is EG, and true at `from`.
  virtual Lasso lasso_for(const Formula& f, StateId from) = 0;

  // To another state; empty if there is none.
  virtual Way way_to(StateId from, StateId to) = 0;

  // Binds the variable of the quantifier `f` to a state that makes it true at `from`: the nearest, if any can
  // be reached.
  virtual Choice choose(const Formula& f, StateId from) = 0;
  virtual StateId bound(StateVariable variable) = 0;

  virtual State state(StateId id) = 0;

  // With all states of the system. `places` gets the index there of each state of the evidence, and of any
  // that were added at the end and are to be cut off again.
  virtual Path full_path(const Evidence& evidence, std::vector<std::size_t>& places) = 0;
};

Evidence find_evidence(PathSource& source, const Formula& formula, StateId start, bool value);

}  // namespace lockstep
