"""The lint's check of the direction of includes."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from support import ROOT


class Layers(unittest.TestCase):
    def allows(self, file: str, header: str) -> bool:
        with tempfile.TemporaryDirectory() as root:
            Path(root, file).parent.mkdir(parents=True)
            Path(root, file).write_text(f'#include "{header}"\n', encoding="utf-8")
            words = (sys.executable, str(ROOT / "scripts/check-layers"), root)
            done = subprocess.run(words, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual((done.returncode, done.stderr), (1 if done.stdout else 0, ""))
        return done.returncode == 0

    def test_includes_point_down(self) -> None:
        for upper, lower in (
            ("frontend/smv/a.hpp", "engine/circuit/b.hpp"),
            ("frontend/smv/eval/a.hpp", "frontend/smv/syntax/b.hpp"),
            ("engine/explicit/graph/a.hpp", "engine/explicit/search/b.hpp"),
            ("engine/explicit/a.hpp", "engine/run/b.hpp"),
            ("engine/logic/a.hpp", "storage/b.hpp"),
        ):
            self.assertTrue(self.allows(upper, lower), upper)
            self.assertFalse(self.allows(lower, upper), lower)

    def test_an_engine_does_not_see_a_kind_of_model(self) -> None:
        self.assertFalse(self.allows("engine/explicit/a.cpp", "engine/circuit/netlist/circuit.hpp"))

    def test_a_new_folder_needs_a_layer(self) -> None:
        self.assertFalse(self.allows("engine/new/a.cpp", "storage/word.hpp"))


if __name__ == "__main__":
    unittest.main()
