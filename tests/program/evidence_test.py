"""Passes that mean nothing are warned of, and evidence shows all that a verdict rests on."""

import json
import signal
import subprocess
import unittest
from typing import Any

from support import PROGRAM, ROOT, SANITIZED, ProgramTest

MODELS = ROOT / "tests/program/models"
MODES = ["auto", "none", "paper", "paper-offline"]


def model(name: str) -> str:
    return str(MODELS / name)


def column(trace: Any, name: str, part: str = "state") -> list[str]:
    return [step[part].get(name) for step in trace["steps"]]


def warned(result: Any, kind: str) -> list[str]:
    return [warning["message"] for warning in result["warnings"] if warning["kind"] == kind]


class EveryMode(ProgramTest):
    def results(self, status: int, *words: str) -> list[Any]:
        """The result of `check` in each mode, with all its traces replayed."""
        found = []
        for mode in MODES:
            found.append(self.json(status, "check", *words, "--reduce", mode))
            self.write("saved.json", json.dumps(found[-1]))
            self.lockstep(0, "replay", words[0], "saved.json")
        return found


class Warnings(EveryMode):
    def test_no_initial_state(self) -> None:
        for name in ["no-initial-state.smv", "empty-model-wording.smv"]:
            for result in self.results(0, model(name)):
                self.assertEqual([warning["kind"] for warning in result["warnings"]], ["no-initial-state"])

    def test_ears(self) -> None:
        for result in self.results(0, model("ears-hide-waiting.csm")):
            (warning,) = result["warnings"]
            self.assertEqual(warning["kind"], "ears")
            self.assertEqual(column(warning["trace"], "Lift"), ["Parked"])
        kept = self.json(1, "check", model("ears-hide-waiting.csm"), "--ears", "keep")
        self.assertEqual(kept["warnings"], [])
        self.assertEqual(warned(self.json(1, "check", "oven.csm"), "ears"), [])

    def test_premises(self) -> None:
        for result in self.results(0, model("fairness-hides-premise.smv")):
            (message,) = warned(result, "premise")
            self.assertRegex(message, "`job = asked` is never true.* fair")
        for result in self.results(0, model("vacuity-missed.smv")):
            premises = [message.split("`")[1] for message in sorted(warned(result, "premise"))]
            self.assertEqual(premises, ["call", "AG call", "door"])
            self.assertEqual(result["properties"][1]["read_as"], "(AG call) -> (AF came)")

    def test_initial_states_that_fairness_removes(self) -> None:
        # The default treats `x` as an input, which hides the difference between the initial states.
        self.write(
            "m.smv",
            """MODULE main VAR x : boolean; first : boolean; good : boolean;
            ASSIGN init(first) := TRUE; next(first) := FALSE;
            init(good) := TRUE; next(good) := good & (x | !first);
            FAIRNESS good SPEC AG good""",
        )
        for result in self.results(0, "m.smv"):
            (warning,) = result["warnings"]
            self.assertEqual((warning["kind"], column(warning["trace"], "x")), ("unfair-start", ["FALSE"]))


