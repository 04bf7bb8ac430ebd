// What a complete search leaves for the checker. It refers to memory that the search owns.
#pragma once

#include <functional>

#include "engine/explicit/reduce/reducer.hpp"
#include "engine/explicit/search/arc_log.hpp"
#include "engine/explicit/search/store.hpp"

namespace lockstep {

// One thread's way from keys to the keys of their reduced successors.
struct Expander {
  std::unique_ptr<Stepper> stepper;
  std::unique_ptr<Reducer> reducer;
  Codec codec;
};

struct SearchOutput {
  Store& store;
  ArcLog& arcs;
  std::uint64_t arc_count;
  Vector<Word> initial;  // keys
  Ears ears;
  std::function<Expander()> make_expander;  // for the arcs that the log did not keep
};

}  // namespace lockstep
