"""A case's files, out of a zip."""

import io
import posixpath

from calculations.intake.archives import open_archive, refusing_damage
from filings.refusal import Problem, Refusal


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