class Evidence(EveryMode):
    def test_a_trace_ends_on_a_fair_path(self) -> None:
        for result in self.results(1, model("unfair-trace-end.smv")):
            self.assertEqual(column(result["properties"][0]["trace"], "x")[-1], "TRUE")

    def test_trees(self) -> None:
        for result in self.results(1, model("half-a-counterexample.smv")):
            found = result["properties"][0]
            (branch,) = found["branches"]
            self.assertEqual(column(found["trace"], "part"), ["belt", "scale", "box"])
            shown = branch["formula"], branch["holds"], branch["from"]
            self.assertEqual(shown, ("AG part != bin", False, 0))
            self.assertEqual(column(branch["trace"], "part"), ["belt", "scale", "bin"])
        text = self.lockstep(1, "check", model("half-a-counterexample.smv"), "--html", "page.html").stdout
        self.assertIn("branch 1, from step 0, where `AG part != bin` is false", text)
        self.assertIn('"formula": "AG part != bin"', self.read("page.html"))

    def test_a_branch_keeps_the_variables_that_a_slice_leaves_out(self) -> None:
        self.write(
            "m.smv",
            """MODULE main VAR n : 0..3; way : {none, a, b}; noise : 0..5; sum : 0..6;
            ASSIGN init(n) := 0; next(n) := min(n + 1, 3);
            init(sum) := 1; next(sum) := (sum + noise + 1) mod 7;
            init(way) := none; next(way) := n = 2 ? {a, b} : way;
            SPEC AG (n = 2 -> AF way = a | AF way = b)""",
        )
        for result in self.results(1, "m.smv"):
            found = result["properties"][0]
            (branch,) = found["branches"]
            fork = found["trace"]["steps"][branch["from"]]
            self.assertEqual(branch["trace"]["steps"][0]["state"], fork["state"])

    def test_a_tree_is_bounded(self) -> None:
        self.write(
            "m.csm",
            """automaton M { state S { for i in 0..99 -> T[i] } state T[i in 0..99] emits t[i] { -> T[i] } }
            property p: any(i in 0..99: AG !t[i])""",
        )
        found = self.json(1, "check", "m.csm")["properties"][0]
        self.assertEqual(len(found["branches"]), 12)
        self.assertIn("more branches", found["remark"])

    def test_the_conjunct_that_broke(self) -> None:
        self.write(
            "m.csm",
            """automaton M { state S[t in 0..3] emits s[t] { -> S[t + 1] when t < 3; -> S[3] otherwise } }
            property plain: AG all(i in 2..3: !s[i])
            property temporal: AG all(i in 0..3: s[i] -> AF s[2])""",
        )
        self.write(
            "m.smv",
            """MODULE main VAR n : 0..3; ASSIGN init(n) := 0; next(n) := (n + 1) mod 4;
            INVARSPEC n != 3 & n != 2 INVARSPEC next(n) != 3 & next(n) != 2""",
        )
        for result in self.results(1, "m.csm"):
            self.assertIn("`!s[2]` is false at step 2", result["properties"][0]["remark"])
            self.assertIn("`s[3] -> AF s[2]` is false at step 3", result["properties"][1]["remark"])
        for result in self.results(1, "m.smv"):
            self.assertIn("`n != 2` is false at step 2", result["properties"][0]["remark"])
            remark = result["properties"][1]["remark"]
            self.assertIn("`next(n) != 2` is false at the move from step 1", remark)

    def test_initial_states_are_those_of_the_whole_model(self) -> None:
        for result in self.results(1, model("some-initial-states.smv")):
            self.assertEqual(result["properties"][0]["initial_states"], {"total": 8, "satisfying": 6})
        text = (MODELS / "some-initial-states.smv").read_text()
        self.write("m.smv", text + "VAR other : 1..3; SPEC AG stage < 2")
        for result in self.results(1, "m.smv"):
            counts = [found["initial_states"] for found in result["properties"]]
            self.assertEqual(counts, [{"total": 24, "satisfying": 18}, {"total": 24, "satisfying": 6}])
        self.assertIn("holds in 18 of the 24 initial states", self.lockstep(1, "check", "m.smv").stdout)

    def test_defines(self) -> None:
        for result in self.results(1, model("trace-lacks-define-value.smv")):
            self.assertEqual(column(result["properties"][0]["trace"], "load", "defines"), ["0", "5", "10"])
        text = self.lockstep(1, "check", model("trace-lacks-define-value.smv"), "--vcd", "t.vcd").stdout
        self.assertIn("load=10", text)
        self.assertIn(" load $end", self.read("t.vcd"))
        self.write("m.csm", self.read("oven.csm") + "define dark: !lit")
        trace = self.json(1, "check", "m.csm", "--property", "silent")["properties"][0]["trace"]
        self.assertEqual(column(trace, "dark", "defines")[:3], ["true", "true", "false"])

    def test_the_successor_that_breaks_a_property(self) -> None:
        for result in self.results(1, model("trace-lacks-next-state.smv")):
            self.assertEqual(column(result["properties"][0]["trace"], "gear"), ["1", "3"])

    def test_only_counting_is_folded(self) -> None:
        self.assertNotIn("quiet", self.lockstep(1, "check", model("folding-hides-steps.smv")).stdout)
        self.write(
            "m.smv",
            """MODULE main VAR n : 0..99; ASSIGN init(n) := 0; next(n) := min(n + 1, 99);
            INVARSPEC n > 40 -> n < 90""",
        )
        text = self.lockstep(1, "check", "m.smv").stdout
        self.assertRegex(text, r"1-40  \(40 quiet steps\) n=40\n +41  n=41\n")


