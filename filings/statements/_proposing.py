"""An imported statement's rates, read from its page: proposed for entry, and held against what is entered."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from filings._classes import ALL_CLASSES
from filings.formats import listed, long_date
from filings.names import folded
from filings.printing.statement import Rate
from filings.reading._printed_rate import PrintedRate
from filings.reading._rates import rates_on_page
from filings.statements._periods import period_words, periods_of
from filings.statements.models import PastStatement
from filings.tariff.models import IMPORTED, Document, StatementRate
from filings.tariff.models.documents import DocumentQuerySet

_LONGEST_LABEL = 100
_MOST_NAMED = 4
_SC = r"(?:S\.? ?C\.?|Service Class(?:ification)?s?) ?-?(?:Nos?\.? ?)?"
_NUMBER = r"\d+(?:-?[A-Z]{1,2}\b)?"
_NUMBERED = re.compile(rf"(?i:{_SC}){_NUMBER}(?:(?:,|,? and|,? &) (?i:{_SC})?{_NUMBER})*")
_CUSTOMERS = re.compile(
    r"(?i)\b(?:residential|commercial|industrial|general|lighting|secondary|primary|(?:sub-?)?transmission)\b"
)
# "SC 2 - 5" and "SC 1 (except SC 1C)" are not one class's name.
_SEVERAL = re.compile(r"(?i)\d ?(?:[-\u2013]|to|through|thru) ?\d+$|\b(?:except|excluding|other than)\b")
_ABOUT_THE_RATE = re.compile(
    r"(?i)(?:[ ,:(\u2013-]+(?:(?:sur)?charges?|(?:sur)?credits?|refunds?|rates?|adjustments?"
    r"|(?:[$¢] ?|cents )?(?:per |/)\w+)\)?)+$|[*†⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾]+$"
)
_CREDIT = re.compile(r"(?i)\b(?:(?:sur)?credits?|refunds?|rebates?|discounts?)\b(?! (?:and|&) coll| card)")
# Such a heading says how credits are shown, and not that each figure is one.
_EITHER = re.compile(
    r"(?i)charges?\W+(?:or\W+)?(?:sur)?(?:credit|refund)|(?:credit|refund)s?\W+(?:or\W+)?\w*charge"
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


def printed_on(statement: Document, doubts: list[str] | None = None) -> list[PrintedRate]:
    if not statement.is_imported:
        return []
    original = statement.original.read() if statement.original else None
    return rates_on_page(statement.body, original, doubts=doubts)


def title_of(statement: Document) -> str:
    lines = (" ".join(line.split()) for line in statement.body.split("\n")[:6])
    titles = (re.sub(r"(?i),? no\.? ?\d+$", "", line) for line in lines if "statement" in line.lower())
    return next(titles, f"{statement.series} Statement")[:200]


def doubts_about(statement: Document) -> list[str]:
    """What the analyst should settle before confirming the proposed rows."""
    doubts: list[str] = []
    printed = printed_on(statement, doubts)
    if unsigned := _unsigned_credits(statement, printed):
        doubts.append(f"{_no_sign(unsigned)} Type a minus sign if it lowers the bill.")
    if words := period_words(statement.body):
        is_proposed = any(each.ends for each in periods_of(printed, statement.body, statement.effective))
        advice = (
            "Check the last days proposed." if is_proposed else "Give each rate that it covers its last day."
        )
        doubts.append(f"The page says “{words}”. {advice}")
    return doubts


def _unsigned_credits(statement: Document, printed: list[PrintedRate]) -> list[PrintedRate]:
    """The nearest words that call a rate a credit or a charge decide. Some credits are rightly positive."""
    found, title = [], title_of(statement)
    has_signs = any(rate.rate < 0 for rate in printed)
    for rate in printed:
        texts = (rate.row, rate.column, rate.section, "" if has_signs else title)
        said = next((t for t in texts if _CREDIT.search(t) or "surcharge" in t.lower()), "")
        if rate.rate > 0 and _CREDIT.search(said) and not _EITHER.search(said):
            found.append(rate)
    return found


def _no_sign(unsigned: list[PrintedRate]) -> str:
    names = [f"{rate.printed} for {rate.label}" for rate in unsigned]
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return f"The page seems to call {listed(names[:_MOST_NAMED] + more)} a credit, but prints no minus sign."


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
    periods = periods_of(printed, statement.body, statement.effective)
    for rate, label, classes, period in zip(printed, _labels(printed), named, periods, strict=True):
        row: dict[str, Any] = {"classes": classes or ([ALL_CLASSES] if is_general else []), "unit": rate.unit}
        if same := before.get(folded(label)):
            row = {"classes": same.classes or [ALL_CLASSES], "unit": rate.unit or same.unit}
        rows.append(row | {"label": label, "rate": rate.rate} | period._asdict())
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
    for text in (_ABOUT_THE_RATE.sub("", each) for each in (row, rate.column)):
        if _SEVERAL.search(text) and _NUMBERED.search(text):
            return []
        if _NUMBERED.fullmatch(text):
            return [f"SC{number.replace('-', '')}" for number in re.findall(_NUMBER, text)]
        if _NUMBERED.match(text) or (_CUSTOMERS.search(text) and not _CHARGE.search(text)):
            return [re.sub(rf"(?i){_SC}(?=\d)", "SC", text).replace(",", "")[:_LONGEST_LABEL]]
    return []


def unlike_the_page(statement: Document, rates: Sequence[Rate]) -> Iterator[str]:
    doubts: list[str] = []
    printed = printed_on(statement, doubts)
    yield from (f"On the imported page, {doubt}" for doubt in doubts)
    on_page, entered = {rate.rate for rate in printed}, {rate.rate for rate in rates}
    if printed and (strays := [f"{r.label} ({r.rate:f})" for r in rates if r.rate not in on_page]):
        yield f"The imported page's tables do not have the rate entered for {listed(strays)}."
    if missed := [f"{rate.printed} for {rate.label}" for rate in printed if rate.rate not in entered]:
        yield f"The imported page has {listed(missed)}, which was not entered."
    yield from _in_other_rows(printed, rates)
    if unsigned := [rate for rate in _unsigned_credits(statement, printed) if rate.rate in entered]:
        yield f"{_no_sign(unsigned)} As entered, it is added to the bill."
    last_days = {each.ends for each in periods_of(printed, statement.body, statement.effective) if each.ends}
    if (period := period_words(statement.body)) and not any(rate.ends for rate in rates):
        yield f"The imported page says “{period}”, but no rate was given a last day."
    elif unused := sorted(last_days - {rate.ends for rate in rates}):
        yield f"The imported page ends a rate on {listed(map(long_date, unused))}, and the entry does not."


def _in_other_rows(printed: list[PrintedRate], rates: Sequence[Rate]) -> Iterator[str]:
    """Two figures that changed places are both still on the page."""
    on_page = {rate.rate for rate in printed}
    lines = list(zip(map(folded, _labels(printed)), printed, strict=True))
    for rate in rates:
        own = [each for label, each in lines if label == folded(rate.label)]
        if own and rate.rate in on_page and all(each.rate != rate.rate for each in own):
            theirs = listed(each.printed for each in own)
            yield f"The imported page has {theirs} for {rate.label}, and {rate.rate:f} was entered."
