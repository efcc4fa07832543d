import gzip
import hashlib
import json
import shutil
import zlib
from datetime import UTC
from io import BytesIO
from tempfile import SpooledTemporaryFile
from typing import IO, Any, ClassVar, NoReturn

from django.conf import settings
from django.db import models

from filings.refusal import Refusal

_CHUNK = 1 << 20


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
    gzipped = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256

    @classmethod
    def pack(cls, content: bytes | IO[bytes]) -> "StoredFile":
        """The slow half of storing a file, to be done before a transaction. `keep` is the other."""
        source = BytesIO(content) if isinstance(content, bytes) else content
        source.seek(0)
        digest, packed = hashlib.sha256(), BytesIO()
        with gzip.GzipFile(fileobj=packed, mode="wb", compresslevel=1, mtime=0) as archive:
            while chunk := source.read(_CHUNK):
                digest.update(chunk)
                archive.write(chunk)
        return cls(sha256=digest.hexdigest(), size=source.tell(), gzipped=packed.getvalue())

    def keep(self) -> "StoredFile":
        if not StoredFile.objects.filter(pk=self.pk).exists():
            self.save()
        return self

    def open(self) -> IO[bytes]:
        """The content, which is checked against its name before any of it is given out."""
        file = SpooledTemporaryFile(max_size=16 * _CHUNK)  # noqa: SIM115 - the caller closes it
        try:
            shutil.copyfileobj(gzip.GzipFile(fileobj=BytesIO(self.gzipped)), file, _CHUNK)
            file.seek(0)
            intact = hashlib.file_digest(file, "sha256").hexdigest() == self.sha256
        except (OSError, EOFError, zlib.error):
            intact = False
        if not intact:
            file.close()
            raise Refusal(f"The stored file {self.sha256} has been altered. Restore it from a backup.")
        file.seek(0)
        return file

    def read(self) -> bytes:
        with self.open() as file:
            return file.read()
