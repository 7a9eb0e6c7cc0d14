"""The figures that come from `ncc-node bench`."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from markdown import millions, table

Record = dict[str, Any]

RATE_HZ = 2.4e6
WINDOWS = [256, 4096, 65536, 1048576]
CHANNEL_COUNTS = [4, 16, 64, 256]

# For each column: the antennas, and what picks its record among those of a plain `bench`.
COLUMNS: dict[str, tuple[int, Record]] = {
    "M=1": (1, {"background": True, "calibrated": False}),
    "M=4": (4, {"background": True, "calibrated": False}),
    "M=5": (5, {"background": True, "calibrated": False}),
    "M=5, calibrated": (5, {"background": True, "calibrated": True}),
    "M=4, `ncc`": (4, {"background": False, "calibrated": False, "detector": "ncc"}),
}


def bench(node: Path, antennas: int, window: int, seconds: float, *options: object) -> list[Record]:
    command = [node, "bench", "--antennas", antennas, "--window", window, "--seconds", seconds, "--output", "jsonl", *options]
    lines = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True).stdout.splitlines()
    records = [json.loads(line) for line in lines]
    if any(record["allocatedBytes"] != 0 for record in records):
        sys.exit(f"benchmark: sensing allocated memory: {records}")
    return records


def rate(records: list[Record], wanted: Record | None = None) -> str:
    return millions(next(record for record in records if (wanted or {}).items() <= record.items())["sensingRateHz"])


def each_build(builds: dict[str, Path]) -> str:
    rows = []
    for build, node in builds.items():
        runs = {antennas: bench(node, antennas, 1024, 3) for antennas in {antennas for antennas, _ in COLUMNS.values()}}
        rows.append([build, *(rate(runs[antennas], wanted) for antennas, wanted in COLUMNS.values())])
    return table(["build", *COLUMNS], "l" + "r" * len(COLUMNS), rows)


def growth(node: Path) -> str:
    def listed(values: list[Any]) -> str:
        return f"{', '.join(map(str, values[:-1]))} and {values[-1]}"

    def raster(count: int) -> str:
        width_hz = 0.8 * RATE_HZ / count
        return f"{-width_hz * (count - 1) / 2:+}:{width_hz}:{count}"

    by_window = [rate(bench(node, 4, window, 1, "--background", "on")) for window in WINDOWS]
    by_count = [rate(bench(node, 1, 32768, 1, "--rate", RATE_HZ, "--channel", raster(count))) for count in CHANNEL_COUNTS]
    return (
        f"At M=4, windows of {listed(WINDOWS)} frames give {listed(by_window)}.\n"
        f"At M=1 and K=32768, {listed(CHANNEL_COUNTS)} channels of the same total width give {listed(by_count)}."
    )


def gpio_delay(node: Path) -> list[str]:
    delay = bench(node, 4, 1024, 6, "--background", "on")[-1]
    figures = f"{1e6 * delay['medianSeconds']:,.0f} µs, {1e6 * delay['worstSeconds']:,.0f} µs"
    return ["last frame to GPIO: median, worst", figures]
