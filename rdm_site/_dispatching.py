"""Threads of their own for the health checks, which must answer while every other waits for the database."""

from typing import Any

from waitress.task import ThreadedTaskDispatcher


class Dispatcher:
    def __init__(self, threads: int) -> None:
        self.pools = {}
        for prefix, count in (("/health/live/", 1), ("/health/", 3), ("", threads)):
            self.pools[prefix] = ThreadedTaskDispatcher()
            self.pools[prefix].set_thread_count(count)

    def add_task(self, channel: Any) -> None:
        path = getattr(channel.requests[0], "path", "") if channel.requests else ""
        next(pool for prefix, pool in self.pools.items() if path.startswith(prefix)).add_task(channel)

    def shutdown(self) -> None:
        for pool in self.pools.values():
            pool.shutdown()
