"""Processes, compassion, COMPUTE, PSL, macros and other top modules.

NuSMV 2.6 gives the same answers, except where docs/nusmv.md says that it differs.
"""

import shutil
import unittest
from typing import Any

from support import ProgramTest

SEMAPHORE = """
MODULE flag(raise)
VAR up : boolean;
ASSIGN init(up) := FALSE; next(up) := raise;
MODULE user(lock)
VAR at : {idle, trying, inside}; seen : flag(at = inside); noise : boolean;
ASSIGN
  init(at) := idle;
  next(at) := case at = idle : {idle, trying}; at = inside : idle; !lock : inside; TRUE : at; esac;
  next(lock) := at = inside ? FALSE : lock | at = trying;
FAIRNESS running
MODULE main
VAR lock : boolean; a : process user(lock); b : process user(lock);
ASSIGN init(lock) := FALSE;
"""

COUNTER = """
MODULE main
VAR go : boolean; n : 0..3; over : array 0..2 of boolean;
ASSIGN init(n) := 0; next(n) := go | n = 2 ? (n + 1) mod 4 : n;
  over[0] := n > 0; over[1] := n > 1; over[2] := n > 2;
"""


class SmvTest(ProgramTest):
    def results(self, status: int, text: str, *words: str) -> Any:
        return self.json(status, "check", self.write("m.smv", text), *words)

    def answers(self, status: int, text: str, *words: str) -> list[str | int]:
        entries = self.results(status, text, *words)["properties"]
        return [entry.get("value", entry["verdict"]) for entry in entries]


class Processes(SmvTest):
    def test_one_process_moves_at_a_time(self) -> None:
        specs = """
          INVARSPEC !(a.at = inside & b.at = inside)
          LTLSPEC G (b.running -> (a.seen.up <-> X a.seen.up))
          LTLSPEC G (running -> (a.noise <-> X a.noise))
          LTLSPEC G (_process_selector_ = a <-> a.running)
          SPEC AG (a.at = trying -> AF a.at = inside)
        """
        for engine in ("explicit", "bdd", "sat"):
            self.assertEqual(
                self.answers(1, SEMAPHORE + specs, "--engine", engine),
                ["holds", "holds", "fails", "holds", "fails"],
            )
        self.assertEqual(self.json(0, "explore", "m.smv")["states"], 60)

    def test_a_trace_says_who_moved(self) -> None:
        steps = self.results(1, SEMAPHORE + "INVARSPEC b.at != inside")["properties"][0]["trace"]["steps"]
        self.assertEqual([step["inputs"] for step in steps], [["_process_selector_=b"]] * 2 + [[]])

    def test_trans_holds_in_the_steps_of_every_process(self) -> None:
        model = "MODULE p VAR n : 0..3; INIT n = 0 TRANS next(n) = (n + 1) mod 4\n"
        model += "MODULE main VAR a : process p; b : process p; INVARSPEC a.n = b.n"
        self.assertEqual(self.answers(0, model), ["holds"])

    def test_processes_may_read_each_other_s_next_values(self) -> None:
        model = "MODULE p(x, y) ASSIGN next(x) := next(y);\nMODULE main VAR x : boolean; y : boolean;\n"
        both = model + "a : process p(x, y); b : process p(y, x); LTLSPEC G (!running -> X (x = y))"
        self.assertEqual(self.answers(0, both), ["holds"])
        self.refused("circular assignment", "check", self.write("m.smv", model + "a : process p(x, x);"))

    def test_one_process_assigns_a_variable_once(self) -> None:
        model = "MODULE p(x) ASSIGN next(x) := !x;\nMODULE main VAR x : boolean; a : process p(x);\n"
        self.refused("assigned by two instances", "check", self.write("m.smv", model + "b : p(x); c : p(x);"))
        self.refused("assigned by two instances", "check", self.write("m.smv", model + "ASSIGN x := TRUE;"))

    def test_a_fault_counts_only_when_its_process_moves(self) -> None:
        model = "MODULE p(n) ASSIGN next(n) := n + 1;\nMODULE main VAR n : 0..1; a : process p(n);\n"
        self.assertEqual(self.answers(0, model + "TRANS a.running -> n = 0 SPEC EF n = 1"), ["holds"])
        self.assertIn("outside its range", self.results(2, model + "SPEC EF n = 1")["error"])


