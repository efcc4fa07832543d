"""Names for files, and zips whose bytes depend on their content alone."""

import re
from collections.abc import Mapping
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


def file_name(text: str) -> str:
    """Users' text, made safe to name a file on any system."""
    return re.sub(r"[^\w.]+", "-", text).strip(".-")[-150:] or "file"


def zipped(files: Mapping[str, bytes]) -> bytes:
    buffer = BytesIO()
    with ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            entry = ZipInfo(name)
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, ZIP_DEFLATED)
    return buffer.getvalue()
