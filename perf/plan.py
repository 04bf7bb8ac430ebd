"""The rows of the benchmark: which runs each needs, and the figures that it derives from them."""
from __future__ import annotations

import re
import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from runs import CORES, MB, Result, Run, Subject

INVARIANTS = {"cell": "exclusive", "links": "intact", "watchdogs": "justified", "arbiter": "exclusive",
              "pipeline": "exclusive", "crc": "detects", "scrambler": "transparent"}
QUICK = {"cell": {"WORK": 8}, "links": {"TICKS": 16}, "watchdogs": {"LIMIT": 14}, "arbiter": {"N": 7},
         "pipeline": {"N": 4}, "crc": {"WIDTH": 7, "SIZE": 128, "TAP": 2, "BITS": 12},
         "scrambler": {"LENGTH": 9, "SIZE": 512},
         "tta": {"SLOT": 2}, "uart": {"BITS": 2}, "pacemaker": {"HZ": 200}, "mesi": {"N": 3},
         "cell-counter": {"WORK": 8}, "uart-variables": {"BITS": 2}}
# Models of well-known problems, written with no thought for the reduction, and their sizes here.
NATURAL: dict[str, dict[str, int]] = {"tta": {}, "uart": {}, "pacemaker": {"HZ": 2000}, "mesi": {}}
MOST_STORED = {"tta": 25, "uart": 25, "pacemaker": 50}  # per cent
# About a tenth of the states, at the default size and at the quick one.
TENTH = {"cell": ("WORK", 29, 1), "links": ("TICKS", 50, 5), "watchdogs": ("LIMIT", 38, 6),
         "arbiter": ("N", 9, 5), "pipeline": ("N", 5, 3)}
# Sizes that are out of the pipeline's reach.
HUGE = {"watchdogs": {"N": 12}, "arbiter": {"N": 40}, "cell": {"N": 10}, "mesi": {"N": 10},
        "uart": {"BITS": 8, "DEPTH": 4, "DIV": 4, "OS": 8}, "tta": {"N": 6, "SLOT": 8}}
DEEP_CIRCUITS = ("cnt15n.aag", "ndista262144.aig", "shift1add262144.aig")

DEFAULT_GROUPS = ("targets", "natural", "irregular", "scaling", "logic", "capped", "circuits", "peers",
                  "symbolic", "variables")
UNREDUCED = ("--reduce", "none")
PIPELINE = ("--engine", "explicit")

Compute = Callable[..., Any]  # from one result for each run to a number


@dataclass(frozen=True)
class Figure:
    """A number computed from the results of some runs, and its target, if it has one."""
    label: str
    runs: tuple[Run, ...]
    compute: Compute
    least: float | None = None
    most: float | None = None
    paired: bool = False  # its runs are made in turn, several times


@dataclass(frozen=True)
class Row:
    group: str
    name: str
    figures: list[Figure]


def counting(subject: Subject) -> Run:
    return Run("lockstep", subject, ("explore", *PIPELINE), CORES)


def race(subject: Subject, *options: str, limit: float = 60) -> Run:
    return Run("lockstep", subject, ("check", *options), CORES, limit)


def check(subject: Subject, *options: str, threads: int = CORES, limit: float = 240) -> Run:
    """By the pipeline alone."""
    return Run("lockstep", subject, ("check", *options, *PIPELINE), threads, limit)


def invariant(subject: Subject, *options: str, threads: int = CORES, limit: float = 240) -> Run:
    return check(subject, "--property", INVARIANTS[subject.name], *options, threads=threads, limit=limit)


def time_ratio(label: str, run: Run, base: Run,
               least: float | None = None, most: float | None = None) -> Figure:
    return Figure(label, (run, base), lambda a, b: a.seconds / b.seconds, least, most,
                  paired=run.tool == base.tool)


def processor_ratio(label: str, run: Run, base: Run, most: float, allowance: float = 0) -> Figure:
    """The first `allowance` seconds of `run` are not counted."""
    return Figure(label, (run, base),
                  lambda a, b: max(0, a.processor_seconds - allowance) / max(b.processor_seconds, 0.01),
                  most=most, paired=True)


