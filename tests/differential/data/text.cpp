// Prints a model as .csm text.
#include <fmt/format.h>

#include <map>
#include <span>

#include "tests/differential/data/syntax.hpp"

namespace naive::data {
namespace {

const char* symbol_of(Op op) {
  // clang-format off
  static const std::map<Op, const char*> kSymbols{
      {Op::minus, "-"}, {Op::negation, "!"}, {Op::min, "min"}, {Op::max, "max"}, {Op::pow, "pow"},
      {Op::add, "+"}, {Op::subtract, "-"}, {Op::multiply, "*"}, {Op::divide, "/"}, {Op::remainder, "%"},
      {Op::equal, "=="}, {Op::unequal, "!="}, {Op::less, "<"}, {Op::at_most, "<="}, {Op::greater, ">"},
      {Op::at_least, ">="}, {Op::both, "&"}, {Op::either, "|"}, {Op::implies, "->"}, {Op::iff, "<->"},
      {Op::count, "count"}, {Op::any, "any"}, {Op::all, "all"}, {Op::future, "FUT"}, {Op::past, "PAST"},
      {Op::exists, "exists"}, {Op::forall, "forall"}, {Op::ex, "EX"}, {Op::ef, "EF"}, {Op::eg, "EG"},
      {Op::ax, "AX"}, {Op::af, "AF"}, {Op::ag, "AG"}, {Op::eu, "EU"}, {Op::ew, "EW"}, {Op::au, "AU"},
      {Op::aw, "AW"}, {Op::ex_move, "EX"}, {Op::ax_move, "AX"}};
  // clang-format on
  return kSymbols.at(op);
}

std::string spelled(Range range) { return fmt::format("{}..{}", range.low, range.high); }
std::string state_variable(int depth) { return depth == 0 ? "init" : name_of('s', depth); }

// Each function takes the number of indices that are bound around what it prints.
class Printer {
 public:
  explicit Printer(const Model& model) : model_(model) {}

  std::string whole() {
    for (int n = 0; const auto& table : model_.tables)
      text_ += fmt::format("const T{} = [{}]\n", n++, fmt::join(table, ", "));
    for (int n = 0; const Input& input : model_.inputs) {
      text_ += "input " + name_of('x', n++);
      if (!input.family.empty()) text_ += "[" + spelled(input.family[0]) + "]";
      text_ += input.range ? ": " + spelled(*input.range) + "\n" : "\n";
    }
    if (model_.keeps_ears) text_ += *model_.keeps_ears ? "ears keep\n" : "ears drop\n";
    for (int n = 0; const Define& define : model_.defines) {
      text_ += fmt::format("define {}: {}\n", declared('d', n++, define.family, 0),
                           expression(define.body, define.family.size()));
    }
    if (model_.unread) text_ += "define unread: " + expression(*model_.unread, 0) + "\n";
    for (int n = 0; const Automaton& automaton : model_.automata) add_automaton(n++, automaton);
    for (int n = 0; const Expr& f : model_.assumptions)
      text_ += fmt::format("assume a{}: {}\n", n++, expression(f, 0));
    for (int n = 0; const Expr& f : model_.fairness)
      text_ += fmt::format("fair f{}: {}\n", n++, expression(f, 0));
    for (int n = 0; const Property& property : model_.properties) {
      std::vector<std::string> parts;
      for (const Expr& part : property.parts) parts.push_back(expression(part, 0));
      text_ += property.linear ? fmt::format("ltl q{}: {}\n", n++, text_of(*property.linear, parts))
                               : fmt::format("property q{}: {}\n", n++, parts[0]);
    }
    return text_;
  }

 private:
  static std::string binders(const Family& family, std::size_t depth) {
    std::vector<std::string> each;
    for (const Range range : family) each.push_back(fmt::format("i{} in {}", depth++, spelled(range)));
    return fmt::format("{}", fmt::join(each, ", "));
  }

  static std::string declared(char letter, int n, const Family& family, std::size_t depth) {
    return name_of(letter, n) + (family.empty() ? "" : "[" + binders(family, depth) + "]");
  }

  static std::string loop(const Family& family, std::size_t depth) {
    return family.empty() ? "" : "for " + binders(family, depth) + " ";
  }

  void add_automaton(int number, const Automaton& automaton) {
    const std::size_t depth = automaton.family.size();
    text_ += "automaton " + declared('M', number, automaton.family, 0) + " {\n";
    for (int n = 0; const Variable& variable : automaton.variables) {
      text_ +=
          fmt::format("  var {}: {} = {}\n", declared('v', n++, variable.family, depth),
                      spelled(variable.range), expression(variable.first, depth + variable.family.size()));
    }
    for (int n = 0; const State& state : automaton.states) {
      const std::size_t within = depth + state.family.size();
      text_ += "  state " + declared('S', n++, state.family, depth);
      for (const char* lead = " emits "; const auto& [signal, condition] : state.emissions) {
        text_ +=
            lead + expression(signal, within) + (condition ? " when " + expression(*condition, within) : "");
        lead = ", ";
      }
      text_ += " {\n";
      for (const Arc& arc : state.arcs) add_arc(arc, within);
      text_ += "  }\n";
    }
    text_ += "}\n";
  }

