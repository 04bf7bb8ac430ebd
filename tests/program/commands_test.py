"""Each command, from its arguments to its output and exit status."""

import csv
import json
import unittest
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from support import OVEN, SANITIZED, ProgramTest

COUNTER = """MODULE main
VAR n : 0..3;
ASSIGN init(n) := 0; next(n) := {};
"""


def verdicts(result: Any) -> dict[str, str]:
    return {entry["name"]: entry["verdict"] for entry in result["properties"]}


class Check(ProgramTest):
    def test_json_has_the_verdicts_in_file_order_with_every_step(self) -> None:
        result = self.json(1, "check", "oven.csm")
        self.assertEqual(
            list(verdicts(result).items()),
            [("ends", "holds"), ("silent", "fails"), ("again[0]", "fails"), ("again[1]", "fails")],
        )
        ends, silent, again, _ = result["properties"]
        self.assertEqual((ends["line"], ends["formula"], ends["trace"]), (13, "AG (hot -> AF ring)", None))
        self.assertEqual(len(silent["trace"]["steps"]), 23)
        self.assertEqual(
            silent["trace"]["steps"][0],
            {"state": {"Oven": "Idle", "Lamp": "Off"}, "signals": [], "inputs": ["start"], "defines": {}},
        )
        self.assertIsNone(silent["trace"]["loop"])
        self.assertEqual(again["verdict"], "fails")

    @unittest.skipIf(SANITIZED, "a sanitizer's own memory is many times the cap")
    def test_a_trace_that_does_not_fit_is_given_up_within_the_cap(self) -> None:
        options = "-D", "TICKS=1000000", "--property=silent", "--memory=110M"
        result = self.json(1, "check", "oven.csm", *options)
        self.assertIsNone(result["properties"][0]["trace"])
        self.assertLessEqual(result["peak_rss_bytes"], 110 << 20)

    def test_a_checkpoint_of_format_1_is_resumed(self) -> None:
        """The saved run is part of the way through its graph. Its files must never be written again."""
        saved = Path(__file__).resolve().parent / "format-1"
        options = "-D", "N=3", "-D", "WORK=10", "--reduce=none", "--resume", str(saved)
        properties = self.json(0, "check", str(saved / "cell.csm"), *options)["properties"]
        counts = [(each["states_stored"], each["arcs_stored"]) for each in properties]
        self.assertEqual(counts, [(17169, 0), (17169, 20286), (17169, 20286)])

    def test_checkpoints_of_format_1_for_circuits_are_resumed(self) -> None:
        """Each has a failure with its trace, and a search under way whose keys are those of a slice."""
        for model, expected in (
            ("smv/queue.smv", [("fails", 4, 0), ("holds", 16200, 53550), ("fails", 2700, 8098)]),
            ("aiger/counters.aag", [("fails", 3, 0), ("holds", 16385, 0)]),
        ):
            path = Path(__file__).resolve().parent / "format-1" / model
            words = "check", str(path), "--resume", str(path.parent)
            raced = self.json(1, *words)["properties"]
            self.assertEqual([each["verdict"] for each in raced], [verdict for verdict, *_ in expected])
            properties = self.json(1, *words, "--engine", "explicit")["properties"]
            found = [(each["verdict"], each["states_stored"], each["arcs_stored"]) for each in properties]
            self.assertEqual(found, expected)
            self.assertEqual(len(properties[0]["trace"]["steps"]), expected[0][1])

    def test_the_quotient_keeps_a_choice_that_check_may_bypass(self) -> None:
        model = self.write(
            "m.csm",
            """automaton M {
              state T[t in 0..19] { -> Right when t < 10; -> T[t+1] when t < 19; -> Left when t >= 10 }
              state Left emits p { -> Left }
              state Right emits r { -> Right }
            }
            property either: AF p | AF r""",
        )
        self.assertEqual(self.json(1, "check", model)["properties"][0]["states_stored"], 3)
        words = ("reduce", model, "--quotient", "--to", "aut")
        self.assertEqual(
            self.lockstep(0, *words).stdout.splitlines()[0],
            self.lockstep(0, *words, "--reduce", "none").stdout.splitlines()[0],
        )

    def test_text_folds_the_trace(self) -> None:
        text = self.lockstep(1, "check", "oven.csm", "--property", "silent").stdout
        self.assertIn("silent: fails", text)
        self.assertIn("(19 quiet steps) Oven=Bake[20]", text)
        self.assertIn("Oven=Bake[7]", self.lockstep(1, "check", "oven.csm", "--full-trace").stdout)

    def test_properties_are_chosen_by_name_family_or_formula(self) -> None:
        self.assertEqual(
            list(verdicts(self.json(1, "check", "--property", "again", "--property", "ends", "oven.csm"))),
            ["ends", "again[0]", "again[1]"],
        )
        self.lockstep(0, "check", "oven.csm", "--property", "ends")
        result = self.json(1, "check", "oven.csm", "--formula", "EF ring", "--formula", "AG !(hot & lit)")
        self.assertEqual([entry["verdict"] for entry in result["properties"]], ["holds", "fails"])

    def test_ears_and_fairness_reach_the_engine(self) -> None:
        words = ("check", "oven.csm", "--formula", "AF hot")
        self.lockstep(0, *words)
        self.lockstep(1, *words, "--ears", "keep")
        self.lockstep(0, *words, "--ears", "keep", "--fairness", "strong")

    def test_a_model_comes_from_anywhere(self) -> None:
        self.assertEqual(
            self.json(0, "explore", "-", "--format", "csm", "-DTICKS=5", stdin=OVEN)["states"], 9
        )
        self.assertEqual(self.json(0, "explore", self.write("my oven.CSM", OVEN))["states"], 24)
        self.assertEqual(
            self.json(0, "explore", self.write("n.smv", COUNTER.format("(n + 1) mod 4")))["arcs"], 4
        )

    def test_an_unsupported_property_is_undecided(self) -> None:
        model = COUNTER.format("n") + "PSLSPEC always {n = 0; n = 1}\nINVARSPEC n = 0\n"
        result = self.json(3, "check", self.write("n.smv", model))
        self.assertEqual([entry["verdict"] for entry in result["properties"]], ["unknown", "holds"])

    def test_a_fault_of_the_model_is_bad_input(self) -> None:
        self.refused("n.smv:3:", "explore", self.write("n.smv", COUNTER.format("n + 1")))

    def test_a_witness_is_written_for_a_circuit(self) -> None:
        self.write("latch.aag", "aag 2 1 1 0 0 1\n2\n4 2\n4\n")
        self.lockstep(1, "check", "latch.aag", "--witness", "witness.txt")
        self.assertRegex(self.read("witness.txt"), r"^1\nb0\n0\n1\n[01x]\n\.\n$")
        self.refused("--witness is for AIGER", "check", "oven.csm", "--witness", "w.txt")


