"""Names that hold markup or quotes stay text. The page has its own test, in a browser."""

import csv
import unittest
from xml.etree import ElementTree

from support import HOSTILE, HOSTILE_NAME, MARKUP, ProgramTest


class Escaping(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.write(HOSTILE_NAME, HOSTILE)

    def test_json(self) -> None:
        saved = self.lockstep(1, "check", HOSTILE_NAME, "--json").stdout
        result = self.parse(saved)
        step = result["properties"][0]["trace"]["steps"][0]
        self.assertEqual(
            (result["model"], step["inputs"], list(step["state"])), (HOSTILE_NAME, MARKUP[:1], MARKUP[1:2])
        )
        self.lockstep(0, "replay", HOSTILE_NAME, "-", stdin=saved)

    def test_bytes_that_are_not_text(self) -> None:
        (self.folder / "raw.aag").write_bytes(b"aag 2 1 1 0 0 1\n2\n4 2\n4\ni0 \xff\x1b[2J\nl0 \xc5\x07\n")
        self.assertNotRegex(self.lockstep(1, "check", "raw.aag").stdout, "[\x1b\x07]")
        self.lockstep(
            0, "replay", "raw.aag", "-", stdin=self.lockstep(1, "check", "raw.aag", "--json").stdout
        )

    def test_dot(self) -> None:
        picture = ElementTree.fromstring(self.lockstep(0, "reduce", HOSTILE_NAME, "--to", "svg").stdout)
        texts = [node.text for node in picture.findall(".//{*}text")]
        self.assertIn(MARKUP[1] + " = 0", texts)
        self.assertIn(HOSTILE_NAME + ": b0", texts)
        self.assertFalse((self.folder / "gone").exists())

    def test_vcd(self) -> None:
        head = self.lockstep(1, "check", HOSTILE_NAME, "--vcd", "-").stdout.split("$enddefinitions")[0]
        declarations = [line.split() for line in head.splitlines() if line.startswith("$var")]
        self.assertGreaterEqual(len(declarations), 2)
        for words in declarations:
            self.assertEqual((len(words), words[1], "".join(words).count("$")), (6, "wire", 2))

    def test_csv(self) -> None:
        (row,) = csv.DictReader(self.lockstep(1, "compare", HOSTILE_NAME, "--csv").stdout.splitlines())
        self.assertEqual((row["model"], row["full_verdict"]), ("'" + HOSTILE_NAME, "fails"))


if __name__ == "__main__":
    unittest.main()
