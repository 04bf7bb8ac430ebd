"""How each tool is started with its best flags, and how its answer is read.

Generating and compiling a peer's verifier is not timed.
"""
from __future__ import annotations

import json
import os
import re
from dataclasses import dataclass
from pathlib import Path

from runs import PERF, Result, Run, Subject, ToolError, prepare, timed

# SPIN's search stack must be sized beforehand. These are shares of the state count that its depth reaches.
SPIN_DEPTH_SHARE = {"cell": 0.2, "arbiter": 0.16, "watchdogs": 0.2, "crc": 0, "scrambler": 0.93}


@dataclass
class Bench:
    """What a tool may need besides the run."""
    lockstep: Path
    folder: Path  # empty, and removed afterwards
    states: int  # of the full graph, to fit tables to; 0 if not counted


def twin(subject: Subject, suffix: str, folder: Path) -> str:
    """Writes the model in a peer's language, with its constants set, and gives the file's name."""
    text = (PERF / "peers" / f"{subject.name}.{suffix}").read_text()
    for name, value in subject.constants:
        text, found = re.subn(rf"(#define {name} |\b{name}: )\d+", rf"\g<1>{value}", text, count=1)
        if not found:
            raise ToolError(f"{subject.name}.{suffix} has no constant {name}")
    (folder / f"model.{suffix}").write_text(text)
    return f"model.{suffix}"


def last_match(pattern: str, output: str) -> str:
    found: list[str] = re.findall(pattern, output)
    if not found:
        raise ToolError(f"unexpected output: {output[-400:]}")
    return found[-1]


def lockstep(run: Run, bench: Bench) -> Result:
    command = [str(bench.lockstep), run.arguments[0], str(run.subject.path), *run.arguments[1:],
               "--threads", str(run.threads), "--json"]
    for name, value in run.subject.constants:
        command += ["-D", f"{name}={value}"]
    result, output = timed(command, bench.folder, run.limit)
    if result.outcome == "timeout":
        return result
    try:
        report = result.report = json.loads(output)
    except ValueError as error:
        raise ToolError(output[-400:] or "no output") from error
    if run.arguments[0] == "explore":
        result.outcome = "done" if report["complete"] else "unknown"
        result.states = report["states"]
        return result
    properties = report.get("reduced", report)["properties"]
    verdicts = {p["verdict"] for p in properties}
    result.outcome = next(v for v in ("fails", "unknown", "holds") if v in verdicts)
    result.states = max(p["states_stored"] for p in properties)
    return result


def unhide(model: Path) -> None:
    """Multi-core SPIN has no hidden variables, so a step's scratch variables are cleared before it ends."""
    text = model.read_text()
    cleared = "".join(f"{name} = 0; " for name in last_match(r"hidden byte (.*);", text).split(", "))
    model.write_text(text.replace("hidden byte", "byte").replace("assert(", cleared + "assert("))


def spin(run: Run, bench: Bench) -> Result:
    # Its breadth-first modes store the states inside an atomic block too, and are several times slower.
    flags = ["-O2", "-DSAFETY", "-DNOREDUCE", "-DNOBOUNDCHECK", "-DNOFAIR"]
    depth = 30_000 + int(bench.states * SPIN_DEPTH_SHARE[run.subject.name])
    model = twin(run.subject, "pml", bench.folder)
    if run.threads > 1:
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") * 2 // 3
        flags += [f"-DNCORE={run.threads}", f"-DMEMLIM={memory >> 20}", "-DVMAX=64"]
        depth = 30_000 + bench.states // 50  # each worker hands deep states on to the next
        unhide(bench.folder / model)
    prepare(["spin", "-a", model], bench.folder)
    prepare(["gcc", "-w", *flags, "-o", "pan", "pan.c"], bench.folder)
    slots = max(18, bench.states.bit_length())
    result, output = timed(["./pan", "-n", f"-m{depth}", f"-w{slots}"], bench.folder, run.limit)
    if result.outcome != "timeout":
        result.states = int(float(last_match(r"(\S+) states, stored", output)))
        result.outcome = "holds" if last_match(r"errors: (\d+)", output) == "0" else "fails"
        if "too small" in output or "Search not completed" in output:
            result.outcome = "unknown"
    return result


def rumur(run: Run, bench: Bench) -> Result:
    prepare(["rumur", "--threads", str(run.threads), "--deadlock-detection", "off", "--counterexample-trace",
             "off", "--symmetry-reduction", "off", "--set-capacity", str(max(1 << 20, 16 * bench.states)),
             "--output", "verifier.c", twin(run.subject, "m", bench.folder)], bench.folder)
    prepare(["gcc", "-std=c11", "-O3", "-march=native", "-flto", "-fwhole-program", "-o", "verifier",
             "verifier.c", "-lpthread", "-latomic"], bench.folder)
    result, output = timed(["./verifier"], bench.folder, run.limit)
    if result.outcome != "timeout":
        result.states = int(last_match(r"(\d+) states, \d+ rules fired", output))
        result.outcome = "holds" if "No error found" in output else "fails"
    return result


def nusmv(run: Run, bench: Bench) -> Result:
    model = twin(run.subject, "smv", bench.folder)
    result, output = timed(["NuSMV", "-dcx", "-r", model], bench.folder, run.limit)
    if result.outcome != "timeout":
        counted = float(last_match(r"reachable states: (\S+)", output))  # to six digits
        result.states = bench.states if counted == float(f"{bench.states:.6g}") else int(counted)
        result.outcome = "fails" if " is false" in output else "holds"
    return result


def abc(run: Run, bench: Bench) -> Result:
    circuit = bench.folder / f"given{run.subject.path.suffix}"
    circuit.write_bytes(run.subject.path.read_bytes())
    if circuit.suffix == ".aag":  # ABC reads only the binary form
        prepare(["yosys", "-q", "-p", "read_aiger given.aag; write_aiger given.aig"], bench.folder)
    engine = {"reach": "reach -F 1000000000 -B 100000000", "pdr": "pdr -F 1000000000",
              "bmc3": "bmc3"}[run.job]
    script = f"read given.aig; fold; {engine}"  # without `fold` it ignores the constraints
    result, output = timed(["berkeley-abc", "-c", script], bench.folder, run.limit)
    if result.outcome != "timeout":
        result.outcome = "fails" if "was asserted" in output else "holds" if "proved" in output else "unknown"
    return result


TOOLS = {"lockstep": lockstep, "spin": spin, "rumur": rumur, "nusmv": nusmv, "abc": abc}
COUNTING_PEERS = ("spin", "rumur", "nusmv")  # their state counts must equal Lockstep's
