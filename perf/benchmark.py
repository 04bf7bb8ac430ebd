"""Runs Lockstep beside SPIN, Rumur, ABC and NuSMV, and prints time, peak memory and ratios.

A run that several rows need is measured once. The exit status is 1 if a tool fails, or if two disagree on
a verdict or a state count; a missed target is only reported.
"""
from __future__ import annotations

import argparse
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from plan import DEFAULT_GROUPS, Figure, Plan, Row, counting
from report import Results, write_plot, write_tables
from runs import MB, PERF, Result, Run, ToolError
from tools import COUNTING_PEERS, TOOLS, Bench

SHORT_SECONDS = 1.5  # a shorter run of Lockstep is made three times, and the middle one counts
PAIRS = 3  # of two runs that a paired figure compares; the pair with the middle value counts


class Session:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.results: Results = {}
        self.faults: list[str] = []

    def once(self, run: Run, states: int) -> Result:
        with tempfile.TemporaryDirectory(prefix="lockstep-bench-") as folder:
            try:
                return TOOLS[run.tool](replace(run, limit=self.options.limit or run.limit),
                                       Bench(self.options.lockstep.resolve(), Path(folder), states))
            except ToolError as error:
                self.faults.append(f"{run}: {error}")
                return Result()

    def measure(self, run: Run) -> Result:
        if run in self.results:
            return self.results[run]
        states = (self.measure(counting(run.subject)).states or 0) if run.tool in COUNTING_PEERS else 0
        tries = [self.once(run, states)]
        if run.tool == "lockstep" and tries[0].finished and tries[0].seconds < SHORT_SECONDS:
            tries += [self.once(run, states), self.once(run, states)]
        return self.record(run, sorted(tries, key=lambda tried: tried.seconds)[len(tries) // 2], states)

    def measure_in_turn(self, figure: Figure) -> None:
        """The runs alternate, so that a slow spell of the machine meets both."""
        pairs = [[self.once(run, 0) for run in figure.runs] for _ in range(PAIRS)]
        if all(result.finished for pair in pairs for result in pair):
            pairs.sort(key=lambda pair: float(figure.compute(*pair)))
        for run, result in zip(figure.runs, pairs[PAIRS // 2]):
            self.record(run, result, 0)

    def record(self, run: Run, result: Result, states: int) -> Result:
        self.results[run] = result
        print(f"{run}: {result.outcome}, {result.seconds:.2f} s, {result.peak_bytes / MB:.0f} MB",
              file=sys.stderr)
        if run.tool in COUNTING_PEERS and result.finished and result.states != states:
            self.faults.append(f"{run} counts {result.states} states, but Lockstep counts {states}")
        if result.outcome == "fails" and run.subject.circuit is None:
            self.faults.append(f"{run} says that a true property fails")
        outcomes = {found.outcome for other, found in self.results.items() if other.subject == run.subject}
        if {"holds", "fails"} <= outcomes:
            self.faults.append(f"the verdicts on {run.subject} disagree")
        return result


def parser() -> argparse.ArgumentParser:
    build = PERF.parent / "build"
    options = argparse.ArgumentParser(prog="perf/bench", description=__doc__)
    options.add_argument("names", nargs="*", metavar="GROUP-OR-ROW",
                         help=f"default: {' '.join(DEFAULT_GROUPS)}")
    options.add_argument("--list", action="store_true", help="list the groups and their rows")
    options.add_argument("--quick", action="store_true", help="small models, to try the benchmark itself")
    options.add_argument("--corpus", type=Path, metavar="FOLDER", help="where the circuits for ABC are")
    options.add_argument("--limit", type=float, metavar="SECONDS", help="for each run, instead of its own")
    options.add_argument("--no-peers", action="store_true", help="run only Lockstep")
    options.add_argument("--out", type=Path, default=build / "bench", metavar="FOLDER",
                         help="for results.md, runs.csv, figures.csv and plot.png (default: build/bench)")
    options.add_argument("--lockstep", type=Path, default=build / "lockstep", metavar="BINARY")
    return options


def chosen(rows: list[Row], names: list[str]) -> list[Row]:
    for name in names:
        if not any(name in (row.group, row.name) for row in rows):
            parser().error(f"no group or row '{name}'; --list shows them, and circuits need --corpus")
    return [row for row in rows if {row.group, row.name} & set(names or DEFAULT_GROUPS)]


def main() -> int:
    options = parser().parse_intermixed_args()
    rows = Plan(options.quick, options.corpus and options.corpus.resolve()).rows()
    if options.list:
        for group in dict.fromkeys(row.group for row in rows):
            print(f"{group}:", *(row.name for row in rows if row.group == group))
        return 0
    rows = chosen(rows, options.names)
    runs = [run for row in rows for figure in row.figures for run in figure.runs
            if run.tool == "lockstep" or not options.no_peers]
    options.out.mkdir(parents=True, exist_ok=True)
    session = Session(options)
    try:
        for figure in (figure for row in rows for figure in row.figures if figure.paired):
            if not any(run in session.results for run in figure.runs):
                session.measure_in_turn(figure)
        # The peers take most of the time, so a benchmark that is cut short still has Lockstep's figures.
        for run in sorted(runs, key=lambda run: run.tool != "lockstep"):
            session.measure(run)
            write_tables(options.out, rows, session.results, not options.quick)
    except KeyboardInterrupt:
        session.faults.append("interrupted")
    print(write_tables(options.out, rows, session.results, not options.quick))
    write_plot(options.out, session.results)
    print(*session.faults, f"The tables and the plot are in {options.out}.", sep="\n", file=sys.stderr)
    return 1 if session.faults else 0


if __name__ == "__main__":
    sys.exit(main())
