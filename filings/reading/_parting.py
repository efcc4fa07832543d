"""Several leaves in one text, with no form feeds between them."""

import re
from bisect import bisect
from itertools import pairwise

_PSC = r"p\.? ?s\.? ?c\.? ?(?:no|number)\b"
# What a header has once, and a body never.
_DUE = re.compile(r"(?i)\bin[a-z]{3,6} effective date ?:")
_PAPER = re.compile(r"(?i)\b(?:original|revised) (?:leaf|page)(?: no\b|:)|\bleaf(?: no\.?)? ?:")
# An extractor may run a stamp or a header on to the line before.
_BREAKS = re.compile(r"\n|(?=Received: ?\d|Status: ?[A-Z]{4}|(?<!TXT: )PSC N[Oo]:)")
_HEADER = re.compile(
    rf"(?i){_PSC}|\b(?:leaf|revision|statement)(?: no\.?| type)? ?[:.]|company:|^\W*\.\.(?:did|txt):"
    r"|^\W*[\d.]+\W*$|\b(?:corp(?:oration)?|company|inc|llc|authority|department)\b\W*$|\bd/?b/?a\b"
)
_STAMP = re.compile(r"(?i)^\W*(?:received ?:|status ?:|effective date ?:)")
_ISSUER = re.compile(r"(?i)^\W*issued by")
_NOTE = re.compile(r"^\W*(?:Cancell?ed|Suspended|Effective)\b.*\d/\d")
_PROSE = re.compile(r"\b(?:the|is|are|on|in|to|shall|will|see|See) ")
_MOST_HEADER_LINES = 24


def parted(text: str) -> list[str]:
    """Each part starts at a header, with whatever this text puts ahead of its headers."""
    anchors = [found.start() for found in _DUE.finditer(text)] or _paper_anchors(text)
    if len(anchors) < 2:
        return [text]
    starts = sorted({0, *(found.end() for found in _BREAKS.finditer(text))})
    lines = [text[start:end].strip() for start, end in pairwise([*starts, len(text)])]
    places = [bisect(starts, anchor) - 1 for anchor in anchors]
    # The stamp, the footer and the notes each come first or last, and alike on every page.
    opening, closing = lines[: places[0]], lines[places[-1] :]
    leading = [kind for kind in (_STAMP, _ISSUER, _NOTE) if _has(opening, kind)]
    if _STAMP not in leading and not _has(closing[-6:], _STAMP):
        leading.append(_STAMP)
    tops = (_top(lines, place, before, leading) for before, place in pairwise(places))
    cuts = [starts[top] for top in tops if top is not None]
    return [text[start:end] for start, end in pairwise([0, *cuts, len(text)])]


def _has(lines: list[str], kind: re.Pattern[str]) -> bool:
    return any(kind.match(line) and (kind is not _NOTE or not _STAMP.match(line)) for line in lines)


def _paper_anchors(text: str) -> list[int]:
    """A leaf of the paper era has no Initial Effective Date."""
    anchors: list[int] = []
    for found in _PAPER.finditer(text):
        ahead = text[max(text.rfind("\n", 0, found.start()), found.start() - 80, 0) : found.start()]
        if not _PROSE.search(ahead) and not re.search(r"(?i)super[sc]ed|cancel", ahead):
            anchors.append(found.start())
    return anchors


def _top(lines: list[str], anchor: int, floor: int, leading: list[re.Pattern[str]]) -> int | None:
    """The first line of the page whose header has this line. None if it is no header after all."""
    top = anchor
    for place in reversed(range(max(floor + 1, anchor - _MOST_HEADER_LINES), anchor)):
        line = lines[place]
        kind = next((each for each in (_STAMP, _ISSUER, _NOTE) if each.match(line)), None)
        # Nothing of the header stands above its own stamp, and a number there is the last page's.
        is_header = not _has(lines[top:anchor], _STAMP) and _HEADER.search(line) and not _PROSE.search(line)
        if re.fullmatch(r"[\W\d]+", line) and re.search(_PSC, " ".join(lines[top : anchor + 1]), re.I):
            is_header = False
        if kind in leading if kind else is_header:
            top = place
        elif line:
            break
    if _STAMP in leading and not _has(lines[top:anchor], _STAMP):
        # A line such as "Attachment 1" may stand between the stamp and the header.
        above = [place for place in range(max(floor + 1, top - 6), top) if _STAMP.match(lines[place])]
        if above and not _has(lines[above[0] : top], _ISSUER) and top - above[-1] < 4:
            top = above[0]
    near = " ".join(lines[top : anchor + 3])
    return top if re.search(rf"(?i){_PSC}|\b(?:leaf|revision) ?:", near) else None
