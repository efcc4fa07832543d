"""After an upgrade the same inputs may give another case, so no run is taken to be current."""

from typing import Any
from uuid import uuid4


def forget_freshness(*, using: str, plan: object = None, apps: Any = None, **_: Any) -> None:
    if not plan:
        return
    try:
        freshness = apps.get_model("runs", "Freshness")
    except LookupError:  # migrated only to a point before there were runs
        return
    freshness.objects.using(using).update(stamp=uuid4())
