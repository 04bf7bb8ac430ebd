// Adapts the process to the conditions in which it was started. For programs only: a library must not.
#pragma once

namespace lockstep::host {

// Fills each closed standard descriptor with one on which every use fails. Otherwise the next file or pipe to
// be opened would get its number, and with it the reports.
void occupy_standard_descriptors();

// From now on, whatever is written to standard output or to `std::cerr` goes nowhere. Libraries keep standard
// error.
void fall_silent();

// glibc reserves 64 MiB of address space for the heap of each thread, which `ulimit -v` counts in full. Under
// such a limit, threads share heaps. Call it before any is started.
void fit_heaps_to_address_space();

}  // namespace lockstep::host
