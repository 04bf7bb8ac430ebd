"""Runs the commands of the README and the tutorial, and holds the references to the program's own help."""

import os
import re
import shutil
import subprocess
import unittest
from collections.abc import Iterator
from pathlib import Path

from support import PATIENCE, PROGRAM, ROOT, ProgramTest

COMMANDS = ["check", "explore", "compare", "reduce", "export", "simulate", "replay"]


def examples(page: Path) -> Iterator[tuple[str, str | None]]:
    """Each command, with the output shown for it. A block of `sh` shows none."""
    for kind, block in re.findall(r"^```(sh|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if kind == "sh":
            yield from ((line, None) for line in block.splitlines())
        else:
            yield from re.findall(r"^\$ (.*<<'END'\n(?s:.*?)^END|.*)\n((?:(?!\$ ).*\n)*)", block, re.M)


def steady(text: str) -> str:
    """The text without what differs from run to run."""
    text = re.sub(r"peak memory .*", "peak memory", text)
    return re.sub(r" +", " ", re.sub(r"\b[\d.]+ (s|B|[KMG]iB)\b", "#", text)).strip()


class Manual(ProgramTest):
    def follow(self, page: str) -> None:
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        (self.folder / "scripts").mkdir()
        (self.folder / "scripts/lockstep").symlink_to(PROGRAM)
        path = f"{self.folder / 'scripts'}:{os.environ['PATH']}"
        status = 0
        commands = list(examples(ROOT / page))
        self.assertGreater(len(commands), 2)
        for command, shown in commands:
            if command.startswith("scripts/test"):  # which is what runs this
                self.assertTrue(os.access(ROOT / "scripts/test", os.X_OK))
                continue
            done = subprocess.run(
                ["bash", "-c", f"(exit {status}); {command}"],
                cwd=self.folder,
                input="",
                env={**os.environ, "PATH": path},
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                encoding="utf-8",
                timeout=PATIENCE,
                check=False,
            )
            status = done.returncode
            if shown is None:
                self.assertIn(status, (0, 1), f"{command}\n{done.stdout}")
            else:
                pattern = ".*".join(re.escape(part.strip()) for part in steady(shown).split("..."))
                self.assertTrue(
                    re.fullmatch(pattern, steady(done.stdout), re.S), f"$ {command}\n{done.stdout}"
                )

    def test_readme(self) -> None:
        self.follow("README.md")

    def test_tutorial(self) -> None:
        self.follow("docs/tutorial.md")

    def test_simulate(self) -> None:
        self.follow("docs/simulate.md")

    def test_models_are_completed(self) -> None:
        for name in "a.sv", "b.V", "c.txt", "d.json":
            self.write(name, "")
        self.assertEqual(sorted(self.complete("check", "--json", "")), ["a.sv", "b.V", "oven.csm"])
        self.assertEqual(self.complete("replay", "a.sv", "d"), ["d.json"])
        self.assertEqual(self.complete("check", "--junit", ""), [])

    def test_every_option_is_documented_and_completed(self) -> None:
        reference = (ROOT / "docs/command-line.md").read_text("utf-8")
        man_page = (ROOT / "frontend/cli/lockstep.1.in").read_text("utf-8").replace("\\-", "-")
        for command in COMMANDS:
            options = self.complete(command, "--")
            self.assertIn("--json", options)
            for option in options:
                self.assertIn(option, reference)
                self.assertIn(option, man_page)
        self.assertEqual(self.complete("")[:len(COMMANDS)], COMMANDS)
        self.assertEqual(self.complete("check", "--reduce", "p"), ["paper", "paper-offline"])

    def complete(self, *words: str) -> list[str]:
        script = (
            'source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _lockstep; echo "${COMPREPLY[@]}"'
        )
        completion = str(ROOT / "frontend/cli/completion.bash")
        return subprocess.check_output(
            ["bash", "-c", script, "-", completion, PROGRAM, *words], cwd=self.folder, text=True
        ).split()

    def test_links_lead_somewhere(self) -> None:
        for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.S)
            for target in re.findall(r"\]\((?!https?:)([^)#]+)", prose):
                self.assertTrue((page.parent / target).exists(), f"{page.name} links to {target}")


if __name__ == "__main__":
    unittest.main()
