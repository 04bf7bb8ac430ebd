"""lockstep-mpi under Open MPI, with all ranks on this machine."""

import os
import random
import shutil
import signal
import subprocess
import sys
import time
import unittest
from pathlib import Path
from typing import Any

from support import OVEN, PATIENCE, PROGRAM, ROOT, SHIFTERS, SKIPPED, ProgramTest, wait_until

MPI_PROGRAM = f"{PROGRAM}-mpi"
MPIRUN = str(ROOT / "scripts/mpirun")
KILLS = 20

REGISTERS = (
    SHIFTERS
    + """
property full: AG !all(r in 0..1, i in 0..N-1: on[r, i])
property shifts: AG (on[0, 0] -> AF on[0, N-1])
ltl returns: G F on[1, 0] -> G F on[1, N-1]
ltl settles: F G on[0, 0] | F G !on[1, 1]
"""
)
VERDICTS = ["holds", "fails", "holds", "holds", "fails"]

OVERFLOW = "MODULE main VAR n : 0..40; ASSIGN init(n) := 0; next(n) := n + 1; INVARSPEC n < 50 SPEC AG n < 9"
STUCK = """
MODULE main VAR n : 0..99; stuck : boolean;
ASSIGN init(n) := 0; next(n) := (n + 1) mod 100;
INVAR stuck -> n >= 40 TRANS !stuck INVARSPEC n < 100 | stuck
"""
TOGGLE = "aag 2 1 1 0 0 1\n2\n4 2\n4\n"


def verdicts(result: Any) -> list[str]:
    return [entry["verdict"] for entry in result["properties"]]


def children(run: "subprocess.Popen[str]") -> list[int]:
    return [
        int(pid)
        for path in Path(f"/proc/{run.pid}/task").glob("*/children")
        for pid in path.read_text().split()
    ]


