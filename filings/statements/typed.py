"""A statement of any type, typed in as a table."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import combinations
from typing import Any

from filings.audit.log import STALE_FORM, change, record, save_valid
from filings.formats import listed, long_date
from filings.names import _type_code, folded
from filings.notice._counting import CALENDAR
from filings.notice.periods import MOST_NOTICE_DAYS
from filings.printing.statement import Rate, rate_tables
from filings.refusal import Refusal, refuse_any
from filings.staff.models import Role, User
from filings.statements._lines import means_all, readings, wrong_totals
from filings.statements._spans import lay_out_like_the_last
from filings.tariff.models import Document, Schedule
from filings.tariff.services import new_document, set_rates
from filings.workflow.drafting import editing, open_filing
from filings.workflow.models import Filing
from filings.workflow.models._calendar import calendar_for
from filings.workflow.registry import Finding, Severity, Source

SOURCE = "typed"
_TYPE = re.compile(r"[A-Z0-9][A-Z0-9 &-]{0,29}")


def _problems_in_type(series: str) -> Iterator[str]:
    if not _TYPE.fullmatch(series):
        yield "A statement type is a short code of letters and digits, such as SBC."


@dataclass(frozen=True)
class Content:
    """What a statement says."""

    type: str
    title: str
    effective: date
    rates: Sequence[Rate]
    authority: str = ""
    notes: str = ""
    facts: Sequence[tuple[str, str]] = ()

    @property
    def series(self) -> str:
        return _type_code(self.type)

    def problems(self) -> Iterator[str]:
        yield from _problems_in_type(self.series)
        if not self.title.strip():
            yield "Give the statement a title."
        yield from problems_in(self.rates, self.effective)

    def as_fields(self) -> dict[str, Any]:
        """Those of a `Document`."""
        facts = [list(fact) for fact in self.facts]
        wording = {"title": self.title, "authority": self.authority, "body": self.notes, "facts": facts}
        return {"effective": self.effective, **wording}


def problems_in(rates: Sequence[Rate], effective: date) -> Iterator[str]:
    if not rates:
        yield "Enter at least one rate."
    for each in rates:
        if each.starts < effective:
            yield f"{each.label} cannot start before the statement does, on {long_date(effective)}."
        if each.ends and each.ends < each.starts:
            yield f"{each.label} ends on {long_date(each.ends)}, before it starts."
        if each.classes[1:] and any(map(means_all, each.classes)):
            yield f"{each.label} is either for all classes or for those that it names."
    for one, other in combinations(rates, 2):
        if (folded(one.label), folded(one.unit)) != (folded(other.label), folded(other.unit)):
            continue
        day = max(one.starts, other.starts)
        if (one.label, one.unit) != (other.label, other.unit):
            yield f"Write “{one.label}” per {one.unit} and “{other.label}” per {other.unit} the same way."
        elif set(map(folded, one.classes)) != set(map(folded, other.classes)):
            yield f"The rows for {one.label} name different classes. Give each set its own line."
        elif one.is_billed_on(day) and other.is_billed_on(day) and not (one.continuing or other.continuing):
            yield f"{one.label} has two new rates per {one.unit} on {long_date(day)}. Is one continuing?"
    yield from dict.fromkeys(wrong_totals(rates))


def draft_typed(
    *, by: User, schedule: Schedule, content: Content, notice_days: int, notice_basis: str = CALENDAR
) -> Filing:
    """The next-numbered statement of its type, in a filing of its own."""
    with change(by, Role.ANALYST):
        refuse_any([*content.problems(), *_notice_problems(notice_days)])
        statement = new_document(
            schedule,
            Document.Kind.STATEMENT,
            content.series,
            source=SOURCE,
            notice_days=notice_days,
            notice_basis=notice_basis,
            **content.as_fields(),
        )
        lay_out_like_the_last(statement)
        save_valid(statement)
        set_rates(statement, content.rates)
        filing = Filing(schedule=schedule, title=str(statement), effective=content.effective)
        return open_filing(by=by, filing=filing, documents=[statement])


def change_typed(
    *, by: User, statement: Document, rates: Sequence[Rate], notice_days: int, notice_basis: str = ""
) -> Filing:
    """`statement` carries the edition that was shown. Like any edit, this voids an approval."""
    by.require(Role.ANALYST)
    if statement.source != SOURCE:
        raise Refusal(f"The rates of {statement} were not typed in, so they cannot be typed over.")
    with editing(statement.filings.get(), by=by) as filing:
        current = Document.objects.get(pk=statement.pk)
        if current.edition != statement.edition:
            raise Refusal(STALE_FORM)
        refuse_any([*problems_in(rates, current.effective), *_notice_problems(notice_days)])
        before = _as_logged(current)
        set_rates(current, rates)
        current.notice_days, current.edition = notice_days, current.edition + 1
        current.notice_basis = notice_basis or current.notice_basis
        save_valid(current)
        summary = f"Changed the rates or notice of {current}."
        record(by, "statement.rates_changed", filing, summary, before=before, after=_as_logged(current))
    return filing


def _as_logged(statement: Document) -> dict[str, Any]:
    return {
        "notice_days": statement.notice_days,
        "notice_basis": statement.notice_basis,
        "rates": list(statement.rates.values()),
    }


def _notice_problems(days: int) -> Iterator[str]:
    if not 0 <= days <= MOST_NOTICE_DAYS:
        yield f"The notice must be from 0 to {MOST_NOTICE_DAYS} days."


class TypedSource(Source):
    panel = "statements/_panel.html"

    def figures(self, document: Document) -> Mapping[str, Any]:
        rates = document.as_sheet().rates
        return rate_tables(rates) | {"rates": rates}

    def findings(self, document: Document) -> Iterator[Finding]:
        for problem in problems_in(document.as_sheet().rates, document.effective):
            yield Finding(
                "typed.rates", Severity.ERROR, problem, "Every rate has a span", "Change the rates."
            )
        for reading in readings(document.as_sheet().rates):
            rule, fix = "A class is billed one total", "Check the classes of each line, or add a total."
            yield Finding("typed.lines", Severity.WARNING, reading, rule, fix)
        series = Document.objects.of_series(document.schedule, document.kind, document.series).filed()
        last = series.filter(number__lt=document.number, filings__isnull=False).order_by("number").last()
        yield from _classes_dropped(
            document, series.filter(number__lt=document.number).order_by("number").last()
        )
        if last and last.source not in ("", SOURCE):
            yield Finding(
                "typed.calculated",
                Severity.WARNING,
                f"{last} was calculated here, and the rates of {document} are typed in.",
                "A calculated rate traces to its inputs, and a typed one does not",
                "Draft it from a calculation instead.",
            )
        elif last and _is_shorter(document, last):
            yield Finding(
                "typed.notice",
                Severity.WARNING,
                f"{document} allows less notice than the {last.notice} that {last} needed.",
                "The leaf that provides for the statement",
                "Check the notice period.",
            )


def _is_shorter(document: Document, last: Document) -> bool:
    calendar = calendar_for(document.notice, last.notice)
    own, earlier = (each.notice.last_day(document.effective, calendar) for each in (document, last))
    return own > earlier


def _classes_dropped(document: Document, last: Document | None) -> Iterator[Finding]:
    """A class that is misspelt or forgotten would stop being billed."""
    rows = document.rates.all()
    if last is None or any(all(map(means_all, row.classes)) for row in rows):
        return
    named = {folded(name) for row in rows for name in row.classes}
    before = dict.fromkeys(name for row in last.rates.all() for name in row.classes)
    if dropped := [name for name in before if folded(name) not in named]:
        message = f"{last} has a rate for {listed(dropped)}, and {document} has none."
        rule = "A statement supersedes the whole of the one before"
        yield Finding("typed.classes", Severity.WARNING, message, rule, "Check the classes.")
