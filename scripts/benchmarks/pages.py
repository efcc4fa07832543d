"""The everyday pages at ten times the usual size, and a filing against the register."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import median
from typing import Any

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from scripts.benchmarks import utility
from scripts.benchmarks.bench import Bench, call, serving
from scripts.benchmarks.report import NO_TARGET, Line, duration, no_longer
from scripts.benchmarks.timing import medians, require, timed

_RUNS = 31
_FILING_QUERIES = 30


def measure(bench: Bench) -> Iterator[Line]:
    folders = bench.copy_of(bench.tenfold()), bench.copy_of(bench.usual())
    many, few = (call(folder, queries) for folder in folders)
    pages = call(bench.usual(), utility.pages)
    with serving(folders[0]) as tenfold, serving(folders[1]) as usual:
        require(tenfold.count("inputs_subject") == 40, "there are not 40 charges.")
        analysts = tenfold.sign_in(), usual.sign_in()
        for name, path in pages.items():
            # Home fetches its table of charges by itself, and that is timed with it.
            paths = [path, reverse("home_charges")] if name == "Home" else [path]
            work, times = (", with 40 charges", 1.2) if name == "Home" else ("", 1.5)
            large, small = medians(*(partial(open_pages, each, *paths) for each in analysts), runs=_RUNS)
            line = no_longer(
                f"{name}, at ten times{work}", large, small, against=f"{few[name]} queries", times=times
            )
            yield _counted(line, many[name], "same queries", met=many[name] == few[name])

        both = (partial(open_pages, analysts[1], pages[name]) for name in ("Filing", "Register"))
        line = no_longer("A filing's page", *medians(*both, runs=_RUNS), against="the register's", times=2.5)
        yield _counted(
            line, few["Filing"], f"{_FILING_QUERIES} queries", met=few["Filing"] <= _FILING_QUERIES
        )

        for name in ("Home", "Filing"):
            large, small = (
                _after_a_change(*each, pages[name]) for each in zip((tenfold, usual), analysts, strict=True)
            )
            work = f"{name}, first seen after a change, at ten times"
            yield Line(work, duration(large), duration(small), f"{large / small:.2f}x", NO_TARGET)


def queries() -> dict[str, int]:
    client, counts = Client(SERVER_NAME="localhost"), {}
    client.force_login(utility.analyst())
    for name, path in utility.pages().items():
        client.get(path)  # a first look at a filing is recorded
        with CaptureQueriesContext(connection) as captured:
            client.get(path)
        counts[name] = len(captured)
    return counts


def open_pages(analyst: Any, *paths: str) -> None:
    for path in paths:
        status = analyst.get(path, allow_redirects=False).status_code
        require(status == 200, f"{path} answered {status}.")


def _counted(line: Line, count: int, target: str, *, met: bool) -> Line:
    measured, target = f"{line.measured}, {count} queries", f"{line.target}, {target}"
    return replace(line, measured=measured, target=target, met=line.met and met)


def _after_a_change(installation: Any, analyst: Any, path: str) -> float:
    """Any write at all ends what the server remembers."""
    seconds = []
    for _ in range(5):
        installation.rows("UPDATE tariff_company SET name = name")
        seconds.append(timed(partial(open_pages, analyst, path)))
    return median(seconds)
