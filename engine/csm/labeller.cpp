#include "engine/csm/labeller.hpp"

#include <stdexcept>

#include "engine/csm/label_cache.hpp"

namespace lockstep::csm {
namespace {

// An automaton that the labels read.
struct Labelled {
  Field field;
  std::vector<std::uint32_t> sets;  // as in LocalFlags
};

template <class Width>
class LabelStepper final : public Stepper {
 public:
  LabelStepper(const FlagTable& table, std::span<const Labelled> automata, std::size_t words,
               Width flag_words, Ears ears)
      : Stepper(words, ears),
        table_(table),
        automata_(automata),
        flag_words_(flag_words),
        cache_(table),
        flags_(flag_words) {}

  void initial_states(Successors& /*out*/) override { refuse(); }
  void expand(Words /*roots*/, Successors& /*out*/) override { refuse(); }

  void label(Words states, Labels* out) override {
    for (std::size_t at = 0; at < states.size(); at += words()) {
      Word first = 0;
      for (std::size_t i = 1; i < flag_words_; ++i) flags_[i] = 0;
      for (const Labelled& automaton : automata_) {
        const Word* const set = &table_.flag_sets[automaton.sets[automaton.field.get(&states[at])]];
        first |= set[0];
        FlagTable::raise_further(set, flags_.data(), flag_words_);
      }
      flags_[0] = first;
      *out++ = cache_.labels(flags_.data());
    }
  }

 private:
  [[noreturn]] static void refuse() { throw std::logic_error("a program for labels was asked for states"); }

  const FlagTable& table_;
  std::span<const Labelled> automata_;
  Width flag_words_;
  LabelCache<Width> cache_;
  std::vector<Word> flags_;
};

class LabelProgram final : public Program {
 public:
  LabelProgram(const Network& network, const Layout& layout, std::span<const Formula> labels,
               const Halt& halt)
      : table_(network, labels, halt), words_(words_for(layout.bits)) {
    table_.finish_numbering();
    FlagFinder finder(table_, network, halt);
    for (std::uint32_t i = 0; i < network.automata.size(); ++i) {
      halt.poll();
      LocalFlags flags = finder.flags_of(i);
      if (flags.labelled) automata_.push_back({layout.fields[i], std::move(flags.sets)});
    }
  }

  [[nodiscard]] std::unique_ptr<Stepper> stepper(Ears ears, const Halt& /*halt*/) const override {
    if (table_.flag_words == 1)
      return std::make_unique<LabelStepper<OneWord>>(table_, automata_, words_, OneWord{}, ears);
    return std::make_unique<LabelStepper<std::size_t>>(table_, automata_, words_, table_.flag_words, ears);
  }

 private:
  FlagTable table_;
  std::size_t words_;
  std::vector<Labelled> automata_;
};

}  // namespace

std::unique_ptr<Program> make_labeller(const Network& network, const Layout& layout,
                                       std::span<const Formula> labels, const Halt& halt) {
  return std::make_unique<LabelProgram>(network, layout, labels, halt);
}

}  // namespace lockstep::csm
