#include <ios>
#include <string>
#include <vector>

#include "frontend/cli/commands.hpp"

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  return static_cast<int>(lockstep::cli::run(std::vector<std::string>(argv + 1, argv + argc)));
}
