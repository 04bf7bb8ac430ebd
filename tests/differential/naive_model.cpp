#include "tests/differential/naive_model.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace naive {
namespace {

std::string variable_name(int n) { return n == 0 ? "init" : "s" + std::to_string(n); }

// The first group of the model also declares every signal, by emitting it `when false`.
std::string group_text(const Model& model, const Automaton& automaton, int first, bool declare) {
  const int size = std::min(automaton.group_size, automaton.size() - first);
  const bool family = automaton.group_size > 1;
  std::string emits;
  std::string arcs;
  const auto emit = [&](int signal, const std::string& condition) {
    emits += (emits.empty() ? " emits " : ", ") + signal_name(signal) + condition;
  };
  for (int signal = 0; declare && signal < model.signals; ++signal) emit(signal, " when false");
  for (int i = 0; i < size; ++i) {
    const State& state = automaton.states[first + i];
    const std::string member = family ? fmt::format(" when i == {}", i) : "";
    for (int signal = 0; signal < model.signals; ++signal) {
      if ((state.emits >> signal & 1) != 0) emit(signal, member);
    }
    for (const Arc& arc : state.arcs) {
      arcs += fmt::format("{}-> {}{}", family ? "\n    " : " ", automaton.state_name(arc.target), member);
      if (arc.guard.op != Op::truth) arcs += (family ? " & " : " when ") + text_of(model, arc.guard);
    }
  }
  return fmt::format("  state S{}{}{} {{{} }}\n", first / automaton.group_size,
                     family ? fmt::format("[i in 0..{}]", size - 1) : "", emits, arcs);
}

}  // namespace

std::string text_of(const Model& model, const Expr& f) {
  const auto operand = [&](std::size_t i) { return text_of(model, f.operands[i]); };
  const auto infix = [&](const char* op) { return fmt::format("({} {} {})", operand(0), op, operand(1)); };
  const char path = f.op >= Op::ax ? 'A' : 'E';
  switch (f.op) {
    case Op::truth:
      return "true";
    case Op::signal:
      return signal_name(f.a);
    case Op::input:
      return input_name(f.a);
    case Op::negation:
      return "!" + operand(0);
    case Op::both:
      return infix("&");
    case Op::either:
      return infix("|");
    case Op::iff:
      return infix("<->");
    case Op::implies:
      return infix("->");
    case Op::in_state:
      return fmt::format("in {}.{}", automaton_name(f.a), model.automata[f.a].state_name(f.b));
    case Op::in_group:
      return fmt::format("in {}.S{}", automaton_name(f.a), f.b);
    case Op::is:
      return "in " + variable_name(f.a);
    case Op::at:
      return fmt::format("({}: {})", variable_name(f.a), operand(0));
    case Op::future:
      return fmt::format("FUT({})", variable_name(f.a));
    case Op::past:
      return fmt::format("PAST({})", variable_name(f.a));
    case Op::exists:
    case Op::forall: {
      const bool reach = f.operands[0].op == Op::future || f.operands[0].op == Op::past;
      return fmt::format("({} {} in {}; {})", f.op == Op::exists ? "exists" : "forall", variable_name(f.a),
                         reach ? operand(0) : "{" + operand(0) + "}", operand(1));
    }
    case Op::ex:
    case Op::ax:
      return fmt::format("{}X {}", path, operand(0));
    case Op::ef:
    case Op::af:
      return fmt::format("{}F {}", path, operand(0));
    case Op::eg:
    case Op::ag:
      return fmt::format("{}G {}", path, operand(0));
    case Op::eu:
    case Op::au:
      return fmt::format("{}[{} U {}]", path, operand(0), operand(1));
    case Op::ew:
    case Op::aw:
      return fmt::format("{}[{} W {}]", path, operand(0), operand(1));
    default:
      return fmt::format("{}X[{}] {}", path, automaton_name(f.a), operand(0));
  }
}

bool is_propositional(const Expr& f) {
  return (f.op <= Op::in_group || (f.op == Op::is && f.a == 0)) &&
         std::all_of(f.operands.begin(), f.operands.end(), is_propositional);
}

std::string Automaton::state_name(int state) const {
  return group_size == 1 ? fmt::format("S{}", state)
                         : fmt::format("S{}[{}]", state / group_size, state % group_size);
}

std::string to_csm(const Model& model) {
  std::string text;
  for (int input = 0; input < model.inputs; ++input) text += "input " + input_name(input) + "\n";
  int number = 0;
  for (const Automaton& automaton : model.automata) {
    text += fmt::format("automaton {} {{ initial {}\n", automaton_name(number),
                        automaton.state_name(automaton.initial));
    for (int first = 0; first < automaton.size(); first += automaton.group_size) {
      text += group_text(model, automaton, first, number == 0 && first == 0);
    }
    text += "}\n";
    ++number;
  }
  for (std::size_t i = 0; i < model.fairness.size(); ++i) {
    text += fmt::format("fair c{}: {}\n", i, text_of(model, model.fairness[i]));
  }
  for (std::size_t i = 0; i < model.properties.size(); ++i) {
    text += fmt::format("property f{}: {}\n", i, text_of(model, model.properties[i]));
  }
  return text;
}

}  // namespace naive
