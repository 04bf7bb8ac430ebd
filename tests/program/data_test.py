"""Variables, integer inputs, tables, assumptions and deadlines in .csm, as a user writes them."""

import re
import unittest
from typing import Any

from support import ROOT, ProgramTest

ENGINES = [["--engine", name] for name in ("auto", "explicit", "bdd")] + [["--reduce", "none"]]
NEW_WORDS = "assume count do drop ears else keep ltl max min pow var".split()

# In each place where a released model may have a name.
AS_NAMES = [
    "const {0} = 2; automaton A {{ state S[i in 0..{0}] emits p when i == {0} {{ -> S[{0}] }} }}"
    " property q: AF p",
    "input {0} automaton A {{ state S {{ -> T when {0} -> S otherwise }} state T emits p {{ -> S }} }}"
    " property q: EF p ltl r: G (p -> Y {0}) ltl s: G (p -> O {0})",
    "automaton A {{ state S emits {0} {{ -> S when {0} -> S otherwise }} }}"
    " fair {0}: {0} property {0}: AG {0}",
    "automaton A {{ state S emits {0}[0] {{ -> S }} }} define d: {0}[0] property q: d",
    "automaton A {{ state S emits p {{ -> S }} }} define {0}: p property q: {0} property r: AG {0}",
    "automaton {0} {{ initial {0} state {0} {{ -> {0} }} }} property q: AG (in {0}.{0} & AX[{0}] false)",
    "automaton A {{ state S[{0} in 0..1] {{ for j in 0..{0} -> S[{0}] }} }}"
    " property q: all({0} in 0..1: {0} < 2)",
    "automaton A {{ state S emits p {{ -> S }} }} property q: forall {0} in {{p}}; {0}: EF in {0}",
]

TIMER = """
const TICKS = 1000
input go
automaton Timer {
  var t: 0..TICKS = 0
  state Idle { -> Run when go; -> Idle otherwise }
  state Run emits busy { -> Run when t < TICKS do t := t + 1; -> Idle otherwise do t := 0 }
}
"""

# Each line of the automaton, with what is wrong with it when it runs.
FAULTS = {
    "-> S do x := x + 1": "the value for `A.x` is not in 0..3: it is 4",
    "-> S do x := (x + 1) % 4, y[x] := 1": "the index of `y` is not in 0..2: it is 3",
    "-> S do x := T[x] + 1": "the index of `T` is not in 0..1: it is 2",
    "-> S do x := 2 / (2 - x)": "division by zero",
    "-> S do x := pow(2, 1 - x)": "the exponent is negative: it is -1",
    "-> S do x := min(x + 1, 2), y[x] := 1, y[2] := 0": "this arc assigns `A.y[2]` twice",
    "-> S when y[x] == 0 do x := min(x + 1, 3); -> S otherwise": "the index of `y` is not in 0..2: it is 3",
}
EXCUSED = [
    "-> S when x < 3 & y[x] == 0 do x := x + 1; -> S otherwise",
    "-> S when y[x] == 0 & x < 3 do x := x + 1; -> S otherwise",
    "-> S when x == 3; else -> S when y[x] == 0 do x := x + 1; -> S otherwise",
    "-> S do x := x < 2 ? T[x] + 1 : 3",
    "-> S when x == 3 do x := 9; -> S otherwise",
]

MISTAKES = {
    "automaton A { var x: 0..3 = 4 state S { -> S } }": "1:29: error: the first value of `x` is 4",
    "automaton A { var x: 3..0 = 0 state S { -> S } }": "the range 3..0 is empty",
    "automaton A { var x: 0..3 state S { -> S } }": "expected `=` and the first value of `x`",
    "automaton A { var x: 0..1 = 0, x: 0..1 = 0 state S { -> S } }": "already has a variable `x`",
    "automaton A { var x: 0..3 = 0 state S { -> S do x = 1 } }": "an assignment is written with `:=`",
    "automaton A { var level: 0..3 = 0 state S { -> S do levl := 1 } }": "did you mean `level`?",
    "automaton A { var x: 0..3 = 0 state S { -> S when x } }": "`x` is an integer, not a condition",
    "automaton A { var x: 0..3 = 0 state S { -> S when x < 3 } }": "true when `A.x == 3`",
    "automaton A { var x: 0..1 = 0 state S[i in 0..1] { -> S[x] } }": "a constant, but `x` changes",
    "automaton A { var x: 0..1 = 0 state S { -> S } } property p: x == 0": "for the variable, write `A.x`",
    "automaton A { var x: 0..1 = 0 state S { -> S } }"
    " automaton B { state S { -> S do A.x := 1 } }": "only its own",
    "automaton A[i in 0..1] { var x: 0..1 = 0 state S { -> S do A[0].x := 1 } }": "only its own",
    "input go automaton A { var x: 0..1 = 0 state S { -> S do x := go } }": "write `go ? 1 : 0`",
    "input n: 0..3 automaton A { state S emits p when n > 0 { -> S } }": "what a state emits can depend",
    "input n: 0..3 automaton A { state S { -> S } } property p: AG n < 4": "`n` is an input",
    "const T = [1, 2] automaton A { state S { -> S when T[2] > 0 } }": "there is no `T[2]`",
    "automaton A { state S emits p { -> S } } assume a: AF p": "an assumption is about one step",
    "automaton A { state S emits p { -> S } } property q: AF[3..2] p": "the first must not exceed",
    "automaton A { state S emits p { -> S } } property q: count(i in 0..1: AF p) > 0": "a temporal formula",
    "var x: 0..1 = 0 automaton A { state S { -> S } }": "a variable belongs to an automaton",
    "automaton A { var x: 0..1 = 0 state S { -> S do x := 1; x := 0 } }": "with commas between them",
    "ears keep ears drop automaton A { state S { -> S } }": "already said",
}

