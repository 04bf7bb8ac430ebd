"""Verilog designs: what they mean, what is refused, and how Yosys is run."""

import os
import shutil
import signal
import subprocess
import sys
import unittest
from pathlib import Path
from typing import Any

from support import PATIENCE, PROGRAM, ROOT, SKIPPED, ProgramTest, wait_until

NAMED = """module named #(parameter LIMIT = 3) (input clk, input go, input [3:0] d);
  reg [3:0] n = 0;
  reg [3:0] mem [0:1];
  initial begin mem[0] = 0; mem[1] = 0; end
  (* anyconst *) reg k;
  always @(posedge clk) begin
    if (go) begin n <= n + 1; mem[n[0]] <= d; end
    small_count: assert(n < LIMIT);
    never_nine: assert(mem[k] /* any word */
                       != 9);
    in_range: assert(n <= 15);
    cover(n == 2);
  end
endmodule
"""

CELL = """module unit #(parameter TOP = 1) (input clk, output reg [1:0] q);
  `include "next.vh"
  initial q = 0;
  always @* low: assert(q < 2);
endmodule
"""

PAIR = """module pair(input clk, input [1:0] d);
  unit a(clk, );
  unit #(.TOP(2)) b(.clk(clk));
  for (genvar i = 0; i < 2; i++) always @* cover(d[i]);
endmodule
"""

NEXT = "always @(posedge clk) q <= q == TOP ? 0 : q + 1;\n"


class Design(ProgramTest):
    def design(self, body: str, more: str = "") -> str:
        ports = "input clk, input c2, input rst, input a, input b, input [3:0] d"
        return self.write("top.sv", f"module top({ports});\n{body}\nendmodule\n{more}")

    def expect(self, body: str, more: str = "", *words: str) -> Any:
        """A property whose label starts with `no` has to fail, and any other has to hold."""
        done = subprocess.run(
            [PROGRAM, "check", self.design(body, more), "--json", *words],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.stderr, "")
        result = self.parse(done.stdout)
        self.assertEqual(len(result["properties"]), (body + more).count(": assert") + body.count(": cover"))
        wanted = {name: "fails" if name.startswith("no") else "holds" for name in self.verdicts(result)}
        self.assertEqual(self.verdicts(result), wanted)
        return result

    @staticmethod
    def verdicts(result: Any) -> dict[str, str]:
        return {each["name"]: each["verdict"] for each in result["properties"]}

    @staticmethod
    def warnings(result: Any) -> str:
        return "\n".join(warning["message"] for warning in result["warnings"])


