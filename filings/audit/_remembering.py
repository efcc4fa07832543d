"""Work that only reads is done once, for as long as no record changes and the day stays the same.

Take a `Moment` first, and only then read what the work depends on. What is recalled is shared between
threads, so it must not be altered.
"""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import lru_cache
from threading import Lock
from typing import Any, TypeVar

from django.db import connection

from filings.audit._generation import generation
from filings.notice.calendar import now
from filings.notice.periods import CLOSE_OF_BUSINESS

T = TypeVar("T")

_MOST_KEPT = 500
_NOTHING = object()
_APART: ContextVar[object] = ContextVar("apart", default=None)


@dataclass
class _Kept:
    value: Any = _NOTHING
    lock: Lock = field(default_factory=Lock)

    def answer(self, work: Callable[[], T]) -> T:
        """Those who ask at once wait for one answer."""
        with self.lock:
            if self.value is _NOTHING:
                self.value = work()
        value: T = self.value
        return value


class Moment:
    """The records as they stand, on today's date and on this side of the close of business."""

    def __init__(self) -> None:
        time = now()
        self._kept = _kept_at(generation(), time.date(), time.time() > CLOSE_OF_BUSINESS, _APART.get())

    def recall(self, key: Hashable, work: Callable[[], T]) -> T:
        """`key` names the work and all else that it depends on."""
        if len(self._kept) > _MOST_KEPT:
            self._kept.clear()
        return self._kept.setdefault(key, _Kept()).answer(work)


def lasting(key: Hashable, work: Callable[[], T]) -> T:
    """For work that `key` wholly decides: it names `Permanent` rows, or a stamp that any change renews."""
    if connection.in_atomic_block or _APART.get():  # a transaction's rows could yet be rolled back
        return work()
    return _kept_for_good(key).answer(work)


@contextmanager
def afresh() -> Iterator[None]:
    """Nothing is recalled that was worked out before this began."""
    token = _APART.set(object())
    try:
        yield
    finally:
        _APART.reset(token)


@lru_cache(maxsize=4)  # the present, and a few for transactions that have writes of their own
def _kept_at(*moment: Hashable) -> dict[Hashable, _Kept]:
    return {}


@lru_cache(maxsize=256)
def _kept_for_good(key: Hashable) -> _Kept:
    return _Kept()
