"""That nothing in the transmittal letter has gone out of date."""

import calendar
import re
from collections.abc import Iterator
from datetime import date

from django.urls import reverse

from filings.formats import dollars, listed, long_date, month_name
from filings.workflow._letter import EFFECT, Letter, standard_explanation
from filings.workflow.models import Filing
from filings.workflow.particulars import REASON
from filings.workflow.registry import Finding, Severity

RULE = "The letter agrees with what it transmits"
_GIVES = "The letter's wording gives"
_MONTH = "|".join(f"{name}|{name[:3]}\\.?" for name in calendar.month_name[1:])
_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"
_FACT = re.compile(
    rf"\$ ?{_NUMBER}(?: (?:thousand|million|billion))?|{_NUMBER} ?(?:%|percent\b|cents?\b)"
    rf"|\b(?:{_MONTH}) (?:\d{{1,2}}, \d{{4}}|\d{{4}}|\d{{1,2}})\b|\b\d{{1,2}}/\d{{1,2}}/\d{{2,4}}\b"
    r"|\b\d{4}-\d\d-\d\d\b|\b[A-Z]+ Statement No\. ?\d+"
)


def letter(filing: Filing) -> Iterator[Finding]:
    own, review = Letter(filing), filing.open_review
    if review is None:
        yield from _typed_facts(own)
        return
    frozen = dict(review.particulars)
    if any(label.startswith(REASON + _GIVES) for label in frozen):
        yield from _typed_facts(own)  # so that the manager sees it, with its reason
    # A version that was frozen with no figures in its letter has none to go stale.
    if told := {label: text for label, text in frozen.items() if label.startswith(EFFECT)}:
        now = own.effects()
        if changed := [label.removeprefix(EFFECT) for label in told if told[label] != now.get(label)]:
            yield Finding(
                "letter.stale",
                Severity.ERROR,
                f"The letter of {review} no longer gives the right effect of the {listed(changed)}: the "
                "rate before it, or the typical usage, has changed.",
                RULE,
                "Choose “Move date or recalculate”, and send it for review again.",
            )


def _typed_facts(own: Letter) -> Iterator[Finding]:
    filing = own.filing
    typed = dict.fromkeys(
        _FACT.findall(f"{filing.letter_opening}\n{filing.explanation}\n{filing.letter_closing}")
    )
    # The cheaper sources come first: most letters have only their standard wording.
    for text in _generated(own) if typed else ():
        known = set(_FACT.findall(text))
        if not (typed := {fact: None for fact in typed if fact not in known}):
            return
    if typed:
        # A reason is given for these very words, so it lapses when the date or a figure moves.
        yield Finding(
            "letter.wording",
            Severity.WARNING,
            f"{_GIVES} {listed(typed)}, which the filing itself does not. {_standing(own)}",
            RULE,
            "Correct the wording, or record why it is right.",
            reverse("edit_letter", args=[filing.pk]),
        )


def _generated(own: Letter) -> Iterator[str]:
    filing = own.filing
    yield standard_explanation(own.documents)
    days: list[date | None] = [filing.effective, filing.letter_date, filing.order_date]
    yield "; ".join(f"{long_date(day)}; {month_name(day)}; {day:%B} {day.day}" for day in days if day)
    yield "; ".join(f"{each}; {each.authority}; {each.facts}" for each in own.documents)
    sums = [filing.revenue_change, *filter(None, [filing.annual_revenue])]
    yield "; ".join(map(str, [*own.impacts, *filing.effects.all(), *map(dollars, sums)]))


def _standing(own: Letter) -> str:
    words = [f"It takes effect on {long_date(own.filing.effective)}."]
    words += [each.dollars or " ".join(map(str, each.bills)) for each in own.impacts]
    if own.filing.revenue_change:
        words.append(f"Annual revenue changes by {dollars(own.filing.revenue_change)}.")
    return " ".join(words)
