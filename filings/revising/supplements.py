"""Supplements, which suspend, postpone, advance or cancel what has been filed."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from filings.audit.log import change, record, refusing_invalid, save_valid
from filings.audit.seals import remove, seal
from filings.formats import count_of, long_date
from filings.notice._counting import CALENDAR
from filings.reading.markdown import escaped
from filings.reading.pages import NoteKind
from filings.refusal import Refusal, refuse_any
from filings.revising.drafts import begin
from filings.revising.models import Act
from filings.staff.models import Role, User
from filings.tariff._unconfirmed import report
from filings.tariff.derived import announce
from filings.tariff.models import IMPORTED, Document, Note, Schedule, case_number
from filings.tariff.notes import check_note
from filings.tariff.sealing import seal_documents
from filings.tariff.services import new_document

SUPPLEMENT = "supplement"
_HEADINGS: dict[str, str] = {
    NoteKind.SUSPENDED: "SUSPENSION",
    NoteKind.POSTPONED: "POSTPONEMENT",
    NoteKind.ADVANCED: "ADVANCEMENT",
    NoteKind.CANCELLED: "CANCELLATION",
}


def draft_supplement(
    *,
    by: User,
    schedule: Schedule,
    targets: Sequence[Document],
    kind: str,
    day: date,
    effective: date,
    case: str = "",
    notice_days: int = 1,
    notice_basis: str = CALENDAR,
) -> Document:
    """It does nothing to its targets until its filing is recorded as filed."""
    with change(by, Role.ANALYST):
        _check(schedule, targets, kind, day, case)
        content = _content(targets, kind, day, case) | {"effective": effective}
        content |= {"notice_days": notice_days, "notice_basis": notice_basis}
        supplement = begin(
            by, new_document(schedule, Document.Kind.SUPPLEMENT, "", source=SUPPLEMENT, **content)
        )
        _add_acts(supplement, targets, kind, day, case)
    return supplement


def record_supplement(
    *,
    by: User,
    schedule: Schedule,
    number: int,
    targets: Sequence[Document],
    kind: str,
    day: date,
    effective: date,
    case: str = "",
) -> tuple[Document, list[str]]:
    """For one filed without this product, whether or not it has been imported. Also returns any warnings."""
    with change(by, Role.ANALYST):
        warnings = _check(schedule, targets, kind, day, case)
        series = Document.objects.of_series(schedule, Document.Kind.SUPPLEMENT, "").numbered()
        supplement = series.filter(number=number).first()
        if supplement is None:
            content = _content(targets, kind, day, case) | {"effective": effective, "number": number}
            filed = {"state": Document.State.FILED, "source": IMPORTED}
            supplement = new_document(schedule, Document.Kind.SUPPLEMENT, "", **content | filed)
            save_valid(supplement)
            summary = f"Entered {supplement} as already filed: {supplement.title}."
            record(by, "document.added", supplement, summary, sealed=seal_documents(supplement))
        elif not supplement.is_imported:
            raise Refusal(f"{supplement} was drafted here, and does what its filing says. Check the number.")
        _add_acts(supplement, targets, kind, day, case)
        announce([supplement], by)
        summary = f"{supplement} was entered as already filed: {_content(targets, kind, day, case)['title']}"
        report(by, schedule, [supplement, *targets], summary)
    return supplement, warnings


def carry_out(*, schedule: Schedule, by: User | None, **_: Any) -> None:
    """Notes a filed supplement on its targets, and lifts the notes of one that is rejected or withdrawn."""
    acts = Act.objects.filter(supplement__schedule=schedule).select_related("supplement", "target")
    due = list(acts.filter(supplement__state=Document.State.FILED, note=None))
    void = list(acts.exclude(supplement__state=Document.State.FILED).exclude(note=None))
    for act in due:
        told = {"document": act.target, "kind": act.kind, "day": act.day}
        # The page's own note may say the same, and is not shown twice.
        removed = remove(Note.objects.filter(**told, imported=True))
        act.note = Note.objects.create(**told, supplement=act.supplement.number, case=act.case)
        act.save()
        record(
            by,
            f"document.{act.kind}",
            act.target,
            f"{act.target}: {act.note}",
            sealed=removed | seal(act.note),
        )
    for act in void:
        noted, act.note = act.note_id, None
        act.save()
        removed = remove(Note.objects.filter(pk=noted or 0))
        summary = f"{act.supplement} was {act.supplement.state}, so its note is lifted."
        record(by, "document.note_removed", act.target, summary, sealed=removed)
    announce([act.target for act in due + void], by)


def _check(schedule: Schedule, targets: Sequence[Document], kind: str, day: date, case: str) -> list[str]:
    if not targets:
        raise Refusal("Choose at least one leaf or statement.")
    if case:
        with refusing_invalid():
            case_number(case)
    warnings, problems = [], []
    for target in Document.objects.filter(pk__in=[each.pk for each in targets]):
        if target.schedule_id != schedule.pk or target.kind == Document.Kind.SUPPLEMENT:
            problems.append(f"{target} is not a leaf or statement of {schedule}.")
            continue
        try:
            warnings += check_note(target, kind, day)
        except Refusal as refusal:
            problems.append(str(refusal))
    refuse_any(problems)
    return warnings


def _add_acts(supplement: Document, targets: Sequence[Document], kind: str, day: date, case: str) -> None:
    for target in targets:
        Act.objects.get_or_create(
            supplement=supplement, target=target, kind=kind, day=day, defaults={"case": case}
        )


def _content(targets: Sequence[Document], kind: str, day: date, case: str) -> dict[str, Any]:
    done = f"{kind} {'effective' if kind == NoteKind.CANCELLED else 'to'} {long_date(day)}"
    what = "Each" if kind == NoteKind.CANCELLED else "The effective date of each"
    opening = f"{what} of the following is {done}{f', by order in Case {case}' if case else ''}:"
    subject = targets[0] if len(targets) == 1 else count_of(len(targets), "page")
    pages = (f"  {escaped(str(each))}, initially effective {long_date(each.effective)}" for each in targets)
    return {
        "title": f"{subject} {done}",
        "body": "\n".join([f"# {_HEADINGS[kind]} SUPPLEMENT", "", opening, "", *pages]),
    }