def memory_ratio(label: str, run: Run, base: Run, most: float | None = None) -> Figure:
    return Figure(label, (run, base), lambda a, b: a.peak_bytes / b.peak_bytes, most=most)


def megabytes(run: Run, most: float | None = None, label: str = "peak MB") -> Figure:
    return Figure(label, (run,), lambda result: result.peak_bytes / MB, most=most)


def differing_counts(label: str, run: Run, base: Run) -> Figure:
    keys = ("states", "arcs", "depth")
    return Figure(label, (run, base), lambda a, b: sum(a.report[key] != b.report[key] for key in keys),
                  most=0)


def against(peer: Run, ours: Run, least: float | None = None) -> list[Figure]:
    name = f"{peer.tool} x{peer.threads}"
    return [time_ratio(f"times as fast as {name}", peer, ours, least),
            memory_ratio(f"times less memory than {name}", peer, ours)]


def against_unreduced(subject: Subject,
                      time: float | None = None, memory: float | None = None) -> list[Figure]:
    pairs = {"invariant": (invariant(subject), invariant(subject, *UNREDUCED)),
             "all properties": (check(subject), check(subject, *UNREDUCED))}
    return [figure for what, (reduced, full) in pairs.items() for figure in (
        time_ratio(f"{what}: time over --reduce none", reduced, full, most=time),
        memory_ratio(f"{what}: memory over --reduce none", reduced, full, most=memory))]


def against_pipeline(subject: Subject) -> list[Figure]:
    runs = race(subject), check(subject)
    return [Figure("the race's time, less 0.5 s, over the pipeline's", runs,
                   lambda a, b: max(0, a.seconds - 0.5) / b.seconds, most=2, paired=True),
            Figure("the race's memory, less 64 MB, over the pipeline's", runs,
                   lambda a, b: max(0, a.peak_bytes - 64 * MB) / b.peak_bytes, most=1.5)]


