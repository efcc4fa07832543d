import gzip
import hashlib
import json
import weakref
import zlib
from collections.abc import Iterator
from datetime import UTC
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Any, ClassVar, NoReturn

from django.conf import settings
from django.db import models, transaction

from filings.refusal import Refusal

_CHUNK = 1 << 20
_PART = 4 << 20  # of a stored file, once compressed. Stored files depend on it, so it never changes


class Permanent(models.Model):
    """A row that is written once. `guards` has the database refuse any update or deletion too."""

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A stored {self._meta.verbose_name} never changes.")
        kwargs["force_insert"] = True
        super().save(**kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A stored {self._meta.verbose_name} is never deleted.")


class Editable(models.Model):
    """A record that staff change in place. Its edition tells a stale form from a fresh one."""

    # False where something besides `save_record` changes what staff can edit, as with a draft.
    is_sealed_on_saving: ClassVar[bool] = True

    edition = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        abstract = True


class EventQuerySet(models.QuerySet["Event"]):
    def about(self, subject: models.Model) -> "EventQuerySet":
        return self.filter(subject_type=subject_type(subject), subject_id=str(subject.pk))


def subject_type(subject: models.Model) -> str:
    return (subject._meta.concrete_model or type(subject))._meta.label_lower


class Event(Permanent):
    """One thing that happened. Each holds the hash of the one before, so none can be changed or dropped."""

    number = models.PositiveBigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    actor_name = models.TextField()
    action = models.CharField(max_length=60, db_index=True)
    subject_type = models.CharField(max_length=60)
    subject_id = models.CharField(max_length=64)
    summary = models.TextField()
    details = models.JSONField(default=dict)
    previous_hash = models.CharField(max_length=64, unique=True)
    hash = models.CharField(max_length=64)

    objects = EventQuerySet.as_manager()

    class Meta:
        ordering = ["number"]
        indexes = [models.Index(fields=["subject_type", "subject_id"])]

    def __str__(self) -> str:
        return self.summary

    def computed_hash(self) -> str:
        content = [
            self.number,
            self.at.astimezone(UTC).isoformat(timespec="microseconds"),
            self.actor_id,
            self.actor_name,
            self.action,
            self.subject_type,
            self.subject_id,
            self.summary,
            self.details,
            self.previous_hash,
        ]
        return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class StoredFile(Permanent):
    """Bytes, kept under their SHA-256. They are compressed, since a billing extract can be very large."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    size = models.PositiveBigIntegerField()
    gzipped = models.BinaryField()  # its first part. Format 1 has the whole file here, however large

    _rest: IO[bytes] | None = None  # between `pack` and `keep`

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def pack(cls, content: bytes | IO[bytes]) -> "StoredFile":
        """The slow half of storing a file, to be done before a transaction. `keep` is the other."""
        source = BytesIO(content) if isinstance(content, bytes) else content
        source.seek(0)
        digest = hashlib.sha256()
        packed = SpooledTemporaryFile(max_size=_PART + 1)  # noqa: SIM115 - `keep` reads the rest of it
        with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as archive:
            while chunk := source.read(_CHUNK):
                digest.update(chunk)
                archive.write(chunk)
        packed.seek(0)
        stored = cls(sha256=digest.hexdigest(), size=source.tell(), gzipped=packed.read(_PART))
        if len(stored.gzipped) == _PART:
            stored._rest = packed
            weakref.finalize(stored, packed.close)
        else:
            packed.close()
        return stored

    def keep(self) -> "StoredFile":
        if not StoredFile.objects.filter(pk=self.pk).exists():
            with transaction.atomic():
                self.save()
                if rest := self._rest:
                    rest.seek(_PART)
                    for position, part in enumerate(iter(lambda: rest.read(_PART), b""), 1):
                        FilePart.objects.create(file_id=self.pk, position=position, gzipped=part)
        return self

    def _parts(self) -> Iterator[bytes]:
        """One at a time, so that memory does not grow with the file."""
        yield bytes(self.gzipped)
        if rest := self._rest:
            rest.seek(_PART)
            yield from iter(lambda: rest.read(_PART), b"")
        elif len(self.gzipped) == _PART:
            parts = FilePart.objects.filter(file=self.pk).order_by("position")
            for pk in parts.values_list("pk", flat=True):
                yield bytes(parts.values_list("gzipped", flat=True).get(pk=pk))

    def open(self) -> IO[bytes]:
        """The content, which is checked against its name before any of it is given out."""
        file = SpooledTemporaryFile(max_size=16 * _CHUNK)  # noqa: SIM115 - the caller closes it
        try:
            digest, inflater = hashlib.sha256(), zlib.decompressobj(wbits=31)
            for part in self._parts():
                while chunk := inflater.decompress(part, _CHUNK):
                    digest.update(chunk)
                    file.write(chunk)
                    part = inflater.unconsumed_tail
            intact = inflater.eof and not inflater.unused_data and digest.hexdigest() == self.sha256
        except zlib.error:
            intact = False
        if not intact:
            file.close()
            raise Refusal(f"The stored file {self.sha256} has been altered. Restore it from a backup.")
        file.seek(0)
        return file

    def read(self) -> bytes:
        with self.open() as file:
            return file.read()


class FilePart(Permanent):
    """The rest of a stored file that is too large for one row."""

    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    position = models.PositiveIntegerField()
    gzipped = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["file", "position"], name="one_part_per_position")]

    def __str__(self) -> str:
        return f"Part {self.position} of {self.file_id}"