class Compassion(SmvTest):
    FAIR = COUNTER + "COMPASSION (n = 1, n = 2)\n"

    def test_it_restricts_ltl_in_every_engine(self) -> None:
        specs = "LTLSPEC G (n = 1 -> F n = 2) LTLSPEC F G n = 0 | G F n = 3 | F G n = 3 LTLSPEC G F n = 1"
        for engine in ("explicit", "bdd", "sat"):
            result = self.results(1, self.FAIR + specs, "--engine", engine)
            verdicts = [entry["verdict"] for entry in result["properties"]]
            self.assertEqual(verdicts, ["holds", "holds", "fails"])
            self.assertEqual(result["warnings"], [])

    def test_it_restricts_ctl_too_and_says_so(self) -> None:
        result = self.results(0, self.FAIR + "SPEC AG (n = 1 -> AF n = 2)")
        self.assertIn("where NuSMV ignores it", result["warnings"][0]["message"])

    def test_it_loses_no_path_with_inputs(self) -> None:
        model = "MODULE main IVAR i : boolean; VAR x : boolean; ASSIGN init(x) := FALSE; next(x) := i;\n"
        result = self.results(1, model + "COMPASSION (TRUE, !x) LTLSPEC G !x")  # NuSMV 2.6 calls it true
        self.assertIn("NuSMV 2.6 misses some counterexamples", result["warnings"][0]["message"])


class Compute(SmvTest):
    SPECS = """
      COMPUTE MIN [n = 1, n = 0] COMPUTE MAX [n = 2, n = 3] COMPUTE MAX [n = 1, n = 3]
      COMPUTE MIN [n = 0, FALSE] COMPUTE MAX [FALSE, n = 0] COMPUTE MIN [n = 0, AX n = 3]
    """

    def test_values_and_their_paths(self) -> None:
        for engine in ("explicit", "bdd"):
            results = self.results(0, COUNTER + self.SPECS, "--engine", engine)["properties"]
            values = [entry["value"] for entry in results]
            self.assertEqual(values, [3, 1, "infinity", "infinity", "undefined", 2])
            self.assertEqual({entry["verdict"] for entry in results}, {"holds"})
            self.assertEqual([step["state"]["n"] for step in results[0]["trace"]["steps"]], list("01230"))
            self.assertIsNotNone(results[2]["trace"]["loop"])

    def test_a_value_is_printed_and_survives_a_checkpoint(self) -> None:
        model = self.write("m.smv", COUNTER + self.SPECS)
        self.assertIn("compute1: 3\n", self.lockstep(0, "check", model, "--checkpoint", "saved").stdout)
        self.assertIn("6 computed", self.lockstep(0, "check", model, "--resume", "saved").stdout)

    def test_the_sat_engines_leave_it_open(self) -> None:
        by_solvers = self.answers(3, COUNTER + "COMPUTE MIN [n = 1, n = 0]", "--engine", "sat")
        self.assertEqual(by_solvers, ["unknown"])