class Properties(Design):
    def test_labels_lines_and_words(self) -> None:
        result = self.json(1, "check", self.write("named.sv", NAMED), "--vcd", "out.vcd")
        self.assertEqual(
            [(p["name"], p["line"], p["formula"], p["verdict"]) for p in result["properties"]],
            [
                ("small_count", 8, "assert(n < LIMIT)", "fails"),
                ("never_nine", 9, "assert(mem[k] != 9)", "fails"),
                ("in_range", 11, "assert(n <= 15)", "holds"),
                ("cover_12", 12, "cover(n == 2)", "holds"),
            ],
        )
        self.assertEqual(result["properties"][0]["trace"]["steps"][-1]["state"]["n"], "0ud4_3")
        self.assertEqual(result["properties"][3]["trace"]["steps"][-1]["state"]["n"], "0ud4_2")
        self.assertEqual(result["warnings"], [])
        self.assertRegex(self.read("out.vcd"), r"\$var wire 4 \w+ n \$end")

    def test_the_example(self) -> None:
        result = self.json(1, "check", str(ROOT / "examples/arbiter.sv"))
        self.assertEqual(
            self.verdicts(result), {"exclusive": "holds", "served": "fails", "both_ask": "holds"}
        )

    def test_a_cover_needs_only_one_start_and_a_finite_run(self) -> None:
        body = """reg [2:0] n = 0; (* anyconst *) reg [1:0] k;
            always @(posedge clk) n <= n + 1;
            always @* begin assume(n < 4); one: cover(k == 2 && n == 3 && a); no: cover(n == 4); end"""
        for words in (["--engine", "explicit"], ["--engine", "bdd"], ["--engine", "sat"], ["--cross-check"]):
            result = self.expect(body, "", *words)
            self.assertEqual(len(result["properties"][0]["trace"]["steps"]), 4)
            self.assertIn("no run of more than 4 steps", self.warnings(result))

    def test_a_holds_that_means_nothing_is_warned_of(self) -> None:
        result = self.expect("always @* begin assume(a); assume(!a); idle: assert(0); end")
        self.assertIn("the assumptions allow no step", self.warnings(result))
        result = self.expect(
            "reg r = 0; always @(posedge clk) begin r <= r & a; if (r && b) idle: assert(d); end"
        )
        self.assertIn("idle: the premise `the assertion is reached` is never true", self.warnings(result))
        result = self.expect("always @(posedge clk) begin assume(!a); if (a && b) idle: assert(d); end")
        self.assertIn("idle: the premise", self.warnings(result))
        self.assertIn("has no properties", self.warnings(self.expect("")))
        result = self.expect("", "module spy; endmodule\nbind top spy s();", "--top", "top")
        self.assertIn("top.sv:5:1: warning: Yosys ignores `bind`", self.warnings(result))

    def test_past_values_and_assumptions(self) -> None:
        self.expect(
            """reg [3:0] r; initial assume(rst);
            always @(posedge clk) begin
              r <= rst ? 0 : d;
              assume(d != 7);
              if (!$initstate) follows: assert(r == ($past(rst) ? 0 : $past(d)));
              if (!$initstate) assumed: assert(r != 7);
              no_first: assert(r != 7);
              if (!$initstate) no_stable: assert($stable(d));
            end"""
        )

    def test_liveness(self) -> None:
        body = """reg busy = 0; always @(posedge clk) busy <= busy ? !b : a;
            always @(posedge clk) if (busy) {}: assert property (s_eventually !busy);"""
        self.expect(body.format("no_end"))
        self.expect(body.format("ends") + "assume property (s_eventually b);")
        self.expect(body.format("ends") + "always @* if (busy) assume property (s_eventually b);")

    def test_formulas(self) -> None:
        self.design(
            """reg signed [3:0] s = 0; reg [1:4] up = 4'b1000; reg [2:0] m [0:1]; wire [4:0] sum = d + 1;
            initial begin m[0] = 1; m[1] = 5; end
            always @(posedge clk or posedge rst) if (rst) s <= 0; else s <= s == -3 ? 0 : s - 1;"""
        )
        holding = [
            "AG (s <= 0 & s + 3 >= 0 & s in {-3..-1, 0} & -s * 2 < 7)",
            "AG (sum == d + 1 && (sum[4] -> d == 4'hf))",
            "AG (up[1] & up[1:2] = 0ub2_10 & m[a] = (a ? 5 : 1))",
            "AG EF s = -3",
            "ltl G (d = 3 -> sum = 4)",
        ]
        result = self.json(1, "check", "top.sv", *(f"--formula={text}" for text in [*holding, "AG s > -3"]))
        self.assertEqual(list(self.verdicts(result).values()), ["holds"] * 5 + ["fails"])
        for text, message in [
            ("AG summ = 1", "no signal `summ`; did you mean `sum`?"),
            ("AG s", "`s` has 4; compare it"),
            ("AG clk", "a step is a whole cycle of `clk`"),
            ("AG m[d] = 1", "`d` may be out of range"),
            ("AG d[5:1] = 1", "`d` has the bits [3:0]"),
            ("EF a", "depends on inputs"),
        ]:
            self.refused(message, "check", "top.sv", "--formula", text)


