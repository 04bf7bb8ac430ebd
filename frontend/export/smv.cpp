// Each name has a prefix, so that none is a word of SMV.
#include <fmt/format.h>

#include <utility>

#include "engine/logic/lower.hpp"
#include "engine/logic/structure.hpp"
#include "frontend/export/names.hpp"
#include "frontend/export/write.hpp"

namespace lockstep::exporting {
namespace {

constexpr std::size_t kMostOperators = 100'000;

// In its text, where shared parts are repeated. It stops counting past the limit.
std::size_t operators_in(const Formula& f, std::map<Formula, std::size_t>& known) {
  if (const auto found = known.find(f); found != known.end()) return found->second;
  std::size_t count = 1;
  for (const Formula& operand : f->operands) count += operators_in(operand, known);
  return known[f] = std::min(count, kMostOperators + 1);
}

class SmvWriter {
 public:
  SmvWriter(std::ostream& out, const ExportedCircuit& circuit)
      : out_(out), circuit_(circuit), gates_(circuit.gates), names_(gates_.logic.nodes()) {}

  void write() {
    out_ << "-- Written by Lockstep. A word is spelled in bits, and a local state by its number.\nMODULE "
            "main\n";
    declare(gates_.logic.cone(roots()));
    if (!gates_.latches.empty()) out_ << "ASSIGN\n";
    for (const GateSystem::Latch& latch : gates_.latches)
      out_ << fmt::format("  next({}) := {};\n", text_of(latch.now), text_of(latch.next));
    for (const auto& [section, parts] : {std::pair("INIT", &gates_.start),
                                         {"TRANS", &gates_.step},
                                         {"FAIRNESS", &circuit_.fairness.justice}}) {
      for (const Literal part : *parts) {
        if (part != kTrue) out_ << section << ' ' << text_of(part) << '\n';
      }
    }
    for (const auto& [request, response] : circuit_.fairness.compassion)
      out_ << fmt::format("COMPASSION ({}, {})\n", text_of(request), text_of(response));
    for (const ExportedCircuit::Claim& claim : circuit_.claims) write(claim);
  }

 private:
  [[nodiscard]] Literals roots() const {
    Literals all = joined(joined(gates_.now(), gates_.next()),
                          joined(joined(gates_.start, gates_.step), circuit_.fairness.conditions()));
    for (const ExportedCircuit::Claim& claim : circuit_.claims) {
      all.push_back(claim.bad.value_or(kFalse));
      all.insert(all.end(), claim.unfair.begin(), claim.unfair.end());
      for (const Atom atom : atoms_of({&claim.formula, 1})) all.push_back(literal_of(atom));
    }
    return all;
  }

  void declare(const std::vector<std::uint32_t>& cone) {
    const char* open = nullptr;
    const auto line = [&](const char* section, const std::string& text) {
      if (std::exchange(open, section) != section) out_ << section << '\n';
      out_ << "  " << text << ";\n";
    };
    const std::vector<std::string> wanted = latch_names(gates_);
    for (const GateSystem::Word& word : gates_.words) {
      for (auto latch = word.latches.rbegin(); latch != word.latches.rend(); ++latch)
        line("VAR", (names_[gates_.latches[*latch].now.node()] = taken_.fresh("s_" + wanted[*latch])) +
                        " : boolean");
    }
    for (const std::uint32_t node : cone) {
      if (gates_.logic.is_gate(node) || !names_[node].empty()) continue;
      const auto named = gates_.input_names.find(Literal::of_node(node));
      line("IVAR", (names_[node] =
                        taken_.fresh("i_" + (named != gates_.input_names.end() ? named->second : "choice"))) +
                       " : boolean");
    }
    for (const std::uint32_t node : cone) {
      if (!gates_.logic.is_gate(node)) continue;
      names_[node] = fmt::format("g{}", node);
      line("DEFINE", fmt::format("{} := {} & {}", names_[node], text_of(gates_.logic.left(node)),
                                 text_of(gates_.logic.right(node))));
    }
  }

