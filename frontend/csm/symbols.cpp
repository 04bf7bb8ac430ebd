#include "frontend/csm/symbols.hpp"

#include <fmt/core.h>

#include <utility>

namespace lockstep::csm {
namespace {

constexpr std::uint64_t kBytesPerWire = 256;

const char* kind_in_words(Meaning::Kind kind) {
  if (kind == Meaning::Kind::input) return "an input";
  return kind == Meaning::Kind::signal ? "a signal" : "a define";
}

bool is_invalid(const Expr& expr) {
  return expr.kind == Expr::Kind::invalid ||
         std::any_of(expr.operands.begin(), expr.operands.end(), is_invalid);
}

class SymbolPass {
 public:
  explicit SymbolPass(Scope& scope) : scope_(scope) {}

  std::optional<Symbols> run(std::span<const Declaration> model) {
    for (const Declaration& declared : model) {
      if (declared.kind == Declaration::Kind::constant) symbols_.constants.push_back(declared.head.name);
      if (declared.kind == Declaration::Kind::automaton) measure(declared);
    }
    std::sort(symbols_.constants.begin(), symbols_.constants.end());
    for (const Declaration& declared : model) {
      if (declared.kind == Declaration::Kind::input) inputs(declared);
      if (declared.kind == Declaration::Kind::signal) signal(declared.head);
    }
    for (const Declaration& declared : model) {
      if (declared.kind == Declaration::Kind::automaton) automata(declared);
    }
    if (!sound_) return std::nullopt;
    return std::move(symbols_);
  }

 private:
  void settle() { sound_ = scope_.settle() && sound_; }

  void fail(const Expr& place, const std::string& message) {
    scope_.error(place, message);
    sound_ = false;
  }

  // Counts before anything is allocated, so that a model that is too large is refused in little memory.
  void measure(const Declaration& declared) {
    for (Loop loop(scope_, declared.head.operands, kAutomatonLimit, automata_); loop.next();) {
      scope_.enforce(kAutomatonLimit, ++automata_, declared.head);
      symbols_.state_declarations += declared.states.size();
      scope_.enforce(kNameLimit, symbols_.names(), declared.head);
      for (const StateSyntax& state : declared.states) {
        states_ += scope_.count(state.head.operands, kStateLimit.most);
        if (scope_.faults() != 0) return settle();
        scope_.enforce(kStateLimit, states_, state.head);
      }
    }
    settle();
  }

  void wire(const Expr& name, Indices indices, Meaning::Kind kind) {
    Meaning* const meaning = symbols_.declare(name, indices, kind, scope_);
    if (meaning == nullptr) return;
    const bool input = kind == Meaning::Kind::input;
    scope_.make_room(symbols_.network.wires);
    scope_.make_room(symbols_.unread);
    meaning->term.literal =
        symbols_.add_wire({input ? Wire::Kind::input : Wire::Kind::signal, indexed_name(name.name, indices)});
    if (input) {
      meaning->input = symbols_.wire_of(meaning->term.literal);
    } else {
      symbols_.unread.back() = &name;
    }
  }

  void inputs(const Declaration& declared) {
    const Head& head = declared.head;
    for (Loop loop(scope_, head.operands, kNameLimit, symbols_.names()); loop.next();) {
      declared.is_integer ? integer_input(declared, loop.values())
                          : wire(head, loop.values(), Meaning::Kind::input);
    }
    settle();
  }

  // Makes a wire like `bit` for each bit. Its `first` is the place of the integer in its list, plus one.
  std::optional<extended::Integer> integer(const Expr& range, const Wire& bit) {
    const std::size_t before = scope_.faults();
    Number value{scope_.integer(range.operands[0]), scope_.integer(range.operands[1]), {}};
    if (scope_.faults() == before && value.lowest > value.highest)
      scope_.fault(range, fmt::format("the range {}..{} is empty", value.lowest, value.highest));
    if (scope_.faults() == before && (value.lowest < -kMaxInteger || value.highest > kMaxInteger))
      scope_.fault(range, "this range goes past 2^60, the limit for variables and integer inputs");
    if (scope_.faults() != before) return std::nullopt;
    const std::size_t width = number::width_of(value.lowest, value.highest);
    scope_.enforce(kBitLimit, bits_ += width, range);
    scope_.check_steps(range, kBytesPerWire * (width + 1));
    while (value.bits.size() < width) value.bits.push_back(symbols_.add_wire(bit));
    return extended::Integer{bit.name, std::move(value)};
  }

