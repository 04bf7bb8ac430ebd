// A circuit that Yosys wrote, and the way back: Yosys must see the assertion fail.
#include <unistd.h>

#include <cstdlib>
#include <fstream>

#include "engine/verify.hpp"
#include "frontend/aiger/read.hpp"
#include "frontend/aiger/witness.hpp"
#include "frontend/source/source.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::aiger {
namespace {

// A scratch folder that holds the example design.
class Workshop {
 public:
  Workshop() {
    std::filesystem::create_directories(folder_);
    std::filesystem::copy(LOCKSTEP_SOURCE_DIR "/examples/arbiter.sv", folder_);
  }
  ~Workshop() { std::filesystem::remove_all(folder_); }

  [[nodiscard]] std::string file(const std::string& name) const { return folder_ / name; }

  // Returns the log.
  std::string yosys(const std::string& script) const {
    const std::string command =
        "cd '" + folder_.string() + "' && yosys -p 'read_verilog -formal arbiter.sv; " +
        "prep -flatten -top arbiter; chformal -cover -remove; " + script + "' >log 2>&1";
    INFO("this test needs yosys: " << command);
    REQUIRE(std::system(command.c_str()) == 0);
    return read_bytes(file("log"));
  }

 private:
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("lockstep-yosys-" + std::to_string(getpid()));
};

}  // namespace

TEST_CASE("a Verilog design is checked, and Yosys confirms the witness") {
  const std::string form = GENERATE("", "-ascii");
  const Workshop shop;
  shop.yosys(
      "memory_map; async2sync; techmap; setundef -undriven -anyseq; dffunmap; aigmap; opt_clean; "
      "write_aiger " +
      form + " -symbols -map arbiter.aim arbiter.aig");
  const std::string bytes = read_bytes(shop.file("arbiter.aig"));
  const auto model = read("arbiter.aig", bytes, {});
  CheckResult result = check(*model, model->properties, {});
  REQUIRE(result.properties.size() == 2);
  CHECK(result.properties[0].verdict == Verdict::holds);
  REQUIRE(result.properties[1].verdict == Verdict::fails);

  result.properties.erase(result.properties.begin());
  const auto simulate = [&] {
    std::ofstream witness(shop.file("arbiter.aiw"));
    write_witness(witness, *model, result);
    witness.close();
    return shop.yosys("sim -r arbiter.aiw -map arbiter.aim -clock clk");
  };
  CHECK_THAT(simulate(), mentions("Warning: Assert") && !mentions("Assumption"));
  SharedTrace& trace = result.properties[0].trace;
  trace = share(prefix_of(*trace, trace->steps.size() - 1));
  CHECK_THAT(simulate(), !mentions("Warning: Assert"));

  ReadOptions options;
  options.formulas = {"AG EF grant[1]", "EF turn"};
  const auto asked = read("arbiter.aig", bytes, options);
  result = check(*asked, asked->properties, {});
  CHECK(result.properties.at(0).verdict == Verdict::holds);
  CHECK(result.properties.at(1).verdict == Verdict::fails);
}

}  // namespace lockstep::aiger
