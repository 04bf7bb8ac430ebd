"""What a batch queue does to a run: signals, requeueing, and two jobs with one folder."""

import signal
import subprocess
import time
import unittest
from pathlib import Path

from support import PATIENCE, PROGRAM, SHIFTERS, ProgramTest, wait_until

ENDLESS = ["explore", "shifters.csm", "--engine", "explicit", "--continue", "saved", "--json"]


class Batch(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write("shifters.csm", SHIFTERS)
        self.file = self.folder / "saved/checkpoint"

    def start(self, *before: str) -> "subprocess.Popen[str]":
        """A run that has written its first checkpoint, which has no search."""
        run = subprocess.Popen(
            [*before, PROGRAM, *ENDLESS], cwd=self.folder, stdout=subprocess.PIPE, text=True
        )
        self.addCleanup(run.communicate)
        self.addCleanup(run.kill)
        wait_until(self.file.exists)
        return run

    def save(self, run: "subprocess.Popen[str]") -> None:
        size = self.file.stat().st_size
        run.send_signal(signal.SIGUSR1)
        wait_until(lambda: self.file.stat().st_size > size)

    def stop(self, run: "subprocess.Popen[str]", number: int) -> int:
        run.send_signal(number)
        result = self.parse(run.communicate(timeout=PATIENCE)[0])
        self.assertEqual((run.returncode, result["reason"]), (3, "interrupted"))
        return int(result["states"])

    def test_the_same_command_starts_and_resumes(self) -> None:
        first = self.json(1, "check", "oven.csm", "--continue", "saved")["properties"]
        for _ in range(2):
            self.assertEqual(self.json(1, "check", "oven.csm", "--continue", "saved")["properties"], first)
        self.assertEqual(sorted(path.name for path in self.file.parent.iterdir()), ["checkpoint", "lock"])
        self.refused("-D TICKS", "check", "oven.csm", "--continue", "saved", "-D", "TICKS=3")
        self.refused("neither", "check", "oven.csm", "--continue", "saved", "--resume", "saved")

    def test_a_damaged_checkpoint_is_not_taken_for_none(self) -> None:
        self.file.parent.mkdir()
        self.file.write_text("not one")
        self.refused("saved/checkpoint", "check", "oven.csm", "--continue", "saved")
        self.assertEqual(self.file.read_text(), "not one")

    def test_notices_save_and_stop(self) -> None:
        for number in (signal.SIGUSR2, signal.SIGHUP, signal.SIGXCPU):
            self.file.unlink(missing_ok=True)
            run = self.start("env", "--default-signal=HUP")
            self.save(run)
            size = self.file.stat().st_size
            time.sleep(0.05)
            self.assertGreater(self.stop(run, number), 0)
            self.assertGreaterEqual(self.file.stat().st_size, size)

    def test_a_request_saves_and_goes_on(self) -> None:
        run = self.start("env", "--ignore-signal=HUP")
        self.save(run)
        run.send_signal(signal.SIGHUP)  # as under nohup
        self.save(run)
        self.assertIsNone(run.poll())

    def test_two_runs_cannot_share_a_folder(self) -> None:
        run = self.start()
        self.refused("another run is saving to saved", *ENDLESS[:-1])
        self.refused("another run is saving to saved", "check", "oven.csm", "--checkpoint", "saved")
        self.assertFalse(Path(f"{self.file}.replaced").exists())
        run.kill()
        run.wait()
        self.lockstep(3, *ENDLESS, "--timeout", "0.2")


if __name__ == "__main__":
    unittest.main()