  void integer_input(const Declaration& declared, Indices indices) {
    Meaning* const meaning = symbols_.declare(declared.head, indices, Meaning::Kind::input, scope_);
    std::vector<extended::Integer>& inputs = symbols_.data.inputs;
    const auto first_wire = static_cast<std::uint32_t>(symbols_.network.wires.size());
    const Wire bit{Wire::Kind::input, indexed_name(declared.head.name, indices), 0,
                   static_cast<std::uint32_t>(inputs.size() + 1)};
    std::optional<extended::Integer> input = meaning == nullptr ? std::nullopt : integer(declared.body, bit);
    if (!input) return;
    if (!input->value.is_constant()) meaning->input = first_wire;
    meaning->details = static_cast<std::uint32_t>(symbols_.details.size());
    symbols_.details.push_back({input->value});
    inputs.push_back(std::move(*input));
  }

  // Of the automaton that was added last.
  void variables(const VariableSyntax& declared) {
    const auto automaton = static_cast<std::uint32_t>(symbols_.states.size() - 1);
    const std::string& owner = symbols_.network.automata.back().name;
    for (Loop loop(scope_, declared.head.operands, kNameLimit, symbols_.names()); loop.next();) {
      scope_.enforce(kNameLimit, ++symbols_.state_declarations + symbols_.meanings.size(), declared.head);
      const std::string name = indexed_name(declared.head.name, loop.values());
      const auto [place, fresh] = symbols_.variables[automaton].add(declared.head, loop.values());
      if (!fresh)
        return fail(declared.head,
                    fmt::format("duplicate name: {} already has a variable {}", quote(owner), quote(name)));
      std::vector<extended::Integer>& all = symbols_.data.automata[automaton].variables;
      *place = static_cast<std::uint32_t>(all.size());
      std::optional<extended::Integer> variable = integer(
          declared.range, {Wire::Kind::value, fmt::format("{}.{}", owner, name), automaton, *place + 1});
      if (!variable) break;
      variable->initial = scope_.integer(declared.initial);
      const Number& range = variable->value;
      if (scope_.faults() == 0 && (variable->initial < range.lowest || variable->initial > range.highest)) {
        scope_.fault(declared.initial,
                     fmt::format("the first value of {} is {}, which is not in {}..{}", quote(name),
                                 variable->initial, range.lowest, range.highest));
      }
      all.push_back(std::move(*variable));
      if (scope_.faults() != 0) break;
    }
    settle();
  }

  void automata(const Declaration& declared) {
    for (Loop loop(scope_, declared.head.operands, kAutomatonLimit); loop.next();) {
      const std::string name = indexed_name(declared.head.name, loop.values());
      const auto [number, fresh] = symbols_.automata.add(declared.head, loop.values());
      if (!fresh) return fail(declared.head, "duplicate name: there is already an automaton " + quote(name));
      *number = static_cast<std::uint32_t>(symbols_.network.automata.size());
      scope_.make_room(symbols_.network.automata);
      symbols_.network.automata.emplace_back().name = name;
      symbols_.states.emplace_back();
      for (const VariableSyntax& variable : declared.variables) variables(variable);
      for (const StateSyntax& state : declared.states) family(state);
      finish(declared);
    }
    settle();
  }

  void finish(const Declaration& declared) {
    Automaton& automaton = symbols_.network.automata.back();
    if (!sound_) return;
    if (automaton.families.empty()) {
      return fail(declared.head, fmt::format("the automaton {} has no state", quote(automaton.name)));
    }
    const std::size_t states = automaton.families.back().first + automaton.families.back().size;
    scope_.make_room(automaton.states, states);
    automaton.states.resize(states);
    if (!declared.initial) return;
    const auto number = static_cast<std::uint32_t>(symbols_.states.size() - 1);
    automaton.initial = symbols_.local_state(number, *declared.initial, scope_).value_or(0);
    scope_.settle();
  }

