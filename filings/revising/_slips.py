"""A leaf in a filing, against the revision that it supersedes and the leaf's other drafts."""

import re
from collections.abc import Iterator

from filings.formats import listed
from filings.printing.redline import has_changes
from filings.tariff import wording
from filings.tariff.models import Document
from filings.workflow.registry import Finding, Severity

_RULE = "A leaf ties to the revision before it"
_FIGURE = re.compile(r"\$\s?\(?[-.,\d]*\d[.,\d]*|(?<![\w.,$/-])\d+,\d[\d,]*\.\d+")
_WELL_FORMED = re.compile(r"\$?\s?\(?-?(\d+|[1-9]\d{0,2}(,\d{3})+)?(\.\d+)?")


def slips_in(leaf: Document) -> Iterator[Finding]:
    earlier, page = wording.predecessor(leaf), leaf.get_absolute_url()
    if earlier and not has_changes(wording.redline(earlier, leaf)):
        fix = "Make the change, or take the leaf out of the filing."
        yield Finding(
            "leaf.unchanged", Severity.WARNING, f"{leaf} says the same as {earlier}.", _RULE, fix, page
        )
    if malformed := [x for x in _malformed(leaf.body) if not earlier or x not in _malformed(earlier.body)]:
        message = f"{leaf} has {listed(dict.fromkeys(malformed))}, whose commas or points are out of place."
        yield Finding("leaf.figure", Severity.WARNING, message, _RULE, "Look for a mistyped digit.", page)
    others = Document.objects.of_series(leaf.schedule, leaf.kind, leaf.series).drafts().exclude(pk=leaf.pk)
    # One that is in a filing is a clash, which the filing's own checks find.
    for draft in others.filter(filings=None, number__lt=leaf.number):
        message = f"A draft of {draft} is waiting, and {leaf} would be filed over it."
        fix = "Bring its changes into this one and discard it, or file it first."
        yield Finding("leaf.draft_waiting", Severity.WARNING, message, _RULE, fix, draft.get_absolute_url())


def _malformed(text: str) -> list[str]:
    figures = (each.rstrip(".,") for each in _FIGURE.findall(text))
    return [each for each in figures if not _WELL_FORMED.fullmatch(each)]
