"""Runs the program as a user would, in a folder that each test has to itself."""

import json
import os
import subprocess
import tempfile
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("LOCKSTEP", ROOT / "build/lockstep")).resolve())
SANITIZED = bool(os.environ.get("SANITIZE"))
SKIPPED = 77
PATIENCE = 300  # seconds; it only keeps a hang from lasting for ever

OVEN = """
const TICKS = 20
input start
automaton Oven {
  state Idle { -> Bake[0] when start; -> Idle otherwise }
  state Bake[t in 0..TICKS] emits hot { -> Bake[t+1] when t < TICKS; -> Done otherwise }
  state Done emits ring { -> Done }
}
automaton Lamp {
  state Off { -> On when hot; -> Off otherwise }
  state On emits lit { -> On when hot; -> Off otherwise }
}
property ends: AG (hot -> AF ring)
property silent: AG !ring
property again[i in 0..1]: AG (lit -> AF AG !ring)
"""

# Two registers that shift in their inputs: 2^(2N) states, of which none can be left out.
SHIFTERS = """
const N = 30
input feed[0..1]
automaton Bit[r in 0..1, i in 0..N-1] {
  state Low { -> High when (i == 0 & feed[r]) | (i > 0 & on[r, (i + N - 1) % N])
              -> Low otherwise }
  state High emits on[r, i] { -> High when (i == 0 & feed[r]) | (i > 0 & on[r, (i + N - 1) % N])
                              -> Low otherwise }
}
property clears: AG EF all(r in 0..1, i in 0..N-1: !on[r, i])
"""


def wait_until(condition: Callable[[], bool]) -> None:
    end = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > end:
            raise TimeoutError("what the test waits for has not happened")
        time.sleep(0.002)


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.write("oven.csm", OVEN)

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def read(self, name: str) -> str:
        return (self.folder / name).read_text(encoding="utf-8")

    def lockstep(self, status: int, *words: str, stdin: str = "") -> "subprocess.CompletedProcess[str]":
        """Runs the program, and asserts its exit status."""
        done = subprocess.run(
            [PROGRAM, *words],
            cwd=self.folder,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
        )
        self.assertEqual(done.returncode, status, f"{words}\n{done.stdout[:2000]}{done.stderr[:2000]}")
        return done

    def json(self, status: int, *words: str, stdin: str = "") -> Any:
        return self.parse(self.lockstep(status, *words, "--json", stdin=stdin).stdout)

    def parse(self, output: str) -> Any:
        result = json.loads(output)
        self.assertEqual(result["schema"], 1)
        self.assertGreaterEqual(result["seconds"], 0)
        self.assertGreater(result["peak_rss_bytes"], 0)
        return result

    def refused(self, message: str, *words: str) -> None:
        done = self.lockstep(2, *words)
        self.assertEqual(done.stdout, "")
        self.assertIn(message, done.stderr)


MARKUP = ['</script><img src=x onerror="document.title=1">', "a\"b'c\\N &lt; $end", '=cmd|" /c",<!--<script>']
HOSTILE_NAME = "=<b>\"x\",'y' $(touch gone)\\.aag"

# A latch that follows its input and must stay low, with markup for the three names.
HOSTILE = "aag 2 1 1 0 0 1\n2\n4 2\n4\ni0 {}\nl0 {}\nb0 {}\n".format(*MARKUP)
