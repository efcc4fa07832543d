"""That nothing in the transmittal letter has gone out of date."""

import calendar
import re
from collections.abc import Iterator
from datetime import date, timedelta

from django.urls import reverse

from filings.formats import dollars, listed, long_date, month_name
from filings.notice.calendar import today
from filings.workflow._letter import EFFECT, Letter, standard_explanation
from filings.workflow._placeholders import NAMES, fill
from filings.workflow.models import Filing
from filings.workflow.particulars import REASON
from filings.workflow.registry import Finding, Severity

RULE = "The letter agrees with what it transmits"
_GIVES = "The letter's wording gives"
_MONTH = "|".join(f"{name}|{name[:3]}\\.?" for name in calendar.month_name[1:])
_NUMBER = r"(?:\d+(?:,\d{3})*(?:\.\d+)?|\.\d+)"
_IN_DOLLARS = r" ?(?:dollars\b|(?:per |/ ?)(?:kWh?|therm|Dth|[CM]cf)\b)"
_FACT = re.compile(
    rf"\$ ?{_NUMBER}(?: (?:thousand|million|billion))?|{_NUMBER} ?(?:%|percent\b|cents?\b|¢)"
    rf"|{_NUMBER}(?: (?:thousand|million|billion))?{_IN_DOLLARS}|\{{[^{{}}\n]*\}}"
    rf"|\b(?:{_MONTH}) (?:\d{{1,2}}, \d{{4}}|\d{{4}}|\d{{1,2}})\b|\b\d{{1,2}}/\d{{1,2}}/\d{{2,4}}\b"
    r"|\b\d{4}-\d\d-\d\d\b|\b(?:[A-Z]+ )?Statement No\. ?\d+"
)
_STATEMENT = re.compile(r"Statement No\. ?\d+")
_OLDEST = timedelta(days=60)


def letter(filing: Filing) -> Iterator[Finding]:
    own, review = Letter(filing), filing.open_review
    yield from _dated(filing)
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


def _dated(filing: Filing) -> Iterator[Finding]:
    """The letter claims the notice from its own date."""
    if (day := filing.letter_date) is None:
        return
    if day > today() and not filing.has_notice_from(day):
        fault = f"too late for the notice that it claims, of {filing.notice}"
    elif filing.order_date and day < filing.order_date:
        fault = "before the order that it cites"
    elif day < today() - _OLDEST and not filing.open_review:  # a review may take as long as it needs
        fault = f"more than {_OLDEST.days} days ago"
    else:
        return
    yield Finding(
        "letter.date",
        Severity.ERROR,
        f"The letter is dated {long_date(day)}, {fault}.",
        RULE,
        "Correct its date, or empty it for the day on which it is sent for review.",
        reverse("edit_letter", args=[filing.pk]),
    )


def _typed_facts(own: Letter) -> Iterator[Finding]:
    filing = own.filing
    texts = filing.letter_opening, filing.explanation, filing.letter_closing, filing.letter_copies or ""
    typed = dict.fromkeys(_FACT.findall(fill("\n".join(texts), **dict.fromkeys(NAMES, ""))))
    # The cheaper sources come first: most letters have only their standard wording.
    for text in _generated(own) if typed else ():
        known = set(map(_plain, _FACT.findall(text) + _STATEMENT.findall(text)))
        if not (typed := {fact: None for fact in typed if _plain(fact) not in known}):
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


def _plain(fact: str) -> str:
    """The same for "0.95 dollars" and "$.95"."""
    return re.sub(r"^\$ ?(?=\.)", "$0", re.sub(rf"^(.*?){_IN_DOLLARS}$", r"$\1", fact))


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
