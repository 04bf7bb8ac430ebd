#include "engine/logic/buchi.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <unordered_map>

#include "engine/tuning.hpp"

namespace lockstep::ltl {
namespace {

using Id = NormalForm::Id;
using Kind = NormalForm::Kind;

// Something that a move costs.
struct Debt {
  enum class Sort : std::uint8_t {
    obligation,  // the node has to hold at the next position
    unknown,     // a past operator: what it reads of this position is not known to hold
    postponed,   // an until is put off
  };

  Id node;
  Sort sort;

  auto operator<=>(const Debt&) const = default;
};

using Way = std::vector<Debt>;  // sorted. A state is one without postponed untils.
using Ways = std::vector<Way>;  // none includes another

// The ways to leave one state on one letter.
class Expansion {
 public:
  Expansion(const NormalForm& formula, const Way& state, const Letter& letter, std::uint64_t& work)
      : formula_(formula), state_(state), letter_(letter), work_(work) {}

  Ways run() {
    Ways ways{{}};
    for (const Debt& debt : state_) {
      if (debt.sort == Debt::Sort::obligation) ways = both(ways, ways_of(debt.node));
    }
    Ways complete;
    for (const Way& way : ways) {
      Ways remembering{way};
      for (const Id past : past_operators_under(way)) {
        const bool of_operand = formula_[past].kind <= Kind::weak_previous;
        const Ways& known = ways_of(of_operand ? formula_[past].parts[0] : past);
        remembering = both(remembering, either(known, {{{past, Debt::Sort::unknown}}}));
      }
      for (Way& each : remembering) include(complete, without_implied(std::move(each)));
    }
    return complete;
  }

 private:
  void spend(std::size_t work) {
    if ((work_ += work) > threshold::kMostAutomatonWork)
      throw Halted(Limit::capacity, "the automaton for this formula is too large; try --engine bdd or sat");
  }

  void include(Ways& ways, Way way) {
    spend(1 + ways.size());
    if (std::ranges::any_of(ways, [&](const Way& other) { return std::ranges::includes(way, other); }))
      return;
    std::erase_if(ways, [&](const Way& other) { return std::ranges::includes(other, way); });
    ways.push_back(std::move(way));
  }

  Ways either(Ways ways, const Ways& more) {
    for (const Way& way : more) include(ways, way);
    return ways;
  }

  Ways both(const Ways& first, const Ways& second) {
    Ways ways;
    for (const Way& a : first) {
      for (const Way& b : second) {
        Way joint;
        std::ranges::set_union(a, b, std::back_inserter(joint));
        spend(joint.size());
        include(ways, std::move(joint));
      }
    }
    return ways;
  }

  static Ways constant(bool value) { return value ? Ways{{}} : Ways{}; }

  const Ways& ways_of(Id id) {
    if (const auto known = known_.find(id); known != known_.end()) return known->second;
    spend(1);
    Ways ways = expand(id);
    return known_[id] = std::move(ways);
  }

  Ways expand(Id id) {
    const NormalForm::Node& node = formula_[id];
    const auto part = [&](std::size_t i) -> const Ways& { return ways_of(node.parts[i]); };
    const auto held = [&] {
      return constant(!std::ranges::binary_search(state_, Debt{id, Debt::Sort::unknown}));
    };
    switch (node.kind) {
      case Kind::atom:
        return constant(letter_[node.atom.node()] != node.atom.negated());
      case Kind::all:
      case Kind::any: {
        Ways ways = constant(node.kind == Kind::all);
        for (const Id each : node.parts)
          ways = node.kind == Kind::all ? both(ways, ways_of(each)) : either(std::move(ways), ways_of(each));
        return ways;
      }
      case Kind::next:
        return {{{node.parts[0], Debt::Sort::obligation}}};
      case Kind::until:
        return either(part(1), both(part(0), {{{id, Debt::Sort::obligation}, {id, Debt::Sort::postponed}}}));
      case Kind::release:
        return both(part(1), either(part(0), {{{id, Debt::Sort::obligation}}}));
      case Kind::since:
        return either(part(1), both(part(0), held()));
      case Kind::trigger:
        return both(part(1), either(part(0), held()));
      default:
        return held();
    }
  }

  // Only these can be asked about later.
  std::vector<Id> past_operators_under(const Way& way) {
    std::set<Id> met;
    std::vector<Id> found;
    std::vector<Id> open;
    for (const Debt& debt : way) open.push_back(debt.node);
    while (!open.empty()) {
      spend(1);
      const Id id = open.back();
      open.pop_back();
      if (!met.insert(id).second) continue;
      if (formula_[id].kind >= Kind::previous) found.push_back(id);
      open.insert(open.end(), formula_[id].parts.begin(), formula_[id].parts.end());
    }
    return found;
  }

