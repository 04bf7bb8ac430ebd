// The ledger as a checkpoint holds it. A property that a limit left undecided is saved as not yet tried.
#pragma once

#include "engine/task/journal.hpp"

namespace lockstep {

void save(ArchiveWriter& out, const Ledger& ledger);

// `ledger` has its entries, with their names. After an exception it is as it was.
void restore(ArchiveReader& in, Ledger& ledger);

}  // namespace lockstep
