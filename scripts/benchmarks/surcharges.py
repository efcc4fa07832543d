"""A month's surcharges from run to drafts, on PostgreSQL: twenty against one, and with a second worker."""

from collections.abc import Iterator, Sequence
from statistics import median
from time import perf_counter, sleep
from typing import Any

from django.urls import reverse
from redis import Redis

from calculations.engine.months import add_months
from calculations.recoveries._surcharges.models import Surcharge
from filings.notice.calendar import today
from scripts.benchmarks import utility
from scripts.benchmarks.bench import Bench, call, serving_on_postgresql
from scripts.benchmarks.report import Line, duration, no_longer
from scripts.benchmarks.timing import require
from tests.drills.installation import CELERY
from tests.servers import wait_for

_RUNS = 3


def measure(bench: Bench) -> Iterator[Line]:
    form, effective, charges = call(bench.surcharges(), due)
    require(len(charges) == utility.SURCHARGES, "the monthly surcharges are not all there.")
    with serving_on_postgresql(bench, bench.surcharges()) as installation:
        analyst = installation.sign_in()

        def seconds(subjects: Sequence[int]) -> float:
            return _drafted(installation, analyst, form, {"effective": effective, "subjects": subjects})

        _add_worker(installation, makes=1)
        seconds(charges[:2])  # a worker's first job loads its code
        rounds = [(seconds(charges), seconds(charges[:1])) for _ in range(_RUNS)]
        twenty, one = map(median, zip(*rounds, strict=True))
        _add_worker(installation, makes=2)
        seconds(charges[:4])
        shared = median(seconds(charges) for _ in range(_RUNS))
    work = f"A month's {len(charges)} surcharges, from run to drafts"
    yield no_longer(work, twenty, one, against="one surcharge", times=len(charges))
    yield Line(
        "The same with a second worker",
        duration(shared),
        f"{duration(twenty)}, one worker",
        f"{twenty / shared:.2f}x faster",
        "faster",
        shared < twenty,
    )


def due() -> tuple[str, str, list[int]]:
    _, *monthly = Surcharge.objects.order_by("pk")
    form = reverse("draft_together", args=[monthly[0].schedule_id])
    return form, add_months(today(), 1).isoformat(), [each.pk for each in monthly]


def _add_worker(installation: Any, *, makes: int) -> None:
    installation.start(*CELERY, "worker", "--concurrency=1", "--without-mingle", f"--hostname=worker{makes}")
    with Redis.from_url(installation.settings["REDIS_URL"]) as redis:
        wait_for(lambda: sum(each["cmd"] == "brpop" for each in redis.client_list()) == makes, "the worker")


def _drafted(installation: Any, analyst: Any, form: str, chosen: dict[str, Any]) -> float:
    """From the post until the filing is stored. It is then abandoned, so that they are due again."""
    with installation.connect() as database:
        started = perf_counter()
        job = analyst.submit(form, chosen).strip("/").rpartition("/")[2]
        ended = "SELECT result_url, problems FROM jobs_job WHERE id = %s AND finished_at IS NOT NULL"
        while not (row := database.execute(ended, [int(job)]).fetchone()):
            sleep(0.01)
        seconds = perf_counter() - started
    filing, problems = row
    require(not problems, f"the surcharges were refused: {problems}")
    drafts = installation.count("tariff_document WHERE state = 'draft' AND source = 'surcharge'")
    require(drafts == len(chosen["subjects"]), "a surcharge has no draft.")
    analyst.submit(f"{filing}abandon/", {"reason": "To be drafted again."})
    installation.wait_for_jobs()
    return seconds
