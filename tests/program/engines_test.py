"""The choice of an engine, its limits, and the commands that use the symbolic ones."""

import signal
import subprocess
import time
import unittest

from support import PATIENCE, PROGRAM, SANITIZED, SHIFTERS, ProgramTest

# No engine decides this soon: the product of two words is never a given prime.
FACTORS = """
MODULE main
VAR a : unsigned word[64]; b : unsigned word[64]; steps : unsigned word[30];
ASSIGN init(steps) := 0ud30_0; next(steps) := steps + 0ud30_1;
INVARSPEC a < 0ud64_2 | b < 0ud64_2 | a > 0ud64_4000000000 | b > 0ud64_4000000000
          | a * b != 0ud64_2305843009213693951
"""
ENGINES = ("auto", "explicit", "bdd", "sat")


class EnginesTest(ProgramTest):
    def test_each_engine_is_named_and_its_traces_replay(self) -> None:
        for engine, names in (("explicit", {"explicit"}), ("bdd", {"bdd"}), ("sat", {"ic3", "bmc"})):
            done = self.lockstep(1, "check", "oven.csm", "--property", "silent", "--engine", engine, "--json")
            self.assertIn(self.parse(done.stdout)["properties"][0]["engine"], names)
            self.lockstep(0, "replay", "oven.csm", "-", stdin=done.stdout)

    def test_the_default_is_the_race_unless_a_reduction_is_chosen(self) -> None:
        model = self.write("shifters.csm", SHIFTERS)
        self.assertEqual(self.json(0, "check", model)["properties"][0]["engine"], "bdd")
        result = self.json(3, "check", model, "--reduce", "auto", "--timeout", "0.3")
        self.assertEqual(result["properties"][0]["engine"], "explicit")

    def test_counts_are_exact_beyond_64_bits(self) -> None:
        result = self.json(0, "explore", self.write("shifters.csm", SHIFTERS), "-D", "N=40", "--ears", "keep")
        self.assertEqual((result["states"], result["arcs"], result["depth"]), (2**80, 2**82, 40))
        self.refused("cannot count", "explore", "oven.csm", "--engine", "sat")

    def test_sat_says_what_it_cannot_decide(self) -> None:
        result = self.json(3, "check", "oven.csm", "--formula", "AG EF ring", "--engine", "sat")
        self.assertIn("try --engine auto", result["properties"][0]["reason"])

    def test_cross_check(self) -> None:
        result = self.json(0, "check", "oven.csm", "--property", "ends", "--cross-check")
        self.assertIn("bdd, unsimplified", result["properties"][0]["confirmed_by"])

    def test_every_engine_stops_at_its_limits(self) -> None:
        model = self.write("factors.smv", FACTORS)
        for engine in ENGINES:
            with self.subTest(engine=engine):
                result = self.json(3, "check", model, "--engine", engine, "--timeout", "0.5", "--memory",
                                   "8G" if SANITIZED else "60M", "--spill-dir", ".")
                self.assertTrue(SANITIZED or result["peak_rss_bytes"] <= 60 << 20)
                with subprocess.Popen([PROGRAM, "check", model, "--engine", engine], cwd=self.folder,
                                      stdout=subprocess.PIPE, encoding="utf-8") as run:
                    time.sleep(0.4)
                    run.send_signal(signal.SIGINT)
                    run.communicate(timeout=PATIENCE)
                self.assertIn(run.returncode, (3, -signal.SIGINT))

    def test_compare_counts_a_graph_that_does_not_fit(self) -> None:
        model = self.write("shifters.csm", SHIFTERS)
        result = self.json(0, "compare", model, "--formula", "AG EF on[0, 1]")
        self.assertEqual(result["full_graph"]["states"], 2**60)
        self.assertLess(result["full_graph"]["share_stored"], 1e-15)
        self.assertGreater(result["full_graph"]["estimated_bytes"], 2**60)
        self.assertIn("As an estimate", result["conclusion"])

    def test_export_keeps_verdicts_and_says_what_it_leaves_out(self) -> None:
        self.lockstep(0, "export", "oven.csm", "-o", "oven.smv")
        verdicts = [p["verdict"] for p in self.json(1, "check", "oven.smv")["properties"]]
        self.assertEqual(verdicts, [p["verdict"] for p in self.json(1, "check", "oven.csm")["properties"]])
        for name in ("oven.aig", "oven.aag", "oven.aig"):
            self.assertIn("left out again[0]", self.lockstep(0, "export", "oven.csm", "-o", name).stderr)
            self.assertEqual([p["verdict"] for p in self.json(1, "check", name)["properties"]],
                             ["fails", "holds"])
        self.refused("it is a model", "export", "oven.csm", "-o", self.write("mine.smv", "MODULE main\n"))
        self.refused("choose --to", "export", "oven.csm")


if __name__ == "__main__":
    unittest.main()
