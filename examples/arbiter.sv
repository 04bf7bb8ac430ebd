// A round-robin arbiter for two clients, with a mistake. See docs/verilog.md for how to check it.
module arbiter(input clk, input [1:0] request, output reg [1:0] grant);
  reg turn = 0;
  reg [2:0] waited = 0;  // cycles for which client 1 has asked in vain
  initial grant = 0;

  always @(posedge clk) begin
    grant[0] <= request[0] && (!turn || !request[1]);
    grant[1] <= request[1] && (turn || !request[0]);
    if (grant[1]) turn <= 0;  // the mistake: nothing ever gives client 1 its turn
    waited <= request[1] && !grant[1] ? waited + 1 : 0;
  end

  always @* begin
    assume(request[1] || waited == 0 || grant[1]);  // a client keeps asking until it is served
    exclusive: assert(grant != 3);
    served: assert(waited < 5);
    both_ask: cover(request == 3 && grant == 2);
  end
endmodule