ONE_STATE = "state S emits p { -> S }"
PAST_LIMITS = {
    "const T = [" + "0," * 100_001 + "0]": "100,000 entries in a table",
    f"automaton A {{ {ONE_STATE} }} property q: AF[0..1000001] p": "1,000,000 ticks",
    f"automaton A {{ var x[i in 0..9999999]: 0..1 = 0 {ONE_STATE} }}": "1,000,000 inputs, signals, defines",
    f"automaton A {{ var x[i in 0..99999]: 0..65535 = 0 {ONE_STATE} }}": "1,000,000 bits",
    f"input x[0..99999]: 0..65535 automaton A {{ {ONE_STATE} }}": "1,000,000 bits",
    f"input x: 0..pow(2, 61) automaton A {{ {ONE_STATE} }}": "past 2^60",
    f"input x: 0..99 automaton A {{ {ONE_STATE} }} assume a: pow(2, x) > 0": "could pass 2^60",
    "automaton A { var x: 0..0 = 0 state S { -> S do for i in 0..1000000 x := 0 } }": "1,000,000 assignments",
    f"input x[0..999]: 0..999999999 automaton A {{ {ONE_STATE} }}"
    " assume a: all(i in 0..998: x[i] * x[i+1] > 5)": "2,000,000 Boolean operators",
    "automaton A { var x: 0..1 = 0"
    " state S[i in 0..1000000] emits p when x > 0 { -> S[0] } }": "1,000,000 emitted",
    f"input x: 0..1 define d: 1 / x automaton A {{ {ONE_STATE} }}"
    " assume a: all(i in 0..1000000: d > 0)": "1,000,000 checks",
    "const N = " + "true ? 1 : " * 1001 + "0": "1,000 levels of nesting",
}


