// A table of literals, indexed by bits.
#pragma once

#include "engine/logic/bitvector.hpp"
#include "storage/halt.hpp"

namespace lockstep {

// The entry of `table` whose number is in `index`. A number past its end reads another entry.
inline Literal look_up(Aig& logic, const Bits& index, std::vector<Literal> table, const Halt& halt) {
  for (const Literal bit : index) {
    halt.poll();
    logic.make_room(2 * table.size(), halt);
    for (std::size_t i = 0; i < table.size(); i += 2)
      table[i / 2] = i + 1 < table.size() ? logic.choose(bit, table[i + 1], table[i]) : table[i];
    table.resize((table.size() + 1) / 2);
  }
  return table[0];
}

}  // namespace lockstep
