"""Finds the tables that stand one under another on a sheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calculations.intake._choosing import _SUBJECTS
from calculations.intake._headings import _has_figures

Rows = Sequence[Sequence[str]]
# What is worked out from the inputs, or is another year's. It is laid out as they are, and is none of them.
_WORKING = re.compile(
    r"\b(variances?|differences?|unbilled|cumulative|over\W*under|(?:prior|last) year)\b", re.I
)
_NOTE = re.compile(r"notes?\b|source\b|[*(\[]", re.I)


@dataclass(frozen=True)
class Block:
    """Rows are counted from 0."""

    start: int  # of its titles
    heading: int  # the last row of its headings
    titles: tuple[str, ...]  # the nearest first

    @property
    def subject(self) -> str:
        return next(filter(None, map(subject_in, self.titles)), "")


def subject_in(text: str) -> str:
    text = text.replace("_", " ")[:1000]
    if working := _WORKING.search(text) if len(text) < 60 else None:
        return working[1]
    found = _SUBJECTS.match(text)
    return found[found.lastindex or 0] if found else ""


def blocks_in(rows: Rows) -> list[Block]:
    """Headings that only come again, as at the top of a page, start no table."""
    blocks: list[Block] = []
    for block, stands_apart in _headed(rows):
        if not blocks:
            blocks.append(Block(0, block.heading, block.titles))
        elif stands_apart and (
            rows[block.heading] != rows[blocks[-1].heading]
            or (block.subject.lower() not in ("", blocks[-1].subject.lower()))
        ):
            blocks.append(block)
    return blocks


def _headed(rows: Rows) -> Iterator[tuple[Block, bool]]:
    """Each run of figures that has headings, and whether a title or an empty row comes before those."""
    after = 0
    for at, row in enumerate(rows):
        if not _has_figures(row) or sum(map(bool, row)) < 2:
            continue
        gap, after = range(after, at), at + 1
        least = max(2, (sum(map(bool, row)) + 1) // 2)
        if not (
            headings := [
                each
                for each in gap
                if len(set(filter(None, rows[each]))) >= least - 1 and sum(map(bool, rows[each])) >= least
            ]
        ):
            continue
        above = range(gap.start, headings[0])
        start = next((each for each in above if not any(rows[each])), gap.start)
        lines = (" ".join(filter(None, rows[each])) for each in reversed(range(start, headings[0])))
        titles = [rows[headings[-1]][0], *(line for line in lines if not _NOTE.match(line))]
        corner_is_a_title = not re.search(r"class|month|period", titles[0], re.I)
        yield (
            Block(start, headings[-1], tuple(filter(None, titles if corner_is_a_title else titles[1:]))),
            bool(above),
        )