class Meaning(Design):
    def test_what_is_undefined_is_free(self) -> None:
        result = self.expect(
            """wire loose; wire x = 1'bx; reg unset; reg [1:0] m [0:2]; wire boxed; box inner(boxed);
            wire either = a ? 1'bx : 1'b0; wire [3:0] ones = 15; reg kept = 1; (* anyseq *) wire any;
            initial begin m[0] = 0; m[1] = 0; m[2] = 0; end
            always @(posedge clk) unset <= unset;
            always @* begin
              no_loose: assert(!loose); no_x: assert(!x); no_x1: assert(x); no_unset: assert(!unset);
              no_mux: assert(!either); no_word: assert(m[d[1:0]] == 0); no_bit: assert(ones[d]);
              no_quotient: assert(4'd0 / d == 0); no_box: assert(!boxed); no_any: assert(!any);
              same: assert(x == x); fixed: assert(kept);
              if (d < 3) within_range: assert(m[d] == 0 && ones[d]);
            end""",
            "(* blackbox *) module box(output y); endmodule",
        )
        self.assertIn("top.sv:2:6: warning: `loose` has no driver", self.warnings(result))
        self.assertIn("`inner.y` comes from a black box", self.warnings(result))

    def test_resets_act_at_once_and_in_order(self) -> None:
        self.expect(
            """reg [1:0] q = 0; reg kept = 1;
            always @(posedge clk or negedge b or posedge rst)
              if (rst) q <= 2; else if (!b) q <= 1; else begin q <= 3; kept <= a; end
            always @* begin
              if (rst) first: assert(q == 2); else if (!b) second: assert(q == 1);
              no_clocked: assert(q != 3);
            end
            always @(posedge clk) if (!$initstate && $past(rst)) held: assert($stable(kept) && q != 3);"""
        )

    def test_latches_and_case_items(self) -> None:
        self.expect(
            """reg l = 0, p, before = 0;
            always @* if (a) l = b;
            always @* (* parallel_case *) casez (d) 4'b1???: p = 0; 4'b?1??: p = 1; default: p = 0; endcase
            always @(posedge clk) before <= l;
            always @* begin
              follows: assert(l == (a ? b : before)); no_zero: assert(a || !l);
              first: assert(p == (d[3:2] == 1));
            end"""
        )

    def test_a_case_is_undefined_only_where_it_has_no_item(self) -> None:
        self.expect(
            """reg [1:0] n = 0; reg full, partial; always @(posedge clk) n <= n + 1;
            always_comb case (n) 0, 2: full = 0; 1, 3: full = 1; endcase
            always_comb unique case (n) 0: partial = 0; 1: partial = 1; 2: partial = 0; endcase
            always @* begin no_zero: assert(n != 3 || !partial); no_one: assert(n != 3 || partial); end"""
        )
        self.lockstep(0, "check", "top.sv", "--formula", "AG (full -> AX !full)")

    def test_memories(self) -> None:
        self.write("rom.hex", "3 a 5\n")
        self.expect(
            """reg [3:0] rom [4:6]; initial $readmemh("rom.hex", rom);
            reg [1:0] one [0:1], two [0:1]; reg written = 0;
            always @(posedge clk) begin one[a] <= 1; one[a][1] <= 1; two[a] <= 1; written <= 1; end
            always @(posedge clk) two[a] <= 2;
            always @(posedge clk) begin
              if (d == 5) loaded: assert(rom[d] == 10);
              if (written) begin
                later_counts: assert(one[$past(a)] == 3);
                no_first: assert(two[$past(a)] == 1); no_second: assert(two[$past(a)] == 2);
              end
            end"""
        )

    def test_harmless_cycles_and_shared_indices(self) -> None:
        self.expect(
            """wire [4:0] all = {all[3:0] & d, 1'b1}; integer i; reg [3:0] p = 0, q = 0;
            always @(posedge clk) if (a) for (i = 0; i < 4; i++) p[i] <= d[i];
            always @(posedge clk) if (a) for (i = 0; i < 4; i++) q[3 - i] <= d[i];
            always @* begin chain: assert(all[4] == &d); mirrored: assert(p[0] == q[3]); end"""
        )

    def test_clocks(self) -> None:
        toggles = "reg p = 0, q = 0; always @(posedge clk) p <= !p;"
        for body, cause in [
            ("always @(posedge c2) q <= !q; no: assert property (p == q);", "are both clocks"),
            ("always @(negedge clk) q <= p; no: assert property (p == q);", "both edges of `clk`"),
            ("no: assert property (clk || !p);", "`clk` is also read as data"),
            ("wire g = clk & a; always @(posedge g) q <= !q; no: assert property (p == q);", "`g`"),
            ("always @(posedge p) q <= p; rose: assert property (!p || q);", "`p`"),
            ("always @(posedge c2) begin no: assert(!p); both: cover(p); end", "`c2`"),
            (
                "always @* assume(c2 == clk); always @(posedge c2) begin q <= !q; tied: assert(p == q); end",
                "`c2`",
            ),
            ("always @* assume(!c2); always @(posedge c2) stopped: assert(0);", "`c2`"),
            ("always @($global_clock) if (!$initstate && !$rose(clk)) still: assert($stable(p));", "global"),
        ]:
            with self.subTest(body):
                self.assertIn(cause, self.warnings(self.expect(toggles + body)))

    def test_refusals(self) -> None:
        for body, message in [
            (
                "wire x, y; assign x = !y & a, y = x; assert property (x);",
                "a combinational loop runs through",
            ),
            (
                "wire w; assign w = a, w = b; assert property (w);",
                "top.sv:2:6: error: `w` has several drivers",
            ),
            ("wire w; assign w = 1, w = 0; assert property (w);", "`w` has several drivers"),
            (
                "reg r; always @(posedge clk) r <= 1; always @(posedge clk) r <= 0; assert property (r);",
                "several",
            ),
            ("reg r; wire g = clk ^ r; always @(posedge g or negedge g) r <= !r;", "may never come to rest"),
            ("assert property (a !== 1'bx);", "this tests for `x` or `z`"),
            ("(* allseq *) wire w;", "`$allseq` is not supported"),
            ("absent u(a);", "top.sv:2:8: error: there is no module `absent`"),
            ("reg [31:0] m [0:1<<20]; always @(posedge clk) m[d] <= 0;", "over the limit"),
            ("\n  wire = 1;", "top.sv:3:3: error: syntax error"),
            ("assert property (@(posedge clk) a |=> b);", "use `assert` in an `always` block"),
            ('`include "absent.vh"', "top.sv: error: can't open include file `absent.vh`"),
        ]:
            with self.subTest(body):
                self.refused(message, "check", self.design(body))

    def test_a_part_of_a_word_is_never_written_in_too_few_bits(self) -> None:
        body = """reg [7:0] m [0:1]; reg [3:0] r = 0; wire [1:0] e = d[1:0]; wire [3:0] wide = {1};
            reg j = 0; initial m[0] = 0;
            always @(posedge clk) begin m[rst][7:4] <= {0}; r <= {1}; j <= rst; end
            always @* same: assert(m[j][7:4] == r);"""
        for value in ("e + e", "~e", "a ? e - a : e", "e << a"):
            self.refused("in fewer bits", "check", self.design(body.format(value, value)))
            self.lockstep(0, "check", self.design(body.format("wide", value)))
        for value in ("d + e", "e + 1", "{2'b00, e + e}", "e & d[3:2]"):
            self.lockstep(0, "check", self.design(body.format(value, value)))


