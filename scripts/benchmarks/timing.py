"""Elapsed time and peak memory."""

import subprocess
import sys
from collections.abc import Callable
from statistics import median
from time import perf_counter

from tests.commands import environment

# A child's peak starts at its parent's size, so the parent has to be a small one.
_WATCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def timed(work: Callable[[], object]) -> float:
    started = perf_counter()
    work()
    return perf_counter() - started


def medians(*works: Callable[[], object], runs: int) -> list[float]:
    """The works take turns, so that a busy moment falls on all of them."""
    rounds = [[timed(work) for work in works] for _ in range(runs)]
    return [median(seconds) for seconds in zip(*rounds, strict=True)]


def run(*command: object, **settings: object) -> str:
    """A whole process, which must succeed. Gives what it printed."""
    words = list(map(str, command))
    return subprocess.run(
        words, check=True, stdout=subprocess.PIPE, text=True, env=environment(**settings)
    ).stdout


def peak_megabytes(*command: object) -> float:
    peak = int(run(sys.executable, "-c", _WATCHER, *command))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def require(holds: object, failure: str) -> None:
    """Work that was not really done must not be reported as quick."""
    if not holds:
        raise SystemExit(f"The benchmark cannot go on: {failure}")
