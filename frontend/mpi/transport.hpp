// The ranks of MPI_COMM_WORLD. This is the only part of Lockstep that knows MPI.
#pragma once

#include <memory>

#include "engine/run/transport.hpp"

namespace lockstep::mpi {

struct World {
  std::unique_ptr<Transport> transport;  // MPI is finalised with it
  unsigned ranks_on_node = 1;
};

// Initialises MPI. Throws std::runtime_error if the library cannot serve a program with threads.
World join_world(int& argc, char**& argv);

}  // namespace lockstep::mpi
