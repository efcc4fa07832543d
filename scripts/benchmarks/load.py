"""Twenty people for a minute on PostgreSQL, while one of them keeps loading bills and reconciling."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from random import Random
from statistics import median, quantiles
from time import monotonic, sleep
from typing import Any

from scripts.benchmarks import bills, utility
from scripts.benchmarks.bench import MILLION, Bench, call, serving_on_postgresql
from scripts.benchmarks.pages import open_pages
from scripts.benchmarks.report import Line, duration, no_longer
from scripts.benchmarks.timing import require, timed
from tests.servers import wait_for

_SECONDS = 60
_ROUNDS = 20  # of the pages, for one user
_PAUSE = (1, 3)  # seconds between one person's pages


def measure(bench: Bench) -> Iterator[Line]:
    extract = bench.case_of_bills() / "billed.csv"
    pages, forms = list(call(bench.usual(), utility.pages).values()), call(bench.usual(), utility.forms)
    with (
        serving_on_postgresql(bench, bench.usual()) as installation,
        ThreadPoolExecutor(len(utility.ANALYSTS)) as pool,
    ):
        installation.start_worker()
        analysts = [installation.sign_in(username) for username in utility.ANALYSTS]
        alone = _alone(installation.sign_in(), pages)
        until = monotonic() + _SECONDS
        browsing = [pool.submit(_browse, each, pages, Random(n), until) for n, each in enumerate(analysts)]
        reconciled = _reconcile(installation.sign_in(), forms, extract, until)
        visits = [visit for each in browsing for visit in each.result()]
        wait_for(lambda: not installation.count("jobs_job WHERE finished_at IS NULL"), "the jobs")
        errors = sum(not served for _, served in visits) + installation.count(
            "jobs_job WHERE status <> 'done'"
        )
        version = installation.rows("SHOW server_version")[0][0].split()[0]
    seconds = [each for each, _ in visits]
    yield no_longer(
        f"{len(analysts)} users during large uploads, 95th percentile",
        _slow(seconds),
        _slow(alone),
        against="the same pages with one user",
        times=5,
    )
    yield Line(
        f"{len(analysts)} users for a minute, PostgreSQL {version}",
        f"{errors} errors in {len(visits)} pages and {reconciled} reconciliations; "
        f"median {duration(median(seconds))}, slowest {duration(max(seconds))}",
        target="no errors",
        met=not errors,
    )


def _slow(seconds: Sequence[float]) -> float:
    return quantiles(seconds, n=20)[-1]


def _alone(analyst: Any, pages: Sequence[str]) -> list[float]:
    """With nothing else going on, and once each page has been seen."""
    rounds = [[timed(partial(open_pages, analyst, path)) for path in pages] for _ in range(1 + _ROUNDS)]
    return [seconds for each in rounds[1:] for seconds in each]


def _browse(analyst: Any, pages: Sequence[str], chance: Random, until: float) -> list[tuple[float, bool]]:
    """How long each page took, and whether it was served."""
    visits = []
    sleep(chance.uniform(0, _PAUSE[1]))
    while (started := monotonic()) < until:
        try:
            served = analyst.get(chance.choice(pages), allow_redirects=False).status_code == 200
        except OSError:
            served = False
        visits.append((monotonic() - started, served))
        sleep(chance.uniform(*_PAUSE))
    return visits


def _reconcile(analyst: Any, forms: dict[str, str], extract: Path, until: float) -> int:
    """One after another, each from a fresh upload of the million rows. Gives how many there were."""
    count = 0
    while monotonic() < until:
        bills.upload(analyst, forms["upload"], extract, rows=MILLION)
        job = analyst.submit(forms["reconcile"])
        while "<progress" in (page := analyst.get(job)).text and monotonic() < until + _SECONDS:
            sleep(0.7)  # as the page does
        require("/runs/" in page.url, "a reconciliation did not finish.")
        count += 1
    return count
