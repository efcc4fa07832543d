"""Taking turns at SQLite's one write lock.

SQLite keeps no queue: a waiting writer only looks again every tenth of a second. So a job that commits and
at once begins again would shut everyone else out until it ended.
"""

from time import monotonic, sleep

from django.db import connection

TURN = 1.0  # seconds
PAUSE = 0.12


class Turns:
    def __init__(self) -> None:
        self.began = monotonic()

    def give_way(self) -> None:
        """Call it between transactions. After a full turn, others have the lock while they keep using it."""
        if connection.vendor != "sqlite" or monotonic() - self.began < TURN:
            return
        deadline, seen = monotonic() + TURN, None
        while seen != (seen := _writes_by_others()) and monotonic() < deadline:
            sleep(PAUSE)
        self.began = monotonic()


def _writes_by_others() -> int:
    with connection.cursor() as cursor:
        version: int = cursor.execute("PRAGMA data_version").fetchone()[0]
    return version