class Data(ProgramTest):
    def check(self, status: int, text: str, *words: str) -> Any:
        return self.json(status, "check", self.write("m.csm", text), *words)

    def test_each_new_word_is_still_a_name(self) -> None:
        for word in NEW_WORDS:
            for text in AS_NAMES:
                with self.subTest(text.format(word)):
                    self.assertTrue(self.check(0, text.format(word))["properties"])

    def test_the_new_words_are_names_beside_their_new_uses(self) -> None:
        text = """input do, else: 0..1, ears assume assume: do | ears ears keep
            automaton A[i in 0..0] { var var: 0..1 = 0, min: 0..1 = 1
              state do emits G { -> do when do do var := min(min, else) else -> do } }
            ltl max: G G assume count: count(pow in 0..1: pow == A[0].var) == 1
            property keep: EF A[0].var == 1"""
        result = self.check(0, text)
        self.assertEqual((result["ears"], len(result["properties"])), ("keep", 2))
        self.assertEqual(self.check(0, text, "--ears", "drop")["ears"], "drop")

    def test_twins_with_and_without_variables_have_one_graph(self) -> None:
        for ours, theirs, size in (("cell-counter", "cell", "WORK=4"), ("uart-variables", "uart", "BITS=2")):
            paths = [str(ROOT / f"perf/models/{name}.csm") for name in (ours, theirs)]
            for engine in ("explicit", "bdd"):
                counts = [self.json(0, "explore", path, "-D", size, "--engine", engine) for path in paths]
                self.assertEqual(*[[each[key] for key in ("states", "arcs", "depth")] for each in counts])
            results = [self.json(0, "check", path, "-D", size, "--engine", "explicit") for path in paths]
            self.assertEqual(
                *[{each["message"] for each in r["warnings"] if each["kind"] != "model"} for r in results]
            )

    def test_the_cost_follows_the_values_that_are_reached(self) -> None:
        text = """automaton A { var a: 0..65535 = 0, b: 0..65535 = 1, c: 0..65535 = 2, d: 0..65535 = 3
            state S { -> S when a < 40 do a := b, b := c, c := d, d := (c + d) % 65536; -> S otherwise } }"""
        self.assertEqual(self.json(0, "explore", self.write("m.csm", text))["states"], 10)

    def test_a_timer_is_leapt_over_however_long_it_is(self) -> None:
        for ticks in (1000, 4_000_000_000):
            words = ("-D", f"TICKS={ticks}", "--formula", "AG (busy -> AF !busy)", "--engine", "explicit")
            self.assertLess(self.check(0, TIMER, *words)["properties"][0]["states_stored"], 40)

    def test_a_deadline_is_exact_and_its_trace_replays(self) -> None:
        for engine in ENGINES:
            with self.subTest(engine):
                formulas = [f"--formula=AG (busy -> AF[0..{ticks}] !busy)" for ticks in (1001, 1000)]
                formulas += ["--formula=AF[0..5000] busy", "--formula=EF[700..700] Timer.t == 699"]
                done = self.lockstep(1, "check", self.write("m.csm", TIMER), *formulas, *engine, "--json")
                results = self.parse(done.stdout)["properties"]
                self.assertEqual([each["verdict"] for each in results], ["holds", "fails", "fails", "holds"])
                self.assertEqual([len(each["trace"]["steps"]) for each in results[1:]], [1002, 5001, 701])
                self.assertEqual({each["ears"] for each in results}, {"keep"})
                self.lockstep(0, "replay", "m.csm", "-", stdin=done.stdout)

    def test_the_deadlines_of_the_example_are_tight(self) -> None:
        result = self.json(1, "check", str(ROOT / "examples/spooler.csm"), "-D", "SLACK=-1")
        self.assertEqual([each["verdict"] for each in result["properties"]], ["fails", "fails", "holds"])

    def test_the_model_of_the_manual_holds(self) -> None:
        self.assertEqual(
            len(self.check(0, (ROOT / "docs/data.md").read_text().split("```")[1])["properties"]), 2
        )

    def test_a_fault_has_its_place_and_its_path(self) -> None:
        frame = "const T = [0, 1]\nautomaton A {{ var x: 0..3 = 0, y[i in 0..2]: 0..1 = 0 state S {{ {} }} }}"
        frame += " property p: AG A.y[0] >= 0"
        for engine in ENGINES:
            for arcs, message in FAULTS.items():
                with self.subTest(arcs):
                    fault = self.check(2, frame.format(arcs), *engine)["fault"]
                    self.assertRegex(fault["message"], r"^m\.csm:2:\d+: error: " + re.escape(message))
                    self.assertGreater(len(fault["trace"]["steps"]), 1)
            for arcs in EXCUSED:
                with self.subTest(arcs):
                    self.check(0, frame.format(arcs), *engine)

    def test_an_assumption_can_leave_a_deadlock_and_spare_an_arc(self) -> None:
        text = """input up, down automaton A { var n: 0..2 = 0
            state S { -> S when up do n := n + 1; -> S when down do n := max(n - 1, 0) } }
            assume one: up <-> !down  assume low: A.n < 2  property p: AG A.n < 2"""
        for engine in ENGINES:
            (warning,) = self.check(0, text, *engine)["warnings"]
            self.assertEqual((warning["kind"], len(warning["trace"]["steps"])), ("deadlock", 3))

    def test_fairness_reads_inputs_with_and_without_variables(self) -> None:
        plain = (
            "input go automaton A { state S { -> T when go; -> S otherwise } state T emits busy { -> S } }"
        )
        for text in (plain, TIMER):
            text += " ears keep property p: AG AF busy"
            for engine in ENGINES:
                self.check(1, text, *engine)
                self.check(0, text + " fair asked: go", *engine)
            self.check(3, text + " fair asked: go", "--formula", "forall s in {true}; s: EX EF in s")

    def test_waveforms_have_variables_and_integer_inputs(self) -> None:
        spooler = str(ROOT / "examples/spooler.csm")
        self.lockstep(1, "check", spooler, "--formula", "AG Printer.left < 9", "--vcd", "out.vcd")
        for name in ("left", "size"):
            self.assertRegex(self.read("out.vcd"), rf"\$var .*{name} ")

    def test_mistakes_are_explained(self) -> None:
        for text, message in MISTAKES.items():
            with self.subTest(text):
                self.refused(message, "check", self.write("m.csm", text))
        table = self.write("m.csm", f"const T = [1] automaton A {{ {ONE_STATE} }}")
        self.refused("`T`, which is a table", "check", table, "-D", "T=2")

    def test_the_stated_limits_are_refused(self) -> None:
        for text, message in PAST_LIMITS.items():
            with self.subTest(message):
                self.refused(message, "check", self.write("m.csm", text))


if __name__ == "__main__":
    unittest.main()
