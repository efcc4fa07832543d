"""Celery's worker and beat as threads of this process, for an installation without Redis."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

from celery import beat
from celery.worker import state

from filings.jobs.queue import requeue_interrupted_jobs
from filings.jobs.tasks import resend_waiting_jobs
from rdm_site.celery import app

JOBS_AT_ONCE = 4  # so that a long import does not hold up a reconciliation


@contextmanager
def embedded_worker(grace: float = 30) -> Iterator[None]:
    """On leaving, waits up to `grace` seconds for the jobs in hand."""
    app.loader.import_default_modules()
    requeue_interrupted_jobs()
    resend_waiting_jobs()
    worker = app.WorkController(
        pool_cls="threads",
        concurrency=JOBS_AT_ONCE,
        without_mingle=True,
        without_gossip=True,
        without_heartbeat=True,
    )
    clock = beat.Service(app, max_interval=1, scheduler_cls=beat.Scheduler)
    threads = [Thread(target=worker.start, daemon=True), Thread(target=clock.start, daemon=True)]
    state.should_stop = None
    for thread in threads:
        thread.start()
    try:
        yield
    finally:
        state.should_stop = 0  # type: ignore[assignment]
        clock.stop()
        for thread in threads:
            thread.join(grace)


def is_working() -> bool:
    return bool(state.reserved_requests)
