#include "frontend/smv/display.hpp"

#include <algorithm>
#include <set>

#include "frontend/source/shown.hpp"

namespace lockstep::smv {
namespace {

// A port lists the names of all its values, unless they are all integers.
constexpr std::size_t kMostNames = 1 << 16;
constexpr std::size_t kMostValuesAtFault = 256;

std::size_t count_of(const Term& term) { return term.number.highest - term.number.lowest + 1; }

// All that a scalar may be, unless that is too much.
std::optional<Book> members_of(const Value& value) {
  std::set<std::int64_t> members;
  std::size_t count = 0;
  for (const Option& option : value.options) {
    const auto& [number, book] = option.term;
    count += count_of(option.term);
    if (count > kMostNames) return std::nullopt;
    for (std::int64_t i = number.lowest; i <= number.highest; ++i)
      members.insert(book != nullptr ? (*book)[i] : i);
  }
  return Book(members.begin(), members.end());
}

std::optional<circuit::Port> port_of_value(const Value& value, const Context& context) {
  Aig& logic = context.env.logic;
  if (value.type == Type::boolean) {
    return port_of(value.type, {{0, 1, {to_literal(logic, value)}}}, context.design);
  }
  if (value.options.size() == 1) return port_of(value.type, value.options[0].term, context.design);
  if (!value.may_be_symbol()) return port_of(value.type, {to_number(logic, value)}, context.design);
  const std::optional<Book> book = members_of(value);
  if (!book) return std::nullopt;
  const std::int64_t last = std::ssize(*book) - 1;
  Term domain{{0, last, Bits(number::width_of(0, last))}, &*book};
  domain.number.bits = encode(logic, value, domain);
  return port_of(value.type, domain, context.design);
}

// The first member of `range` that `domain` lacks. There is one.
std::int64_t first_outside(const Number& range, const Term& domain) {
  if (domain.book == nullptr) {
    return range.lowest < domain.number.lowest ? range.lowest
                                               : std::max(range.lowest, domain.number.highest + 1);
  }
  std::int64_t member = range.lowest;
  while (std::ranges::binary_search(*domain.book, member)) ++member;
  return member;
}

}  // namespace

circuit::Port port_of(Type type, const Term& term, const Design& design) {
  using PortType = circuit::Port::Type;
  circuit::Port port;
  port.bits = term.number.bits;
  if (type == Type::unsigned_word || type == Type::signed_word) {
    port.type = type == Type::signed_word ? PortType::signed_word : PortType::unsigned_word;
  } else if (type == Type::boolean && term.number.is_constant()) {
    port.type = PortType::enumeration;
    port.names = {term.number.lowest == 1 ? "TRUE" : "FALSE"};
  } else if (term.book != nullptr || term.may_be_symbol()) {
    port.type = PortType::enumeration;
    port.names = design.spell_values(term);
  } else if (type == Type::scalar) {
    port.type = PortType::integer;
    port.lowest = term.number.lowest;
  }
  return port;
}

std::vector<circuit::Shown> shown_defines(const Context& context) {
  std::map<std::int64_t, Value> chosen;  // by entity
  const auto choose = [&](const Entity& entity, bool if_constant) {
    if (entity.kind != Entity::Kind::define || entity.name.starts_with('[')) return;
    std::optional<Value> value = context.evaluator.known_value(entity);
    if (!value || value->is_set() || value->reads_next != nullptr) return;
    if (if_constant || !value->is_constant()) chosen.try_emplace(entity.number, std::move(*value));
  };
  for (const Entity& entity : context.design.entities) {
    if (chosen.size() <= kMostDefinesShown) choose(entity, false);
  }
  if (chosen.size() > kMostDefinesShown) chosen.clear();
  for (const Entity* named : context.env.transcript.defines) {
    if (chosen.size() < kMostNamedDefinesShown && !chosen.contains(named->number)) choose(*named, true);
  }

  std::vector<circuit::Shown> shown;
  for (const auto& [entity, value] : chosen) {
    context.halt.poll();
    std::optional<circuit::Port> port = port_of_value(value, context);
    if (!port) continue;
    port->name = context.design.entities[entity].name;
    shown.push_back({std::move(*port), !context.env.undefined_sites.when(value.undefined)});
  }
  return shown;
}

circuit::Shown shown_watch(const Expr& expr, std::string name, const Context& context) {
  if (expr.temporal != 0)
    throw Mistake(*expr.first,
                  "a temporal formula has no value in one step; `lockstep check --formula` decides it");
  const Value value = context.evaluator.value(expr, context.design.entities.front());
  if (value.is_set()) throw Mistake(*expr.first, "this is " + value.describe() + ", not one value");
  std::optional<circuit::Port> port = port_of_value(value, context);
  if (!port) throw Mistake(*expr.first, "this mixes symbols with too many integers to be shown");
  port->name = std::move(name);
  return {std::move(*port), !context.env.undefined_sites.when(value.undefined)};
}

std::vector<circuit::Shown> values_at_fault(const UndefinedSites::Site& site, const Context& context) {
  std::vector<circuit::Shown> values;
  if (!site.value) return values;
  Aig& logic = context.env.logic;
  for (const Option& option : site.value->options) {
    Literal when = option.guard;
    if (site.domain != nullptr) {
      Value alone;
      alone.options = {option};
      when = !fits(logic, alone, *site.domain);
    }
    if (when == kFalse) continue;
    const Term term = option.whole_range
                          ? Term{Number::constant(first_outside(option.term.number, *site.domain))}
                          : option.term;
    values.push_back({port_of(site.value->type, term, context.design), when});
    if (values.size() == kMostValuesAtFault) break;
  }
  return values;
}

}  // namespace lockstep::smv
