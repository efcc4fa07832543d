"""Celery's worker and beat as threads of this process, for an installation without Redis."""

from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread

from celery import beat
from celery.worker import state

from filings.jobs.tasks import resend_waiting_jobs
from rdm_site.celery import app


@contextmanager
def embedded_worker() -> Iterator[None]:
    app.loader.import_default_modules()
    worker = app.WorkController(
        pool_cls="solo", concurrency=1, without_mingle=True, without_gossip=True, without_heartbeat=True
    )
    clock = beat.Service(app, max_interval=1, scheduler_cls=beat.Scheduler)
    threads = [Thread(target=worker.start, daemon=True), Thread(target=clock.start, daemon=True)]
    for thread in threads:
        thread.start()
    resend_waiting_jobs()
    try:
        yield
    finally:
        # A job that is cut short here is taken up again at the next start.
        state.should_stop = 0  # type: ignore[assignment]
        clock.stop()
        for thread in threads:
            thread.join(timeout=5)
        state.should_stop = None
