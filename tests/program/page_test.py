"""The HTML report, in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import unittest
from typing import Any

from support import HOSTILE, HOSTILE_NAME, MARKUP, PATIENCE, SKIPPED, ProgramTest

BROWSER = shutil.which("chromium") or shutil.which("chromium-browser") or ""
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
]
FLAGS += ["--no-sandbox"] if os.geteuid() == 0 else []

LISTENER = "<script>const errors = []; addEventListener('error', (e) => errors.push(e.message));</script>"
DRIVER = """<script>
const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
const click = (id) => document.getElementById(id).click();
const step = () => Number(document.getElementById('step').value);
let answer = null;
try { answer = (() => { %s })(); } catch (error) { errors.push(String(error)); }
document.documentElement.textContent = 'ANSWER' + JSON.stringify({ answer, errors });
</script>"""


class Page(ProgramTest):
    def visit(self, script: str) -> Any:
        """Opens page.html, runs the body of a function there, and returns what that does."""
        page = self.read("page.html").replace("<body>", "<body>" + LISTENER, 1)
        self.write("driven.html", page.replace("</body>", DRIVER % script + "</body>"))
        done = subprocess.run(
            [
                BROWSER,
                *FLAGS,
                f"--user-data-dir={self.folder / 'profile'}",
                "--dump-dom",
                (self.folder / "driven.html").as_uri(),
            ],
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=True,
        )
        found = re.search(r"ANSWER(\{.*\})</html>", done.stdout)
        assert found, done.stdout[-2000:] + done.stderr[-2000:]
        result = json.loads(html.unescape(found[1]))
        self.assertEqual(result["errors"], [])
        return result["answer"]

    def test_a_trace_of_100000_steps_can_be_stepped_through(self) -> None:
        self.lockstep(
            1, "check", "oven.csm", "-D", "TICKS=100000", "--property", "silent", "--html", "page.html"
        )
        self.assertLess(len(self.read("page.html")), 4 << 20)
        seen = self.visit(
            """
            const seen = [texts('#verdicts .fails')];
            for (const id of ['forward', 'next-event', 'next-event', 'back', 'zoom-all', 'previous-event']) {
              click(id);
              seen.push([step(), ...texts('.node.current text')]);
            }
            dispatchEvent(new KeyboardEvent('keydown', { key: 'End' }));
            return [...seen, texts('#change'), document.querySelectorAll('*').length < 500];"""
        )
        self.assertEqual(
            seen,
            [
                ["fails"],
                [1, "Bake[0]", "Off"],
                [2, "Bake[1]", "On"],
                [100002, "Done", "On"],
                [100001, "Bake[100000]", "On"],
                [100001, "Bake[100000]", "On"],
                [2, "Bake[1]", "On"],
                ["Oven=Done  -hot  +ring"],
                True,
            ],
        )

    def test_a_comparison_has_charts_and_a_lasso_goes_round(self) -> None:
        self.lockstep(
            1, "compare", "oven.csm", "--sweep", "TICKS=5,50", "--formula", "AF false", "--html", "page.html"
        )
        titles, bars, after_last, loop = self.visit(
            """
            click('last'); click('back'); click('forward'); click('forward');
            const after = step();
            click('loop');
            return [texts('.chart h3'), texts('.chart:first-child span:nth-child(3n+1)'), after, step()];"""
        )
        self.assertEqual(titles[:3], ["Peak resident memory", "Time", "Peak bytes by purpose with TICKS=5"])
        self.assertEqual(bars, ["TICKS=5, full", "TICKS=5, reduced", "TICKS=50, full", "TICKS=50, reduced"])
        self.assertEqual((after_last, loop), (53, 53))

    def test_a_diagram_has_the_arcs_as_written_and_the_variables(self) -> None:
        model = """input go[0..3]
            define asked: any(i in 0..3: go[i])
            automaton Count { var n: 0..2 = 0
              state Run { -> Stop when n == 2; else -> Run when asked do n := n + 1; -> Run otherwise }
              state Stop emits over { -> Stop } }
            property endless: AG !over"""
        self.lockstep(1, "check", self.write("count.csm", model), "--html", "page.html")
        arcs, values, taken = self.visit(
            """
            click('last'); click('back');
            return [texts('.card pre'), texts('.card .values'), texts('.card pre.taken')];"""
        )
        self.assertEqual(
            arcs, ["→ Stop when n == 2", "else → Run when asked do n := n + 1", "→ Run otherwise"]
        )
        self.assertEqual((values, taken), (["n=2"], arcs[:1]))

    def test_a_variable_that_counts_makes_no_event(self) -> None:
        model = """automaton T { var t: 0..50 = 0
            state Run { -> Run when t < 50 do t := t + 1; -> Stop otherwise }
            state Stop emits over { -> Stop } }
            property endless: AG !over"""
        self.lockstep(1, "check", self.write("timer.csm", model), "--html", "page.html")
        self.assertEqual(self.visit("click('next-event'); return step();"), 51)

    def test_markup_in_names_stays_text(self) -> None:
        self.lockstep(1, "check", self.write(HOSTILE_NAME, HOSTILE), "--html", "page.html")
        title, heading, change, intruders = self.visit(
            "return [document.title, texts('h1'), texts('#change')[0], texts('img, b')];"
        )
        self.assertEqual((title, heading, intruders), (HOSTILE_NAME + " - Lockstep", [HOSTILE_NAME], []))
        self.assertIn(MARKUP[0], change)
        self.assertIn(MARKUP[1], change)
        self.assertNotRegex(self.read("page.html"), r"(src|href)=[\"']?http")


if __name__ == "__main__":
    if not BROWSER:
        print("Chromium is missing; `scripts/install browser` installs it.")
        sys.exit(SKIPPED)
    unittest.main()
