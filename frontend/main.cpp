#include <ios>
#include <string>
#include <vector>

#include "frontend/cli/commands.hpp"
#include "frontend/host/startup.hpp"

int main(int argc, char** argv) {
  lockstep::host::occupy_standard_descriptors();
  lockstep::host::fit_heaps_to_address_space();
  std::ios::sync_with_stdio(false);
  return static_cast<int>(lockstep::cli::run(std::vector<std::string>(argv + 1, argv + argc)));
}
