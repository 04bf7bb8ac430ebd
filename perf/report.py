"""Writes what has been measured so far as Markdown tables, CSV and a plot."""
from __future__ import annotations

import csv
import os
import platform
import re
from pathlib import Path

from plan import Figure, Row
from runs import CORES, MB, Result, Run

Results = dict[Run, Result]
Table = list[list[str]]


def machine() -> str:
    cpu = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / (1 << 30)
    return f"{cpu[1] if cpu else platform.machine()}, {CORES} cores, {memory:.0f} GiB"


def rounded(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def run_table(results: Results) -> Table:
    return [["model", "tool", "job", "threads", "outcome", "seconds", "processor s", "peak MB",
             "states stored"]] + [
        [str(run.subject), run.tool, run.job, str(run.threads), result.outcome, rounded(result.seconds),
         rounded(result.processor_seconds), rounded(result.peak_bytes / MB),
         "" if result.states is None else str(result.states)]
        for run, result in sorted(results.items(), key=lambda item: str(item[0].subject))]


def assess(figure: Figure, results: Results) -> tuple[str, bool | None]:
    """The value, and whether it meets its target. A peer that ran out of time gives a lower bound."""
    unfinished = [run for run in figure.runs if not results[run].finished]
    if any(run.tool == "lockstep" or results[run].outcome != "timeout" for run in unfinished):
        return f"{unfinished[-1].tool}: {results[unfinished[-1]].outcome}", False
    value: float = figure.compute(*(results[run] for run in figure.runs))
    met = (figure.least is None or value >= figure.least) and (figure.most is None or value <= figure.most)
    return (f"over {rounded(value)}", met or None) if unfinished else (rounded(value), met)


def figure_table(rows: list[Row], results: Results, judged: bool) -> Table:
    table = [["row", "figure", "value", "target", "met"]]
    for row in rows:
        for figure in row.figures:
            if not all(run in results for run in figure.runs):
                continue
            value, met = assess(figure, results)
            target = " ".join(f"{word} {rounded(bound)}" for word, bound in
                              (("at least", figure.least), ("at most", figure.most)) if bound is not None)
            verdict = {True: "yes", False: "NO", None: "undecided"}[met]
            judgement = [target, verdict] if target and judged else ["", ""]
            table.append([row.name, figure.label, value, *judgement])
    return table


def markdown(table: Table) -> str:
    widths = [max(len(line[column]) for line in table) for column in range(len(table[0]))]
    lines = [table[0], ["-" * width for width in widths], *table[1:]]
    return "".join("| " + " | ".join(map(str.ljust, line, widths)) + " |\n" for line in lines)


def write_tables(folder: Path, rows: list[Row], results: Results, judged: bool) -> str:
    tables = {"runs": run_table(results), "figures": figure_table(rows, results, judged)}
    for name, table in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(table)
    text = "\n".join([machine() + "\n", *map(markdown, tables.values())])
    (folder / "results.md").write_text(text)
    return text


def write_plot(folder: Path, results: Results) -> None:
    """Time and memory of each run on the models that a peer ran too; of all runs if there is no peer."""
    from matplotlib.figure import Figure as Canvas  # slow to load, and needed only here

    contested = {run.subject for run in results if run.tool != "lockstep"}
    runs = sorted((run for run in results
                   if (run.subject in contested or not contested) and results[run].seconds),
                  key=lambda run: (str(run.subject), results[run].seconds))
    if not runs:
        return
    canvas = Canvas(figsize=(14, 1.2 + 0.24 * len(runs)), layout="constrained")
    panels = canvas.subplots(1, 2, sharey=True)
    costs = {"seconds": [results[run].seconds for run in runs],
             "peak MB": [results[run].peak_bytes / MB for run in runs]}
    for panel, (title, values) in zip(panels, costs.items()):
        bars = panel.barh(range(len(runs)), values, log=True,
                          color=["#1f6fb2" if run.tool == "lockstep" else "#999999" for run in runs])
        notes = ["" if results[run].finished else f" ({results[run].outcome})" for run in runs]
        panel.bar_label(bars, [rounded(v) + note for v, note in zip(values, notes)], padding=3, fontsize=8)
        panel.set(title=title, xlim=(min(values) / 2, max(values) * 5), ylim=(len(runs) - 0.5, -0.5))
    panels[0].set_yticks(range(len(runs)), [f"{r.subject.name}: {r.tool} {r.job} x{r.threads}" for r in runs],
                         fontsize=8)
    canvas.suptitle(machine())
    canvas.savefig(folder / "plot.png", dpi=100)
