"""Prints every table of docs/performance.md, and with --update-docs writes each between its two marks there."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import detector_speed
import whole_program


def output_of(*command: object) -> str:
    return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True).stdout.strip()


def busy_share() -> float:
    """The share of all cores' time that other work takes, over two seconds."""

    def idle_seconds() -> float:
        idle, waiting = Path("/proc/stat").read_text().split()[4:6]
        return (int(idle) + int(waiting)) / os.sysconf("SC_CLK_TCK")

    before = idle_seconds()
    time.sleep(2)
    return max(0, 1 - (idle_seconds() - before) / (2 * (os.cpu_count() or 1)))


def describe_machine() -> str:
    cpu = dict(re.findall(r"^(model name|cpu family|model)\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.M))
    return (
        f"The host is {os.cpu_count()} cores of an {cpu['model name']} (family {cpu['cpu family']}), "
        f"{busy_share():.0%} busy with other work, with .NET SDK {output_of('dotnet', '--version')}."
    )


def measure(root: Path) -> Iterator[tuple[str, str]]:
    artifacts = root / "artifacts"
    builds = {
        "AVX-512": artifacts / "linux-x64-v4/ncc-node",
        "AVX2": artifacts / "linux-x64/ncc-node",
        "no AVX": artifacts / "linux-x64-v2/ncc-node",
    }
    if "avx512vl" not in Path("/proc/cpuinfo").read_text():
        del builds["AVX-512"]
    best = next(iter(builds.values()))
    yield "machine", describe_machine()
    yield "builds", detector_speed.each_build(builds)
    yield "growth", detector_speed.growth(best)
    yield "spectra", output_of(artifacts / "native/ncc-peers", "spectra")
    yield "moments", output_of(artifacts / "native/ncc-peers", "moments")
    yield "whole program", whole_program.measure(artifacts, root / "boards/virtual.json")
    yield "arm64", output_of(root / "scripts/arm64-counts", "--no-publish")


def replace_between_marks(page: str, name: str, text: str) -> str:
    opening, closing = f"<!-- scripts/benchmark: {name} -->\n", "<!-- end -->"
    if opening not in page:
        sys.exit(f"benchmark: docs/performance.md lacks the line {opening.strip()}")
    start = page.index(opening) + len(opening)
    return f"{page[:start]}{text}\n{page[page.index(closing, start):]}"


def main(root: Path, updates_docs: bool) -> None:
    path = root / "docs/performance.md"
    page = path.read_text(encoding="utf-8")
    for name, text in measure(root):
        print(f"## {name}\n\n{text}\n", flush=True)
        page = replace_between_marks(page, name, text)
    if updates_docs:
        path.write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--update-docs" in sys.argv)
