#include "frontend/smv/eval/value.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "frontend/smv/syntax/limits.hpp"

namespace lockstep::smv {
namespace {

constexpr std::size_t kLongList = 256;

Literal has_code(Aig& logic, const Term& term, std::size_t position) {
  return number::equal(logic, term.number, Number::constant(static_cast<std::int64_t>(position)));
}

std::optional<std::size_t> position_in(const Book& book, std::int64_t value) {
  const auto found = std::lower_bound(book.begin(), book.end(), value);
  if (found == book.end() || *found != value) return std::nullopt;
  return found - book.begin();
}

// Calls `visit` with each value of the book of `domain` that `number` can have, and the condition for it.
template <class Visit>
void match_book(Aig& logic, const Number& number, const Book& book, const Visit& visit) {
  for (auto at = std::lower_bound(book.begin(), book.end(), number.lowest);
       at != book.end() && *at <= number.highest; ++at) {
    visit(at - book.begin(), number::equal(logic, number, Number::constant(*at)));
  }
}

bool covers(const Book& book, const Number& number) {
  const auto first = position_in(book, number.lowest);
  const auto last = position_in(book, number.highest);
  return first && last && static_cast<std::int64_t>(*last - *first) == number.highest - number.lowest;
}

Bits encode_term(Aig& logic, const Term& term, const Term& domain) {
  const std::size_t width = domain.number.bits.size();
  if (term.book == domain.book) return number::distance(logic, term.number, domain.number.lowest, width);
  Bits code(width, kFalse);
  if (term.book != nullptr) {
    for (std::size_t i = 0; i < term.book->size(); ++i) {
      const Term constant{Number::constant((*term.book)[i])};
      if (fits(logic, constant, domain) == kFalse) continue;
      bits::include(logic, code, has_code(logic, term, i), encode_term(logic, constant, domain));
    }
  } else {
    match_book(logic, term.number, *domain.book, [&](std::size_t position, Literal when) {
      bits::include(logic, code, when, bits::constant(position, width));
    });
  }
  return code;
}

// Where `term` equals `value`. The bits of `term` stay as they are; see number::equal.
Literal matches(Aig& logic, const Term& term, const Value& value) {
  if (!term.number.is_constant()) {
    const Literal possible = fits(logic, value, term);
    return logic.both(possible, bits::equal(logic, term.number.bits, encode(logic, value, term)));
  }
  Literal result = kFalse;
  for (const Option& option : value.options) {
    const Literal possible = fits(logic, term, option.term);
    if (possible == kFalse) continue;
    const Literal same = bits::equal(logic, option.term.number.bits, encode_term(logic, term, option.term));
    result = logic.either(result, logic.both(option.guard, same));
  }
  return result;
}

// One plain number for the alternatives that are symbols, or for those that are not.
std::optional<Option> merge_kind(Aig& logic, const Value& value, bool symbols) {
  Term hull{{INT64_MAX, INT64_MIN, {}}};
  const auto widen = [&](std::int64_t member) {
    if ((member >= kFirstSymbol) != symbols) return;
    hull.number.lowest = std::min(hull.number.lowest, member);
    hull.number.highest = std::max(hull.number.highest, member);
  };
  for (const Option& option : value.options) {
    if (option.term.book != nullptr) {
      std::for_each(option.term.book->begin(), option.term.book->end(), widen);
    } else {
      widen(option.term.number.lowest);
      widen(option.term.number.highest);
    }
  }
  if (hull.number.lowest > hull.number.highest) return std::nullopt;
  hull.number.bits.resize(value.is_word() ? value.bits().size()
                                          : number::width_of(hull.number.lowest, hull.number.highest));
  hull.number.bits = encode(logic, value, hull);
  return Option{fits(logic, value, hull), hull};
}

void merge_all(Aig& logic, Value& value) {
  std::vector<Option> merged;
  for (const bool symbols : {false, true}) {
    if (auto option = merge_kind(logic, value, symbols)) merged.push_back(std::move(*option));
  }
  value.options = std::move(merged);
}

}  // namespace

Value Value::of(Type type, Term term) {
  Value value;
  value.type = type;
  value.options.push_back({kTrue, std::move(term)});
  return value;
}

bool Value::is_constant() const {
  if (is_set() || options.size() != 1) return false;
  return is_word() ? std::ranges::all_of(bits(), &Literal::is_constant)
                   : options[0].term.number.is_constant();
}

bool Value::may_be_symbol() const {
  return std::any_of(options.begin(), options.end(), [](const Option& o) { return o.term.may_be_symbol(); });
}

bool Value::same_type(const Value& other) const {
  return type == other.type && (!is_word() || bits().size() == other.bits().size());
}

std::string Value::describe() const {
  std::string noun = type == Type::boolean ? "boolean" : may_be_symbol() ? "symbolic value" : "integer";
  if (is_word())
    noun = fmt::format("{}signed word[{}]", type == Type::signed_word ? "" : "un", bits().size());
  if (is_set()) return fmt::format("a set of {}s", noun);
  return (noun[0] == 'i' || noun[0] == 'u' ? "an " : "a ") + noun;
}

void Value::inherit_reads(const Value& operand) {
  if (reads_input == nullptr) reads_input = operand.reads_input;
  if (reads_next == nullptr) reads_next = operand.reads_next;
  reads_successor = reads_successor || operand.reads_successor;
  reads_constant_parameter = reads_constant_parameter || operand.reads_constant_parameter;
}

Literal fits(Aig& logic, const Term& term, const Term& domain) {
  if (term.book == domain.book) {
    return number::within(logic, term.number, domain.number.lowest, domain.number.highest);
  }
  if (term.book != nullptr) {
    Literal result = kTrue;
    for (std::size_t i = 0; i < term.book->size(); ++i) {
      if (fits(logic, Term{Number::constant((*term.book)[i])}, domain) == kTrue) continue;
      result = logic.both(result, !has_code(logic, term, i));
    }
    return result;
  }
  if (covers(*domain.book, term.number)) return kTrue;
  Literal result = kFalse;
  match_book(logic, term.number, *domain.book,
             [&](std::size_t, Literal when) { result = logic.either(result, when); });
  return result;
}

Literal fits(Aig& logic, const Value& value, const Term& domain) {
  Literal result = kTrue;
  for (const Option& option : value.options) {
    const Number& range = option.term.number;
    Literal inside = kFalse;
    if (!option.whole_range) {
      inside = fits(logic, option.term, domain);
    } else if (domain.book != nullptr) {
      inside = Literal::constant(covers(*domain.book, range));
    } else {
      inside =
          Literal::constant(range.lowest >= domain.number.lowest && range.highest <= domain.number.highest);
    }
    result = logic.both(result, logic.either(!option.guard, inside));
  }
  return result;
}

Bits encode(Aig& logic, const Value& value, const Term& domain) {
  Bits code(domain.number.bits.size(), kFalse);
  for (const Option& option : value.options) {
    bits::include(logic, code, option.guard, encode_term(logic, option.term, domain));
  }
  return code;
}

Literal equal(Aig& logic, const Value& a, const Value& b) {
  // The simpler side keeps its bits, and among equals the next state: `next(x) = e` then defines x.
  if (std::pair(b.options.size(), b.reads_next == nullptr) <
      std::pair(a.options.size(), a.reads_next == nullptr)) {
    return equal(logic, b, a);
  }
  Value few = a;
  compact(logic, few);
  Literal result = kFalse;
  for (const Option& option : few.options) {
    result = logic.either(result, logic.both(option.guard, matches(logic, option.term, b)));
  }
  return result;
}

Literal contains(Aig& logic, const Value& set, const Value& element) {
  if (!set.is_set()) return equal(logic, element, set);
  Literal result = kFalse;
  for (const Option& option : set.options) {
    const Literal found = option.whole_range ? fits(logic, element, option.term)
                                             : equal(logic, element, Value::of(set.type, option.term));
    result = logic.either(result, logic.both(option.guard, found));
  }
  return result;
}

Number to_number(Aig& logic, const Value& value) {
  const Term& first = value.options[0].term;
  if (value.options.size() == 1 && first.book == nullptr) return first.number;
  return merge_kind(logic, value, false)->term.number;
}

Literal to_literal(Aig& logic, const Value& value) {
  const Number number = to_number(logic, value);
  return number.is_constant() ? Literal::constant(number.lowest == 1) : number.bits[0];
}

void compact(Aig& logic, Value& value) {
  if (value.is_set() || value.type == Type::reference) return;
  if (value.options.size() > (value.type == Type::scalar ? kLongList : 1)) merge_all(logic, value);
}

Value select(Aig& logic, UndefinedSites& undefined_sites, std::span<const Literal> guards,
             std::span<Value> values) {
  Value result;
  result.type = values[0].type;
  using Key = std::tuple<std::int64_t, std::int64_t, Bits, const Book*, std::int64_t, std::int64_t>;
  std::map<Key, std::size_t> known;
  for (std::size_t i = 0; i < values.size(); ++i) {
    Value& value = values[i];
    result.inherit_reads(value);
    if (guards[i] == kFalse) continue;
    compact(logic, value);
    result.lanes = std::max(result.lanes, value.lanes);
    result.undefined =
        undefined_sites.join(result.undefined, undefined_sites.guarded(guards[i], value.undefined));
    for (Option option : value.options) {
      option.guard = logic.both(guards[i], option.guard);
      if (option.guard == kFalse) continue;
      const auto& [number, book] = option.term;
      const auto [place, added] = known.try_emplace(
          Key{number.lowest, number.highest, number.bits, book, option.first_lane, option.last_lane},
          result.options.size());
      if (added) {
        result.options.push_back(std::move(option));
      } else {
        Literal& guard = result.options[place->second].guard;
        guard = logic.either(guard, option.guard);
      }
    }
  }
  if (result.options.empty()) {  // it never has a value, but it has a type
    result.options = values[0].options;
    result.lanes = values[0].lanes;
  }
  if (result.type != Type::scalar) compact(logic, result);
  if (!result.is_set() && result.options.size() == 1) result.options[0].guard = kTrue;
  return result;
}

Value unite(std::span<Value> values) {
  Value result;
  result.type = values[0].type;
  for (Value& value : values) {
    const std::int64_t before = result.lanes;
    result.lanes += std::max<std::int64_t>(value.lanes, 1);
    if (result.lanes > kMaxInteger) throw Overflow();
    for (Option& option : value.options) {
      option.first_lane += before;
      if (option.last_lane != Option::kLastLane) {
        option.last_lane += before;
      } else if (&value != &values.back()) {
        option.last_lane = result.lanes - 1;
      }
      result.options.push_back(std::move(option));
    }
  }
  return result;
}

Value pick(Aig& logic, Value set, const Bits& selector) {
  const Number lane{0, (std::int64_t{1} << selector.size()) - 1, selector};
  for (Option& option : set.options) {
    option.guard = logic.both(option.guard, number::within(logic, lane, option.first_lane, option.last_lane));
    if (option.whole_range) {
      Number& range = option.term.number;
      const std::int64_t shift = range.lowest - option.first_lane;
      range =
          number::minimum(logic, {shift, shift + lane.highest, selector}, Number::constant(range.highest));
    }
    option = {option.guard, std::move(option.term)};
  }
  set.lanes = 0;
  return set;
}

}  // namespace lockstep::smv
