"""Matches the names in a file to ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calculations.intake.columns import Column
from filings.names import folded

HEADINGS = "column"  # the key of the aliases that rename columns


@dataclass(frozen=True)
class Names:
    """Our names by column, and staff's own names for them. Aliases under "column" are for headings."""

    known: Mapping[str, Sequence[str]] = field(default_factory=dict)
    aliases: Mapping[str, Mapping[str, str]] = field(default_factory=dict)

    def find(self, column: Column, written: str) -> str | None:
        """An exact match wins, then an alias, then the only name that differs in case and spacing alone."""
        known = (*column.choices, *self.known.get(column.name, ()))
        if written in known:
            return written
        return self.alias(column.name, written) or _only_match(written, {name: name for name in known})

    def alias(self, subject: str, written: str) -> str | None:
        aliases = self.aliases.get(subject, {})
        return aliases.get(written) or _only_match(written, aliases)


def _only_match(written: str, names: Mapping[str, str]) -> str | None:
    matches = {ours for theirs, ours in names.items() if folded(theirs) == folded(written)}
    return matches.pop() if len(matches) == 1 else None