class Plan:
    def __init__(self, quick: bool, corpus: Path | None) -> None:
        self.quick, self.corpus = quick, corpus

    def model(self, name: str, **constants: int) -> Subject:
        return Subject(name, tuple(((QUICK[name] if self.quick else {}) | constants).items()))

    def rows(self) -> list[Row]:
        return [*self.targets(), *self.natural(), *self.irregular(), *self.scaling(), *self.logic(),
                *self.capped(), *self.circuits(), *self.peers(), *self.symbolic(), *self.variables(),
                *self.long()]

    def targets(self) -> Iterator[Row]:
        cell, arbiter = self.model("cell"), self.model("arbiter")
        alone, spin = invariant(cell, *UNREDUCED, threads=1), Run("spin", cell)
        yield Row("targets", "cell-unreduced", [*against(spin, alone, 10), megabytes(alone, 730)])
        yield Row("targets", "arbiter-unreduced",
                  against(Run("spin", arbiter), invariant(arbiter, *UNREDUCED, threads=1), 20))
        yield Row("targets", "cell-threads", [
            time_ratio("two threads: times as fast as one", alone,
                       invariant(cell, *UNREDUCED, threads=2), 1.7)])
        yield Row("targets", "cell-invariant",
                  [*against(spin, invariant(cell), 50), megabytes(invariant(cell), 100)])
        yield Row("targets", "cell-all", [*against(spin, check(cell)), megabytes(check(cell), 350),
                                          time_ratio("time over exclusive alone", check(cell),
                                                     invariant(cell), most=4)])
        yield Row("targets", "watchdogs-invariant", [megabytes(invariant(self.model("watchdogs")), 90)])
        slow_links = check(self.model("links", TICKS=180 if self.quick else 1800))
        yield Row("targets", "links-long-timers", [
            megabytes(slow_links, 250),
            time_ratio("time over default size with --reduce none", slow_links,
                       check(self.model("links"), *UNREDUCED), most=3)])
        for name in ("arbiter", "pipeline"):
            yield Row("targets", f"{name}-back-off", against_unreduced(self.model(name), 1.3, 1.1))

    def natural(self) -> Iterator[Row]:
        for model, constants in NATURAL.items():
            subject = self.model(model) if self.quick else self.model(model, **constants)
            figures = []
            for name in re.findall(r"^property (\w+)", subject.path.read_text(), re.MULTILINE):
                runs = check(subject, "--property", name), check(subject, "--property", name, *UNREDUCED)
                figures += [
                    processor_ratio(f"{name}: processor time, less 0.15 s, over --reduce none", *runs,
                                    most=1.5, allowance=0.15),
                    Figure(f"{name}: % stored", runs, lambda a, b: 100 * a.states / b.states,
                           most=MOST_STORED.get(model)),
                    Figure(f"{name}: times less memory", runs, lambda a, b: b.peak_bytes / a.peak_bytes,
                           least=2.5 if model == "tta" else None)]
            yield Row("natural", model, figures)

    def irregular(self) -> Iterator[Row]:
        for subject in (self.model("crc"), self.model("scrambler")):
            yield Row("irregular", subject.name, [
                *against(Run("spin", subject), invariant(subject, *UNREDUCED, threads=1)),
                *against_unreduced(subject)])

    def scaling(self) -> Iterator[Row]:
        """Growth of the cost over growth of the graph: 1 is exactly in step."""
        def growth(cost: Callable[[Result], float]) -> Compute:
            def size(counted: Result) -> float:
                return float(counted.report["states"] + counted.report["arcs"])
            return lambda small, large, few, many: cost(large) / cost(small) / (size(many) / size(few))

        for name, (constant, value, quick_value) in TENTH.items():
            sizes = self.model(name, **{constant: quick_value if self.quick else value}), self.model(name)
            counts = tuple(map(counting, sizes))
            figures = [Figure("times the states", counts, lambda few, many: many.states / few.states)]
            for what, runs in (("explore", counts), ("check", tuple(map(check, sizes)))):
                figures += [
                    Figure(f"{what}: time per state and arc", runs + counts, growth(lambda r: r.seconds),
                           most=1.5),
                    Figure(f"{what}: memory per state and arc", runs + counts, growth(lambda r: r.peak_bytes),
                           most=1.5)]
            yield Row("scaling", f"{name}-tenfold", figures)

    def logic(self) -> Iterator[Row]:
        def stored(run: Run, most: float) -> Figure:
            return Figure(f"% of states stored: {run.arguments[2]}", (run, counting(run.subject)),
                          lambda reduced, full: 100 * reduced.states / full.states, most=most)

        def misreport(side: str) -> Compute:
            return lambda both, alone: 100 * abs(both.report[side]["peak_rss_bytes"] / alone.peak_bytes - 1)

        cell = self.model("cell")
        served = check(cell, "--property", "served")
        yield Row("logic", "stored", [stored(served, 10),
                                      stored(check(cell, "--property", "recoverable"), 15),
                                      stored(check(self.model("links"), "--property", "finishes"), 2)])
        quantified = check(cell, "--formula", "forall s in {call[0]}; s: AF open[0]")
        yield Row("logic", "quantifier", [time_ratio("time over served", quantified, served, most=2)])
        yield Row("logic", "anchored-next",
                  [stored(check(cell, "--formula", "AG (open[0] -> AX !call[0])"), 50)])
        for subject in (self.model("links"), self.model("pipeline")):
            compare = Run("lockstep", subject, ("compare",), CORES)
            yield Row("logic", f"{subject.name}-compare", [
                Figure(f"{side} peak: % off GNU time", (compare, check(subject, *options)),
                       misreport(side), most=15)
                for side, options in (("full", UNREDUCED), ("reduced", ()))])

    def capped(self) -> Iterator[Row]:
        cell = self.model("cell")
        squeezed = invariant(cell, *UNREDUCED, "--memory", "128M")
        counted = Run("lockstep", cell, ("explore", "--memory", "128M", *PIPELINE), CORES)
        yield Row("capped", "cell-128M", [
            megabytes(squeezed, (128 << 20) / MB),
            time_ratio("time over uncapped", squeezed, invariant(cell, *UNREDUCED), most=4),
            megabytes(counted, (128 << 20) / MB, "explore: peak MB"),
            differing_counts("explore: counts that differ from uncapped", counted, counting(cell))])
        yield Row("capped", "watchdogs-768M",
                  [megabytes(check(self.model("watchdogs"), "--memory", "768M"), (768 << 20) / MB)])

    def circuits(self) -> Iterator[Row]:
        for path in (next(self.corpus.rglob(name), None) for name in DEEP_CIRCUITS if self.corpus):
            if path is not None:
                circuit = Subject(path.stem, circuit=path)
                engines = [Run("abc", circuit, (engine,), limit=3 if self.quick else 30)
                           for engine in ("reach", "pdr")]
                yield Row("circuits", path.stem, [
                    time_ratio(f"times as fast as abc {engine.job}", engine, race(circuit), 10)
                    for engine in engines] + against_pipeline(circuit))

    def peers(self) -> Iterator[Row]:
        cell = self.model("cell")
        for tool in ("spin", "rumur"):
            peer = Run(tool, cell, threads=CORES, limit=120)
            yield Row("peers", f"cell-{tool}", against(peer, invariant(cell)))

    def symbolic(self) -> Iterator[Row]:
        for name, constants in HUGE.items():
            subject = self.model(name) if self.quick else self.model(name, **constants)
            runs = {ears: race(subject, "--ears", ears, limit=30) for ears in ("drop", "keep")}
            yield Row("symbolic", f"{name}-huge", [figure for ears, run in runs.items() for figure in (
                Figure(f"ears {ears}: seconds", (run,), lambda result: result.seconds, most=30),
                megabytes(run, (1 << 30) / MB, f"ears {ears}: peak MB"))])
        for name, constant, value in (("links", "TICKS", 1800), ("pacemaker", "HZ", 2900)):
            subject = self.model(name) if self.quick else self.model(name, **{constant: value})
            yield Row("symbolic", f"{name}-race", against_pipeline(subject))
        for name in ("cell", "watchdogs", "links") if shutil.which("NuSMV") and not self.quick else ():
            peer, subject = Run("nusmv", self.model(name)), self.model(name)
            yield Row("symbolic", f"{name}-nusmv", [
                *against(peer, race(subject), 1),
                time_ratio("BDDs alone: times as fast", peer, race(subject, "--engine", "bdd"))])

    def variables(self) -> Iterator[Row]:
        """Models with variables, beside their twins with families of states."""
        for name, twin, most in (("cell-counter", "cell", 1.5), ("uart-variables", "uart", None)):
            ours, theirs = self.model(name), self.model(twin)
            yield Row("variables", name, [
                time_ratio(f"time over {twin}", check(ours), check(theirs), most=most),
                memory_ratio(f"memory over {twin}", check(ours), check(theirs), most=most),
                differing_counts(f"counts that differ from {twin}", counting(ours), counting(theirs))])
        wide = race(self.model("uart-variables", BITS=4 if self.quick else 8, DEPTH=4), limit=30)
        yield Row("variables", "uart-variables-wide",
                  [Figure("seconds", (wide,), lambda result: result.seconds, most=30), megabytes(wide)])

    def long(self) -> Iterator[Row]:
        """Minutes each, so they run only when asked for."""
        watchdogs = self.model("watchdogs")
        for tool, threads in (("spin", 1), ("rumur", CORES)):
            yield Row("long", f"watchdogs-{tool}",
                      against(Run(tool, watchdogs, threads=threads, limit=1800), invariant(watchdogs)))
        pipeline = self.model("pipeline", N=5 if self.quick else 8, WORK=22)
        huge = invariant(pipeline, "--memory", "1G", limit=7200)
        yield Row("long", "pipeline-1G", [
            megabytes(huge, (1 << 30) / MB),
            Figure("millions of states", (huge,), lambda result: result.states / 1e6, least=1000)])
