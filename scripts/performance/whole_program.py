"""Times and weighs the published executable from outside, as a user's shell would."""

import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import detector_speed
import numpy_ncc
from markdown import millions, table

MIB = 1 << 20
ANTENNAS = 4
WINDOW = 4096
FRAME_BYTES = 4 * ANTENNAS
FILE_MIB = 1024
REPEATS = 5
NUMPY_BATCHES = [4, 16, 64]

Row = list[str]


def write_noise(path: Path) -> Path:
    # Every block is new, since samples that repeat are a fault.
    generator = np.random.default_rng(1)
    with path.open("wb") as file:
        for _ in range(FILE_MIB // 16):
            file.write((1000 * generator.standard_normal(16 * MIB // 2, np.float32)).astype("<i2").tobytes())
        os.fsync(file.fileno())
    return path


def install(artifacts: Path, folder: Path) -> Path:
    """Lays the builds out as the amd64 package does, so that the times include the choice among them."""
    places = {"x64-v2": "bin", "x64": "libexec/ncc-node/x86-64-v3", "x64-v4": "libexec/ncc-node/x86-64-v4"}
    for build, place in places.items():
        (folder / place).mkdir(parents=True)
        shutil.copy(artifacts / f"linux-{build}/ncc-node", folder / place)
    return folder / "bin/ncc-node"


def detect(node: Path, recording: Path, *options: str) -> list[str]:
    layout = ["--format", "ci16_le", "--antennas", str(ANTENNAS)]
    return [str(node), "detect", str(recording), *layout, "--output", "jsonl", *options]


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def require_agreement(command: list[str], recording: Path) -> None:
    lines = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    ours = [record["statistic"] for record in map(json.loads, lines) if record["type"] == "window"]
    theirs = numpy_ncc.statistics(recording, ANTENNAS, WINDOW, NUMPY_BATCHES[0])
    if len(ours) != len(theirs) or not np.allclose(ours, theirs, rtol=1e-3, atol=0):
        sys.exit("benchmark: detect and NumPy disagree, so their times mean nothing.")


def file_speed(node: Path, recording: Path) -> list[Row]:
    def runner(command: list[str]) -> Callable[[], object]:
        return lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True)

    ncc, default = detect(node, recording, "--detector", "ncc", "--window", str(WINDOW)), detect(node, recording)
    require_agreement(ncc, recording)
    works = [runner(command + cores) for command in (ncc, default) for cores in ([], ["--cores", "1"])]
    works += [lambda batch=batch: numpy_ncc.statistics(recording, ANTENNAS, WINDOW, batch) for batch in NUMPY_BATCHES]
    laps = [[seconds_of(work) for work in works] for _ in range(REPEATS)]
    rates = [FILE_MIB * MIB / FRAME_BYTES / min(times) for times in zip(*laps)]
    return [
        [f"`--detector ncc --window {WINDOW}`", f"{millions(rates[0])}; on one core {millions(rates[1])}"],
        [f"the same in NumPy {np.__version__}", millions(max(rates[4:]))],
        ["the default", f"{millions(rates[2])}; on one core {millions(rates[3])}"],
    ]


def first_result(command: list[str]) -> Row:
    times = []
    for _ in range(21):
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            line = process.stdout.readline() if process.stdout else b""
            times.append(time.perf_counter() - start)
        if json.loads(line)["type"] != "window":
            sys.exit(f"benchmark: the first line is not a result: {line!r}")
    return ["start to first result", f"{1e3 * statistics.median(times):.0f} ms"]


# GNU time, because a child of this process would start out with NumPy's memory counted as its own.
def resident_mib(command: list[str]) -> float:
    timed = ["/usr/bin/time", "-f", "%M", *command]
    report = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
    return int(report.stderr.split()[-1]) / 1024


def measure(artifacts: Path, virtual_profile: Path) -> str:
    sizes = [(artifacts / f"linux-{build}/ncc-node").stat().st_size / MIB for build in ("x64", "arm64")]
    with tempfile.TemporaryDirectory(dir=artifacts) as folder:
        node, recording = install(artifacts, Path(folder)), write_noise(Path(folder, "noise.raw"))
        live = [str(node), "run", "--config", str(virtual_profile), "--window", "1024", "--windows", "16"]
        rows = [
            *file_speed(node, recording),
            first_result(detect(node, recording)),
            ["peak memory: `detect`, `run`", f"{resident_mib(detect(node, recording)):.1f}, {resident_mib(live):.1f} MiB"],
            ["executable: x64, ARM64", f"{sizes[0]:.2f}, {sizes[1]:.2f} MiB"],
            detector_speed.gpio_delay(node),
        ]
    return table(["what", "measured"], "ll", rows)
