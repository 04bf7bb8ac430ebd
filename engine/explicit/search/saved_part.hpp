// One process's part of a saved search: its dictionary, worklist, stored states and arcs.
#pragma once

#include "engine/explicit/search/pipeline.hpp"
#include "engine/run/checkpoint_folder.hpp"

namespace lockstep {

// No worker runs, no key is pending, and all arcs are sealed.
void save_part(Pipeline& pipeline, ArchiveWriter& out);

// Takes from a part what this process owns, and returns how many stored states that is.
std::uint64_t restore_part(Pipeline& pipeline, ArchiveReader& in, std::uint64_t format, PartNumber part);

}  // namespace lockstep
