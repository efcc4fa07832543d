"""What goes wrong when many figures are keyed at once. A leaf's own checks find one that is unchanged."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from statistics import median

from calculations._rate_case.changes import RateChange, changes_of, revised_leaves
from calculations._rate_case.models import CaseFiling
from filings.audit.models import Event
from filings.formats import listed, long_date
from filings.revising._slips import _malformed
from filings.tariff._leaf_rates import doubts_in, masked, undated
from filings.tariff.models import Document
from filings.tariff.wording import _is_later_step, markup_of
from filings.workflow.models import Filing
from filings.workflow.registry import Finding, Severity

_RULE = "A rate case's leaves give the order's rates"
# In percent: from the year's median change, and from no change at all.
FAR_FROM_OTHERS, FAR_FROM_OLD = 15, 50
_IN_WORDS = re.compile(r"(?i)\b(?:dollars?|cents?|percent) \($")


def findings(filing: Filing) -> Iterator[Finding]:
    part = CaseFiling.objects.filter(filing=filing).first()
    if part is None:
        return
    if filing.effective != part.days[0]:
        message = f"The case has these rates begin on {long_date(part.days[0])}, and the filing on "
        fix = "Check the order, and the dates over the leaves' columns."
        yield _warning("date", f"{message}{long_date(filing.effective)}.", fix)
    yield from _overtaken(part, filing)
    changes: dict[tuple[Document, date], list[RateChange]] = defaultdict(list)
    percents = defaultdict(list)
    for leaf, earlier in revised_leaves(part):
        yield from _of_text(leaf, earlier)
        if doubts := doubts_in(leaf.body):
            message = f"{leaf} has figures that the workbook may lack or mistake. {' '.join(doubts[:5])}"
            yield _warning("unread", message, "Check them against the order, and edit the leaf.", leaf)
        for change in changes_of(part, leaf, earlier):
            changes[leaf, change.day].append(change)
            if change.is_change and change.percent is not None:
                percents[change.day].append(change.percent)
    usual = {day: median(each) for day, each in percents.items()}
    for (leaf, day), of_leaf in changes.items():
        yield from _outliers(leaf, of_leaf, usual.get(day, Decimal(0)))
        if len(part.days) > 1 or any(each.is_change for each in of_leaf):
            yield from _left_behind(leaf, day, of_leaf)


def _warning(code: str, message: str, fix: str, leaf: Document | None = None) -> Finding:
    link = leaf.get_absolute_url() if leaf else ""
    return Finding(f"case.{code}", Severity.WARNING, message, _RULE, fix, link)


def _overtaken(part: CaseFiling, filing: Filing) -> Iterator[Finding]:
    """Its frozen redlines show the year before as that then stood."""
    if review := filing.open_review:
        before = CaseFiling.objects.filter(job=part.job_id, pk__lt=part.pk).select_related("filing")
        for earlier in (each.filing for each in before):
            if Event.objects.about(earlier).filter(action="document.changed", at__gt=review.sent_at).exists():
                message = f"A leaf of “{earlier}” was edited after these redlines were made."
                fix = "Choose “Move date or recalculate”, and send this year for review again."
                yield Finding(
                    "case.overtaken", Severity.ERROR, message, _RULE, fix, filing.get_absolute_url()
                )


def _outliers(leaf: Document, changes: Sequence[RateChange], usual: Decimal) -> Iterator[Finding]:
    for change in changes:
        if not (change.is_change and change.old and change.new):
            continue
        percent = change.percent
        if change.is_kept:
            remark = 'though the workbook said "same"'
        elif percent is None or abs(percent) > FAR_FROM_OLD or abs(percent - usual) > FAR_FROM_OTHERS:
            remark = "which is out of line" if percent is None else f"and {percent:+}% is out of line"
        else:
            continue
        figures = f"{change.old.printed.printed} to {change.new.printed.printed}"
        message = f"{leaf}: “{change.rate.label}” goes from {figures} on {long_date(change.day)}, {remark}."
        yield _warning("outlier", message, "Check its digits, sign and unit against the order.", leaf)


def _left_behind(leaf: Document, day: date, changes: Sequence[RateChange]) -> Iterator[Finding]:
    """In running text, only a figure that was also one of the rates that changed."""
    replaced = {abs(each.old.printed.rate) for each in changes if each.old and each.is_change}
    left = [
        f"“{each.rate.label}” at {rate.printed}"
        for each in changes
        if not each.is_change and not each.is_kept and (rate := each.rate.printed).rate
        if rate.in_table or abs(rate.rate) in replaced
    ]
    if left:
        fix = 'Give the new figure in the workbook, or write "same" if the order leaves it.'
        yield _warning("left_behind", f"{leaf} leaves {listed(left)} on {long_date(day)}.", fix, leaf)
    for change in changes:
        if change.is_change and change.old and change.new and (span := change.new.printed.span):
            words = change.new.printed.row
            if _IN_WORDS.search(leaf.body[: span[0]][-20:]) and words == change.old.printed.row:
                message = f"{leaf} has {change.new.printed.printed} after the old amount in words: “{words}”."
                yield _warning("left_behind", message, "Edit the words in the draft.", leaf)


def _of_text(leaf: Document, earlier: Document | None) -> Iterator[Finding]:
    if earlier is None:
        return
    # One that is new is the leaf's own check's to find.
    if unread := [each for each in _malformed(leaf.body) if each in _malformed(markup_of(earlier))]:
        message = f"{leaf} keeps {listed(dict.fromkeys(unread))}, which could not be read as a rate."
        yield _warning("figure", message, "Correct it in the draft.", leaf)
    if _is_later_step(leaf, earlier) and _wording(leaf.body) != _wording(markup_of(earlier)):
        message = f"{leaf} differs from the year before in its wording, and not only in its rates."
        yield _warning("wording", message, "An edit of one year's draft must be made in the others.", leaf)


def _wording(text: str) -> list[str]:
    """Without figures, and without the dates that head columns."""
    lines = (undated(line) if line.startswith("|") else line for line in masked(text).splitlines())
    return re.findall(r"[^\W\d_]+|(?<![\d.,])\d+(?![.,]?\d)", " ".join(lines))
