"""The rows that events changed, as the log's copies show them. A row may have been removed since."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from filings.audit.models import Event


@dataclass
class Touched:
    key: str
    events: list[Event] = field(default_factory=list)

    @property
    def kind(self) -> str:
        """Its model's label, such as `mechanisms.rateyear`."""
        return self.key.partition(":")[0]

    def held(self, column: str) -> list[str]:
        """Every value that the column has had, oldest first."""
        copies = (each.details["sealed"][self.key] or {} for each in self.events)
        return [copy[column] for copy in copies if copy.get(column)]

    def ever_by(self, column: str, day: date) -> bool:
        """Ever, because moving a figure out of a run's months changes the run too."""
        return min(self.held(column), default="") <= day.isoformat()


def rows_touched(events: Sequence[Event]) -> dict[int, list[Touched]]:
    """By event number."""
    rows: dict[str, Touched] = {}
    for event in events:
        for key in event.details.get("sealed", ()):
            rows.setdefault(key, Touched(key)).events.append(event)
    return {each.number: [rows[key] for key in each.details.get("sealed", ())] for each in events}
