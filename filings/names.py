"""Names that differ only in how they are written."""

import re
import unicodedata
from functools import lru_cache


def _type_code(typed: str) -> str:
    """A statement's type as the register keeps it."""
    return " ".join(typed.upper().split())


@lru_cache(maxsize=4096)
def folded(name: str) -> str:
    """The same for `SC 1`, `sc01` and `S.C. No. 1`, and different for `SC 1.1` and `SC 11`."""
    words = re.findall(r"\d+|[^\W\d_]+", unicodedata.normalize("NFKC", name).casefold().replace("&", "and"))
    text = re.sub(r"(?<=\d) (?=\d)", ".", " ".join(words)).replace(" ", "")
    text = re.sub(r"^(?:sc|serviceclass(?:ification)?)(?:no|number)?(?=\d)", "sc", text)
    return re.sub(r"(?<![\d.])0+(?=\d)", "", text) or name.strip()
