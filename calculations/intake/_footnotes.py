"""The marks that point from a cell to a footnote."""

import re

_SIGNS = "*\u2020\u2021\xa7\u2070\xb9\xb2\xb3\u2074-\u2079\u207d\u207e"
_SIGN = re.compile(rf"(?<=[^\s{_SIGNS}]) *[{_SIGNS}][{_SIGNS}, ]*$")
_BRACKET = re.compile(r"(?<=[^\s$(-])(?: +\((?:\d|[a-z])\)| *\[(?:\d\d?|[a-z])\]|\([a-z]\))$", re.I)


def without_sign(text: str) -> str:
    """Less a star, a dagger or a raised digit, which are never part of a name."""
    return _SIGN.sub("", text) if len(text) < 200 else text


def unmarked(text: str) -> str:
    """Less any mark, `(1)` and `[a]` included."""
    return _BRACKET.sub("", without_sign(text)) if len(text) < 200 else text
