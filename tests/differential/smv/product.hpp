// The product, as the judge runs it. No other file of this test knows its types.
#pragma once

#include <memory>

#include "tests/differential/dice.hpp"
#include "tests/differential/smv/outcome.hpp"

namespace lockstep {
class Model;
}

namespace naive::smv {

class Product {
 public:
  // One way to run it. The threads and thresholds follow from the seed.
  struct Run {
    int mode = 0;  // below `modes()`
    Ears ears = Ears::keep;
    std::uint64_t seed = 0;
  };

  static int modes();
  static bool counts_anew(int mode);  // `explore` works otherwise than in the modes before
  static std::string describe(const Run& run);

  // The length above which a list of successors is handed over in pieces.
  static std::size_t buffer_size();

  explicit Product(const std::string& text);

  [[nodiscard]] Outcome check(const Run& run) const;
  [[nodiscard]] std::optional<Counts> explore(const Run& run) const;

  // Adds the simplifications that its properties get, and the techniques that the runs so far have used.
  void count(Tally& tally) const;

 private:
  std::string text_;
  std::shared_ptr<const lockstep::Model> model_;
};

}  // namespace naive::smv
