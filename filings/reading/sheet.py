"""One page's text while it is read: labels are taken off it, and what is left is the body."""

import re
from functools import lru_cache

TAKEN = "\0"
# Digits as a scanner may see them.
DIGIT = r"(?-i:[0-9OoIl])"
_AS_DIGITS = str.maketrans("OoIl", "0011", " ")
_LOOKALIKES = {"i": "[il1]", "l": "[li1]", "o": "[o0]", "s": "[s5]"}

_LABEL_WORDS = (
    "superseding revision revised initial effective date leaf statement received status issued stamps"
)
# Only a word just ahead of a colon, "No." or "by" is taken for a mistyped label.
_BEFORE_VALUE = re.compile(
    r"(?i)(?<!\b[a-z] )\b[a-z][a-z015]{2,12}\b(?=(?: [a-z]{3,10}){0,2}(?: ?:| no\b| by\b))"
)
# Other labels may run straight on from a value: "ELECTRICITYLEAF: 3".
_JOINED = re.compile(
    r"(?i)(?<=[a-z])(?=(?:leaf|revision|statement ?(?:type|no\.?)) ?:|(?:leaf|statement) ?no\."
    r"|(?-i:Effective Date:))"
)
# Only such lines can hold a label, and the patterns above are slow.
_LABELLED = re.compile(r"(?m)^(?=.*(?::|[Nn][Oo]\b| [Bb][Yy]\b)).*")
_MARKS = re.compile(r"^#{1,6} |\*\*|__|\||\\(?=\W)|</?(?:b|u|i|br|strong)/?>")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\u200b\ufeff\ud800-\udfff\uffff]")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))


def loose(phrase: str) -> str:
    """A pattern for a label whose words may be split, joined or scanned badly. Use it ignoring case."""
    words = (" ?".join(_LOOKALIKES.get(letter, letter) for letter in word) for word in phrase.split())
    return r"\s?".join(words)


NUMBER_SIGN = rf"(?:{loose('number')}|{loose('num')}|{loose('no')}|#) ?[.,]?"
# What stands between a label and its value.
LEAD = rf" ?(?:{NUMBER_SIGN})? ?[:;.]{{0,2}} ?"


def digits(text: str) -> str:
    return text.strip().translate(_AS_DIGITS)


def shortened(word: str) -> list[str]:
    return [word, *(word[:place] + word[place + 1 :] for place in range(len(word)))]


_NEAR = {near: word for word in _LABEL_WORDS.split() for near in shortened(word)}


@lru_cache(maxsize=4096)
def _respelled(word: str) -> str:
    """The label that is one slip away: a letter added, dropped, changed or swapped."""
    label = next((_NEAR[near] for near in shortened(word.lower()) if near in _NEAR), None)
    if label is None or label == word.lower():
        return word
    return label.upper() if word[0].isupper() or word == label[1:] else label


def _with_labels_respelled(line: re.Match[str]) -> str:
    return _BEFORE_VALUE.sub(lambda word: _respelled(word[0]), line[0])


class Sheet:
    """`text` is a tidied copy for matching, with no empty lines. The body keeps the page's own text."""

    def __init__(self, text: str) -> None:
        # PDFium marks a hyphen that ends a line with U+FFFE or U+0002.
        text = re.sub(r"\r\n?|[\u2028\u2029\x85\x0b]", "\n", re.sub("[\ufffe\x02\xad]", "-", text))
        self._lines = [line.rstrip() for line in _CONTROLS.sub("", text).split("\n")]
        tidied = (" ".join(_MARKS.sub(" ", line).split()) for line in self._lines)
        kept = {place: line for place, line in enumerate(tidied) if line}
        self._places = list(kept)
        self._typed = _LABELLED.sub(lambda line: _JOINED.sub(" ", line[0]), "\n".join(kept.values()))
        self._respelled = _LABELLED.sub(_with_labels_respelled, self._typed.translate(_DASHES))
        self.text = self._respelled
        self.warnings: list[str] = []

    def take(self, start: int, end: int) -> None:
        """Blank a stretch. Offsets and line ends stay, so matches already found still hold."""
        self.text = self.text[:start] + re.sub(".", TAKEN, self.text[start:end]) + self.text[end:]

    def opens_line(self, start: int) -> bool:
        return self.text[max(0, start - 3) : start].rstrip(" .")[-1:] in ("", "\n", TAKEN)

    def body(self) -> str:
        lines: list[str | None] = list(self._lines)
        versions = (text.split("\n") for text in (self.text, self._respelled, self._typed))
        for place, line, respelled, typed in zip(self._places, *versions, strict=False):
            if TAKEN in line:
                # A word that turned out to be no label goes back as it was typed.
                pieces = (line[word.start() : word.end()] for word in re.finditer(r"\S+", respelled))
                words = (p if TAKEN in p else word for p, word in zip(pieces, typed.split(), strict=True))
                rest = " ".join(" ".join(words).replace(TAKEN, " ").split())
                lines[place] = rest.lstrip(".,:;- ") if any(map(str.isalnum, rest)) else None
        body = "\n".join(line for line in lines if line is not None)
        # A header that was set as a Markdown table leaves its rule behind.
        return re.sub(r"\n{3,}", "\n\n", re.sub(r"\A\s*\|[ :|-]+(?=\n)", "", body)).strip("\n")
