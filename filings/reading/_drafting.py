"""An imported page's text as a draft starts with it."""

import re

from filings.reading.markdown import editable_body


def converted(body: str, original: bytes | None) -> str:
    return _as_on_the_page(without_escapes(editable_body(body, original)))


def without_escapes(markdown: str) -> str:
    bare = re.sub(r"(?m)^( *\d+)\\([.)])|^( *)\\([->+=])", r"\1\2\3\4", markdown)
    bare = re.sub(r"(?<=\| )\\([->+=])|(?<=\| )(\d+)\\([.)])", r"\1\2\3", bare)
    # A cell with only "<" would join the one to its left.
    return re.sub(
        r"(\\[\\*|#&]|(?<=\| )\\<(?= \|))|\\([$`_\[<~])", r"\1\2", re.sub("[\ue000-\uf8ff]", "•", bare)
    )


def _as_on_the_page(text: str) -> str:
    """An opening line in capitals is the title, and short lines that begin alike are a list."""
    text = re.sub(r"\A(?=[A-Z][A-Z\d .,:&-]{5,80}(?:\([A-Za-z']+\))?(?<!:)\n)", "# ", text)
    return re.sub(r"(?m)^(( *[^\s|]+) .{1,110})\n(?=\n\2 .{1,110}$)", r"\1", text)