class Compare(ProgramTest):
    def test_both_sides_are_results_of_check(self) -> None:
        result = self.json(
            0, "compare", "-", "--format", "csm", "--property", "ends", "-D", "TICKS=500", stdin=OVEN
        )
        full, reduced = (
            self.parse(json.dumps(result[side]))["properties"][0] for side in ("full", "reduced")
        )
        self.assertEqual(full["states_stored"], 504)
        self.assertLess(reduced["states_stored"], 50)
        self.assertTrue(result["verdicts_agree"])
        self.assertIn("The verdicts agree.", self.lockstep(1, "compare", "oven.csm").stdout)

    def test_a_sweep_fills_a_table(self) -> None:
        words = ("compare", "--property", "ends", "--sweep", "TICKS=1,10")
        sweep = self.json(0, *words, "oven.csm", "--csv", "table.csv")["sweep"]
        self.assertEqual([point["full"]["constants"] for point in sweep], [{"TICKS": 1}, {"TICKS": 10}])
        for table in self.read("table.csv"), self.lockstep(0, *words, "--csv", "oven.csm").stdout:
            rows = csv.DictReader(table.splitlines())
            self.assertEqual(
                [(row["value"], row["full_states_stored"]) for row in rows], [("1", "5"), ("10", "14")]
            )

    def test_bad_input_is_reported_once(self) -> None:
        done = self.lockstep(2, "compare", "oven.csm", "--sweep", "TOCKS=1,2")
        self.assertEqual(done.stderr.count("error:"), 1)
        self.assertIn("TOCKS", done.stderr)