class Files(Design):
    def pair(self, folder: str = "rtl") -> list[str]:
        (self.folder / folder).mkdir()
        self.write(f"{folder}/next.vh", NEXT)
        self.write("next.vh", "this one is not beside the file")
        return [self.write("pair.sv", PAIR), self.write(f"{folder}/unit.v", CELL)]

    def test_hierarchy(self) -> None:
        result = self.json(1, "check", *self.pair())
        self.assertEqual(
            self.verdicts(result),
            {"cover_4[0]": "holds", "cover_4[1]": "holds", "a.low": "holds", "b.low": "fails"},
        )
        self.assertEqual(result["properties"][3]["formula"], "assert(q < 2) in rtl/unit.v")
        self.write("rtl/next.vh", "\nwire;")
        self.refused("rtl/next.vh:2:1: error: syntax error", "check", "pair.sv", "rtl/unit.v")

    def test_interfaces(self) -> None:
        more = """interface link; logic v; endinterface
            module source(link l, input a); assign l.v = a; endmodule"""
        self.expect("link l(); source s(.l(l), .a(a)); same: assert property (l.v == a);", more)
        self.refused("name the ports", "check", self.design("link l(); source s(l, a);", more))

    def test_top_parameters_and_macros(self) -> None:
        self.write("named.sv", NAMED)
        self.lockstep(0, "check", "named.sv", "-D", "LIMIT=16", "--property", "small_count")
        self.refused("`named` has no parameter `LIMT`", "check", "named.sv", "-D", "LIMT=16")
        self.expect("parameter N = 0; sign: assert property (N - 6 < 0);", "", "-D", "N=5")
        self.expect("`ifdef ON\nno: assert property (a);\n`endif", "", "-D", "ON=1")
        self.refused("`named` or `top`; choose with --top", "check", "named.sv", "top.sv")
        self.refused("no module `nmed`", "check", "named.sv", "--top", "nmed")

    def test_names_stay_text(self) -> None:
        files = self.pair("-a b\"';write_json gone;\n# *")
        os.rename(self.folder / files[0], self.folder / "-<<x; y.sv")
        self.assertEqual(len(self.json(1, "check", "./-<<x; y.sv", "./" + files[1])["properties"]), 4)
        self.write("odd.sv", "module \\a;b#c (input i); no: assert property (i); endmodule")
        self.lockstep(1, "check", "odd.sv", "--top", "a;b#c")
        self.refused("cannot be the name of a module", "check", "odd.sv", "--top", "a; write_json gone")
        self.assertFalse((self.folder / "gone").exists())

    def test_encodings_and_standard_input(self) -> None:
        (self.folder / "wide.sv").write_bytes(NAMED.replace("\n", "\r\n").encode("utf-16"))
        for result in self.json(1, "check", "wide.sv"), self.json(
            1, "check", "-", "--format=verilog", stdin=NAMED
        ):
            self.assertEqual([p["line"] for p in result["properties"]], [8, 9, 11, 12])
        self.write("old.v", "module old(input logic); assert property (logic); endmodule")
        self.lockstep(1, "check", "old.v")

    def test_the_other_commands(self) -> None:
        files = self.pair()
        self.assertEqual(self.json(0, "explore", *files)["states"], 6)
        self.write("saved.json", self.lockstep(1, "check", *files, "--json").stdout)
        self.assertEqual(len(self.json(0, "replay", *files, "saved.json")["traces"]), 3)
        walk = self.json(0, "simulate", *files, "--steps", "2", "--seed", "1")
        self.assertEqual(walk["trace"]["steps"][-1]["state"], {"a.q": "0ud2_0", "b.q": "0ud2_2"})
        self.assertIn("b.low", self.lockstep(1, "compare", *files).stdout)
        for name in "out.aig", "out.smv":
            self.assertIn("left out cover_4[0]", self.lockstep(0, "export", *files, "-o", name).stderr)
            self.assertEqual(list(self.verdicts(self.json(1, "check", name)).values()), ["holds", "fails"])

    def test_a_checkpoint_covers_the_included_files(self) -> None:
        words = ["check", *self.pair(), "--continue", "saved"]
        self.assertEqual(self.verdicts(self.json(1, *words)), self.verdicts(self.json(1, *words)))
        self.write("rtl/next.vh", NEXT.replace("TOP", "1"))
        self.refused("checkpoint", *words)


