#include "frontend/smv/read.hpp"
#include "tests/fuzz/harness.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return lockstep::fuzz::try_reader(lockstep::smv::read, data, size);
}
