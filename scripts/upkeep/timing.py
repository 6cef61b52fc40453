"""Times a whole process, and takes its peak memory."""

import statistics
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]

MT54X = Path(sys.executable).with_name("mt54x")
SEPARATOR = "\r\n$\r\n"
SWIFTLIB = f"""
import sys
from swiftlib import mt
for text in open(sys.argv[1], newline="").read().split({SEPARATOR!r})[:-1]:
    mt.parse(text)
"""
# A small launcher, because a child's peak memory starts from that of the process that started it.
MEASURE = """
import os, resource, subprocess, sys, time
if sys.argv[1] == "1":
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
started = time.perf_counter()
status = subprocess.run(sys.argv[2:], stderr=subprocess.DEVNULL).returncode
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(status, time.perf_counter() - started, peak, file=sys.stderr)
"""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    """The peak of the largest process."""


def measure(command: Command, output: Path, *, one_core: bool = True) -> Run:
    launcher = [sys.executable, "-S", "-c", MEASURE, str(int(one_core)), *command]
    with output.open("wb") as out:
        said = subprocess.run(launcher, stdout=out, stderr=subprocess.PIPE, check=True).stderr
    status, seconds, kilobytes = map(float, said.split())
    # Some of the messages are broken, so our commands end with 1. A peer must not fail at all.
    if status and (status != 1 or command[0] != MT54X):
        sys.exit(f"this failed: {' '.join(map(str, command))}")
    return Run(seconds, kilobytes / 1000)


def speed_up(before: list[Run], after: list[Run]) -> str:
    """Taken within each round, since a shared machine's speed drifts between rounds."""
    ratios = [one.seconds / other.seconds for one, other in zip(before, after, strict=True)]
    return f"{statistics.median(ratios):.2f} ({min(ratios):.2f}-{max(ratios):.2f})"