  void family(const StateSyntax& state) {
    std::vector<Family>& families = symbols_.network.automata.back().families;
    StateTable& table = symbols_.states.back();
    Family family;
    family.name = state.head.name;
    family.first = families.empty() ? 0 : families.back().first + families.back().size;
    family.arity = static_cast<std::uint32_t>(state.head.operands.size());
    family.rectangular = std::none_of(state.head.operands.begin(), state.head.operands.end(),
                                      [](const Expr& binder) { return binder.dependent; });

    Loop loop(scope_, state.head.operands, kStateLimit);
    const std::uint64_t members = loop.size();
    if (!family.rectangular) scope_.make_room(family.indices, members * family.arity);
    const std::size_t namesakes = table.parts(state.head).size();
    for (; loop.next(); ++family.size) {
      scope_.spend(namesakes);
      scope_.check_steps(state.head);
      if (namesakes != 0 && table.find(state.head, loop.values(), families)) {
        return fail(state.head, fmt::format("duplicate name: {} already has a state {}",
                                            quote(symbols_.network.automata.back().name),
                                            quote(indexed_name(family.name, loop.values()))));
      }
      if (!family.rectangular || family.size == 0 || family.size + 1 == members)
        family.indices.insert(family.indices.end(), loop.values().begin(), loop.values().end());
      for (const EmitSyntax& emit : state.emits) signal(emit.signal);
    }
    settle();
    if (family.size != 0) {
      families.push_back(std::move(family));
      return table.add(state.head, families);
    }
    for (const EmitSyntax& emit : state.emits) {
      if (emit.signal.operands.empty()) signal(emit.signal);
    }
  }

  // A fault in an index matters only if the signal is really emitted, which the second pass finds out.
  void signal(const Expr& name) {
    const std::size_t before = scope_.faults();
    if (!scope_.indices(name, indices_)) {
      sound_ = sound_ && !is_invalid(name);
      return scope_.forgive(before);
    }
    const Meaning* const known = symbols_.meanings.find(name, indices_);
    if (known == nullptr) return wire(name, indices_, Meaning::Kind::signal);
    if (known->kind == Meaning::Kind::input && !scope_.has_error(name)) {
      scope_.error(name, fmt::format("{} is an input, so no state may emit it",
                                     quote(indexed_name(name.name, indices_))));
    }
  }

  Scope& scope_;
  Symbols symbols_;
  std::vector<std::int64_t> indices_;
  std::uint64_t automata_ = 0;
  std::uint64_t states_ = 0;
  std::uint64_t bits_ = 0;
  bool sound_ = true;
};

}  // namespace

Literal Symbols::add_wire(Wire wire) {
  network.wires.push_back(std::move(wire));
  unread.push_back(nullptr);
  return network.logic.add_variable();
}

const extended::Integer* Symbols::integer_of(Literal wire) const {
  const Wire& bit = network.wires[wire_of(wire)];
  if (bit.kind == Wire::Kind::value) return &data.automata.at(bit.automaton).variables[bit.first - 1];
  return bit.kind == Wire::Kind::input && bit.first != 0 ? &data.inputs[bit.first - 1] : nullptr;
}

Meaning* Symbols::declare(const Expr& name, Indices indices, Meaning::Kind kind, Scope& scope) {
  const auto [meaning, fresh] = meanings.add(name, indices);
  scope.enforce(kNameLimit, names(), name);
  if (!fresh) {
    if (scope.has_error(name)) return nullptr;
    scope.error(name, fmt::format("duplicate name: {} is also {}, on line {}",
                                  quote(indexed_name(name.name, indices)), kind_in_words(meaning->kind),
                                  scope.source().line_of(meaning->declared->begin)));
    return nullptr;
  }
  if (indices.empty() && std::binary_search(constants.begin(), constants.end(), name.name)) {
    scope.error(name, fmt::format("duplicate name: {} is also a constant", quote(name.name)));
  }
  meaning->kind = kind;
  meaning->declared = &name;
  return meaning;
}

std::optional<std::uint32_t> Symbols::local_state(std::uint32_t automaton, const Expr& name, Scope& scope) {
  if (!scope.indices(name, scratch_)) return std::nullopt;
  const std::span<const Family> families = network.automata[automaton].families;
  const std::optional<std::uint32_t> found = states[automaton].find(name, scratch_, families);
  if (!found) scope.fault(name, states[automaton].missing(name, scratch_, network.automata[automaton]));
  return found;
}

std::optional<Symbols> declare_symbols(std::span<const Declaration> model, Scope& scope) {
  return SymbolPass(scope).run(model);
}

}  // namespace lockstep::csm
