"""A node in real time behind sources that stop, trickle and are held up. Usage: live.py NODE ROUNDS SEED.

The one invariant is checked from outside, on the UART: `idle` never stands, and is never sent, once the air has been busy for
longer than the limit. The air turns busy just after each mishap begins, so that the samples which it delays are quiet ones.
"""
import ctypes
import json
import os
import random
import select
import signal
import socket
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

RATE, BLOCK, WINDOW, STALL_S = 64000, 2048, 1024, 0.6
FRAME_BYTES = 4
STEP_S = 0.02

# Samples may be one timeout old when they are judged, and the state then stands for a window and one more timeout.
LIMIT_S = 2 * STALL_S + (BLOCK + WINDOW) / RATE + 0.2
MISHAPS = ["stop", "loss", "trickle", "node held up", "sensing held up"]
PTRACE_DETACH, PTRACE_SEIZE, PTRACE_INTERRUPT = 17, 0x4206, 0x4207


def planes(noise: random.Random, is_busy: bool) -> list[bytes]:
    """A block of each of two antennas, as cu8. A transmitter reaches both alike."""
    first = noise.randbytes(2 * BLOCK)
    return [first, first if is_busy else noise.randbytes(2 * BLOCK)]


class Pipe:
    """A program on standard input that keeps all that it could not write."""

    def __init__(self) -> None:
        self.input, self._output = os.pipe()
        os.set_blocking(self._output, False)
        self.profile = {"source": "pipe", "format": "cu8"}
        self._unsent = bytearray()

    def take(self, index: int, antennas: list[bytes]) -> None:
        frames = bytearray(FRAME_BYTES * BLOCK)
        for part in range(FRAME_BYTES):
            frames[part::FRAME_BYTES] = antennas[part // 2][part % 2 :: 2]
        self._unsent += frames

    def send(self, most: int) -> None:
        if self._unsent and most and select.select([], [self._output], [], 0)[1]:
            del self._unsent[: os.write(self._output, self._unsent[:most])]


class Heimdall:
    """A KrakenSDR's server, which keeps its two oldest blocks. Its clock is an hour fast."""

    def __init__(self) -> None:
        self.input = subprocess.DEVNULL
        self._listener = socket.create_server(("127.0.0.1", 0))
        address = {"host": "127.0.0.1", "port": self._listener.getsockname()[1]}
        self.profile = {"source": "kraken", "kraken": {**address, "maxBlockFrames": BLOCK, "timeoutMs": 60000}}
        self._client: socket.socket | None = None
        self._blocks: list[bytes] = []
        self._unsent = b""
        self._is_asked = False

    def take(self, index: int, antennas: list[bytes]) -> None:
        header = bytearray(1024)
        for offset, value in {0: 0x2BF7B95A, 28: 2, 56: RATE, 64: BLOCK, 84: index, 100: 8, 108: 280, 236: 1, 240: 1}.items():
            struct.pack_into("<I", header, offset, value)
        struct.pack_into("<Q", header, 72, int(1000 * (time.time() + 3600)))
        self._blocks = [*self._blocks, bytes(header) + b"".join(antennas)][:2]

    def send(self, most: int) -> None:
        if select.select([self._listener], [], [], 0)[0]:
            self._client = self._listener.accept()[0]
        if self._client and select.select([self._client], [], [], 0)[0]:
            self._is_asked = self._client.recv(64) in (b"streaming", b"IQDownload")
        if self._is_asked and self._blocks and most:
            self._is_asked, self._unsent = False, self._blocks.pop(0)
        if self._client and self._unsent and most:
            self._unsent = self._unsent[self._client.send(self._unsent[:most]) :]


class Rig:
    """One node, its source, the air and a reader of the UART, all moved on by one loop."""

    def __init__(self, executable: str, source: Pipe | Heimdall, seed: int, stall_s: float) -> None:
        self.violations: list[str] = []
        self._source, self._random = source, random.Random(seed)
        self._uart, self._port = os.openpty()
        self._results = tempfile.TemporaryFile()
        self._profile = tempfile.NamedTemporaryFile("w", suffix=".json")
        settings = {"antennas": 2, "rate": RATE, "window": WINDOW, "detector": "ncc", "pfa": 1e-9, "output": "jsonl",
                    "stallTimeoutMs": int(1000 * stall_s), "uart": {"device": os.ttyname(self._port), "keepAliveMs": 100}}
        json.dump({**settings, **source.profile}, self._profile)
        self._profile.flush()
        self.node = subprocess.Popen(
            [executable, "run", "--config", self._profile.name], stdin=source.input, stdout=self._results)
        self._start = self._now = self._awake_since = time.monotonic()
        self._blocks = 0
        self._busy_from = self._busy_until = self._host_lag_s = 0.0
        self._mishap, self._state, self._unread = "", "fault", b""

    def suffer(self, mishap: str) -> None:
        self._await_idle()
        duration_s = self._random.uniform(LIMIT_S + 1, LIMIT_S + 1.5)
        self._busy_from, self._busy_until, self._host_lag_s = self._now + 0.3, self._now + duration_s + 0.7, 0
        self._mishap = mishap
        self._hold(True)
        self._run(duration_s)
        self._hold(False)
        self._mishap = f"after {mishap}"
        self._run(0.7)

    def finish(self) -> dict:
        """Stops the node, and gives its summary."""
        self._await_idle()
        self.node.terminate()
        self._run_until(lambda: self.node.poll() is not None, "the node does not stop")
        self._results.seek(0)
        return json.loads(self._results.readlines()[-1])

    def _await_idle(self) -> None:
        self._run_until(lambda: self._state == "idle", f"idle does not come {self._mishap}")

    def _run_until(self, condition: Callable[[], bool], failure: str) -> None:
        deadline = self._now + 60
        while not condition():
            assert self._now < deadline, failure
            self._step()

    def _run(self, duration_s: float) -> None:
        end = self._now + duration_s
        while self._now < end:
            self._step()

    def _hold(self, holds: bool) -> None:
        if self._mishap == "node held up":
            self.node.send_signal(signal.SIGSTOP if holds else signal.SIGCONT)
            # A stopped process cannot take its word back. A reader knows that from the silence.
            self._awake_since = float("inf") if holds else time.monotonic()
        elif self._mishap == "sensing held up":
            # Only a debugger's call stops one thread alone. The process's first thread is the one that senses.
            for request in (PTRACE_SEIZE, PTRACE_INTERRUPT) if holds else (PTRACE_DETACH,):
                if ctypes.CDLL(None, use_errno=True).ptrace(request, self.node.pid, None, None) != 0:
                    raise OSError(ctypes.get_errno(), "ptrace is refused")
            if holds:
                os.waitpid(self.node.pid, 0)

    def _step(self) -> None:
        is_readable = select.select([self._uart], [], [], STEP_S / 4)[0]
        before, self._now = self._now, time.monotonic()
        # A host that keeps this loop waiting does the same to the node.
        self._host_lag_s += max(0, self._now - before - STEP_S)
        while (sampled := self._start + (self._blocks + 1) * BLOCK / RATE) <= self._now:
            if self._mishap != "loss":
                self._source.take(self._blocks, planes(self._random, self._busy_from <= sampled < self._busy_until))
            self._blocks += 1
        self._source.send({"stop": 0, "trickle": FRAME_BYTES}.get(self._mishap, 1 << 20))

        *sentences, self._unread = (self._unread + (os.read(self._uart, 4096) if is_readable else b"")).split(b"\n")
        for sentence in sentences:
            self._state = sentence.decode().split(",")[2]
            self._check(self._busy_from, "was sent")
        self._check(max(self._busy_from, self._awake_since), "stood")

    def _check(self, since: float, how: str) -> None:
        if self._state == "idle" and since + LIMIT_S + self._host_lag_s < self._now < self._busy_until:
            self.violations.append(f"{self._mishap}: idle {how} after {self._now - self._busy_from:.2f} s of a busy channel")


def soak(executable: str, source: Pipe | Heimdall, mishaps: list[str], seed: int, stall_s: float = STALL_S) -> tuple[Rig, dict]:
    rig = Rig(executable, source, seed, stall_s)
    try:
        for mishap in mishaps:
            rig.suffer(mishap)
        return rig, rig.finish()
    finally:
        rig.node.kill()


def check(claim: str, holds: object) -> None:
    if not holds:
        sys.exit(f"live-soak: not so: {claim}")
    print(f"ok: {claim}")


def main(executable: str, rounds: int, seed: int) -> None:
    mishaps = random.Random(seed).sample(MISHAPS * rounds, len(MISHAPS) * rounds)
    with ThreadPoolExecutor(3) as pool:
        runs = {kind.__name__: pool.submit(soak, executable, kind(), mishaps, seed) for kind in (Pipe, Heimdall)}
        careless = pool.submit(soak, executable, Heimdall(), ["stop", "trickle", "loss"], seed, 60)

    check("a node with a timeout of a minute is caught", careless.result()[0].violations)
    faults: set[str] = set()
    for name, run in runs.items():
        rig, summary = run.result()
        faults.update(summary["faults"])
        print(f"{name}: {len(mishaps)} mishaps, {summary['windows']} windows, faults {summary['faults']}")
        sys.stdout.writelines(f"{violation}\n" for violation in rig.violations[:5])
        check(f"{name}: idle was never older than {LIMIT_S:.2f} s", not rig.violations)
        check(f"{name}: nothing was allocated", summary["allocatedBytes"] == 0)
    check("stalled, stale and ring-full all occurred", {"stalled", "stale", "ring-full"} <= faults)


main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
