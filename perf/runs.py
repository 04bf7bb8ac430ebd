"""What can be measured, and how: one whole process under GNU time, with a time limit."""
from __future__ import annotations

import os
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

PERF = Path(__file__).resolve().parent
CORES = len(os.sched_getaffinity(0))
MB = 1_000_000


@dataclass(frozen=True)
class Subject:
    """A model at one size."""
    name: str
    constants: tuple[tuple[str, int], ...] = ()
    circuit: Path | None = None  # else it is models/NAME.csm

    @property
    def path(self) -> Path:
        return self.circuit or PERF / "models" / f"{self.name}.csm"

    def __str__(self) -> str:
        return " ".join([self.name, *(f"{name}={value}" for name, value in self.constants)])


@dataclass(frozen=True)
class Run:
    tool: str
    subject: Subject
    arguments: tuple[str, ...] = ()
    threads: int = 1
    limit: float = 240  # seconds

    @property
    def job(self) -> str:
        return " ".join(self.arguments)

    def __str__(self) -> str:
        return f"{self.tool} {self.subject} {self.job}".strip() + f" x{self.threads}"


@dataclass
class Result:
    seconds: float = 0
    peak_bytes: int = 0
    outcome: str = "error"  # holds, fails, done, unknown, timeout or error
    states: int | None = None  # those that the tool stored
    report: dict[str, Any] = field(default_factory=dict)  # Lockstep's JSON
    processor_seconds: float = 0

    @property
    def finished(self) -> bool:
        return self.outcome in ("holds", "fails", "done")


class ToolError(Exception):
    """A tool could not be prepared, or printed something unexpected."""


def prepare(command: list[str], folder: Path) -> None:
    """Runs a step that is not timed, such as a peer's C compiler."""
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode != 0:
        raise ToolError(f"{command[0]} failed: {(done.stdout + done.stderr)[-400:]}")


def timed(command: list[str], folder: Path, limit: float) -> tuple[Result, str]:
    """The cost of a command, and what it printed. The outcome is set only if it ran out of time."""
    peak, output, errors = folder / "peak", folder / "output", folder / "errors"
    # SIGINT first, since SPIN frees its shared memory only then.
    wrapped = ["/usr/bin/time", "-q", "-f", "%U %S %M", "-o", str(peak),
               "timeout", "--foreground", "-s", "INT", "-k", "3", str(limit), *command]
    with output.open("wb") as out, errors.open("wb") as err:
        start = time.perf_counter()
        subprocess.run(wrapped, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=err, check=False)
        seconds = time.perf_counter() - start
    user, system, kibibytes = peak.read_text().split()[-3:]
    result = Result(min(seconds, limit), int(kibibytes) * 1024, processor_seconds=float(user) + float(system))
    if seconds >= limit:
        result.outcome = "timeout"
    return result, output.read_text(errors="replace") or errors.read_text(errors="replace")