  void write(const ExportedCircuit::Claim& claim) {
    const std::string name = taken_.fresh("p_" + claim.name);
    if (claim.bad) {
      out_ << fmt::format("INVARSPEC NAME {} := {}\n", name, text_of(!*claim.bad));
    } else if (claim.formula && claim.formula->op == Op::delay) {
      out_ << fmt::format(
          "COMPUTE NAME {} := {} [{}, {}]\n", name, claim.kind == Property::Kind::min_delay ? "MIN" : "MAX",
          text_of(claim.formula->operands[0], false), text_of(claim.formula->operands[1], false));
    } else if (claim.formula) {
      out_ << fmt::format("{}SPEC NAME {} := {}\n", claim.kind == Property::Kind::ltl ? "LTL" : "CTL", name,
                          text_of(claim.formula, false));
    } else {
      std::vector<std::string> parts;
      for (const Literal constraint : claim.unfair) parts.push_back("G F " + text_of(constraint));
      out_ << fmt::format("LTLSPEC NAME {} := !(({}))\n", name, fmt::join(parts, ") & ("));
    }
  }

  [[nodiscard]] std::string text_of(Literal literal) const {
    if (literal.is_constant()) return literal == kTrue ? "TRUE" : "FALSE";
    return (literal.negated() ? "!" : "") + names_[literal.node()];
  }

  // Negations are moved inwards, which gives the universal operators back.
  [[nodiscard]] std::string text_of(const Formula& f, bool negated) const {
    const auto unary = [&](char letter, const Formula& operand) {
      return fmt::format("({}{} {})", negated ? 'A' : 'E', letter, text_of(operand, negated));
    };
    std::vector<std::string> parts;
    switch (f->op) {
      case Op::truth:
      case Op::atom:
        return text_of((f->op == Op::atom ? literal_of(f->atom) : kTrue) ^ negated);
      case Op::negation:
        return text_of(f->operands[0], !negated);
      case Op::conjunction:
        for (const Formula& operand : f->operands) parts.push_back(text_of(operand, negated));
        return fmt::format("({})", fmt::join(parts, negated ? " | " : " & "));
      case Op::equivalence:
        return fmt::format("({} <-> {})", text_of(f->operands[0], false), text_of(f->operands[1], negated));
      case Op::next:
        return unary('X', f->operands[0]);
      case Op::globally:
        return unary(negated ? 'F' : 'G', f->operands[0]);
      case Op::linear_next:
        return fmt::format("(X {})", text_of(f->operands[0], negated));
      case Op::previous:
        return fmt::format("({} {})", negated ? 'Z' : 'Y', text_of(f->operands[0], negated));
      case Op::linear_until:
      case Op::since:
        return fmt::format("({} {} {})", text_of(f->operands[0], negated),
                           (f->op == Op::since ? "ST" : "UV")[negated], text_of(f->operands[1], negated));
      default:
        if (ctl::is_constant(f->operands[0], true)) return unary(negated ? 'G' : 'F', f->operands[1]);
        return fmt::format("{}E [ {} U {} ]", negated ? "!" : "", text_of(f->operands[0], false),
                           text_of(f->operands[1], false));
    }
  }

  std::ostream& out_;
  const ExportedCircuit& circuit_;
  const GateSystem& gates_;
  std::vector<std::string> names_;  // by node
  Names taken_;
};

}  // namespace

void omit_long_formulas(ExportedCircuit& circuit) {
  std::map<Formula, std::size_t> known;
  std::erase_if(circuit.claims, [&](const ExportedCircuit::Claim& claim) {
    if (!claim.formula || operators_in(claim.formula, known) <= kMostOperators) return false;
    circuit.omissions.push_back(
        fmt::format("{}: written out it has over {} operators", claim.name, kMostOperators));
    return true;
  });
}

void write_smv(std::ostream& out, const ExportedCircuit& circuit) { SmvWriter(out, circuit).write(); }

}  // namespace lockstep::exporting
