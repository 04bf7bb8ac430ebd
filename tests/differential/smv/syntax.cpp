#include "tests/differential/smv/syntax.hpp"

#include <algorithm>
#include <map>

namespace naive::smv {
namespace {

// In a pattern, `@` stands for the next operand and `#` for the bounds. Every operator gets brackets.
std::string pattern_of(const Expr& expr) {
  // clang-format off
  static const std::map<Op, const char*> plain{
      {Op::next, "next(@)"}, {Op::range, "(@ .. @)"},
      {Op::negation, "(!@)"}, {Op::both, "(@ & @)"}, {Op::either, "(@ | @)"}, {Op::differ, "(@ xor @)"},
      {Op::implies, "(@ -> @)"}, {Op::iff, "(@ <-> @)"},
      {Op::equal, "(@ = @)"}, {Op::unequal, "(@ != @)"}, {Op::less, "(@ < @)"}, {Op::at_most, "(@ <= @)"},
      {Op::greater, "(@ > @)"}, {Op::at_least, "(@ >= @)"}, {Op::in, "(@ in @)"},
      {Op::plus, "(@ + @)"}, {Op::minus, "(@ - @)"}, {Op::times, "(@ * @)"}, {Op::divide, "(@ / @)"},
      {Op::modulo, "(@ mod @)"}, {Op::shift_left, "(@ << @)"}, {Op::least, "min(@, @)"},
      {Op::most, "max(@, @)"}, {Op::magnitude, "abs(@)"}, {Op::to_int, "toint(@)"},
      {Op::ex, "(EX @)"}, {Op::ax, "(AX @)"}, {Op::ef, "(EF @)"}, {Op::af, "(AF @)"}, {Op::eg, "(EG @)"},
      {Op::ag, "(AG @)"}, {Op::eu, "E [@ U @]"}, {Op::au, "A [@ U @]"},
      {Op::x, "(X @)"}, {Op::f, "(F @)"}, {Op::g, "(G @)"}, {Op::u, "(@ U @)"}, {Op::v, "(@ V @)"}};
  static const std::map<Op, const char*> bounded{
      {Op::ef, "(EBF # @)"}, {Op::af, "(ABF # @)"}, {Op::eg, "(EBG # @)"}, {Op::ag, "(ABG # @)"},
      {Op::eu, "E [@ BU # @]"}, {Op::au, "A [@ BU # @]"}, {Op::f, "(F [#] @)"}, {Op::g, "(G [#] @)"}};
  // clang-format on
  std::string list;
  switch (expr.op) {
    case Op::constant:
      return expr.value < 0 ? "(" + spelling(expr.sort, expr.value) + ")" : spelling(expr.sort, expr.value);
    case Op::variable:
      return name_of(expr.value);
    case Op::define:
      return "d" + std::to_string(expr.value);
    case Op::set:
      for (std::size_t i = 1; i < expr.operands.size(); ++i) list += ", @";
      return "{@" + list + "}";
    case Op::cases:
      for (std::size_t i = 0; i < expr.operands.size(); i += 2) list += "@ : @; ";
      return "case " + list + "esac";
    default:
      return (expr.bounds ? bounded : plain).at(expr.op);
  }
}

std::string printed(const Expr& expr) {
  std::string text;
  auto operand = expr.operands.begin();
  for (const char letter : pattern_of(expr)) {
    if (letter == '@') {
      text += printed(*operand++);
    } else if (letter == '#') {
      text += std::to_string(expr.bounds->low) + (expr.op >= Op::x ? ", " : "..");
      text += std::to_string(expr.bounds->high);
    } else {
      text += letter;
    }
  }
  return text;
}

std::string listed(Sort sort, const std::vector<int>& values) {
  std::string text;
  for (const int value : values) text += (text.empty() ? "" : ", ") + spelling(sort, value);
  return text;
}

std::string type_of(const Variable& variable) {
  const auto& [kind, width, is_signed] = variable.sort;
  const std::vector<int>& values = variable.values;
  if (kind == Sort::Kind::boolean) return "boolean";
  if (kind == Sort::Kind::word)
    return (is_signed ? "signed word[" : "unsigned word[") + std::to_string(width) + "]";
  if (kind == Sort::Kind::integer && values.back() - values.front() + 1 == std::ssize(values))
    return std::to_string(values.front()) + ".." + std::to_string(values.back());
  return "{" + listed(variable.sort, values) + "}";
}

std::string declaration(const Variable& variable, const std::string& name) {
  constexpr const char* kSections[] = {"VAR ", "FROZENVAR ", "IVAR "};
  std::string text = kSections[static_cast<int>(variable.role)] + name + " : " + type_of(variable) + ";\n";
  if (variable.init) text += "  ASSIGN init(" + name + ") := " + printed(*variable.init) + ";\n";
  if (variable.next) text += "  ASSIGN next(" + name + ") := " + printed(*variable.next) + ";\n";
  if (variable.always) text += "  ASSIGN " + name + " := " + printed(*variable.always) + ";\n";
  return text;
}

bool reads(const Module& module, const Expr& expr, bool in_next) {
  if (expr.op == Op::variable) {
    return module.is_input(expr.value) ||
           (in_next && module.variables[expr.value].role == Variable::Role::state);
  }
  return std::ranges::any_of(expr.operands, [&](const Expr& operand) {
    return reads(module, operand, in_next || expr.op == Op::next);
  });
}

}  // namespace

Expr make(Op op, std::vector<Expr> operands) {
  Sort sort = operands[op == Op::cases ? 1 : 0].sort;
  if (op >= Op::equal && op <= Op::in) sort = kBoolean;
  if (op == Op::to_int) sort = kInteger;
  return {op, sort, std::move(operands)};
}

int wrap(Sort sort, int value) {
  if (sort.kind != Sort::Kind::word) return value;
  const int size = 1 << sort.width;
  const int bits = value & (size - 1);
  return sort.is_signed && 2 * bits >= size ? bits - size : bits;
}

bool is_temporal(const Expr& expr) {
  return expr.op >= Op::ex || std::ranges::any_of(expr.operands, is_temporal);
}

bool reads_step(const Module& module, const Expr& expr) { return reads(module, expr, false); }

std::string name_of(int variable) { return "v" + std::to_string(variable); }

std::string spelling(Sort sort, int value) {
  switch (sort.kind) {
    case Sort::Kind::boolean:
      return value != 0 ? "TRUE" : "FALSE";
    case Sort::Kind::integer:
      return std::to_string(value);
    case Sort::Kind::symbol:
      return "s" + std::to_string(value);
    default:
      return (value < 0 ? "-0" : "0") + std::string(sort.is_signed ? "sd" : "ud") +
             std::to_string(sort.width) + "_" + std::to_string(std::abs(value));
  }
}

std::string text_of(const Module& module) {
  std::string text = "MODULE main\nCONSTANTS s0";
  for (int i = 1; i < kSymbols; ++i) text += ", " + spelling(kSymbol, i);
  text += ";\n";
  for (int i = 0; i < module.size(); ++i) text += declaration(module.variables[i], name_of(i));
  for (std::size_t i = 0; i < module.defines.size(); ++i)
    text += "DEFINE d" + std::to_string(i) + " := " + printed(module.defines[i]) + ";\n";
  for (const Expr& expr : module.init) text += "INIT " + printed(expr) + "\n";
  for (const Expr& expr : module.invar) text += "INVAR " + printed(expr) + "\n";
  for (const Expr& expr : module.trans) text += "TRANS " + printed(expr) + "\n";
  for (const Expr& expr : module.fairness) text += "FAIRNESS " + printed(expr) + "\n";
  for (int place = 0; const Spec& spec : module.specs) {
    constexpr const char* kKeywords[] = {"INVARSPEC", "LTLSPEC", "SPEC", "LTLSPEC"};
    text += kKeywords[static_cast<int>(spec.kind)] + (" NAME p" + std::to_string(place++)) + " := ";
    text += (spec.kind == Spec::Kind::step_ltl ? "G " : "") + printed(spec.formula) + "\n";
  }
  return text;
}

}  // namespace naive::smv
