"""What `--show` and `--hide` print, JUnit XML, and the legend and limits of pictures."""

import subprocess
import unittest
from xml.etree import ElementTree

from support import HOSTILE, HOSTILE_NAME, MARKUP, PROGRAM, ROOT, SHIFTERS, ProgramTest, wait_until

DIVIDED = """MODULE cell VAR count : 0..3; phase : boolean;
ASSIGN init(count) := 0; next(count) := (count + 1) mod 4; init(phase) := FALSE; next(phase) := !phase;
MODULE main VAR clock : array 0..1 of cell; level : 0..3;
DEFINE tick := clock[0].count = 3;
ASSIGN init(level) := 0; next(level) := tick ? min(3, level + 1) : level;
INVARSPEC tick | level < 2
"""


class Selection(ProgramTest):
    def rows(self, *options: str) -> list[str]:
        text = self.lockstep(1, "check", self.write("m.smv", DIVIDED), *options).stdout
        return [" ".join(row.split()) for row in text.split("steps:\n")[1].split("\n\n")[0].splitlines()]

    def test_steps_that_change_only_hidden_things_fold(self) -> None:
        rows = ["0 level=0", "1-3 (3 quiet steps)", "4 level=1", "5-7 (3 quiet steps)", "8 level=2"]
        self.assertEqual(self.rows("--hide", "clock,tick"), rows)
        self.assertEqual(self.rows("--show", "level"), rows)
        self.assertEqual(self.rows("--show", "level", "--full-trace")[2], "2 (no change shown)")

    def test_patterns_and_their_order(self) -> None:
        for options, first in [
            ("--show clock[1]", "clock[1].count=0 clock[1].phase=FALSE"),
            ("--show clock.count", "clock[0].count=0 clock[1].count=0"),
            ("--hide *.count --hide *ase", "level=0"),
            ("--hide clock --show clock[1].count", "clock[1].count=0 level=0"),
            ("--show clock --hide clock[0] --show level --hide *.phase", "clock[1].count=0 level=0"),
        ]:
            self.assertEqual(self.rows(*options.split())[0], "0 " + first)

    def test_signals_and_inputs(self) -> None:
        text = self.lockstep(0, "simulate", "oven.csm", "--steps", "30", "--hide", "Oven,start,Lamp").stdout
        self.assertRegex(text, r"1  \+hot\n +2  \+lit\n +3-21  \(19 quiet steps\)\n +22  \+ring -hot\n")
        self.assertNotIn("start", text)

    def test_an_unknown_name_is_an_error(self) -> None:
        self.write("m.smv", DIVIDED)
        self.refused("no `clok` to hide; did you mean `clock`?", "check", "m.smv", "--hide", "clok")
        self.refused("did you mean `clock[0].phase`?", "check", "m.smv", "--show", "phase")
        self.refused("no `Ove` to show; did you mean `Oven`?", "simulate", "oven.csm", "--show", "Ove")

    def test_json_keeps_everything(self) -> None:
        saved = self.lockstep(1, "check", "oven.csm", "--show", "ring", "--json").stdout
        self.lockstep(0, "replay", "oven.csm", "-", stdin=saved)


