"""The program under limits that are set from outside, and with outputs that cannot be written."""

import os
import resource
import stat
import subprocess
import unittest

from support import PATIENCE, PROGRAM, SANITIZED, SHIFTERS, ProgramTest

MIB = 1 << 20
RING = """
const N = 2
automaton M { state S[t in 0..N-1] emits z when t == 0 { -> S[(t + 1) % N] } }
property p: AG AF z
"""
NAMED_RING = RING.replace("emits z", "emits s[t], z")
CHOICES = RING.replace("% N] }", "% N]; -> S[0]; -> S[t / 2] }")
MANY = """
const N = 2
automaton M[i in 0..N-1] { state A emits a[i] { -> B } state B { -> A when a[0]; -> B otherwise } }
property p: AG EF !a[0]
"""
PROPERTIES = NAMED_RING + "property q[i in 0..N-1]: AG !(s[i] & s[(i + 1) % N])\n"


class LimitsTest(ProgramTest):
    def limited(self, limit: int, amount: int, *words: str) -> "subprocess.CompletedProcess[str]":
        return subprocess.run(
            [PROGRAM, *words],
            cwd=self.folder,
            capture_output=True,
            encoding="utf-8",
            timeout=PATIENCE,
            check=False,
            preexec_fn=lambda: resource.setrlimit(limit, (amount, amount)),
        )


@unittest.skipIf(SANITIZED, "a sanitizer maps and uses memory of its own")
class Memory(LimitsTest):
    def test_threads_are_fitted_to_the_address_space(self) -> None:
        words = ("explore", self.write("m.csm", SHIFTERS), "-D", "N=9", "--threads", "64", "--json")
        for limit in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            for mib in (120, 300, 1000):
                with self.subTest(limit=limit, mib=mib):
                    done = self.limited(limit, mib * MIB, *words)
                    self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
                    self.assertEqual(self.parse(done.stdout)["states"], 1 << 18)

    def test_a_cap_beyond_the_address_space_ends_unknown(self) -> None:
        words = ("check", self.write("m.csm", SHIFTERS), "--threads", "64", "--memory", "64G")
        self.assertIn(self.limited(resource.RLIMIT_AS, 120 * MIB, *words).returncode, (0, 3))
        done = self.limited(resource.RLIMIT_AS, 120 * MIB, *words, "--engine", "explicit")
        self.assertEqual(done.returncode, 3, done.stderr)
        self.assertIn("out of memory", done.stdout)

    def status_within(self, mib: int, model: str, size: int) -> int:
        words = ("check", self.write("m.csm", model), "-D", f"N={size}", "--threads", "2", "--json")
        done = self.limited(resource.RLIMIT_CORE, 0, *words, "--memory", f"{mib}M")
        self.assertLessEqual(self.parse(done.stdout)["peak_rss_bytes"], mib * MIB)
        return done.returncode

    def test_two_million_local_states_are_decided_in_150_megabytes(self) -> None:
        self.assertEqual(self.status_within(150, RING, 2_000_000), 0)

    def test_a_large_network_stays_under_any_cap(self) -> None:
        for model, size in ((RING, 1_000_000), (CHOICES, 500_000), (NAMED_RING, 150_000), (MANY, 50_000)):
            for mib in (16, 30, 45, 60, 75):
                with self.subTest(model=model, mib=mib):
                    self.assertIn(self.status_within(mib, model, size), (0, 1, 3))

    def test_many_properties_stay_under_any_cap(self) -> None:
        for mib in (30, 40, 50, 60, 80):
            with self.subTest(mib=mib):
                self.assertIn(self.status_within(mib, PROPERTIES, 33_000), (0, 3))


class Descriptors(ProgramTest):
    def status_without(self, closed: tuple[int, ...], *words: str) -> int:
        def close() -> None:
            for number in closed:
                os.close(number)

        quiet = subprocess.DEVNULL
        return subprocess.call(
            [PROGRAM, *words], cwd=self.folder, stdout=quiet, stderr=quiet, timeout=PATIENCE, preexec_fn=close
        )

    def test_a_closed_output_is_an_output_that_cannot_be_written(self) -> None:
        for command in ("check", "explore", "compare", "reduce"):
            usual = self.status_without((), command, "oven.csm")
            for closed in ((0,), (1,), (2,), (0, 1), (0, 2), (0, 1, 2)):
                with self.subTest(command=command, closed=closed):
                    status = self.status_without(closed, command, "oven.csm")
                    self.assertEqual(status, 2 if 1 in closed else usual)

    def test_a_closed_input_is_no_model(self) -> None:
        self.assertEqual(self.status_without((0,), "check", "-", "--format", "csm"), 2)


class Outputs(LimitsTest):
    WORDS = ("reduce", "oven.csm", "--to", "dot", "-o")

    def test_a_failed_write_leaves_everything_as_it_was(self) -> None:
        self.write("old", "old")
        (self.folder / "link").symlink_to("old")
        os.link(self.folder / self.write("twin", "old"), self.folder / "other")
        before = sorted(self.folder.iterdir())
        for name in ("old", "link", "twin", "new"):
            done = self.limited(resource.RLIMIT_FSIZE, 100, *self.WORDS, name)
            self.assertEqual(done.returncode, 2)
            self.assertIn(f"{name}: error: cannot write there", done.stderr)
            self.assertEqual(self.read("old") + self.read("twin"), "oldold")
            self.assertEqual(sorted(self.folder.iterdir()), before)

    def test_permissions_and_links_stay(self) -> None:
        graph = self.lockstep(0, *self.WORDS, "-").stdout
        (self.folder / self.write("old", "old")).chmod(0o640)
        (self.folder / "link").symlink_to("old")
        (self.folder / "dangling").symlink_to("new")
        os.link(self.folder / self.write("twin", "old"), self.folder / "other")
        for name, changed in (("link", "old"), ("dangling", "new"), ("twin", "other")):
            self.lockstep(0, *self.WORDS, name)
            self.assertEqual(self.read(changed), graph)
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertEqual(stat.S_IMODE((self.folder / "old").stat().st_mode), 0o640)
        self.assertEqual((self.folder / "new").stat().st_mode, (self.folder / "oven.csm").stat().st_mode)

    def test_pipes_and_open_files_are_written_directly(self) -> None:
        graph = self.lockstep(0, *self.WORDS, "-").stdout
        os.mkfifo(self.folder / "pipe")
        with open(os.open(self.folder / "pipe", os.O_RDONLY | os.O_NONBLOCK), encoding="utf-8") as pipe:
            self.lockstep(0, *self.WORDS, "pipe")
            self.assertEqual(pipe.read(), graph)
        with open(self.folder / "open", "w+", encoding="utf-8") as file:
            words = [PROGRAM, *self.WORDS, f"/dev/fd/{file.fileno()}"]
            subprocess.run(words, cwd=self.folder, pass_fds=[file.fileno()], capture_output=True, check=True)
            self.assertEqual(file.read(), graph)


if __name__ == "__main__":
    unittest.main()