  void add_arc(const Arc& arc, std::size_t depth) {
    text_ += (arc.kind == Arc::Kind::else_for ? "    else " : "    ") + loop(arc.loop, depth);
    depth += arc.loop.size();
    text_ +=
        (arc.kind == Arc::Kind::for_else ? "else -> " : "-> ") + named('S', arc.target, arc.indices, depth);
    if (arc.kind == Arc::Kind::otherwise) text_ += " otherwise";
    if (arc.guard) text_ += " when " + expression(*arc.guard, depth);
    for (const char* lead = " do "; const Assignment& each : arc.assignments) {
      const std::size_t within = depth + each.loop.size();
      text_ += lead + loop(each.loop, depth) + named('v', each.variable, each.indices, within) +
               " := " + expression(each.value, within);
      lead = ", ";
    }
    text_ += "\n";
  }

  [[nodiscard]] std::string named(char letter, int n, std::span<const Expr> indices,
                                  std::size_t depth) const {
    std::vector<std::string> each;
    for (const Expr& index : indices) each.push_back(expression(index, depth));
    return name_of(letter, n) + (each.empty() ? "" : fmt::format("[{}]", fmt::join(each, ", ")));
  }

  [[nodiscard]] std::string expression(const Expr& e, std::size_t depth) const {
    const auto part = [&](std::size_t i) { return expression(e.operands[i], depth); };
    const std::span<const Expr> all = e.operands;
    // clang-format off
    switch (e.op) {
      case Op::number: return e.a < 0 ? fmt::format("({})", e.a) : std::to_string(e.a);
      case Op::truth: return e.a != 0 ? "true" : "false";
      case Op::index: return name_of('i', e.a);
      case Op::input: return named('x', e.a, all, depth);
      case Op::signal: return named('p', e.a, all, depth);
      case Op::define: return named('d', e.a, all, depth);
      case Op::table: return named('T', e.a, all, depth);
      case Op::own: return named('v', e.b, all, depth);
      case Op::variable: {
        const std::size_t split = model_.automata[e.a].family.size();
        return named('M', e.a, all.first(split), depth) + "." + named('v', e.b, all.subspan(split), depth);
      }
      case Op::in_state: return fmt::format("(in {}.S{})", named('M', e.a, all, depth), e.b);
      case Op::initial: return "(in init)";
      case Op::minus: case Op::negation: return fmt::format("({}{})", symbol_of(e.op), part(0));
      case Op::min: case Op::max: case Op::pow:
        return fmt::format("{}({}, {})", symbol_of(e.op), part(0), part(1));
      case Op::choice: return fmt::format("({} ? {} : {})", part(0), part(1), part(2));
      case Op::count: case Op::any: case Op::all:
        return fmt::format("{}({}: {})", symbol_of(e.op), binders({e.range.value()}, depth),
                           expression(all[0], depth + 1));
      case Op::is: return fmt::format("(in {})", state_variable(e.a));
      case Op::at: return fmt::format("({}: {})", state_variable(e.a), part(0));
      case Op::future: case Op::past: return fmt::format("{}({})", symbol_of(e.op), state_variable(e.a));
      case Op::exists: case Op::forall: {
        const bool is_set = all[0].op == Op::future || all[0].op == Op::past;
        return fmt::format("({} s{} in {}; {})", symbol_of(e.op), e.a, is_set ? part(0) : "{" + part(0) + "}",
                           part(1));
      }
      case Op::ex: case Op::ef: case Op::eg: case Op::ax: case Op::af: case Op::ag:
        return fmt::format("({}{} {})", symbol_of(e.op), e.range ? "[" + spelled(*e.range) + "]" : "", part(0));
      case Op::eu: case Op::ew: case Op::au: case Op::aw:
        return fmt::format("{}[{} {} {}]", symbol_of(e.op)[0], part(0), symbol_of(e.op)[1], part(1));
      case Op::ex_move: case Op::ax_move:
        return fmt::format("({}[{}] {})", symbol_of(e.op), named('M', e.a, all.subspan(1), depth), part(0));
      default: return fmt::format("({} {} {})", part(0), symbol_of(e.op), part(1));
    }
    // clang-format on
  }

  const Model& model_;
  std::string text_;
};

}  // namespace

std::string to_csm(const Model& model) { return Printer(model).whole(); }

}  // namespace naive::data
