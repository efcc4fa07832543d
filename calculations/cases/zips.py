"""A case's files as one zip."""

import io
import posixpath
import zipfile
from collections.abc import Mapping

from calculations.intake.archives import open_archive, refusing_damage
from filings.refusal import Problem, Refusal

_UNIX = 3


def zip_files(files: Mapping[str, bytes]) -> bytes:
    """The same files always give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name in sorted(files):
            member = zipfile.ZipInfo(name)  # dated January 1, 1980
            member.create_system, member.external_attr = _UNIX, 0o100644 << 16
            archive.writestr(member, files[name], zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def unzip_files(data: bytes, name: str = "case.zip") -> dict[str, bytes]:
    """Without any folder that encloses them all, or the hidden files that a desktop adds."""
    files = {}
    with refusing_damage(name, "a zip"), open_archive(io.BytesIO(data), name) as archive:
        for member in archive.infolist():
            parts = [part for part in member.filename.replace("\\", "/").split("/") if part != "."]
            if not parts[-1] or any(part.startswith((".", "__MACOSX")) for part in parts):
                continue
            path = "/".join(filter(None, parts))
            if path in files:
                raise Refusal(Problem(f"the zip holds {path} twice.", name))
            files[path] = archive.read(member)
    folder = posixpath.commonpath([posixpath.dirname(path) for path in files] or [""])
    return {path.removeprefix(f"{folder}/"): content for path, content in files.items()}
