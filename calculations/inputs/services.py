"""Loading a file: read, preview, confirm."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import BinaryIO

from django.db.models import Max
from django.utils import timezone

from calculations.engine.entries import Entry
from calculations.inputs._packing import packing
from calculations.inputs.changes import mark_changed
from calculations.inputs.models import Alias, InputRow, Subject, Upload
from calculations.intake._apart import read_apart
from calculations.intake._pointer import NO_POINTER, Pointer
from calculations.intake.names import HEADINGS, Names
from calculations.intake.table import BadRows, Table
from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.audit.seals import seal
from filings.formats import count_of
from filings.refusal import Problem, Refusal
from filings.staff.models import Role, User


class UnknownNames(Refusal):
    """A refusal that staff may be able to answer by saying what their names stand for."""

    def __init__(self, *problems: Problem, names: Sequence[tuple[str, str]] = ()) -> None:
        super().__init__(*problems)
        self.names = names  # each a column and what was written in it


@dataclass(frozen=True)
class ReadFile:
    """A file that is fit to store."""

    name: str
    table: Table
    packed: StoredFile


def preview_upload(
    *,
    by: User,
    subject: Subject,
    table: str,
    file: BinaryIO,
    name: str,
    aliases: Sequence[Alias] = (),
    pointer: Pointer = NO_POINTER,
) -> Upload:
    """Reads and keeps a file, and any new aliases that it needed. Its figures do not count yet."""
    by.require(Role.ANALYST)
    subject = subject.specific
    with packing(file) as packed:
        ready = ReadFile(name, _read(subject, table, file, name, aliases, pointer), packed())
    with change(by, Role.ANALYST):
        upload = store_upload(by=by, subject=subject, file=ready)
        for alias in aliases:
            alias.upload = upload
        remember_aliases(by=by, subject=subject, aliases=aliases)
        return upload


def _read(
    subject: Subject,
    table: str,
    file: BinaryIO,
    name: str,
    aliases: Sequence[Alias],
    pointer: Pointer = NO_POINTER,
) -> Table:
    if table not in subject.intake.tables():
        raise Refusal(f"{subject} takes no table named {table}.")
    try:
        read = read_apart(
            file, name, subject.intake.tables()[table], names_for(subject, table, aliases), pointer=pointer
        )
    except BadRows as bad:
        _check(subject, table, bad.good.entries(), bad.problems)
        raise
    _check(subject, table, read.entries(), warnings=read.warnings)
    return read


def store_upload(*, by: User, subject: Subject, file: ReadFile) -> Upload:
    with change(by, Role.ANALYST):
        upload = Upload.objects.create(
            subject=subject,
            table=file.table.columns.name,
            name=file.name[-255:],
            file=file.packed.keep(),
            row_count=file.table.row_count,
            notes=list(file.table.remarks),
            by=by,
        )
        InputRow.objects.bulk_create((_row(upload, entry) for entry in file.table.entries()), batch_size=500)
        sealed = seal(upload, only=["subject", "table", "name", "file", "version", "withdrawn_at", "rows"])
        details = {"sha256": upload.file_id, "sealed": sealed}
        record(by, "upload.previewed", upload, f"Read {upload.name} for {subject}.", **details)
    return upload


def confirm_upload(*, by: User, upload: Upload, after_version: int | None = None) -> Upload:
    """Replaces the months and classes that it covers. `after_version` is the latest that the preview saw."""
    with change(by, Role.ANALYST):
        upload.refresh_from_db()
        if upload.status != "previewed":
            raise Refusal(f"{upload} has already been {upload.status}.")
        latest = latest_version(upload)
        if after_version not in (None, latest):
            raise Refusal("Another file was confirmed after this preview. Look at the differences again.")
        upload.version = latest + 1
        upload.save(update_fields=["version"])
        summary = f"Loaded {upload.name} as version {upload.version} of “{upload.columns.title}”"
        summary += f" ({count_of(upload.row_count, 'row')})."
        details = {"upload": upload.pk, "sha256": upload.file_id, "sealed": seal(upload, only=["version"])}
        record(by, "upload.confirmed", upload.subject.specific, summary, **details)
        mark_changed(upload.subject, by)
    return upload


def withdraw_upload(*, by: User, upload: Upload, reason: str) -> Upload:
    """The file is kept, and whatever it replaced counts again."""
    with change(by, Role.ANALYST):
        upload.refresh_from_db()
        if upload.withdrawn_at:
            raise Refusal(f"{upload} has already been {upload.status}.")
        upload.withdrawn_at = timezone.now()
        upload.save(update_fields=["withdrawn_at"])
        summary = f"{upload.status.capitalize()} {upload.name}: {reason}"
        details = {"upload": upload.pk, "sealed": seal(upload, only=["withdrawn_at"])}
        record(by, f"upload.{upload.status}", upload.subject.specific, summary, **details)
        for alias in Alias.objects.filter(upload=upload):
            forget_alias(by=by, alias=alias)
        if upload.version:
            mark_changed(upload.subject, by)
    return upload


def remember_aliases(*, by: User, subject: Subject, aliases: Iterable[Alias]) -> None:
    with change(by, Role.ANALYST):
        for alias in aliases:
            subject.aliases.update_or_create(
                table=alias.table,
                column=alias.column,
                theirs=alias.theirs,
                defaults={"ours": alias.ours, "upload": alias.upload},
            )
            record(by, "alias.added", subject, f"Will read {alias}.")


def forget_alias(*, by: User, alias: Alias) -> None:
    with change(by, Role.ANALYST):
        record(by, "alias.removed", alias.subject.specific, f"Will no longer read {alias}.")
        alias.delete()


def latest_version(upload: Upload) -> int:
    return upload.subject.uploads.filter(table=upload.table).aggregate(last=Max("version"))["last"] or 0


def names_for(subject: Subject, table: str, new: Iterable[Alias] = ()) -> Names:
    """With the aliases that are remembered, and any `new` ones that are being tried."""
    aliases: dict[str, dict[str, str]] = defaultdict(dict)
    remembered = subject.aliases.filter(table__in=["", table]) if subject.pk else ()
    for alias in (*remembered, *new):
        aliases[HEADINGS if alias.table else alias.column][alias.theirs] = alias.ours
    return replace(subject.intake.expectations(), known=subject.intake.known_names(), aliases=aliases)


def _check(
    subject: Subject,
    table: str,
    entries: Sequence[Entry],
    unread: Sequence[Problem] = (),
    warnings: Sequence[str] = (),
) -> None:
    problems = dict.fromkeys([*unread, *subject.intake.problems_in(table, entries)])
    if not entries and not problems:
        raise Refusal("The file has headings and no rows.")
    known, header = subject.intake.known_names(), subject.intake.tables()[table].header
    unknown = {
        (column, name)
        for entry in entries
        for column in known.keys() & header
        if (name := entry.service_class if column == "class" else entry.label) not in known[column]
    }
    if problems:
        in_order = sorted(problems, key=lambda problem: problem.row or 0)
        raise UnknownNames(*in_order, *map(Problem, warnings), names=sorted(unknown))


def _row(upload: Upload, entry: Entry) -> InputRow:
    return InputRow(
        upload=upload,
        month=entry.month,
        service_class=entry.service_class,
        label=entry.label,
        value=entry.value,
        reason=entry.reason,
        row=entry.origin.row,
        rows=entry.origin.rows,
    )
