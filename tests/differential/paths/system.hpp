// A graph whose steps are labelled, and its fair paths. Both kinds of model are judged on one.
//
// Labels belong to steps rather than to states, since an atom or a fairness condition may read inputs. So two
// nodes may be joined by several steps.
#pragma once

#include <compare>
#include <cstdint>
#include <set>
#include <vector>

namespace naive::paths {

using Mask = std::uint32_t;  // bit i is the value of atom or condition i
using Nodes = std::vector<bool>;

struct Step {
  int to = 0;
  Mask atoms = 0;
  Mask conditions = 0;

  auto operator<=>(const Step&) const = default;
};

struct Fairness {
  // A path that meets `request` infinitely often must meet `response` infinitely often.
  struct Compassion {
    Mask request;
    Mask response;
  };

  Mask justice = 0;  // each of these must be met infinitely often
  std::vector<Compassion> compassion = {};

  // Under strong fairness, by state: where a path that visits it infinitely often must go infinitely often.
  std::vector<std::set<int>> successors = {};
};

// Several nodes may stand for one state, as those of a trace or a tableau do.
struct System {
  std::vector<int> state;                // by node
  std::vector<std::vector<Step>> steps;  // by node
  std::vector<int> initial;
  Fairness fairness;

  [[nodiscard]] int size() const { return static_cast<int>(state.size()); }

  int add_node(int of_state) {
    state.push_back(of_state);
    steps.emplace_back();
    return size() - 1;
  }
};

// `goal`, and the nodes from which a path through `hold` leads there.
Nodes reaching(const System& system, const Nodes& hold, Nodes goal);

// The nodes that start a fair path within `hold`.
Nodes staying(const System& system, const Nodes& hold);

// Whether some initial node starts a fair path.
bool has_fair_path(const System& system);

}  // namespace naive::paths