class Faults(EveryMode):
    def test_the_value_and_the_path(self) -> None:
        name = model("fault-without-path.smv")
        walk = self.json(2, "simulate", name, "--seed", "1", "--steps", "999")
        for result in [*self.results(2, name), self.json(2, "explore", name), walk]:
            self.assertIn("0..3: it is 4", result["fault"]["message"])
            self.assertEqual(result["error"], result["fault"]["message"])
            self.assertEqual(column(result["fault"]["trace"], "level")[-1], "3")
        self.assertIn("level=3 | inputs: tap", self.lockstep(2, "check", name).stderr)

    def test_failures_are_reported_all_the_same(self) -> None:
        name = model("fault-erases-counterexample.smv")
        for result in self.results(2, name):
            self.assertEqual([found["verdict"] for found in result["properties"]], ["fails", "unknown"])
            self.assertEqual(column(result["properties"][0]["trace"], "n"), ["0", "1", "2"])
        other = model("reduce-changes-outcome.smv")
        for words in [[name, "--property", "low"], [name, "--formula", "AG n < 5"], [other]]:
            for result in self.results(2, *words):
                self.assertEqual((result["verdict"], "fault" in result), ("fails", True))

    def test_a_faulty_step_is_no_counterexample(self) -> None:
        name = model("fault-erases-counterexample.smv")
        for formula in ["AF n = 7", "INVARSPEC next(n) > n"]:
            for result in self.results(2, name, "--formula", formula):
                self.assertEqual(result["verdict"], "unknown")

    def test_at_the_start(self) -> None:
        self.write("m.smv", "MODULE main VAR a : 0..3; b : 0..3; ASSIGN init(b) := a + 1; INVARSPEC b != 2")
        for result in self.results(2, "m.smv"):
            self.assertIn("it is 4", result["fault"]["message"])
            self.assertEqual(result["verdict"], "fails")


class Limits(ProgramTest):
    def test_a_hard_property_does_not_hold_back_an_easy_one(self) -> None:
        self.write(
            "m.smv",
            """MODULE main VAR n : unsigned word[48]; b : boolean;
            ASSIGN init(n) := 0ud48_0; next(n) := n + 0ud48_1; init(b) := FALSE; next(b) := !b;
            INVARSPEC NAME hard := n != 0uh48_ffffffffffff INVARSPEC NAME easy := !b""",
        )
        words = [PROGRAM, "check", "m.smv", "--timeout", "200"]
        with subprocess.Popen(words, cwd=self.folder, stdout=subprocess.PIPE, encoding="utf-8") as run:
            assert run.stdout is not None
            self.assertEqual(run.stdout.readline(), "easy: fails\n")
            run.send_signal(signal.SIGINT)
            self.assertRegex(run.stdout.read(), "(?s)hard: unknown.*interrupted")
        self.assertEqual(run.returncode, 1)

    def test_one_path_serves_many_outputs(self) -> None:
        # The cells are all in one slice, or each in its own.
        for cells in ["next(on) := go;", "next(on) := go | (on & own);"]:
            self.write(
                "m.smv",
                f"""MODULE cell(go) IVAR own : boolean; VAR on : boolean;
                ASSIGN init(on) := FALSE; {cells} INVARSPEC !on
                MODULE main VAR go : boolean; cells : array 1..300 of cell(go);
                ASSIGN init(go) := FALSE; next(go) := TRUE;""",
            )
            text = self.lockstep(1, "check", "m.smv").stdout
            self.assertGreaterEqual(text.count("3 steps: the same as for"), 298)

    @unittest.skipIf(SANITIZED, "the sanitizers have memory of their own")
    def test_a_long_trace_stays_under_the_cap(self) -> None:
        result = self.json(1, "check", model("long-trace.smv"), "--memory", "70M")
        self.assertEqual([found["verdict"] for found in result["properties"]], ["fails", "holds"])
        self.assertEqual(len(result["properties"][0]["trace"]["steps"]), 400001)
        self.assertLess(result["peak_rss_bytes"], 70 << 20)


if __name__ == "__main__":
    unittest.main()