class Psl(SmvTest):
    def test_operators_that_are_ltl_or_ctl(self) -> None:
        cases = {
            "always n = 2 -> next n == 3": "holds",
            "never (over[2] && !over[0])": "holds",
            "always eventually! n = 3": "fails",
            "n = 0 until n = 1": "holds",
            "n = 0 until! n = 1": "fails",
            "n < 2 until_ n = 1": "holds",
            "n = 0 until_ n = 1": "fails",
            "n = 1 before n = 2": "holds",
            "n = 1 before! n = 2": "fails",
            "over[0] before n = 1": "fails",
            "over[0] before_ n = 1": "holds",
            "next_a[0:2](n < 3)": "holds",
            "next[3](n < 3)": "fails",
            "always (n = 2 -> next_e[1:2](n = 3))": "holds",
            "next_event(over[1])(n = 2)": "holds",
            "always forall i in {0:2} : (over[i] <-> n > i)": "holds",
            "forany i in {1, 2} : n = i": "fails",
            "forall b in boolean : [(go = b) W (go != b)]": "holds",
            "AG n = 2 | EF n = 2": "holds",
        }
        answers = self.answers(1, COUNTER + "".join(f"PSLSPEC {text};\n" for text in cases))
        self.assertEqual(dict(zip(cases, answers)), cases)

    def test_the_rest_is_unknown_by_name(self) -> None:
        specs = ["always {go; go} |=> {n > 0}", "always go abort n = 1", "(" * 600 + "go" + ")" * 600]
        specs.append("forall i in {0:999} : forall j in {0:999} : n = i + j")
        results = self.results(3, COUNTER + "".join(f"PSLSPEC {text};\n" for text in specs))["properties"]
        for entry, reason in zip(results, ["sequences", "`abort`", "past the limit", "past the limit"]):
            self.assertIn(reason, entry["reason"])


class Top(SmvTest):
    def test_a_file_without_main_names_its_top(self) -> None:
        model = self.write("m.smv", COUNTER.replace("main", "_counter") + "DEFINE N := 3; INVARSPEC n <= N")
        self.refused("`--top _counter`", "check", model)
        self.lockstep(0, "check", model, "--top", "_counter")
        self.lockstep(1, "check", model, "--top", "counter", "-D", "N=2")
        self.lockstep(0, "compare", model, "--top", "counter")
        self.refused("--top is for SMV models", "check", "oven.csm", "--top", "Oven")


@unittest.skipUnless(shutil.which("cpp"), "there is no C preprocessor")
class Macros(SmvTest):
    MAIN = """-- it's a counter
#include "cell.smv"
#ifndef N
#define N 3
#endif
#define AFTER(x) ((x + 1) mod (N + 1))
MODULE main
VAR n : 0..N; linux : cell; żółw : boolean;
ASSIGN init(n) := 0;   next(n) := AFTER(n);
COMPUTE MAX [n = 0, n = N]
"""

    def setUp(self) -> None:
        super().setUp()
        (self.folder / "a b").mkdir()
        self.write("a b/cell.smv", "MODULE cell\nVAR on : boolean;\n")
        self.model = self.write("a b/m.smv", self.MAIN)

    def test_they_are_expanded_only_on_request(self) -> None:
        self.refused("give --cpp", "check", self.model)
        entry = self.json(0, "check", self.model, "--cpp")["properties"][0]
        self.assertEqual((entry["value"], entry["line"]), (3, 10))
        self.assertEqual(self.json(0, "check", self.model, "--cpp", "-D", "N=5")["properties"][0]["value"], 5)

    def test_a_value_that_would_be_ignored_is_refused(self) -> None:
        self.refused("no such DEFINE or macro", "check", self.model, "--cpp", "-D", "N=5", "-D", "Q=1")
        self.write(self.model, self.MAIN.replace("#ifndef N", "#if 1"))
        self.refused("put that under `#ifndef N`", "check", self.model, "--cpp", "-D", "N=5")

    def test_errors_point_into_the_user_s_files(self) -> None:
        self.write(self.model, self.MAIN.replace("AFTER(n);", "AFTER(n) +   m;"))
        self.refused("a b/m.smv:9:48: error: `m` is not declared", "check", self.model, "--cpp")
        self.write("a b/cell.smv", "MODULE cell\nVAR on   :   boolean\n")
        self.refused("a b/cell.smv:2:", "check", self.model, "--cpp")
        (self.folder / "a b/cell.smv").unlink()
        self.refused("a b/m.smv:2:10: fatal error: cell.smv: No such file", "check", self.model, "--cpp")


if __name__ == "__main__":
    unittest.main()
