// Takes many forced steps at once while only counters change.
//
// Between two states at which all of Arithmetic::comparisons agree, each next value is an affine function of
// the counters, under any inputs, and nothing else depends on them. If two forced steps in that region add
// the same stride, then so does every further one. Each comparison is monotone along that line, so a binary
// search finds where the region ends. Cost: one more successor, and the logarithm of the distance.
#pragma once

#include "engine/circuit/step/enumerator.hpp"
#include "engine/model/system.hpp"

namespace lockstep::circuit {

// The counters of a machine, and the comparisons that read them.
struct Counters {
  struct Field {
    std::size_t place = 0;  // of its lowest bit in a packed state
    std::size_t width = 0;
    Word most = 0;
  };

  // There are none if the machine does not meet the conditions for a leap.
  Counters(const Circuit& circuit, const Machine& machine);

  std::vector<Field> fields;
  State mask;  // their bits
  Tape comparisons;
};

class Leaper {
 public:
  Leaper(const Counters& counters, Enumerator& branches, std::size_t words)
      : counters_(counters), branches_(branches), words_(words) {}

  // Forgets what was noted, as an exception may have come before `leap`.
  void clear() { lines_.clear(); }

  // Notes the forced step from `from` to `to`, which `run` has taken. Both stay valid until `leap`.
  void add(const Word* from, Word* to, Run& run);

  // Takes the states that were noted as far as they can go. Returns how many went further.
  std::size_t leap();

 private:
  struct Line {
    const Word* from;
    Word* to;
    Run* run;
    std::uint32_t inside;   // so many strides are known to stay in the region,
    std::uint32_t outside;  // and so many not to be taken
  };

  void place(const Line& line, std::uint32_t strides, Word* state) const;
  template <class Strides>
  void compare_at(Strides strides, std::vector<Word>& results);
  [[nodiscard]] bool is_inside(std::size_t line) const;
  template <class Test>
  void keep_lines(Test test);

  const Counters& counters_;
  Enumerator& branches_;
  std::size_t words_;
  Simulator simulator_;
  std::vector<Line> lines_;
  std::vector<Word> rows_;
  std::vector<Word> regions_;  // by line: the comparisons at its start
  std::vector<Word> results_;
  std::vector<Word> successors_;
  std::vector<std::uint8_t> counts_;
};

}  // namespace lockstep::circuit
