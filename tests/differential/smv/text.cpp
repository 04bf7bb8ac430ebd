#include "tests/differential/smv/text.hpp"

#include <map>

namespace naive::smv {
namespace {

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
      {Op::x, "(X @)"}, {Op::f, "(F @)"}, {Op::g, "(G @)"}, {Op::u, "(@ U @)"}, {Op::v, "(@ V @)"},
      {Op::y, "(Y @)"}, {Op::z, "(Z @)"}, {Op::o, "(O @)"}, {Op::h, "(H @)"}, {Op::s, "(@ S @)"},
      {Op::t, "(@ T @)"}};
  static const std::map<Op, const char*> bounded{
      {Op::ef, "(EBF # @)"}, {Op::af, "(ABF # @)"}, {Op::eg, "(EBG # @)"}, {Op::ag, "(ABG # @)"},
      {Op::eu, "E [@ BU # @]"}, {Op::au, "A [@ BU # @]"}, {Op::f, "(F [#] @)"}, {Op::g, "(G [#] @)"},
      {Op::o, "(O [#] @)"}, {Op::h, "(H [#] @)"}};
  // clang-format on
  std::string list;
  switch (expr.op) {
    case Op::constant:
      return expr.value < 0 ? "(" + spelling(expr.sort, expr.value) + ")" : spelling(expr.sort, expr.value);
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

std::string own_name(const Module& module, int instance) {
  return (module.instances[instance].is_process ? "q" : "c") + std::to_string(instance);
}

// What stands before the names of an instance, in `main`.
std::string prefix_of(const Module& module, int instance) {
  if (instance == 0) return "";
  return prefix_of(module, module.instances[instance].parent) + own_name(module, instance) + ".";
}

// Writes the module of one instance.
class Writer {
 public:
  Writer(const Module& module, int instance) : module_(module), instance_(instance) {}

  std::string text() {
    text_ = instance_ == 0 ? "MODULE main\nCONSTANTS " + listed(kSymbol, {0, 1, 2, 3, 4, 5}) + ";\n"
                           : "MODULE m" + std::to_string(instance_) + parameters_of(instance_) + "\n";
    static_assert(kSymbols == 6);
    for (int i = 0; i < module_.size(); ++i) write_variable(i);
    for (int child = 1; child < std::ssize(module_.instances); ++child) write_instance(child);
    for (std::size_t i = 0; instance_ == 0 && i < module_.defines.size(); ++i)
      text_ += "DEFINE d" + std::to_string(i) + " := " + printed(module_.defines[i]) + ";\n";
    write_constraints();
    for (std::size_t i = 0; instance_ == 0 && i < module_.specs.size(); ++i) write_spec(i);
    return text_;
  }

 private:
  [[nodiscard]] std::string variable_name(int variable) const {
    return instance_ == 0 ? name_of(module_, variable) : "v" + std::to_string(variable);
  }

  [[nodiscard]] std::string running_name(int process) const {
    if (process == instance_) return "running";
    return instance_ == 0 ? prefix_of(module_, process) + "running" : "r" + std::to_string(process);
  }

  // In the names of this instance: the formal parameters if it is `instance` itself, and else the actual.
  [[nodiscard]] std::string parameters_of(int instance) const {
    std::string list;
    for (int i = 0; i < module_.size(); ++i) {
      if (module_.variables[i].instance != instance && module_.selector != i) list += ", " + variable_name(i);
    }
    for (std::size_t i = 0; i < module_.defines.size(); ++i) list += ", d" + std::to_string(i);
    for (int other = 0; other < std::ssize(module_.instances); ++other) {
      if (other != instance && module_.instances[other].is_process) list += ", " + running_name(other);
    }
    return "(" + list.substr(2) + ")";
  }

  [[nodiscard]] std::string printed(const Expr& expr) const {
    if (expr.op == Op::variable) return variable_name(expr.value);
    if (expr.op == Op::running) return running_name(expr.value);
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

  void write_variable(int number) {
    constexpr const char* kSections[] = {"VAR ", "FROZENVAR ", "IVAR "};
    const Variable& variable = module_.variables[number];
    const std::string name = variable_name(number);
    const auto assign = [&](const std::string& target, const std::optional<Expr>& value) {
      if (value) text_ += "  ASSIGN " + target + " := " + printed(*value) + ";\n";
    };
    if (variable.instance == instance_ && module_.selector != number) {
      text_ += kSections[static_cast<int>(variable.role)] + name + " : " + type_of(variable) + ";\n";
      assign("init(" + name + ")", variable.init);
      assign("next(" + name + ")", variable.next);
      assign(name, variable.always);
    }
    for (const auto& [instance, value] : variable.nexts) {
      if (instance == instance_) assign("next(" + name + ")", value);
    }
  }

  void write_instance(int child) {
    const auto& [parent, is_process] = module_.instances[child];
    if (parent != instance_) return;
    text_ += "VAR " + own_name(module_, child) + (is_process ? " : process m" : " : m");
    text_ += std::to_string(child) + parameters_of(child) + ";\n";
  }

  // A constraint means the same wherever it stands, so they are dealt to the instances in turn.
  void write_constraints() {
    std::vector<std::string> lines;
    for (const Expr& expr : module_.init) lines.push_back("INIT " + printed(expr));
    for (const Expr& expr : module_.invar) lines.push_back("INVAR " + printed(expr));
    for (const Expr& expr : module_.trans) lines.push_back("TRANS " + printed(expr));
    for (const Expr& expr : module_.fairness)
      lines.push_back((lines.size() % 2 == 0 ? "FAIRNESS " : "JUSTICE ") + printed(expr));
    for (const auto& [request, response] : module_.compassion)
      lines.push_back("COMPASSION (" + printed(request) + ", " + printed(response) + ")");
    for (int i = 0; i < std::ssize(lines); ++i) {
      if ((i + 1) % std::ssize(module_.instances) == instance_) text_ += lines[i] + "\n";
    }
  }

  void write_spec(std::size_t place) {
    constexpr const char* kKeywords[] = {"INVARSPEC", "SPEC", "LTLSPEC", "COMPUTE", "COMPUTE"};
    const Spec& spec = module_.specs[place];
    std::string body = printed(spec.formula);
    if (spec.is_compute())
      body = (spec.kind == Spec::Kind::min ? "MIN [" : "MAX [") + body + ", " + printed(spec.goal) + "]";
    text_ += kKeywords[static_cast<int>(spec.kind)] + (" NAME p" + std::to_string(place));
    text_ += " := " + body + "\n";
  }

  const Module& module_;
  int instance_;
  std::string text_;
};

}  // namespace

std::string name_of(const Module& module, int variable) {
  if (module.selector == variable) return "_process_selector_";
  return prefix_of(module, module.variables[variable].instance) + "v" + std::to_string(variable);
}

std::string spelling(const Module& module, int variable, int value) {
  if (module.selector != variable) return spelling(module.variables[variable].sort, value);
  return value == 0 ? "main" : prefix_of(module, module.instances[value].parent) + own_name(module, value);
}

std::string text_of(const Module& module) {
  std::string text;
  for (int instance = 0; instance < std::ssize(module.instances); ++instance)
    text += Writer(module, instance).text();
  return text;
}

}  // namespace naive::smv
