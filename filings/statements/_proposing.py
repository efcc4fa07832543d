"""An imported statement's rates, read from its page: proposed for entry, and held against what is entered."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from filings._classes import ALL_CLASSES
from filings.formats import listed
from filings.names import folded
from filings.printing.statement import Rate
from filings.reading._printed_rate import PrintedRate
from filings.reading._rates import rates_on_page
from filings.statements.models import PastStatement
from filings.tariff.models import IMPORTED, Document, StatementRate
from filings.tariff.models.documents import DocumentQuerySet

_LONGEST_LABEL = 100
_SC = r"(?:S\.? ?C\.?|Service Class(?:ification)?s?) ?-?(?:Nos?\.? ?)?"
_NUMBER = r"\d+(?:-?[A-Z]{1,2}\b)?"
_NUMBERED = re.compile(rf"(?i:{_SC}){_NUMBER}(?:(?:,|,? and|,? &) (?i:{_SC})?{_NUMBER})*")
_CUSTOMERS = re.compile(
    r"(?i)\b(?:residential|commercial|industrial|general|lighting|secondary|primary|(?:sub-?)?transmission)\b"
)
_DAY = r"(?:[A-Za-z]{3,9}\.? \d\d?, \d{4}|\d\d?/\d\d?/\d{2,4})"
_LAST_DAY = re.compile(
    rf"(?i)\b(?:through|until|expires?|ending)\b.{{0,25}}?{_DAY}|{_DAY} ?(?:[-\u2013]|to) ?{_DAY}"
)
_CHARGE = re.compile(r"(?i)\b(?:charge|surcharge|rate|adjustment|credit|cost|revenue|total)s?\b")


def awaiting_rates() -> DocumentQuerySet:
    """Imported statements that have no rates, and no entry of them that waits for approval."""
    imported = Document.objects.filed().filter(kind=Document.Kind.STATEMENT, source=IMPORTED, rates=None)
    entries = PastStatement.objects.filter(status=PastStatement.Status.WAITING)
    return imported.exclude(pk__in=[page.pk for each in entries if (page := imported_page(each))])


def imported_page(past: PastStatement) -> Document | None:
    if past.number is None:
        return None
    series = Document.objects.of_series(past.schedule, Document.Kind.STATEMENT, past.content.series)
    return series.filed().filter(number=past.number, source=IMPORTED).first()


def printed_on(statement: Document) -> list[PrintedRate]:
    if not statement.is_imported:
        return []
    return rates_on_page(statement.body, statement.original.read() if statement.original else None)


def title_of(statement: Document) -> str:
    lines = (" ".join(line.split()) for line in statement.body.split("\n")[:6])
    titles = (re.sub(r"(?i),? no\.? ?\d+$", "", line) for line in lines if "statement" in line.lower())
    return next(titles, f"{statement.series} Statement")[:200]


def period_on(statement: Document) -> str | None:
    """The page's words, where they seem to set a last day. Which rates they cover is for a person to say."""
    found = _LAST_DAY.search(" ".join(statement.body.split()))
    return found[0] if found else None


def proposed_rows(statement: Document) -> list[dict[str, Any]]:
    """For `forms.RateFormSet`. A class or unit that the page does not name is left for the analyst."""
    printed = printed_on(statement)
    earlier = StatementRate.objects.filter(
        statement__schedule=statement.schedule_id, statement__series=statement.series
    ).order_by("statement__number")
    before = {folded(row.label): row for row in earlier}
    named = [_classes(rate) for rate in printed]
    # Parts and their total, or one rate alone, that name no class are for everyone.
    is_general = not any(named) and (len(printed) == 1 or any(rate.is_total for rate in printed))
    rows = []
    for rate, label, classes in zip(printed, _labels(printed), named, strict=True):
        row = {"classes": classes or ([ALL_CLASSES] if is_general else []), "unit": rate.unit}
        if same := before.get(folded(label)):
            row = {"classes": same.classes or [ALL_CLASSES], "unit": rate.unit or same.unit}
        rows.append(row | {"label": label, "rate": rate.rate})
    return rows


def _labels(printed: list[PrintedRate]) -> Iterator[str]:
    """A heading is part of the label only where it tells two rates of one unit apart."""
    uses = Counter((rate.group, rate.row, rate.unit) for rate in printed)
    for rate in printed:
        is_shared = uses[rate.group, rate.row, rate.unit] > 1
        label = rate.label if is_shared or not rate.row else ", ".join(filter(None, (rate.group, rate.row)))
        half = _LONGEST_LABEL // 2
        yield label if len(label) <= _LONGEST_LABEL else f"{label[:half].rstrip()}…{label[1 - half :]}"


def _classes(rate: PrintedRate) -> list[str]:
    row = " ".join(filter(None, (rate.group, rate.row)))
    for text in (row, rate.column):
        if _NUMBERED.fullmatch(text):
            return [f"SC{number.replace('-', '')}" for number in re.findall(_NUMBER, text)]
        if _NUMBERED.match(text) or (_CUSTOMERS.search(text) and not _CHARGE.search(text)):
            return [re.sub(rf"(?i){_SC}(?=\d)", "SC", text).replace(",", "")[:_LONGEST_LABEL]]
    return []


def unlike_the_page(statement: Document, rates: Sequence[Rate]) -> Iterator[str]:
    printed = printed_on(statement)
    on_page, entered = {rate.rate for rate in printed}, {rate.rate for rate in rates}
    if printed and (strays := [f"{r.label} ({r.rate:f})" for r in rates if r.rate not in on_page]):
        yield f"The imported page's tables do not have the rate entered for {listed(strays)}."
    if missed := [f"{rate.printed} for {rate.label}" for rate in printed if rate.rate not in entered]:
        yield f"The imported page has {listed(missed)}, which was not entered."
    if (period := period_on(statement)) and not any(rate.ends for rate in rates):
        yield f"The imported page says “{period}”, but no rate was given a last day."
