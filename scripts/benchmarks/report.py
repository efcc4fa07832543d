"""The table, and what it was measured on."""

import os
import platform
import re
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path

_LIBRARIES = ("Django", "WeasyPrint", "pypdfium2", "pdfplumber", "python-calamine")
NO_TARGET = "none"  # for a figure that is only reported


@dataclass(frozen=True)
class Line:
    work: str
    measured: str
    baseline: str = ""
    ratio: str = ""
    target: str = ""
    met: bool | None = None  # None where the row was skipped


def faster(work: str, seconds: float, baseline: float, *, against: str, times: int) -> Line:
    ratio, theirs = baseline / seconds, f"{duration(baseline)}, {against}"
    return Line(work, duration(seconds), theirs, f"{ratio:.1f}x faster", f"{times}x faster", ratio >= times)


def no_longer(work: str, seconds: float, baseline: float, *, against: str, times: float) -> Line:
    ratio, theirs = seconds / baseline, f"{duration(baseline)}, {against}"
    return Line(work, duration(seconds), theirs, f"{ratio:.2f}x", f"at most {times}x", ratio <= times)


def duration(seconds: float) -> str:
    return f"{seconds * 1000:.1f} ms" if seconds < 0.1 else f"{seconds:.2f} s"


def table(lines: Iterable[Line]) -> str:
    results = {True: "met", False: "**missed**", None: "skipped"}
    rows = [("Work", "Measured", "Baseline", "Ratio", "Target", "Result"), ("---",) * 6]
    rows += [
        (x.work, x.measured, x.baseline, x.ratio, x.target, "" if x.target == NO_TARGET else results[x.met])
        for x in lines
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def setting() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    libraries = ", ".join(f"{name} {version(name)}" for name in _LIBRARIES)
    return (
        f"Measured on {datetime.now(UTC):%Y-%m-%d}: {_processor()}, {os.cpu_count()} cores, {memory:.0f} GB, "
        f"{platform.system()}, load average {os.getloadavg()[0]:.1f} at the start.\n"
        f"Python {platform.python_version()}, SQLite {sqlite3.sqlite_version}, {libraries}."
    )


def _processor() -> str:
    details = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.+)", details.read_text()) if details.exists() else None
    return named[1] if named else platform.machine()
