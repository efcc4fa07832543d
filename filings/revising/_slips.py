"""A leaf in a filing, against the revision that it supersedes and the leaf's other drafts."""

import re
from collections.abc import Iterator

from filings.formats import listed
from filings.printing.markup import lines_of
from filings.printing.redline import compare, has_changes
from filings.tariff import wording
from filings.tariff._series import revisions_of
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity

_RULE = "A leaf ties to the revision before it"
_FIGURE = re.compile(r"\$\s?\(?[-.,\d]*\d[.,\d]*|(?<![\w.,$/-])\d+,\d[\d,]*\.\d+")
_WELL_FORMED = re.compile(r"\$?\s?\(?-?(\d+|[1-9]\d{0,2}(,\d{3})+)?(\.\d+)?")


def slips_in(leaf: Document) -> Iterator[Finding]:
    earlier, page = wording.predecessor(leaf), leaf.get_absolute_url()
    if earlier and _say_the_same(wording.markup_of(earlier), leaf.body):
        fix = "Make the change, or take the leaf out of the filing."
        yield Finding(
            "leaf.unchanged", Severity.WARNING, f"{leaf} says the same as {earlier}.", _RULE, fix, page
        )
    if malformed := [x for x in _malformed(leaf.body) if not earlier or x not in _malformed(earlier.body)]:
        message = f"{leaf} has {listed(dict.fromkeys(malformed))}, whose commas or points are out of place."
        yield Finding("leaf.figure", Severity.WARNING, message, _RULE, "Look for a mistyped digit.", page)
    series = revisions_of(leaf) or Document.objects.of_series(leaf.schedule, leaf.kind, leaf.series)
    lower = (each for each in series if each.state == Document.State.DRAFT and each.number < leaf.number)
    # One that is in a filing is a clash, which the filing's own checks find.
    for draft in (each for each in lower if not each.filings.all()):
        message = f"A draft of {draft} is waiting, and {leaf} would be filed over it."
        fix = "Bring its changes into this one and discard it, or file it first."
        yield Finding("leaf.draft_waiting", Severity.WARNING, message, _RULE, fix, draft.get_absolute_url())


def _say_the_same(old: str, new: str) -> bool:
    """A changed digit settles it, far sooner than a redline would."""
    same_digits = re.findall(r"\d+", old) == re.findall(r"\d+", new)
    return same_digits and not has_changes(compare(lines_of(old), lines_of(new)))


def _malformed(text: str) -> list[str]:
    figures = (each.rstrip(".,") for each in _FIGURE.findall(text))
    return [each for each in figures if not _WELL_FORMED.fullmatch(each)]
