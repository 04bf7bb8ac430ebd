// lockstep-mpi: the same program, as one rank of many.
#include <iostream>
#include <string>
#include <vector>

#include "frontend/cli/commands.hpp"
#include "frontend/cli/signals.hpp"
#include "frontend/host/startup.hpp"
#include "frontend/mpi/transport.hpp"

int main(int argc, char** argv) try {
  lockstep::host::occupy_standard_descriptors();
  lockstep::host::fit_heaps_to_address_space();
  std::ios::sync_with_stdio(false);
  lockstep::cli::catch_signals();  // MPI can take long to start
  const lockstep::mpi::World world = lockstep::mpi::join_world(argc, argv);
  lockstep::cli::Ranks ranks(*world.transport, world.ranks_on_node);
  if (!ranks.is_first()) lockstep::host::fall_silent();
  const auto status = lockstep::cli::run(std::vector<std::string>(argv + 1, argv + argc), &ranks);
  std::cout.flush();
  return ranks.is_first() ? static_cast<int>(status) : 0;  // launchers pass on the first or the highest
} catch (const std::exception& error) {
  std::cerr << "lockstep: error: " << error.what() << '\n';
  return static_cast<int>(lockstep::cli::Status::bad_input);
}