class Mpi(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("registers.csm", REGISTERS)

    def launch(self, *words: str) -> "subprocess.Popen[str]":
        pipe = subprocess.PIPE
        run = subprocess.Popen(words, cwd=self.folder, stdin=pipe, stdout=pipe, stderr=pipe, text=True)
        self.addCleanup(run.terminate)
        return run

    def start(self, ranks: int, *words: str) -> "subprocess.Popen[str]":
        return self.launch(MPIRUN, "-n", str(ranks), MPI_PROGRAM, *words, "--json")

    def finish(self, run: "subprocess.Popen[str]", status: int, stdin: str = "") -> Any:
        output, errors = run.communicate(stdin, timeout=PATIENCE)
        self.assertEqual(run.returncode, status, f"{run.args!r}\n{output[:2000]}{errors[:2000]}")
        return self.parse(output)

    def on(self, ranks: int, status: int, *words: str, stdin: str = "") -> Any:
        """As `json`. One rank is the plain program, which reads the same checkpoints."""
        if ranks == 1:
            return self.json(status, *words, "--engine", "explicit", stdin=stdin)
        return self.finish(self.start(ranks, *words), status, stdin)

    def uneven(self, first: list[str], second: list[str]) -> "subprocess.Popen[str]":
        return self.launch(
            MPIRUN, "-n", "1", MPI_PROGRAM, *first, "--json", ":", "-n", "1", MPI_PROGRAM, *second
        )

    def test_the_plain_program_needs_no_mpi(self) -> None:
        self.assertNotIn("mpi", subprocess.check_output(["ldd", PROGRAM], text=True))

    def test_counts_verdicts_and_traces(self) -> None:
        model = ["registers.csm", "-D", "N=7"]
        alone = self.on(1, 0, "explore", *model)
        for ranks in (1, 2, 3, 4):
            counted = self.finish(self.start(ranks, "explore", *model), 0)
            for count in ("states", "arcs", "depth", "terminal_states"):
                self.assertEqual(counted[count], alone[count])
            self.assertEqual(len(counted["ranks"]), ranks)
            self.assertEqual(sum(rank["states_stored"] for rank in counted["ranks"]), alone["states"])
            run = self.start(ranks, "check", *model, "--threads", "2")
            self.write("result.json", run.communicate(timeout=PATIENCE)[0])
            self.assertEqual((run.returncode, verdicts(self.parse(self.read("result.json")))), (1, VERDICTS))
            self.lockstep(0, "replay", *model, "result.json")

    def test_every_format_and_standard_input(self) -> None:
        piped = self.on(2, 1, "check", "-", "--format", "csm", "--html", "page.html", stdin=OVEN)
        self.assertEqual(verdicts(piped), verdicts(self.json(1, "check", "oven.csm")))
        self.assertIn("silent", self.read("page.html"))
        self.on(2, 1, "check", self.write("toggle.aag", TOGGLE), "--witness", "witness")
        self.assertTrue(self.read("witness").startswith("1\nb0\n"))

    def test_a_fault_of_the_model_is_traced(self) -> None:
        self.write("overflow.smv", OVERFLOW)
        alone, shared = (self.on(ranks, 2, "check", "overflow.smv") for ranks in (1, 3))
        self.assertEqual((shared["error"], verdicts(shared)), (alone["error"], verdicts(alone)))
        self.assertEqual(self.on(3, 2, "explore", "overflow.smv")["error"], alone["error"])

    def test_what_needs_one_process_is_refused_at_once(self) -> None:
        (entry,) = self.on(2, 3, "check", "registers.csm", "--formula", "EX[Bit[0,0]] on[0,0]")["properties"]
        self.assertIn("use one process", entry["reason"])

    def test_a_search_that_ranks_cannot_resume_is_kept(self) -> None:
        for words in (["--formula", "AG EX[Bit[0,0]] on[0,0]"], ["--reduce", "paper-offline"]):
            words = ["check", "registers.csm", *words, "--continue", words[0][2:]]
            self.on(1, 3, *words, "--timeout", "0.5")
            saved = (self.folder / words[-1] / "checkpoint").read_bytes()
            self.assertIn("checkpoint", self.on(2, 2, *words)["error"])
            self.assertEqual((self.folder / words[-1] / "checkpoint").read_bytes(), saved)

    def test_the_way_to_a_deadlock_is_as_short_as_on_one_process(self) -> None:
        self.write("stuck.smv", STUCK)
        for ranks in (1, 2, 3, 4):
            warnings = self.on(ranks, 0, "check", "stuck.smv", "--reduce", "none")["warnings"]
            (warning,) = (each for each in warnings if each["kind"] == "deadlock")
            self.assertEqual(len(warning["trace"]["steps"]), 41)

    def test_other_engines_and_commands_run_on_the_first_rank(self) -> None:
        self.assertEqual(self.on(2, 0, "explore", "registers.csm", "--engine", "bdd")["states"], 2**60)
        self.on(2, 0, "simulate", "oven.csm", "--seed", "1")
        self.on(2, 1, "check", "oven.csm", "--cross-check")

    def test_compare_measures_each_side(self) -> None:
        sweep = self.on(2, 1, "compare", "oven.csm", "--sweep", "TICKS=30,300")["sweep"]
        for point in sweep:
            self.assertEqual(verdicts(point["full"]), verdicts(point["reduced"]))
            stored = [
                sum(rank["states_stored"] for rank in point[side]["ranks"]) for side in ("reduced", "full")
            ]
            self.assertLess(stored[0], stored[1])

    def test_one_rank_with_another_model_or_none(self) -> None:
        self.write("other.csm", OVEN.replace("20", "21"))
        for other, message in (
            ("other.csm", "rank 1 has another model"),
            ("absent.csm", "rank 1: absent.csm"),
        ):
            self.assertIn(
                message, self.finish(self.uneven(["check", "oven.csm"], ["check", other]), 2)["error"]
            )

    def test_one_rank_out_of_memory_or_disk(self) -> None:
        words = ["check", "registers.csm", "--property", "clears", "--property", "returns"]
        for entry in self.finish(self.uneven(words, [*words, "--memory", "60M"]), 3)["properties"]:
            self.assertIn("rank 1: out of memory", entry["reason"])
        limited = ["sh", "-c", 'ulimit -f 16384 && exec "$@"', "-", MPI_PROGRAM]
        words = ["explore", "registers.csm", "--memory", "60M", "--spill-dir", ".", "--json"]
        run = self.launch(MPIRUN, "-n", "1", MPI_PROGRAM, *words, ":", "-n", "1", *limited, *words)
        self.assertRegex(self.finish(run, 3)["reason"], "rank 1: .*too large")

    def test_signals_reach_the_job_through_mpirun(self) -> None:
        run = self.start(2, "explore", "registers.csm", "--continue", "saved")
        wait_until((self.folder / "saved/checkpoint").exists)
        run.send_signal(signal.SIGUSR1)
        wait_until(lambda: any(self.folder.glob("saved/parts-*/1")))
        run.send_signal(signal.SIGUSR2)
        stopped = self.finish(run, 3)
        self.assertEqual(stopped["reason"], "interrupted")
        self.assertEqual(len(list(self.folder.glob("saved/parts-*"))), 1)
        next(self.folder.glob("saved/parts-*/1")).write_text("damaged")
        self.assertIn("parts-", self.on(3, 2, "explore", "registers.csm", "--continue", "saved")["error"])

    def test_killed_jobs_resume_on_other_ranks(self) -> None:
        dice = random.Random(1)
        killed = 0
        for attempt in range(10 * KILLS):
            shutil.rmtree(self.folder / "saved", ignore_errors=True)
            command = dice.choice(
                [
                    ["explore", "-D", "N=10"],
                    ["check", "-D", "N=9"],
                    ["check", "-D", "N=8", "--reduce", "none"],
                ]
            )
            words = [*command, "registers.csm", "--continue", "saved"]
            ranks = dice.randint(2, 4)
            run = self.start(ranks, *words, "--checkpoint-interval", "0.01")
            wanted = dice.randint(2, 5)
            wait_until(
                lambda: run.poll() is not None
                or any(int(path.name[6:]) >= wanted for path in self.folder.glob("saved/parts-*"))
            )
            time.sleep(dice.random() / 50)
            try:
                victims = children(run)
                os.kill(dice.choice(victims), signal.SIGKILL)
                victims = [pid for pid in victims if Path(f"/proc/{pid}").exists()]
            except (IndexError, OSError):  # the job has ended
                victims = []
            run.communicate(timeout=PATIENCE)
            wait_until(lambda: not any(is_running(pid) for pid in victims))
            if run.returncode != 128 + signal.SIGKILL:
                continue
            others = dice.choice([count for count in (1, 2, 3, 4) if count != ranks])
            with self.subTest(attempt=attempt, words=words, ranks=ranks, others=others):
                if command[0] == "explore":
                    result = self.on(others, 0, *words)
                    self.assertEqual(
                        [result[count] for count in ("states", "arcs", "depth")], [2**20, 2**22 - 4, 10]
                    )
                else:
                    self.assertEqual(verdicts(self.on(others, 1, *words)), VERDICTS)
            killed += 1
            if killed == KILLS:
                return
        self.fail(f"only {killed} jobs were killed before they ended")

    def test_tcp_between_two_network_namespaces(self) -> None:
        words = ["check", "registers.csm", "-D", "N=7", "--json"]
        run = self.launch(str(ROOT / "tests/program/two-nodes"), MPI_PROGRAM, *words)
        output, errors = run.communicate(timeout=PATIENCE)
        if run.returncode == SKIPPED:
            self.skipTest("this machine allows no network namespaces")
        result = self.parse(output)
        self.assertEqual((run.returncode, verdicts(result)), (1, VERDICTS))
        self.assertGreater(int(errors.split()[-1]), sum(rank["bytes_sent"] for rank in result["ranks"]))


def is_running(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


if __name__ == "__main__":
    if not Path(MPI_PROGRAM).exists():
        sys.exit(SKIPPED)
    unittest.main()
