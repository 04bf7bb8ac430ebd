"""Bad usage, bad files and limits: each has its status, and none looks like a verdict."""

import os
import pty
import signal
import subprocess
import unittest
from typing import Any

from support import OVEN, PATIENCE, PROGRAM, SANITIZED, SHIFTERS, ProgramTest


class Usage(ProgramTest):
    def test_help_has_examples(self) -> None:
        self.assertRegex(self.lockstep(0, "--version").stdout, r"^lockstep \d+\.\d+\.\d+\n$")
        for words in ["--help"], ["check", "--help"], ["help", "replay"]:
            self.assertIn("Examples:", self.lockstep(0, *words).stdout)
        self.refused("Usage:")

    def test_mistakes_are_named(self) -> None:
        for message, line in [
            ("did you mean `check`", "chekc oven.csm"),
            ("did you mean `--memory`", "check oven.csm --memroy 1G"),
            ("did you mean `silent`", "check oven.csm --property silnet"),
            ("name a model", "check"),
            ("other.csm", "check oven.csm other.csm"),
            ("missing.csm: error: cannot read", "check missing.csm"),
            ("--format", "check -"),
            ("--threads", "check oven.csm --threads 0"),
            ("--memory", "check oven.csm --memory lots"),
            ("--timeout", "check oven.csm --timeout=-1"),
            ("auto|none|paper", "check oven.csm --reduce some"),
            ("NAME=INTEGER", "check oven.csm -D TICKS"),
            ("TOCKS", "check oven.csm -D TOCKS=1"),
            ("checkpoint", "check oven.csm --resume nowhere"),
            ("dot, svg or aut", "reduce oven.csm -o graph.png"),
        ]:
            with self.subTest(line):
                self.refused(message, *line.split())

    def test_an_error_is_json_too(self) -> None:
        self.assertIn("missing.csm", self.json(2, "check", "missing.csm")["error"])
        self.assertIn("--threads", self.json(2, "check", "oven.csm", "--threads", "x")["error"])

    def test_a_bad_model_is_refused_in_little_memory(self) -> None:
        for name, text in {
            "unknown": OVEN.replace("when hot", "when hoot"),
            "incomplete": OVEN.replace("; -> Idle otherwise", ""),
            "cut": OVEN[:150],
            "empty": "",
            "nested": OVEN + "property deep: " + "(" * 200_000 + "hot" + ")" * 200_000,
            "huge": OVEN.replace("TICKS = 20", "TICKS = 1000000000000"),
        }.items():
            with self.subTest(name):
                result = self.json(2, "check", self.write(name + ".csm", text))
                self.assertIn(name + ".csm:", result["error"])
                self.assertTrue(SANITIZED or result["peak_rss_bytes"] < 50 << 20)


class Outputs(ProgramTest):
    def test_they_are_vetted_before_the_run(self) -> None:
        endless = self.write("shifters.csm", SHIFTERS)
        os.link(self.folder / endless, self.folder / "alias.html")
        for message, line in [
            ("No such file", "--html nowhere/page.html"),
            ("a folder", "--vcd ."),
            ("it is the model", "--html ./shifters.csm"),
            ("it is the model", "--html alias.html"),
            ("it is a model", "--vcd oven.csm"),
            ("the same file", "--html twice --vcd ./twice"),
            ("standard output", "--html - --vcd -"),
            ("cannot write", "--checkpoint oven.csm/saved"),
            ("cannot write", "--spill-dir oven.csm"),
        ]:
            with self.subTest(line):
                self.refused(message, "check", endless, "--timeout", "10", *line.split())
        self.assertEqual(self.read(endless), SHIFTERS)

    def test_bad_input_leaves_them_alone(self) -> None:
        self.write("old.html", "old")
        self.lockstep(2, "check", "missing.csm", "--html", "old.html", "--vcd", "new.vcd")
        self.assertEqual(self.read("old.html"), "old")
        self.assertFalse((self.folder / "new.vcd").exists())

    def test_a_full_disk_is_no_success(self) -> None:
        words = ("check", "oven.csm", "--property", "ends")
        self.assertIn("ends: holds", self.lockstep(2, *words, "--html", "/dev/full").stdout)
        with open("/dev/full", "wb") as full:
            done = subprocess.run(
                [PROGRAM, *words], cwd=self.folder, stdout=full, stderr=subprocess.PIPE, check=False
            )
        self.assertEqual(done.returncode, 2)


PIPELINE = ("--engine", "explicit")  # BDDs would be done with the shifters at once


class Limits(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("shifters.csm", SHIFTERS)

    def interrupt(self, number: int, *words: str) -> Any:
        """Sends a signal once the progress line shows that the search is on."""
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        with subprocess.Popen(
            [PROGRAM, *words, "--json", "--threads", "1", "--timeout", "60"],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=terminal,
            encoding="utf-8",
        ) as process:
            os.close(terminal)
            self.assertIn(b"stored", os.read(screen, 4096))
            process.send_signal(number)
            output = process.communicate(timeout=PATIENCE)[0]
        self.assertEqual(process.returncode, 3)
        return self.parse(output)

    def test_a_timeout_gives_the_figures_so_far(self) -> None:
        (entry,) = self.json(3, "check", "shifters.csm", "--timeout", "0.5", *PIPELINE)["properties"]
        self.assertEqual(entry["verdict"], "unknown")
        self.assertIn("time", entry["reason"])
        self.assertFalse(self.json(3, "explore", "shifters.csm", "--timeout", "0.1", *PIPELINE)["complete"])
        self.assertFalse(self.json(3, "reduce", "shifters.csm", "--timeout", "0.1")["complete"])
        self.assertEqual(self.json(3, "compare", "shifters.csm", "--timeout", "0.1")["verdict"], "unknown")

    def test_a_signal_gives_the_figures_so_far(self) -> None:
        (entry,) = self.interrupt(signal.SIGINT, "check", "shifters.csm", *PIPELINE)["properties"]
        self.assertIn("interrupted", entry["reason"])
        self.assertEqual(
            self.interrupt(signal.SIGTERM, "compare", "shifters.csm")["full"]["reason"], "interrupted"
        )

    def test_a_checkpoint_is_tied_to_its_constants(self) -> None:
        result = self.interrupt(signal.SIGTERM, "explore", "shifters.csm", "--checkpoint", "saved", *PIPELINE)
        self.assertGreater(result["states"], 0)
        self.refused("-D N", "explore", "shifters.csm", "--resume", "saved", "-D", "N=29")
        self.lockstep(3, "explore", "shifters.csm", "--resume", "saved", "--timeout", "0.3", *PIPELINE)

    def test_a_limit_holds_while_the_model_is_read(self) -> None:
        os.mkfifo(self.folder / "silent.csm")
        result = self.json(3, "check", "silent.csm", "--timeout", "0.1")
        self.assertEqual((result["verdict"], result["properties"]), ("unknown", []))
        self.assertIn("memory", self.json(3, "explore", "silent.csm", "--memory", "1M")["reason"])

    @unittest.skipIf(SANITIZED, "a sanitizer adds memory of its own")
    def test_the_peak_is_not_the_parents(self) -> None:
        ballast = b"x" * (200 << 20)
        self.assertLess(self.json(0, "explore", "oven.csm")["peak_rss_bytes"], len(ballast) // 2)


if __name__ == "__main__":
    unittest.main()
