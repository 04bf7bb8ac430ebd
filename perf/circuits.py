"""Runs each of Lockstep's engines and ABC's on a folder of binary AIGER files, and counts what they decide.

The folder has an expected.json, with the `file` and the `property` of each. The exit status is 1 if two
verdicts on one file disagree.
"""
from __future__ import annotations

import argparse
import json
import sys
import tempfile
from pathlib import Path

from runs import CORES, PERF, Run, Subject, ToolError
from tools import TOOLS, Bench

OURS = ("auto", "explicit", "bdd", "sat")
ABC = ("pdr", "bmc3", "reach")


def outcome_of(engine: str, circuit: Path, name: str, options: argparse.Namespace) -> str:
    subject = Subject(circuit.stem, circuit=circuit)
    if engine in ABC and not name.startswith("b"):
        return "unknown"  # ABC has no justice properties
    run = Run("abc", subject, (engine,), limit=options.limit) if engine in ABC else Run(
        "lockstep", subject, ("check", "--property", name, "--engine", engine), CORES, options.limit)
    with tempfile.TemporaryDirectory(prefix="lockstep-bench-") as folder:
        try:
            return TOOLS[run.tool](run, Bench(options.lockstep.resolve(), Path(folder), 0)).outcome
        except ToolError:
            return "error"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--engine", action="append", choices=OURS + ABC, help="only this one; repeatable")
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS", help="for each run")
    parser.add_argument("--lockstep", type=Path, default=PERF.parent / "build/lockstep", metavar="BINARY")
    options = parser.parse_args()
    decided: dict[str, set[str]] = {engine: set() for engine in options.engine or OURS + ABC}
    agree = True
    print(" " * 44, *(f"{engine:>9}" for engine in decided))
    for entry in json.loads((options.folder / "expected.json").read_text()):
        circuit = (options.folder / entry["file"]).resolve()
        outcomes = {engine: outcome_of(engine, circuit, entry["property"], options) for engine in decided}
        print(f"{entry['file']:44}", *(f"{outcome:>9}" for outcome in outcomes.values()), flush=True)
        agree = agree and not {"holds", "fails"} <= set(outcomes.values())
        for engine, outcome in outcomes.items():
            decided[engine] |= {entry["file"]} if outcome in ("holds", "fails") else set()
    print(f"{'decided':44}", *(f"{len(files):9}" for files in decided.values()))
    print("by some engine of ABC:", len({file for engine in ABC for file in decided.get(engine, ())}))
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
