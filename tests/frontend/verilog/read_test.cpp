// What the command line does not reach. The rest is in tests/program/verilog_test.py.
#include "frontend/verilog/read.hpp"

#include "engine/verify.hpp"
#include "frontend/verilog/rtlil.hpp"
#include "tests/support/catch.hpp"

namespace lockstep::verilog {

TEST_CASE("watches are shown after the defines, and change nothing else") {
  const std::string design = R"(
    module top(input clk, input signed [1:0] d, output odd);
      reg [2:0] n = 0;
      assign odd = n[0];
      always @(posedge clk) n <= n + 1;
      always @* assert(n != 2 || d != -2);
    endmodule)";
  ReadOptions options;
  options.watches = {"n == 2 && d < 0", "d * n - 1", "n[2:1]", "d"};
  const auto model = read("top.sv", design, options);
  const SharedTrace trace = check(*model, model->properties, {}).properties.at(0).trace;
  REQUIRE(trace);
  CHECK(trace->defines == std::vector<std::string>{"odd", "n == 2 && d < 0", "d * n - 1", "n[2:1]", "d"});
  std::vector<std::string_view> last;
  for (const Text value : trace->steps.back().defines()) last.push_back((*trace)[value]);
  CHECK(last == std::vector<std::string_view>{"0", "TRUE", "-5", "0ud2_1", "-0sd2_2"});

  const auto plain = read("top.sv", design, {});
  CHECK(plain->fingerprint == model->fingerprint);
  CHECK(plain->whole(Halt())->bits() == model->whole(Halt())->bits());
  options.watches = {"AG odd"};
  CHECK_THROWS_WITH(read("top.sv", design, options), mentions("without temporal operators"));
}

TEST_CASE("RTLIL that is not understood is refused") {
  const std::string text = GENERATE("module \\m\n", "module \\m\n  wire frozen \\w\nend\n",
                                    "module \\m\n  process $p\n    switch \\w\n    end\n  end\nend\n");
  CHECK_THROWS_AS(rtlil::parse(text, Halt()), rtlil::Malformed);
}

}  // namespace lockstep::verilog
