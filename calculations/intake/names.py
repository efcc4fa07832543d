"""Matches the names in a file to ours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calculations.intake._footnotes import unmarked, without_sign
from calculations.intake.columns import Column
from filings.names import folded

HEADINGS = "column"  # the key of the aliases that rename columns


@dataclass(frozen=True)
class Names:
    """Our names by column, and staff's own names for them. Aliases under "column" are for headings."""

    known: Mapping[str, Sequence[str]] = field(default_factory=dict)
    aliases: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)  # of each class's quantities
    whole: Mapping[str, str] = field(default_factory=dict)  # by column, the name for a file that lacks it
    first_month: int | None = None  # of the rate year, 1 to 12

    def find(self, column: Column, written: str) -> str | None:
        """An exact match wins, then an alias, then the only name that differs in case and spacing alone."""
        known = (*column.choices, *self.known.get(column.name, ()))
        if written in known:
            return written
        if alias := self.aliases.get(column.name, {}).get(written):
            return alias
        # The (1) of SC 1 (1) is a footnote's mark, unless SC 1.1 is known too: then it cannot be told.
        ours = {name: name for name in known}
        spellings = {without_sign(written), unmarked(written)}
        found = {self.alias(column.name, each) or _only_match(each, ours) for each in spellings} - {None}
        if len(found) > 1:
            found = {name for name in known if name.casefold().split() == written.casefold().split()}
        return found.pop() if len(found) == 1 else None

    def alias(self, subject: str, written: str) -> str | None:
        aliases = self.aliases.get(subject, {})
        return aliases.get(written) or _only_match(written, aliases)


def _only_match(written: str, names: Mapping[str, str]) -> str | None:
    matches = {ours for theirs, ours in names.items() if folded(theirs) == folded(written)}
    return matches.pop() if len(matches) == 1 else None
