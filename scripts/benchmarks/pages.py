"""The everyday pages at ten times the usual size, against the same pages at the usual size."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from scripts.benchmarks import utility
from scripts.benchmarks.bench import Bench, call, serving
from scripts.benchmarks.report import Line, no_longer
from scripts.benchmarks.timing import medians, require


def measure(bench: Bench) -> Iterator[Line]:
    folders = bench.copy_of(bench.tenfold()), bench.copy_of(bench.usual())
    counts = [call(folder, queries) for folder in folders]
    with serving(folders[0]) as tenfold, serving(folders[1]) as usual:
        analysts = tenfold.sign_in(), usual.sign_in()
        for name, path in call(bench.usual(), utility.pages).items():
            large, small = medians(*(partial(_open, analyst, path) for analyst in analysts), runs=31)
            more, fewer = (each[name] for each in counts)
            line = no_longer(f"{name}, at ten times", large, small, against=f"{fewer} queries", times=1.5)
            yield replace(
                line,
                measured=f"{line.measured}, {more} queries",
                target=f"{line.target}, same queries",
                met=line.met and more == fewer,
            )


def queries() -> dict[str, int]:
    client, counts = Client(SERVER_NAME="localhost"), {}
    client.force_login(utility.analyst())
    for name, path in utility.pages().items():
        client.get(path)  # a first look at a filing is recorded
        with CaptureQueriesContext(connection) as captured:
            client.get(path)
        counts[name] = len(captured)
    return counts


def _open(analyst: Any, path: str) -> None:
    status = analyst.get(path, allow_redirects=False).status_code
    require(status == 200, f"{path} answered {status}.")
