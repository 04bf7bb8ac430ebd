"""The gates of Verilog's operators, against Python's integers, at every value of small operands."""

import itertools
import random
import shutil
import sys
import unittest
from collections.abc import Callable

from support import SKIPPED, ProgramTest


def quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def power(a: int, b: int) -> int | None:
    return int(a**b) if b >= 0 or abs(a) == 1 else None if a == 0 else 0


# Both operands are signed, or neither counts as signed. None is an undefined result.
ALIKE: dict[str, Callable[[int, int], int | None]] = {
    "a + b": lambda a, b: a + b,
    "a - b": lambda a, b: a - b,
    "a * b": lambda a, b: a * b,
    "a / b": lambda a, b: quotient(a, b) if b else None,
    "a % b": lambda a, b: a - b * quotient(a, b) if b else None,
    "-a & b": lambda a, b: -a & b,
    "~a | b": lambda a, b: ~a | b,
    "a ^ b": lambda a, b: a ^ b,
    "a ~^ b": lambda a, b: ~(a ^ b),
    "{a < b, a >= b}": lambda a, b: 2 if a < b else 1,
    "{a > b, a <= b}": lambda a, b: 2 if a > b else 1,
    "{a == b, a !== b}": lambda a, b: 2 if a == b else 1,
    "{a && b, a || !b}": lambda a, b: 2 * bool(a and b) + bool(a or not b),
}


def values(width: int, signed: bool) -> range:
    return range(-(1 << width - 1), 1 << width - 1) if signed else range(1 << width)


def cases(widths: list[int], a_signed: bool, b_signed: bool, a: int, b: int) -> dict[str, int | None]:
    plain_a, plain_b = a % (1 << widths[0]), b % (1 << widths[1])
    alike = (a, b) if a_signed and b_signed else (plain_a, plain_b)
    return {
        **{text: function(*alike) for text, function in ALIKE.items()},
        "a ** b": power(a, b),
        "a << b": a << plain_b,
        "a >> b": a % (1 << max(widths[0], widths[2])) >> plain_b,
        "a >>> b": a >> plain_b,
        "a[b +: 2]": plain_a >> b & 3 if 0 <= b < widths[0] - 1 else None,
        "{&a, ^a}": 2 * (plain_a + 1 == 1 << widths[0]) + plain_a.bit_count() % 2,
    }


class Operators(ProgramTest):
    def test_every_value(self) -> None:
        dice = random.Random(1)
        for a_signed, b_signed in [*itertools.product([False, True], repeat=2)] * 2:
            widths = [dice.randint(2, 4), dice.randint(2, 3), dice.randint(2, 6)]
            pairs = itertools.product(values(widths[0], a_signed), values(widths[1], b_signed))
            table = {(a, b): cases(widths, a_signed, b_signed, a, b) for a, b in pairs}
            lines = [f"module top(input {'signed' * a_signed} [{widths[0] - 1}:0] a,"]
            lines.append(f"input {'signed' * b_signed} [{widths[1] - 1}:0] b);")
            formulas = []
            for i, text in enumerate(table[0, 0]):
                lines.append(f"wire [{widths[2] - 1}:0] y{i} = {text};")
                rows = [
                    f"(a = {a} & b = {b} -> y{i} = {value % (1 << widths[2])})"
                    for (a, b), row in table.items()
                    if (value := row[text]) is not None
                ]
                formulas.append(f"--formula=AG ({' & '.join(rows)})")
            self.write("top.sv", "\n".join([*lines, "endmodule"]))
            with self.subTest(lines[:2]):
                self.lockstep(0, "check", "top.sv", *formulas)


if __name__ == "__main__":
    if shutil.which("yosys") is None:
        sys.exit(SKIPPED)
    unittest.main()
