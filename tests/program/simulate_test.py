"""`simulate` as a debugger: from a pipe in each format, and on a terminal."""

import json
import os
import pty
import re
import select
import subprocess
import termios
import unittest
from typing import Any

from support import PATIENCE, PROGRAM, ROOT, SHIFTERS, ProgramTest

ADDER = """MODULE main
IVAR kind : 0..2; put : boolean; data : unsigned word[32]; op : {add, nop}; bias : signed word[8];
VAR level : 0..9; sum : unsigned word[32]; mood : 0..4;
DEFINE high := level > 4;
ASSIGN init(level) := 0; next(level) := put ? min(9, level + kind) : level;
  init(sum) := 0ud32_0; next(sum) := op = add ? sum + data : sum;
TRANS put -> kind != 0
INVARSPEC NAME low := !high
INVARSPEC NAME calm := !(level = 3 & put & kind = 2)
"""

# Two latches that shift in `feed`; the input `spare bit` has no effect.
SHIFT = "aag 4 2 2 0 0 1\n2\n4\n6 2\n8 6\n8\ni0 feed\ni1 spare bit\nl0 first\nl1 second\n"

# 2^20 successors in every state.
WIDE = """input feed[0..19], spare
automaton Bit[i in 0..19] {
  state Low { -> High when feed[i]; -> Low otherwise }
  state High emits on[i] { -> High when feed[i]; -> Low otherwise }
}
"""


QUEUE = """input put, kind: 0..2
automaton Queue {
  var level: 0..3 = 0
  var slot[k in 0..2]: 0..2 = 0
  state Run emits full when level == 3 {
    -> Run when put & level < 3 do slot[level] := kind, level := level + 1
    -> Run otherwise
  }
}
property soon: AF[0..2] Queue.level > 0
"""

COUNTER = """module counter(input clk, input enable, input [3:0] step, output reg [7:0] count, output big);
  initial count = 0;
  assign big = count + step > 20;
  always @(posedge clk) if (enable) count <= count + step;
endmodule
"""


def column(steps: Any, name: str) -> list[str]:
    return [step["state"][name] for step in steps]


