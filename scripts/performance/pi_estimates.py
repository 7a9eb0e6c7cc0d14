"""Turns the emulated board's counts of instructions, on standard input, into a table with an estimate for each Pi."""

import math
import sys

from markdown import table

# The stock clock in Hz, and the instructions a cycle that are assumed. A Cortex-A53 issues in order and takes one 128-bit
# operation a cycle at best. An A72 has two 64-bit pipes for them, and an A76 two of 128 bits.
BOARDS = {"Zero 2 W": (1.0e9, 0.5), "Pi 3B+": (1.4e9, 0.5), "Pi 4": (1.5e9, 1.0), "Pi 5": (2.4e9, 2.0)}


def two_digits_down(value: float) -> str:
    step = 10 ** (math.floor(math.log10(value)) - 1)
    return f"{math.floor(value / step) * step:g}"


def main() -> None:
    counts = [line.split()[1:] for line in sys.stdin if line.startswith("count: ")]
    rows = [
        [label.replace("_", " "), count, *(two_digits_down(hz * share / int(count) / 1e6) for hz, share in BOARDS.values())]
        for label, count in counts
    ]
    print(table(["settings", "instructions", *BOARDS], "l" + "r" * (1 + len(BOARDS)), rows))


if __name__ == "__main__":
    main()
