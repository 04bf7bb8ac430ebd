#include "tests/differential/paths/tableau.hpp"

#include <bit>
#include <map>
#include <tuple>

namespace naive::paths {
namespace {

class Tableau {
 public:
  struct Move {
    Mask memory;
    Mask guess;
    Mask settled;  // the bits of the future operators, but those of a U that is true and still waits
  };

  // In place of a guess at the first position, where all that is asked is that the formula be false.
  static constexpr Mask kRefute = ~Mask{0};

  explicit Tableau(const Formula& formula) { root_ = compile(formula); }

  [[nodiscard]] Mask future_bits() const { return (Mask{1} << futures_) - 1; }

  // The ways to go on from a position with these atoms, if the guess about it is to be right.
  const std::vector<Move>& moves(Mask atoms, Mask memory, Mask guess) {
    const auto [entry, fresh] = moves_.try_emplace({atoms, memory});
    for (Mask next = 0; fresh && next <= future_bits(); ++next) add_move(atoms, memory, next, entry->second);
    return entry->second[guess];
  }

 private:
  enum class Kind { atom, truth, negation, either, next, until, previous, since };

  // Operands come before the terms that read them.
  struct Term {
    Kind kind;
    int left;
    int right;
    Mask bit;
  };

  int add(Kind kind, int left = 0, int right = 0) {
    Mask bit = 0;
    if (kind == Kind::next || kind == Kind::until) bit = Mask{1} << futures_++;
    if (kind == Kind::previous || kind == Kind::since) bit = Mask{1} << pasts_++;
    terms_.push_back({kind, left, right, bit});
    return static_cast<int>(terms_.size()) - 1;
  }

  int no(int term) { return add(Kind::negation, term); }
  int either(int p, int q) { return add(Kind::either, p, q); }
  int both(int p, int q) { return no(either(no(p), no(q))); }

  // F, or else O.
  int sometime(bool past, int p) { return add(past ? Kind::since : Kind::until, add(Kind::truth), p); }

  int unroll(Op op, int p, Bounds bounds) {
    int unrolled = p;
    for (int distance = bounds.high - 1; distance >= 0; --distance) {
      unrolled = add(is_past(op) ? Kind::previous : Kind::next, unrolled);
      if (distance >= bounds.low)
        unrolled = op == Op::f || op == Op::o ? either(p, unrolled) : both(p, unrolled);
    }
    return unrolled;
  }

  int compile(const Formula& formula) {
    if (formula.op == Op::atom) return add(Kind::atom, formula.atom);
    const int p = compile(formula.operands[0]);
    if (formula.bounds) return unroll(formula.op, p, *formula.bounds);
    const int q = formula.operands.size() == 2 ? compile(formula.operands[1]) : p;
    const bool past = is_past(formula.op);
    const Kind until = past ? Kind::since : Kind::until;
    // clang-format off
    switch (formula.op) {
      case Op::negation: return no(p);
      case Op::both: return both(p, q);
      case Op::either: return either(p, q);
      case Op::implies: return either(no(p), q);
      case Op::iff: return either(both(p, q), no(either(p, q)));
      case Op::x: return add(Kind::next, p);
      case Op::y: return add(Kind::previous, p);
      case Op::z: return no(add(Kind::previous, no(p)));
      case Op::f: case Op::o: return sometime(past, p);
      case Op::g: case Op::h: return no(sometime(past, no(p)));
      case Op::u: case Op::s: return add(until, p, q);
      case Op::v: case Op::t: return no(add(until, no(p), no(q)));
      default: return no(add(until, no(q), no(either(p, q))));
    }
    // clang-format on
  }

  // Evaluates all terms, given the guess about the next position, and files the move under the guess about
  // this one that it makes right.
  void add_move(Mask atoms, Mask memory, Mask next, std::map<Mask, std::vector<Move>>& by_guess) const {
    Move move{0, next, future_bits()};
    Mask right_guess = 0;
    std::vector<bool> values;
    for (const auto& [kind, left, right, bit] : terms_) {
      bool value = true;
      // clang-format off
      switch (kind) {
        case Kind::atom: value = (atoms >> left & 1) != 0; break;
        case Kind::truth: break;
        case Kind::negation: value = !values[left]; break;
        case Kind::either: value = values[left] || values[right]; break;
        case Kind::next: value = (next & bit) != 0; break;
        case Kind::until: value = values[right] || (values[left] && (next & bit) != 0); break;
        case Kind::previous: value = (memory & bit) != 0; break;
        case Kind::since: value = values[right] || (values[left] && (memory & bit) != 0); break;
      }
      // clang-format on
      if ((kind == Kind::next && values[left]) || (kind == Kind::until && value)) right_guess |= bit;
      if ((kind == Kind::previous && values[left]) || (kind == Kind::since && value)) move.memory |= bit;
      if (kind == Kind::until && value && !values[right]) move.settled &= ~bit;
      values.push_back(value);
    }
    by_guess[right_guess].push_back(move);
    if (!values[root_]) by_guess[kRefute].push_back(move);
  }

  std::vector<Term> terms_;
  int futures_ = 0;
  int pasts_ = 0;
  int root_ = 0;
  std::map<std::pair<Mask, Mask>, std::map<Mask, std::vector<Move>>> moves_;
};

}  // namespace

bool holds(const System& system, const Formula& formula) {
  Tableau tableau(formula);
  Mask in_use = system.fairness.justice;
  for (const auto& [request, response] : system.fairness.compassion) in_use |= request | response;
  const auto shift = std::bit_width(in_use);
  System product;
  product.fairness = system.fairness;
  product.fairness.justice |= tableau.future_bits() << shift;

  using Key = std::tuple<int, Mask, Mask>;  // a node of the system, a memory and a guess
  std::vector<Key> keys;
  std::map<Key, int> numbers;
  const auto number = [&](const Key& key) {
    const auto [entry, fresh] = numbers.try_emplace(key, product.size());
    if (fresh) {
      keys.push_back(key);
      product.add_node(system.state[std::get<0>(key)]);
    }
    return entry->second;
  };
  for (const int node : system.initial) product.initial.push_back(number({node, 0, Tableau::kRefute}));
  for (int from = 0; from < product.size(); ++from) {
    const auto [node, memory, guess] = keys[from];
    for (const Step& step : system.steps[node]) {
      for (const Tableau::Move& move : tableau.moves(step.atoms, memory, guess)) {
        const int to = number({step.to, move.memory, move.guess});
        product.steps[from].push_back({to, 0, step.conditions | move.settled << shift});
      }
    }
  }
  return !has_fair_path(product);
}

}  // namespace naive::paths