class Running(Design):
    def start(self, path: str, *words: str) -> "subprocess.Popen[str]":
        scratch = str(self.folder / "scratch")
        os.makedirs(scratch, exist_ok=True)
        return subprocess.Popen(
            [PROGRAM, "check", self.design("no: assert property (a);"), *words],
            cwd=self.folder,
            env={**os.environ, "PATH": path, "HOME": scratch, "TMPDIR": scratch},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )

    def finish(self, run: "subprocess.Popen[str]", status: int) -> str:
        output = run.communicate(timeout=PATIENCE)[0]
        self.assertEqual(run.returncode, status, output)
        self.assertEqual(os.listdir(self.folder / "scratch"), [])
        return output

    def test_no_file_is_left(self) -> None:
        self.finish(self.start(os.environ["PATH"]), 1)

    def test_without_yosys(self) -> None:
        self.assertIn("apt-get install yosys", self.finish(self.start(str(self.folder)), 2))

    def test_limits_stop_yosys(self) -> None:
        noted = self.folder / "pid"
        self.write("yosys", f'#!/bin/sh\necho $$ >"{noted}"\nexec sleep {PATIENCE}\n')
        (self.folder / "yosys").chmod(0o755)
        path = f"{self.folder}:{os.environ['PATH']}"
        self.assertIn("time limit", self.finish(self.start(path, "--timeout", "0.2"), 3))
        noted.unlink(missing_ok=True)
        run = self.start(path)
        wait_until(lambda: noted.exists() and self.read("pid").endswith("\n"))
        run.send_signal(signal.SIGINT)
        self.assertIn("interrupted", self.finish(run, 3))
        wait_until(lambda: not Path(f"/proc/{self.read('pid').strip()}/cwd").exists())


if __name__ == "__main__":
    if shutil.which("yosys") is None:
        sys.exit(SKIPPED)
    unittest.main()
