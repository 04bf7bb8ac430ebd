// A model given as its graph, which counts the work that is asked of it.
#pragma once

#include <atomic>

#include "engine/verify.hpp"
#include "tests/support/runs.hpp"

namespace lockstep::testing {

inline const Formula kP = ctl::atom(Atom{0});
inline const Formula kQ = ctl::atom(Atom{1});
inline const Formula kR = ctl::atom(Atom{2});

class GraphModel : public Model {
 public:
  struct Node {
    std::string name;
    unsigned atoms = 0;  // bit i is atom i
    std::vector<Word> after;
    JoinKind join_kind = kNoJoin;
  };

  // States are written `name:atoms>successor,successor`, the initial one first: "a>b,c b:pq>b c>".
  explicit GraphModel(const std::string& text);

  // States are named by their numbers.
  GraphModel(std::size_t size, const std::function<void(Word number, Node&)>& fill);

  std::vector<Node> nodes;
  std::vector<Word> initial{0};
  std::vector<Formula> fairness;
  std::size_t words = 1;  // the number of a state is its first word; any others follow from it
  Word variety = 1;       // how many values each of those others takes
  bool classifies_joins = false;
  std::function<void(std::uint64_t expansions)> on_expand;
  mutable std::atomic<std::uint64_t> expansions{0};

  // These replace the properties with `formulas`, and count expansions from zero.
  CheckResult check(const std::vector<Formula>& formulas, const Options& options = {});
  Drawing draw(const Formula& formula, Reduce reduce, const DrawOptions& how = {});

  [[nodiscard]] std::shared_ptr<const TransitionSystem> whole(const Halt& halt) const override;
  [[nodiscard]] Question question(const Property& property, Ears ears, Slicing slicing,
                                  const Halt& halt) const override;
  [[nodiscard]] std::optional<std::string> reject(const Trace& trace, Ears ears,
                                                  const Halt& halt) const override;

 private:
  void ask(const std::vector<Formula>& formulas);

  mutable std::shared_ptr<const TransitionSystem> system_;
};

// As the constructor reads it, sorted and without atoms. What is skipped has a `~` before it.
std::string text_of(const Drawing& drawing);

// "a b (c d)" for a lasso; "none" for no trace.
std::string text_of(const SharedTrace& trace);

inline Options reducing(Reduce mode) {
  Options options;
  options.reduce = mode;
  return options;
}

}  // namespace lockstep::testing