class Dialogue(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("adder.smv", ADDER)

    def talk(self, model: str, commands: str, *options: str) -> Any:
        """The steps of the walk, which must replay. `said` has the answers, and `result` the whole JSON."""
        done = self.lockstep(0, "simulate", model, *options, "--json", stdin=commands.replace("; ", "\n"))
        self.lockstep(0, "replay", model, "-", stdin=done.stdout)
        self.said, self.result = done.stderr, self.parse(done.stdout)
        return self.result["trace"]["steps"]

    def save(self, status: int, *words: str) -> Any:
        self.write("saved.json", self.lockstep(status, "check", *words, "--json").stdout)
        return json.loads(self.read("saved.json"))


class Inputs(Dialogue):
    def test_each_type_is_set_and_shown(self) -> None:
        steps = self.talk("adder.smv", "set mood=3 kind = 2, put data=0xfffffff0 op=add bias=-128; 1; 1; 1")
        self.assertEqual(column(steps, "level"), ["0", "2", "4"])
        self.assertEqual(column(steps, "mood"), ["3", "3", "3"])
        self.assertEqual(steps[2]["state"]["sum"], f"0ud32_{2**32 - 32}")
        self.assertEqual(
            steps[1]["inputs"], ["kind=2", "put", "data=0ud32_4294967280", "op=add", "bias=-0sd8_128"]
        )

    def test_words_in_each_notation(self) -> None:
        for text in "200", "0xC8", "0b11001000", "0ud32_200", "0uh32_c8", "32'hc8", "2_00":
            steps = self.talk("adder.smv", f"set op=add data={text}; 1; 1")
            self.assertEqual(steps[1]["state"]["sum"], "0ud32_200", text)

    def test_a_mistake_sets_nothing(self) -> None:
        for words, message in [
            ("kind=3", "`kind` takes 0..2, not `3`"),
            ("kind", "so write `kind=VALUE`"),
            ("op=mul", "takes {add, nop}"),
            ("data=4294967296", "a word of 32 bits"),
            ("data=-1", "a word of 32 bits"),
            ("bias=128", "a signed word of 8 bits"),
            ("bias=-129", "a signed word of 8 bits"),
            ("knid=1", "did you mean `kind`?"),
            ("level=1", "`level` is not an input"),
        ]:
            self.talk("adder.smv", f"1; set put {words}; inputs")
            self.assertIn(message, self.said)
            self.assertNotIn("set to", self.said)

    def test_a_constraint_may_leave_no_step(self) -> None:
        self.assertEqual(len(self.talk("adder.smv", "1; set put kind=0; 1; r 5")), 1)
        self.assertIn("No step agrees with what is set", self.said)
        self.assertFalse(self.result["deadlock"])

    def test_a_successor_beyond_the_list(self) -> None:
        steps = self.talk(
            self.write("wide.csm", WIDE), "set feed spare; set !feed[7]; 1; unset spare; set *=0; 1"
        )
        self.assertIn("and at least 4080 more", self.said)
        high = [f"on[{i}]" for i in range(20) if i != 7]
        self.assertEqual([step["signals"] for step in steps], [[], high, []])
        self.assertEqual(steps[0]["inputs"], [name.replace("on", "feed") for name in high] + ["spare"])

    def test_random_steps_reach_beyond_the_list(self) -> None:
        for model in self.write("wide.csm", WIDE), "adder.smv":
            steps = self.talk(model, "", "--seed", "1", "--steps", "60")
            if model == "wide.csm":
                self.assertTrue(all(len(set(column(steps[1:], f"Bit[{i}]"))) == 2 for i in range(20)))
            else:
                self.assertEqual({int(text[6:]) >> 30 for text in column(steps, "sum")}, {0, 1, 2, 3})

    def test_aiger(self) -> None:
        steps = self.talk(self.write("shift.aag", SHIFT), 'set feed "spare bit"; 1; set feed=0; 1; p second')
        self.assertEqual([step["inputs"] for step in steps], [["feed", "spare bit"], ["spare bit"], []])
        self.assertIn("second = 1", self.said)

    def test_an_ear_that_is_forced_is_recorded(self) -> None:
        steps = self.talk("oven.csm", "set !start; 1; set start; 1; 1")
        self.assertEqual(column(steps, "Oven"), ["Idle", "Idle", "Bake[0]", "Bake[1]"])
        self.assertEqual((steps[2]["inputs"], self.result["ears"]), (["start"], "keep"))
        self.talk("oven.csm", "r 30")
        self.assertEqual(self.result["ears"], "drop")


class Expressions(Dialogue):
    def test_print(self) -> None:
        self.talk(
            "adder.smv",
            "set put kind=2; 1; 1; p level * 10 + 1; p high; p op; p next(level); p 1 / (level - 2);"
            " p levle; p AG high; p {1, 2}",
        )
        for text in [
            "level * 10 + 1 = 21\n",
            "high = FALSE\n",
            "op = add (in choice 1)",
            "next(level) = 4 (in choice 1) | inputs: kind=2 put",
            "has no value here",
            "did you mean `level`?",
            "a temporal formula has no value in one step",
            "not one value",
        ]:
            self.assertIn(text, self.said)

    def test_until_stops_at_the_first_state(self) -> None:
        steps = self.talk("adder.smv", "set put kind=1; until high; until level > 0")
        self.assertEqual(column(steps, "level"), list("0123456"))
        self.assertNotIn(" next)", self.said)

    def test_until_with_a_condition_on_inputs(self) -> None:
        steps = self.talk("adder.smv", "1; seed 1; until bias = 0sd8_77; next")
        self.assertEqual(["bias=0sd8_77" in step["inputs"] for step in steps].index(True), len(steps) - 2)

    def test_until_gives_up(self) -> None:
        self.assertEqual(len(self.talk("adder.smv", "1; set !put; limit 50; until high")), 51)
        self.assertIn("Not true in 50 steps; `limit N` allows more", self.said)
        self.assertEqual(len(self.talk("adder.smv", "set mood=0 op=nop put kind=2; 1; until level = 3")), 6)
        self.assertIn("the state can no longer change", self.said)
        self.assertEqual(len(self.talk("adder.smv", "set put kind=2; 1; until level")), 1)
        self.assertIn("this is no condition", self.said)


class Formats(Dialogue):
    def test_a_network(self) -> None:
        steps = self.talk("oven.csm", "until in Oven.Bake[7]; p hot & !ring; p TICKS + 1; p Oven; until ring")
        self.assertEqual(len(steps), 23)
        for text in "True after 8 steps", "hot & !ring = true", "TICKS + 1 = 21", "Oven = Bake[7]":
            self.assertIn(text, self.said)

    def test_a_network_with_variables(self) -> None:
        commands = "set put kind=2; 1; set kind=1; until full; p Queue.level * 2; p Queue.slot"
        steps = self.talk(self.write("queue.csm", QUEUE), commands)
        self.assertEqual([step["inputs"][1:] for step in steps], [["kind=2"], ["kind=1"], ["kind=1"], []])
        self.assertIn("Queue.level * 2 = 6\n", self.said)
        self.assertIn("\n  Queue.slot[0]=2 Queue.slot[1]=1 Queue.slot[2]=1\n", self.said)

    def test_a_counterexample_that_counts_ticks(self) -> None:
        self.save(1, self.write("queue.csm", QUEUE))
        steps = self.talk("queue.csm", "load saved.json; goto 2; set put; 1")
        self.assertEqual(column(steps, "Queue.level"), ["0", "0", "0", "1"])

    def test_aiger(self) -> None:
        steps = self.talk(self.write("shift.aag", SHIFT), "until second & !first")
        self.assertEqual(steps[-1]["state"], {"first": "0", "second": "1"})

    def test_verilog(self) -> None:
        steps = self.talk(self.write("counter.sv", COUNTER), "set enable step=4'd6; until big; p count + 1")
        self.assertEqual(column(steps, "count"), ["0ud8_0", "0ud8_6", "0ud8_12", "0ud8_18"])
        self.assertEqual(steps[0]["inputs"], ["enable", "step=0ud4_6"])
        self.assertIn("count + 1 = 19\n", self.said)


class Saved(Dialogue):
    def test_branching_off_with_the_saved_constants(self) -> None:
        self.write("shifters.csm", SHIFTERS)
        saved = self.save(1, "shifters.csm", "-D", "N=3", "--formula", "AG !on[0, 2]", "--engine", "explicit")
        before = saved["properties"][0]["trace"]["steps"]
        self.assertEqual(self.talk("shifters.csm", "load saved.json; goto 0; next 99"), before)
        steps = self.talk("shifters.csm", "goto 1; set !feed[0] feed[1]; 1; next", "--load", "saved.json")
        self.assertEqual(steps[0], before[0])
        self.assertEqual(
            (column(steps, "Bit[0,0]"), steps[1]["inputs"]), (["Low", "High", "Low"], ["feed[1]"])
        )
        self.assertEqual(self.result["constants"], {"N": 3})
        self.assertIn("no later step is recorded", self.said)

    def test_until_searches_the_trace_and_its_last_inputs_are_kept(self) -> None:
        before = self.save(1, "adder.smv")["properties"][1]["trace"]["steps"]
        steps = self.talk(
            "adder.smv", "load saved.json calm; goto 0; until level = 3; p put & kind = 2; next"
        )
        self.assertEqual(column(steps, "level"), column(before, "level") + ["5"])
        self.assertEqual(steps[-2]["inputs"], before[-1]["inputs"])
        self.assertIn("put & kind = 2 = TRUE (in the next step)", self.said)

    def test_a_lasso_with_ears(self) -> None:
        saved = self.save(1, "oven.csm", "--ears", "keep", "--formula", "AF hot")
        self.write("saved.json", json.dumps({**saved, "ears": "drop"}))
        self.assertEqual(column(self.talk("oven.csm", "load saved.json; n"), "Oven"), ["Idle", "Idle"])
        self.assertIn("step 1 is step 0 again", self.said)

    def test_what_cannot_be_loaded(self) -> None:
        self.save(1, "oven.csm")
        steps = self.talk(
            "adder.smv", "1; 1; load saved.json; load saved.json silnet; load none; load oven.csm"
        )
        self.assertEqual(len(steps), 2)
        for text in "is no path of this model", "did you mean `silent`?", "cannot read it", "not a result":
            self.assertIn(text, self.said)
        self.refused("no path of this model", "simulate", "oven.csm", "--load", "saved.json", "-D", "TICKS=3")
        self.refused(
            "the saved result", "simulate", "oven.csm", "--load", "saved.json", "--vcd", "saved.json"
        )

    def test_a_fault_can_be_examined_and_left(self) -> None:
        model = str(ROOT / "tests/program/models/fault-without-path.smv")
        self.save(2, model)
        done = self.lockstep(2, "simulate", model, stdin="load saved.json fault\np level + 1\n")
        self.assertRegex(done.stdout, r"0\.\.3: it is 4(?s:.*)level \+ 1 = 4\n")
        self.assertEqual(column(self.talk(model, "load saved.json fault; undo"), "level")[-1], "2")


class Terminal(Dialogue):
    def start(self, *options: str) -> None:
        self.master, self.slave = pty.openpty()
        self.addCleanup(os.close, self.master)
        self.addCleanup(os.close, self.slave)
        self.process = subprocess.Popen(
            ["setsid", "--ctty", "--wait", PROGRAM, "simulate", "adder.smv", "--json", *options],
            cwd=self.folder,
            stdin=self.slave,
            stdout=subprocess.PIPE,
            stderr=self.slave,
            env={**os.environ, "TERM": "xterm", "HOME": str(self.folder)},
        )
        self.addCleanup(self.process.communicate)
        self.addCleanup(self.process.kill)
        self.type("", r"\n> $")

    def type(self, keys: str, answer: str) -> None:
        os.write(self.master, keys.encode())
        seen = ""
        while not re.search(answer, seen, re.S):
            self.assertTrue(select.select([self.master], [], [], PATIENCE / 10)[0], seen)
            seen += os.read(self.master, 4096).decode(errors="replace")
        while answer.endswith("> $") and self.echoes():  # the prompt comes just before the editor listens
            select.select([], [], [], 0.001)

    def echoes(self) -> bool:
        return bool(termios.tcgetattr(self.slave)[3] & termios.ECHO)

    def test_editing_history_completion_and_interrupts(self) -> None:
        self.start()
        self.type("et put ki\t=1\x01s\r", r"set: kind=1 put=1.*\n> $")
        self.type("unt\tlevel > 1\r", r"level=2.*\n> $")
        self.type("\x1b[A\x7f4\r", r"level=5.*\n> $")
        self.type("p żółw\x1b[D\x7f\r", r"`żów` is not declared.*\n> $")
        self.type("undo 3", "undo 3")
        self.type("\x03", r"\^C\r\n> $")
        self.type("limit 10000000\r", r"\n> $")
        self.type("until FALSE\r", r"FALSE\r\n")
        self.type("\x03", r"; interrupted.*\n> $")
        self.type("goto 5\r", r"step 5.*\n> $")
        os.write(self.master, b"\x04")
        steps = json.loads(self.process.communicate(timeout=PATIENCE)[0])["trace"]["steps"]
        self.assertEqual((self.process.returncode, column(steps, "level")), (0, list("012345")))
        self.assertTrue(self.echoes())

    def test_a_stop_restores_the_terminal(self) -> None:
        self.start()
        self.process.terminate()
        self.assertEqual(self.process.wait(PATIENCE), 3)
        self.assertTrue(self.echoes())


if __name__ == "__main__":
    unittest.main()
