"""LTL in each format and engine, as a user writes it."""

import unittest

from support import ProgramTest

ENGINES = [["--engine", name] for name in ("auto", "explicit", "bdd", "sat")] + [["--reduce", "paper"]]

# Its signals are called like operators, as those of a model may be.
DOOR = """
input go, G
automaton Door {
  state Shut { -> Wide[0] when go; -> Shut otherwise }
  state Wide[t in 0..2] emits ltl, S { -> Wide[t+1] when t < 2; -> Shut otherwise }
}
ltl opens: G (go & in Door.Shut -> X S)
ltl asked: G (S -> O[1..3] go)
ltl too_soon: G (S -> Y go)
ltl closes: G (ltl -> F[1, 3] !S)
ltl rests: F G !ltl
ltl busy: G F G -> G F ltl
ltl since: G (ltl -> S S (ltl & Y !S))
ltl weak: !S W go
ltl first[i in 0..1]: G[0..i] !S
property back: AG EF !ltl
"""
ANSWERS = "holds holds fails holds fails fails holds holds holds fails holds"


class Ltl(ProgramTest):
    def verdicts(self, status: int, *words: str) -> str:
        return " ".join(entry["verdict"] for entry in self.json(status, "check", *words)["properties"])

    def test_every_engine_decides_it_and_each_failure_has_a_path(self) -> None:
        model = self.write("door.csm", DOOR.replace("property back", "// "))
        for engine in ENGINES:
            with self.subTest(engine):
                done = self.lockstep(1, "check", model, "--ears", "keep", "--json", *engine)
                results = self.parse(done.stdout)["properties"]
                self.assertEqual([entry["verdict"] for entry in results], ANSWERS.split()[:-1])
                for entry in results:
                    self.assertEqual(entry["trace"] is not None, entry["verdict"] == "fails")
                self.assertIsNotNone(results[4]["trace"]["loop"])
                self.lockstep(0, "replay", model, "-", stdin=done.stdout)

    def test_a_verdict_that_rests_on_dropped_ears_is_warned_of(self) -> None:
        result = self.json(0, "check", self.write("door.csm", DOOR), "--property", "busy")
        self.assertEqual([warning["kind"] for warning in result["warnings"]], ["ears"])

    def test_a_terminal_state_keeps_its_ear_under_every_input(self) -> None:
        model = "input x\nautomaton M { state A { -> B } state B { -> B } }\nltl a: G F x\nltl b: G F !x\n"
        for engine in ENGINES:
            self.assertEqual(self.verdicts(1, self.write("end.csm", model), *engine), "fails fails")
        smv = "MODULE main IVAR x : boolean; VAR b : boolean; ASSIGN next(b) := TRUE;\n"
        smv += "COMPASSION (x, FALSE)\nSPEC EG TRUE -> FALSE\n"
        self.assertEqual(self.verdicts(1, self.write("end.smv", smv), "--ears", "drop"), "fails")

    def test_a_premise_that_no_path_meets_is_warned_of(self) -> None:
        result = self.json(0, "check", self.write("door.csm", DOOR), "--formula", "ltl F G S -> G F !ltl")
        self.assertIn("the premise `F G S` is never true", result["warnings"][0]["message"])

    def test_without_a_next_step_it_is_checked_on_the_reduced_graph(self) -> None:
        def stored(formula: str) -> int:
            result = self.json(0, "check", "oven.csm", "--engine", "explicit", "--formula", formula)
            return int(result["properties"][0]["states_stored"])

        self.assertLess(3 * stored("ltl F G ring & G (ring -> O hot)"), stored("ltl F G (ring & Y ring)"))

    def test_strong_fairness_takes_every_arc(self) -> None:
        model = self.write("door.csm", DOOR)
        words = [model, "--ears", "keep", "--formula", "ltl F G !S | G F S"]
        words += ["--formula", "ltl !F G !S & O !S"]
        words += ["--formula", "ltl F G !S"]
        self.assertEqual(self.verdicts(1, *words), "holds fails fails")
        self.assertEqual(self.verdicts(1, *words, "--fairness", "strong"), "holds holds fails")

    def test_the_solvers_take_a_formula_whose_ctl_form_is_long(self) -> None:
        words = ["oven.csm", "--engine", "sat", "--formula", "ltl X F[0,3] (!ring U lit)"]
        self.assertEqual(self.verdicts(0, *words), "holds")

    def test_a_circuit_takes_it_over_inputs(self) -> None:
        model = self.write("delay.aag", "aag 2 1 1 0 0\n2\n4 2\ni0 feed\nl0 out\n")
        formulas = ["ltl G (feed <-> X out)", "LTLSPEC G F feed -> G F out", "ltl F G (feed = out)"]
        words = [word for formula in formulas for word in ("--formula", formula)]
        for engine in ENGINES:
            self.assertEqual(self.verdicts(1, model, *words, *engine), "holds holds fails")

    def test_it_is_exported(self) -> None:
        model = self.write("door.csm", DOOR.replace("property back", "// "))
        for name in ("door.smv", "door.aag"):
            self.lockstep(0, "export", model, "--ears", "keep", "-o", name)
            self.assertEqual(sorted(self.verdicts(1, name).split()), sorted(ANSWERS.split()[:-1]))

    def test_mistakes_are_located(self) -> None:
        model = self.write("door.csm", DOOR + "define live: AG S\n")
        for formula, message in [
            ("ltl G AF S", "1:7: error: this is CTL"),
            ("ltl G live", "1:7: error: `live` is a formula of CTL"),
            ("ltl F[3..1] S", "1:5: error: the bounds must not be negative"),
            ("ltl F[0..99999] S", "1:5: error: written out step by step"),
            ("ltl X[1..2] S", "1:6: error: only `F`, `G`, `O` and `H` take bounds"),
            ("ltl S R go", "1:7: error: release is written `V`"),
            ("ltl " + "S U " * 5000 + "S", "error: "),
            ("AG go", "write it as `ltl`"),
        ]:
            with self.subTest(formula[:20]):
                self.refused(message, "check", model, "--formula", formula)

    def test_an_automaton_that_is_too_large_is_left_to_the_other_engines(self) -> None:
        words = [self.write("door.csm", DOOR), "--formula", "ltl G (Y Y O[40..40] S -> O ltl)"]
        result = self.json(3, "check", *words, "--engine", "explicit")
        self.assertIn("try --engine bdd or sat", result["properties"][0]["reason"])
        self.assertEqual(self.verdicts(0, *words), "holds")


if __name__ == "__main__":
    unittest.main()
