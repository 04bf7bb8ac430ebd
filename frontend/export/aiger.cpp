#include <fmt/format.h>

#include "engine/logic/structure.hpp"
#include "frontend/export/names.hpp"
#include "frontend/export/write.hpp"

namespace lockstep::exporting {
namespace {

class AigerWriter {
 public:
  // The format numbers the inputs first, then the latches, then the gates.
  AigerWriter(std::ostream& out, const ExportedCircuit& circuit, bool binary)
      : out_(out), gates_(circuit.gates), logic_(gates_.logic), binary_(binary), numbers_(logic_.nodes()) {
    Literals roots = gates_.next();
    for (const ExportedCircuit::Claim& claim : circuit.claims) {
      (claim.bad ? bad_ : justice_).push_back(&claim);
      roots.push_back(claim.bad.value_or(kFalse));
      roots.insert(roots.end(), claim.unfair.begin(), claim.unfair.end());
    }
    const NodeSet latches = nodes_of(gates_.now());
    for (const std::uint32_t node : logic_.cone(roots)) {
      if (!latches.contains(node)) (logic_.is_gate(node) ? ands_ : inputs_).push_back(Literal::of_node(node));
    }
    for (const Literal literal : joined(joined(inputs_, gates_.now()), ands_))
      numbers_[literal.node()] = ++last_;
  }

  void write() {
    out_ << fmt::format("{} {} {} {} 0 {} {} 0 {} 0\n", binary_ ? "aig" : "aag", last_, inputs_.size(),
                        gates_.latches.size(), ands_.size(), bad_.size(), justice_.size());
    for (const Literal input : binary_ ? Literals{} : inputs_) out_ << code_of(input) << '\n';
    const std::set<Literal> start(gates_.start.begin(), gates_.start.end());
    for (const GateSystem::Latch& latch : gates_.latches) {
      if (!binary_) out_ << code_of(latch.now) << ' ';
      out_ << code_of(latch.next);
      if (!start.contains(!latch.now)) out_ << ' ' << (start.contains(latch.now) ? 1 : code_of(latch.now));
      out_ << '\n';
    }
    for (const auto* claim : bad_) out_ << code_of(*claim->bad) << '\n';
    for (const auto* claim : justice_) out_ << claim->unfair.size() << '\n';
    for (const auto* claim : justice_) {
      for (const Literal constraint : claim->unfair) out_ << code_of(constraint) << '\n';
    }
    for (const Literal gate : ands_) write_gate(gate);
    write_symbols();
    out_ << "c\nWritten by Lockstep.\n";
  }

 private:
  [[nodiscard]] std::uint32_t code_of(Literal literal) const {
    return 2 * numbers_[literal.node()] + (literal.negated() ? 1 : 0);
  }

  void write_gate(Literal gate) {
    const auto [second, first] =
        std::minmax({code_of(logic_.left(gate.node())), code_of(logic_.right(gate.node()))});
    if (!binary_) return void(out_ << fmt::format("{} {} {}\n", code_of(gate), first, second));
    for (std::uint32_t difference : {code_of(gate) - first, first - second}) {
      for (; difference >= 0x80; difference >>= 7) out_.put(static_cast<char>(difference | 0x80));
      out_.put(static_cast<char>(difference));
    }
  }

  void write_symbols() {
    Names names;
    const auto write = [&](char kind, std::size_t number, std::string_view wanted) {
      if (const std::string name = names.fresh(wanted); !name.empty())
        out_ << fmt::format("{}{} {}\n", kind, number, name);
    };
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      const auto named = gates_.input_names.find(inputs_[i]);
      write('i', i, named != gates_.input_names.end() ? named->second : "choice");
    }
    const std::vector<std::string> latches = latch_names(gates_);
    for (std::size_t i = 0; i < latches.size(); ++i) write('l', i, latches[i]);
    for (std::size_t i = 0; i < bad_.size(); ++i) write('b', i, bad_[i]->name);
    for (std::size_t i = 0; i < justice_.size(); ++i) write('j', i, justice_[i]->name);
  }

  std::ostream& out_;
  const GateSystem& gates_;
  const Aig& logic_;
  bool binary_;
  std::vector<std::uint32_t> numbers_;  // by node
  std::uint32_t last_ = 0;
  Literals inputs_;
  Literals ands_;
  std::vector<const ExportedCircuit::Claim*> bad_;
  std::vector<const ExportedCircuit::Claim*> justice_;
};

}  // namespace

void write_aiger(std::ostream& out, const ExportedCircuit& circuit, bool binary) {
  AigerWriter(out, circuit, binary).write();
}

}  // namespace lockstep::exporting
