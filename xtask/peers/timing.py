"""Times one task of a peer. Run by itself, it describes the machine and the peers."""

import json
import os
import platform
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path

Task = Callable[[], Sequence[float]]

# The rules of `src/peers/timing.rs`, which times our side and explains them.
LEAST_BATCHES = 3
LEAST_SECONDS = 1
MOST_SECONDS = 20
SHORTEST_BATCH = 0.005


def best_time(task: Task) -> tuple[float, Sequence[float]]:
    """The seconds that one call takes, as the best of several batches, and its result."""
    begun = time.perf_counter()
    best = float("inf")
    calls = 1
    batches = 0
    while True:
        start = time.perf_counter()
        for _ in range(calls):
            result = task()
        now = time.perf_counter()
        best = min(best, (now - start) / calls)
        batches += 1
        if now - begun > (LEAST_SECONDS if batches >= LEAST_BATCHES else MOST_SECONDS):
            return best, result
        if now - start < SHORTEST_BATCH:
            calls *= 2


def serve(tasks: Mapping[str, Task]) -> None:
    """Prints the time and result of the task named on the command line, as JSON."""
    seconds, result = best_time(tasks[sys.argv[1]])
    print(json.dumps([seconds, [float(number) for number in result]]))


def processor() -> str:
    """The processor's name."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.split(":")[1].strip() for line in lines if line.startswith("model name")]
    return names[0] if names else platform.processor()


if __name__ == "__main__":
    packages = {"ORE": "open-source-risk-engine"}
    names = ("QuantLib", "itofin", "ORE", "stochastic-rs", "SciPy")
    peers = ", ".join(f"{name} {version(packages.get(name, name))}" for name in names)
    print(f"{processor()} with {os.cpu_count()} cores; {peers}, Python {platform.python_version()}")
