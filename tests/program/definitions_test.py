"""The lint's check of the one-definition rule."""

import subprocess
import sys
import unittest

from support import ROOT, ProgramTest

TABLE = "namespace a::b {\nstruct Layout {\n  int bits;\n};\n}\n"
TWICE = "inline int twice(const Thing& first, int n = 2) { return 0; }\n"


class Definitions(ProgramTest):
    def findings(self, first: str, second: str) -> str:
        files = (self.write("one.hpp", first), self.write("two.cpp", second))
        words = (sys.executable, str(ROOT / "scripts/check-definitions"), *files)
        done = subprocess.run(words, cwd=self.folder, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual((done.returncode, done.stderr), (1 if done.stdout else 0, ""))
        return done.stdout

    def test_a_second_definition_is_found(self) -> None:
        self.assertEqual(
            self.findings(TABLE, "namespace a {\nnamespace b {\nclass Layout final : Base {};\n}\n}\n"),
            "two.cpp:3: error: a::b::Layout is also defined at one.hpp:2\n",
        )
        for first, second in (
            (TABLE, "namespace {\nauto s = \"{\"; char c = '{';  // {\n}\n" + TABLE),
            (TABLE, TABLE.replace("struct", "enum class")),
            (TWICE, TWICE.replace("first", "other")),
            ("inline constexpr int kMost = 1;\n", "inline constexpr long kMost{2};\n"),
        ):
            self.assertIn("also defined", self.findings(first, second), second)

    def test_what_the_rule_allows_passes(self) -> None:
        for second in (
            "namespace a::b {\nstruct Layout;\nstruct Layout::Part {};\n}\n",
            "namespace a::b {\nnamespace {\nstruct Layout {};\n}\n}\n",
            TABLE.replace("a::b", "a::c"),
            f'auto text = R"(\n{TABLE})";\n',
            TWICE.replace("int n", "long n"),
        ):
            self.assertEqual(self.findings(TABLE + TWICE, second), "", second)


if __name__ == "__main__":
    unittest.main()
