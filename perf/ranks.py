"""Measures lockstep-mpi beside one process: time, peak memory, and what crosses the wire for each state.

It needs build/lockstep and build/lockstep-mpi, which `scripts/lockstep --ranks 1 --version` and
`scripts/lockstep --version` make. Each ratio is of runs made in turns.
"""
from __future__ import annotations

import argparse
import json
import statistics
import subprocess
from typing import Any

from runs import MB, PERF

ROOT = PERF.parent
PLAIN = [str(ROOT / "build/lockstep")]
MPI = str(ROOT / "build/lockstep-mpi")
NO_NAMESPACES = 77


def on(ranks: int) -> list[str]:
    return [str(ROOT / "scripts/mpirun"), "-n", str(ranks), MPI]


def check(launcher: list[str], job: str, threads: int) -> tuple[dict[str, Any], str] | None:
    """The report, and standard error."""
    model, *words = job.split()
    words += ["--engine", "explicit", "--threads", str(threads), "--json"]
    command = [*launcher, "check", str(PERF / "models" / f"{model}.csm"), *words]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode == NO_NAMESPACES:
        return None
    done.check_returncode()
    return json.loads(done.stdout), done.stderr


def measure(launcher: list[str], job: str, threads: int, field: str) -> float:
    result = check(launcher, job, threads)
    assert result is not None
    return float(result[0][field])


def show_time(repeats: int) -> None:
    print("Seconds: one process with two threads, two ranks with one each")
    for job in ("cell --property exclusive --reduce none", "pipeline", "pipeline --reduce none", "cell"):
        pairs = [
            (measure(PLAIN, job, 2, "seconds"), measure(on(2), job, 1, "seconds")) for _ in range(repeats)
        ]
        alone, shared = (statistics.median(side) for side in zip(*pairs))
        print(f"  {job:42} {alone:7.2f} {shared:7.2f} {shared / alone:6.2f}x", flush=True)


def show_memory() -> None:
    print("Peak MB: one process, the largest of four ranks")
    for job in ("cell --reduce none", "cell", "cell --property exclusive --reduce none", "arbiter"):
        alone, shared = measure(PLAIN, job, 2, "peak_rss_bytes"), measure(on(4), job, 1, "peak_rss_bytes")
        print(f"  {job:42} {alone / MB:7.0f} {shared / MB:7.0f} {shared / alone:6.0%}", flush=True)


def show_wire() -> None:
    print(
        "TCP between two namespaces: states stored, MB on the wire, bytes and messages for each state, rounds"
    )
    for job in (
        f"cell --property {name} --reduce {mode}"
        for name in ("exclusive", "served")
        for mode in ("none", "auto")
    ):
        result = check([str(ROOT / "tests/program/two-nodes"), MPI], job, 1)
        if result is None:
            print("  this machine allows no network namespaces")
            return
        report, wire = result[0], int(result[1].split()[-1])
        states = report["properties"][0]["states_stored"]
        messages = sum(rank["messages_sent"] for rank in report["ranks"])
        print(
            f"  {job:42} {states:11,} {wire / MB:7.1f} {wire / states:6.1f} {messages / states:8.5f}",
            report["ranks"][0]["rounds"],
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=("time", "memory", "wire"))
    options = parser.parse_args()
    if options.only in (None, "time"):
        show_time(options.repeats)
    if options.only in (None, "memory"):
        show_memory()
    if options.only in (None, "wire"):
        show_wire()


if __name__ == "__main__":
    main()
