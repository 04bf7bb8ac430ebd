#include "frontend/source/outline.hpp"

#include <unordered_set>

#include "engine/logic/lower.hpp"
#include "frontend/source/unicode.hpp"

namespace lockstep {
namespace {

constexpr std::size_t kMostAtoms = 256;
constexpr std::size_t kMostNodesSearched = 1024;  // many properties may share one huge formula

class AtomFinder {
 public:
  std::vector<Literal> found;

  void visit(const Outline& part) {
    for (const Outline& operand : part.operands) visit(operand);
    if (!part.operands.empty() || part.reads_step) return;
    if (part.literal) add(*part.literal);
    if (part.temporal) search(*part.temporal);
  }

 private:
  void add(Literal atom) {
    if (atom.is_constant() || found.size() == kMostAtoms || !seen_.insert(atom.node()).second) return;
    found.push_back(Literal::of_node(atom.node()));
  }

  // A leaf may be the name of a temporal formula, whose own atoms then have to do.
  void search(const FormulaNode& f) {
    if (f.op == Op::atom) add(literal_of(f.atom));
    for (const Formula& operand : f.operands) {
      if (++searched_ > kMostNodesSearched) return;
      search(*operand);
    }
  }

  std::unordered_set<std::uint32_t> seen_;
  std::size_t searched_ = 0;
};

}  // namespace

Formula Outline::formula() const { return literal ? formula_of(*literal) : temporal; }

std::string excerpt(std::string text) {
  if (text.size() <= kLongestExcerpt) return text;
  std::size_t kept = 0;
  while (kept < kLongestExcerpt) kept += character_at(text, kept).bytes;
  return text.substr(0, kept) + "...";
}

std::vector<Literal> atoms_of(const Outline& outline) {
  AtomFinder finder;
  finder.visit(outline);
  return std::move(finder.found);
}

}  // namespace lockstep