class Reduce(ProgramTest):
    WORDS = ("reduce", "oven.csm", "--formula", "AG (hot -> EF ring)")

    def test_the_formats_agree(self) -> None:
        result = self.json(0, *self.WORDS)
        self.assertLess(result["states"], 24)
        self.assertEqual(self.lockstep(0, *self.WORDS).stdout, result["graph"])
        self.lockstep(0, *self.WORDS, "-o", "graph.aut")
        header = self.read("graph.aut").splitlines()[0]
        self.assertEqual(header, f"des (0, {result['arcs'] + 1}, {result['states'] + 1})")

    def test_an_aldebaran_file_tells_the_initial_state(self) -> None:
        on = self.write("on.csm", "automaton M { state A emits a { -> A } state B { -> B } }")
        off = self.write("off.csm", "automaton M { state A { -> A } state B emits a { -> B } }")
        asked = ("--formula", "AG a")
        for words, action in (
            ((on, *asked), "labels_1"),
            ((off, *asked), "labels_0"),
            ((on,), "start_a"),
            ((off,), "start"),
        ):
            graph = self.lockstep(0, "reduce", *words, "--to", "aut").stdout
            self.assertEqual(graph, f'des (0, 2, 2)\n(0, "{action}", 1)\n(1, "tau", 1)\n')

    def test_skipped_states_are_drawn_in_grey(self) -> None:
        self.lockstep(0, *self.WORDS, "--show-skipped", "-o", "graph.svg")
        picture = ElementTree.fromstring(self.read("graph.svg"))
        self.assertEqual(len(picture.findall(".//*[@class='node']")), 24)
        self.assertIn("grey", self.lockstep(0, *self.WORDS, "--show-skipped").stdout)

    def test_the_quotient_is_the_floor(self) -> None:
        self.assertEqual(self.json(0, *self.WORDS, "--quotient")["states"], 3)
        self.assertLessEqual(
            self.json(0, *self.WORDS, "--minimal")["states"], self.json(0, *self.WORDS)["states"]
        )


class SimulateAndReplay(ProgramTest):
    def test_a_seed_fixes_the_walk(self) -> None:
        words = ("simulate", "oven.csm", "--ears", "keep", "--steps", "30", "--seed")
        walks = [self.json(0, *words, str(seed))["trace"] for seed in (1, 1, 2, 3, 4, 5, 6)]
        self.assertEqual(len(walks[0]["steps"]), 31)
        self.assertEqual(walks[0], walks[1])
        self.assertGreater(len({str(walk) for walk in walks}), 1)
        self.lockstep(0, "replay", "oven.csm", "-", stdin=json.dumps(self.json(0, *words, "2")))

    def test_steps_are_chosen_and_undone_by_hand(self) -> None:
        keys = "1\n9\nwhat\n\nr 3\nu 2\nt\nq\n"
        steps = self.json(0, "simulate", "oven.csm", stdin=keys)["trace"]["steps"]
        self.assertEqual([step["state"]["Oven"] for step in steps], ["Idle", "Bake[0]", "Bake[1]", "Bake[2]"])
        self.assertIn("1) Oven=Bake[0] +hot | inputs: start", self.lockstep(0, "simulate", "oven.csm").stdout)

    def test_replay_remembers_the_constants(self) -> None:
        for command in "check", "compare":
            self.write(
                "saved.json", json.dumps(self.json(1, command, "oven.csm", "-D", "TICKS=3"), sort_keys=True)
            )
            self.assertTrue(self.json(0, "replay", "oven.csm", "saved.json")["traces"])
            self.lockstep(1, "replay", "oven.csm", "saved.json", "-D", "TICKS=4")

    def test_replay_rejects_what_is_not_a_path(self) -> None:
        saved = self.lockstep(1, "check", "oven.csm", "--property", "silent", "--json").stdout
        for old, new in [
            ('"Bake[5]"', '"Bake[6]"'),
            ('["start"]', "[]"),
            ('"loop": null', '"loop": 0'),
            ('"loop": null', '"loop": 99'),
            ('"loop": null', '"loop": -1'),
            (', "Lamp": "On"', ""),
            ('["ring", "lit"]', "[]"),
            ('"Idle"', '"Nowhere"'),
        ]:
            with self.subTest(old=old, new=new):
                self.assertIn(old, saved)
                done = self.lockstep(1, "replay", "oven.csm", "-", stdin=saved.replace(old, new, 1))
                self.assertIn("silent: rejected", done.stdout)
        self.refused("cut.json", "replay", "oven.csm", self.write("cut.json", saved[:900]))


if __name__ == "__main__":
    unittest.main()
