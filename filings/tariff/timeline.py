"""One leaf's or statement type's history, laid out to be shown."""

from dataclasses import dataclass
from datetime import date

from filings.notice.calendar import today
from filings.tariff import force
from filings.tariff.derived import conflict_text
from filings.tariff.models import Document, Ruling
from filings.tariff.register import history_from


@dataclass(frozen=True)
class Bar:
    """A stretch of days, in percent of the whole history."""

    kind: str
    left: float
    width: float


@dataclass(frozen=True)
class Row:
    document: Document
    is_branch: bool
    bars: list[Bar]
    findings: list[force.Finding]


@dataclass(frozen=True)
class Dispute:
    conflict: force.Conflict
    text: str
    ruling: Ruling | None


@dataclass(frozen=True)
class Timeline:
    rows: list[Row]  # Newest first.
    disputes: list[Dispute]
    missing: list[int]  # Later numbers, of which only a foot note tells.
    first_year: int
    last_year: int


def timeline_of(series: list[Document]) -> Timeline:
    """Takes what `register.with_history` gives."""
    history = history_from(series)
    days = [today(), *(day for each in series for day in (each.effective, each.starts, each.ends) if day)]
    first, last = date(min(days).year, 1, 1), date(max(days).year, 12, 31)

    def bar(kind: str, start: date, end: date | None) -> Bar:
        left, right = (100 * ((day - first) / (last - first)) for day in (start, end or last))
        return Bar(kind, round(left, 2), round(max(right - left, 0.6), 2))

    rows = []
    for document in sorted(series, key=lambda each: -each.number):
        number, bars = document.number, []
        if term := history.terms.get(number):
            if document.effective < term.start:
                bars.append(bar("held", document.effective, min(term.start, term.end or term.start)))
            if term.never_in_force and term.end:
                bars.append(bar("never", term.end, term.end))
            else:
                bars.append(bar("unknown" if term.end_unknown else "force", term.start, term.end))
            bars += [
                bar("conflict" if each.governs is None else "held", each.start, each.end)
                for each in history.conflicts
                if number in each.numbers and number != each.governs
            ]
        findings = [finding for finding in history.findings if finding.number == number]
        rows.append(Row(document, document.supersedes not in (None, number - 1), bars, findings))
    disputes = [Dispute(each, conflict_text(each), _ruling(series, each)) for each in history.conflicts]
    cited = {note.cancelled_by or 0 for each in series for note in each.notes.all()}
    missing = sorted(number for number in cited if number > max(history.terms, default=0))
    return Timeline(rows, disputes, missing, first.year, last.year)


def _ruling(series: list[Document], conflict: force.Conflict) -> Ruling | None:
    rulings = (r for each in series if each.number == conflict.governs for r in each.rulings.all())
    return max((r for r in rulings if set(r.over) & set(conflict.numbers)), key=lambda r: r.pk, default=None)
