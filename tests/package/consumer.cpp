// Prints the verdicts of the model that it is given.
#include <iostream>
#include <lockstep/lockstep.hpp>

#if __has_include(<engine/verify.hpp>)
#error "the library's own headers must not be in view"
#endif

int main(int /*argc*/, char** argv) {
  namespace api = lockstep::api;
  const api::Result result = api::Model::load(argv[1]).check();
  for (const api::PropertyResult& property : result.properties) {
    std::cout << property.name << (property.verdict == api::Verdict::holds ? " holds\n" : " does not hold\n");
  }
}