class JUnit(ProgramTest):
    def outcomes(self) -> dict[str, str]:
        """By test case, with the totals checked against them."""
        self.root = ElementTree.parse(self.folder / "out.xml").getroot()
        for totals in self.root, self.root[0]:
            for name, tag in ("tests", "testcase"), ("failures", "failure"), ("errors", "error"):
                self.assertEqual(int(totals.attrib[name]), len(self.root.findall(f".//{tag}")))
        return {
            case.attrib["name"]: "pass" if case[0].tag == "system-out" else case[0].get("type", case[0].tag)
            for case in self.root.iter("testcase")
        }

    def check(self, status: int, *words: str) -> dict[str, str]:
        self.lockstep(0, "check", "oven.csm", "--property", "ends", "--junit", "out.xml")
        self.lockstep(status, "check", *words, "--junit", "out.xml")
        return self.outcomes()

    def test_verdicts(self) -> None:
        self.assertEqual(
            self.check(1, "oven.csm"),
            {"ends": "pass", "silent": "fails", "again[0]": "fails", "again[1]": "fails"},
        )
        self.assertIn("Oven=Done +ring -hot\n", self.root.findtext(".//failure", ""))

    def test_nothing_undecided_is_green(self) -> None:
        self.write("big.csm", SHIFTERS)
        outcomes = self.check(3, "big.csm", "--engine", "explicit", "--timeout", "0.2")
        self.assertEqual(list(outcomes.values()), ["unknown"])
        self.assertIn("time limit", self.root.findall(".//error")[0].attrib["message"])
        fault = self.check(2, str(ROOT / "tests/program/models/fault-without-path.smv"))
        self.assertEqual(fault["(model)"], "fault")
        self.assertNotIn("pass", fault.values())
        for words in self.write("bad.csm", "automaton <"), "none.csm", "oven.csm --bogus", "":
            self.assertEqual(self.check(2, *words.split()), {"(model)": "input"})

    def test_a_killed_run_leaves_no_old_results(self) -> None:
        self.check(0, "oven.csm", "--property", "ends")
        words = [PROGRAM, "check", "-", "--format", "csm", "--junit", "out.xml"]
        with subprocess.Popen(words, cwd=self.folder, stdin=subprocess.PIPE) as process:
            wait_until(lambda: "ends" not in self.read("out.xml"))
            process.kill()
        self.assertEqual(self.outcomes(), {"(model)": "unfinished"})

    def test_a_model_is_never_replaced(self) -> None:
        model = self.read("oven.csm")
        self.refused("name a model", "check", "--junit", "oven.csm")
        self.refused("it is the model", "check", "oven.csm", "--junit", "oven.csm")
        self.assertEqual(self.read("oven.csm"), model)

    def test_text_stays_text(self) -> None:
        self.write(HOSTILE_NAME, HOSTILE.replace("i0 ", "i0 ]]>\x1b\uffff"))
        self.assertEqual(self.check(1, HOSTILE_NAME), {"b0": "fails"})
        self.assertEqual(self.root[0].attrib["name"], HOSTILE_NAME)
        self.assertIn("]]>\ufffd\ufffd" + MARKUP[0], self.root.findtext(".//failure", ""))
        self.assertEqual(self.root.findall(".//failure")[0].attrib["message"], "fails: never " + MARKUP[2])


class Pictures(ProgramTest):
    def picture(self, *words: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.lockstep(0, "reduce", *words, "--to", "svg").stdout)

    def test_the_legend_names_each_colour(self) -> None:
        graph = self.picture("oven.csm", "--formula", "AG (hot -> AF !(!ring | lit))", "--show-skipped")[0]
        meanings: dict[str, str | None] = {}
        fill = ""
        for part in graph:
            fill = part.attrib["fill"] if part.get("fill", "").startswith("#") else fill
            if part.tag.endswith("text") and fill:
                meanings.setdefault(fill, part.text)
        states = {
            node.findall("{*}text")[0].text: meanings.get(node.findall("{*}path")[0].attrib["fill"])
            for node in graph.findall("*[@class='node']")
            if node.findall("{*}path")[0].attrib["fill"] != "white"
        }
        self.assertEqual(states["Oven = Idle"], "!hot, (!ring | lit)")
        self.assertEqual(
            {text for state, text in states.items() if "Bake" in str(state)}, {"hot, (!ring | lit)"}
        )
        texts = [part.text for part in graph.findall("{*}text")]
        for text in "!hot, !(!ring | lit)", "an initial state", "a skipped state", "an invisible arc":
            self.assertIn(text, texts)

    def test_the_legend_of_a_model_with_variables(self) -> None:
        self.write(
            "m.csm",
            """automaton C { var n: 0..2 = 0 state S emits top when n == 2 { -> S do n := (n + 1) % 3 } }
            property p: AG (C.n < 1 -> AF top)""",
        )
        texts = [part.text for part in self.picture("m.csm")[0].findall("{*}text")]
        self.assertEqual(texts[2:5], ["C.n < 1, !top", "!(C.n < 1), !top", "!(C.n < 1), top"])

    def test_text_stays_text_in_the_legend(self) -> None:
        name = self.write("\\G&lt;<b>.smv", "MODULE main VAR x : 0..3; SPEC AG AF (x < 1 & x >= 0)")
        texts = [part.text for part in self.picture(name)[0].findall("{*}text")]
        self.assertIn(name + ": spec1", texts)
        self.assertIn("!(x < 1 & x >= 0)", texts)

    def test_long_arcs_are_drawn_and_too_many_are_refused(self) -> None:
        self.write(
            "reset.smv",
            """MODULE main IVAR reset : boolean; VAR n : 0..299;
            ASSIGN init(n) := 0; next(n) := reset ? 0 : (n + 1) mod 300;""",
        )
        graph = self.picture("reset.smv", "--reduce", "none", "--timeout", "60")  # in layers it takes minutes
        self.assertEqual(len(graph.findall(".//*[@class='edge']")), 599)
        self.write("dense.smv", "MODULE main VAR n : 0..100;")
        done = self.lockstep(3, "reduce", "dense.smv", "--reduce", "none", "--to", "svg")
        self.assertIn("10,201 arcs, over the limit of 10,000", done.stderr)


if __name__ == "__main__":
    unittest.main()