  // `f V g` asks for `g` anyway. So `G F p` is one state, whether or not `p` is awaited.
  [[nodiscard]] Way without_implied(Way way) const {
    for (const Debt& debt : Way(way)) {
      if (debt.sort == Debt::Sort::obligation && formula_[debt.node].kind == Kind::release)
        std::erase(way, Debt{formula_[debt.node].parts[1], Debt::Sort::obligation});
    }
    return way;
  }

  const NormalForm& formula_;
  const Way& state_;
  const Letter& letter_;
  std::uint64_t& work_;
  std::unordered_map<Id, Ways> known_;
};

// At the start, Y and S have nothing behind them. Z and T hold for that reason.
Way initial_state(const NormalForm& formula) {
  Way state{{formula.root(), Debt::Sort::obligation}};
  for (Id id = 0; id < formula.size(); ++id) {
    if (formula[id].kind == Kind::previous || formula[id].kind == Kind::since)
      state.push_back({id, Debt::Sort::unknown});
  }
  std::ranges::sort(state);
  return state;
}

}  // namespace

BuchiAutomaton::BuchiAutomaton(const NormalForm& formula, std::span<const Letter> letters, const Halt& halt)
    : moves_(letters.size()) {
  std::map<Way, std::uint32_t> numbers{{initial_state(formula), kInitial}};
  std::vector<const Way*> states{&numbers.begin()->first};
  std::vector<std::map<Move, std::uint32_t>> places(letters.size());
  std::uint64_t work = 0;
  for (std::size_t state = 0; state < states.size(); ++state) {
    for (std::size_t letter = 0; letter < letters.size(); ++letter) {
      halt.poll();
      for (const Way& way : Expansion(formula, *states[state], letters[letter], work).run()) {
        Move move;
        Way target;
        for (const Debt& debt : way)
          debt.sort == Debt::Sort::postponed ? move.postponed.push_back(debt.node) : target.push_back(debt);
        const auto [number, new_state] = numbers.try_emplace(std::move(target), states.size());
        if (new_state) states.push_back(&number->first);
        move.target = number->second;
        const auto [place, new_move] = places[letter].try_emplace(move, moves_[letter].size());
        if (new_move) moves_[letter].push_back(std::move(move));
        choices_.push_back(place->second);
      }
      starts_.push_back(static_cast<std::uint32_t>(choices_.size()));
    }
  }
  find_recurrent_states();
}

template <class Visit>
void BuchiAutomaton::for_each_move(std::uint32_t state, Visit visit) const {
  for (std::size_t letter = 0; letter < moves_.size(); ++letter) {
    for (const std::uint32_t place : moves_from(state, letter)) visit(moves_[letter][place]);
  }
}

// By state, some state of its strongly connected component, by Kosaraju's two searches.
std::vector<std::uint32_t> BuchiAutomaton::components() const {
  std::vector<std::vector<std::uint32_t>> sources(states());
  std::vector<std::uint32_t> finished;
  std::vector<bool> entered(states());
  for (std::vector<std::pair<std::uint32_t, bool>> open{{kInitial, false}}; !open.empty();) {
    const std::uint32_t state = open.back().first;
    const bool leaving = open.back().second;
    open.pop_back();
    if (leaving) finished.push_back(state);
    if (entered[state]) continue;
    entered[state] = true;
    open.emplace_back(state, true);
    for_each_move(state, [&](const Move& move) {
      sources[move.target].push_back(state);
      if (!entered[move.target]) open.emplace_back(move.target, false);
    });
  }
  std::vector<std::uint32_t> component(states(), UINT32_MAX);
  for (auto root = finished.rbegin(); root != finished.rend(); ++root) {
    for (std::vector<std::uint32_t> open{*root}; !open.empty();) {
      const std::uint32_t state = open.back();
      open.pop_back();
      if (component[state] != UINT32_MAX) continue;
      component[state] = *root;
      open.insert(open.end(), sources[state].begin(), sources[state].end());
    }
  }
  return component;
}

void BuchiAutomaton::find_recurrent_states() {
  if (moves_.empty()) return;
  const std::vector<std::uint32_t> component = components();
  std::vector<std::optional<std::vector<Id>>> always_postponed(states());  // by component, if it has a move
  for (std::uint32_t state = 0; state < states(); ++state) {
    for_each_move(state, [&](const Move& move) {
      if (component[move.target] != component[state]) return;
      std::optional<std::vector<Id>>& untils = always_postponed[component[state]];
      if (!untils) untils = move.postponed;
      std::erase_if(*untils, [&](Id until) { return !std::ranges::binary_search(move.postponed, until); });
    });
  }
  for (const std::uint32_t root : component)
    recurrent_.push_back(always_postponed[root] && always_postponed[root]->empty());
}

std::vector<NormalForm::Id> BuchiAutomaton::conditions() const {
  std::set<NormalForm::Id> untils;
  for (const std::vector<Move>& some : moves_) {
    for (const Move& move : some) {
      if (is_recurrent(move.target)) untils.insert(move.postponed.begin(), move.postponed.end());
    }
  }
  return {untils.begin(), untils.end()};
}

}  // namespace lockstep::ltl
