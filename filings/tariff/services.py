"""Companies, schedules, and the numbering and storing of documents."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from django.db.models import Max

from filings.audit.log import change, record, save_record, save_valid
from filings.audit.models import StoredFile
from filings.audit.seals import Seals, remove, seal
from filings.printing.statement import Rate
from filings.refusal import Refusal
from filings.staff.models import Role, User
from filings.tariff import _logo
from filings.tariff.models import Company, Document, Note, Schedule, StatementRate
from filings.tariff.sealing import seal_documents

SET_UP_ROLES = (Role.ANALYST, Role.ADMINISTRATOR)


def save_company(*, by: User, company: Company, logo: bytes | None = None) -> Company:
    """`logo` is a PNG or JPEG, which takes the place of any that it has."""
    by.require(*SET_UP_ROLES)
    stored = None if logo is None else StoredFile.pack(_logo.prepared(logo))
    with change(by):
        if stored:
            company.logo = stored.keep()
        return save_record(by, company)


def save_schedule(*, by: User, schedule: Schedule) -> Schedule:
    with change(by, *SET_UP_ROLES):
        if schedule.pk and schedule.documents.numbered().exists():
            unchanged = Schedule.objects.filter(
                pk=schedule.pk, company=schedule.company, number=schedule.number
            )
            if not unchanged.filter(service__in=[schedule.service, ""]).exists():
                raise Refusal(
                    "This schedule has leaves or statements that print its name, so it cannot change."
                )
        return save_record(by, schedule)


def new_document(schedule: Schedule, kind: Document.Kind, series: str, **content: Any) -> Document:
    """The next of its series, unsaved. Call it inside `change`, so that two drafts never share a number."""
    others = Document.objects.of_series(schedule, kind, series)
    drafted = others.drafts().aggregate(last=Max("number"))["last"]
    highest = _highest(drafted, last_filed(schedule, kind, series))
    first = 0 if kind == Document.Kind.REVISION else 1
    proposed: dict[str, Any] = {
        "number": first if highest is None else highest + 1,
        "company_name": schedule.company.name,
        "issued_by": schedule.company.issued_by,
    }
    return Document(schedule=schedule, kind=kind, series=series, **proposed | content)


def last_filed(schedule: Schedule, kind: str, series: str) -> int | None:
    """The highest number that has been used up, even if the register knows it only from a foot note."""
    filed = Document.objects.of_series(schedule, kind, series).numbered().exclude(state=Document.State.DRAFT)
    if kind == Document.Kind.SUPPLEMENT:
        cited = Note.objects.filter(document__schedule=schedule).aggregate(last=Max("supplement"))
    else:
        cited = Note.objects.filter(document__in=filed).aggregate(last=Max("cancelled_by"))
    return _highest(filed.aggregate(last=Max("number"))["last"], cited["last"])


def _highest(*numbers: int | None) -> int | None:
    return max((number for number in numbers if number is not None), default=None)


def set_rates(statement: Document, rates: Iterable[Rate]) -> None:
    """Replaces the rows of a draft statement."""
    if statement.state != Document.State.DRAFT:
        raise RuntimeError(f"The rates of {statement} are final.")
    statement.rates.all().delete()
    _add_rates(statement, rates)


def enter_rates(statement: Document, rates: Iterable[Rate], *, by: User) -> None:
    """Inside `change`: the rates of a statement that was filed without this product. It may be unsaved."""
    sealed: Seals = {}
    if statement.pk is None:
        save_valid(statement)
        sealed = seal_documents(statement)
    sealed |= seal(*_add_rates(statement, rates))
    record(by, "document.rates_entered", statement, f"Entered the rates of {statement}.", sealed=sealed)


def withdraw_rates(statement: Document, *, by: User, and_number: bool) -> None:
    """Undoes `enter_rates`. With `and_number`, the statement leaves the register too."""
    sealed = remove(statement.rates.all())
    if and_number:
        Document.objects.filter(pk=statement.pk).update(state=Document.State.ABANDONED)
        sealed |= seal(statement, only=["state"])
    record(by, "document.rates_withdrawn", statement, f"Withdrew the rates of {statement}.", sealed=sealed)


def _add_rates(statement: Document, rates: Iterable[Rate]) -> list[StatementRate]:
    rows = [StatementRate(statement=statement, **asdict(r) | {"classes": list(r.classes)}) for r in rates]
    for row in rows:
        save_valid(row)
    return rows
