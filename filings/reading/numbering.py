"""Word's automatic clause numbers and indents, written into their paragraphs."""

import re
from collections import defaultdict
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
INDENT = "\u2003"  # Stands for one level of indent, until the text is Markdown.
_HANG = "\u2002"  # Follows a number that hangs.
_TWIPS_PER_INDENT = 360
_NUMERALS = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l")),
    *((40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)


@dataclass(frozen=True)
class _Level:
    start: int = 1
    style: str = "decimal"
    pattern: str = ""  # Such as "%1.%2."
    legal: bool = False  # Every part in figures, whatever its own level's style.
    hangs: bool = False


def _value(element: Element | None, path: str) -> str | None:
    found = None if element is None else element.find(W + path.replace("/", f"/{W}"))
    return None if found is None else found.get(f"{W}val", "")


def _level(element: Element) -> _Level:
    return _Level(
        int(_value(element, "start") or 1),
        _value(element, "numFmt") or "decimal",
        _value(element, "lvlText") or "",
        _value(element, "isLgl") in ("", "1", "true"),
        element.find(f"{W}pPr/{W}ind[@{W}hanging]") is not None,
    )


def _written(count: int, style: str) -> str:
    text = {"decimalZero": f"{count:02}", "none": ""}.get(style, str(count))
    if style.endswith("Letter") and 0 < count < 1000:
        text = chr(ord("a") + (count - 1) % 26) * ((count + 25) // 26)
    elif style.endswith("Roman") and 0 < count < 4000:
        text = ""
        for worth, numeral in _NUMERALS:
            times, count = divmod(count, worth)
            text += numeral * times
    return text.upper() if style.startswith("upper") else text


class _Lists:
    """Lists that share a definition share their count, unless one says where it restarts."""

    def __init__(self, numbering: Element) -> None:
        self._definitions = {e.get(f"{W}abstractNumId"): e for e in numbering.iter(f"{W}abstractNum")}
        self._by_style = {_value(e, "styleLink"): e for e in self._definitions.values()}
        self._lists = {e.get(f"{W}numId"): e for e in numbering.iter(f"{W}num")}
        self._counts: dict[Element, dict[int, int]] = defaultdict(dict)
        self._begun: set[tuple[str, int]] = set()

    def next_label(self, list_id: str, depth: int) -> str:
        instance = self._lists.get(list_id)
        definition = self._definitions.get(_value(instance, "abstractNumId"))
        if linked := _value(definition, "numStyleLink"):
            definition = self._by_style.get(linked)
        if instance is None or definition is None:
            return ""
        elements = (*definition.iter(f"{W}lvl"), *instance.iter(f"{W}lvl"))
        levels = defaultdict(_Level, {int(e.get(f"{W}ilvl", 0)): _level(e) for e in elements})
        level, counts = levels[depth], self._counts[definition]
        overrides = {int(e.get(f"{W}ilvl", 0)): e for e in instance.iter(f"{W}lvlOverride")}
        restart = None if (list_id, depth) in self._begun else _value(overrides.get(depth), "startOverride")
        self._begun.add((list_id, depth))
        counts[depth] = int(restart) if restart else counts.get(depth, level.start - 1) + 1
        for deeper in [other for other in counts if other > depth]:
            del counts[deeper]

        def part(found: re.Match[str]) -> str:
            at = int(found[1]) - 1
            count = counts.setdefault(at, levels[at].start)
            return _written(count, "decimal" if level.legal else levels[at].style)

        label = "•" if level.style == "bullet" else re.sub(r"%([1-9])", part, level.pattern[:100])
        return label and label + (_HANG if level.hangs else " ")


def write_numbers(document: Element, numbering: Element, styles: Element) -> None:
    lists = _Lists(numbering)
    by_id = {style.get(f"{W}styleId"): style for style in styles.iter(f"{W}style")}
    for paragraph in list(document.iter(f"{W}p")):
        # A paragraph's numbering is its own, or its style's, or that of the style on which that is based.
        holders, name = [paragraph], _value(paragraph, "pPr/pStyle")
        while name and name in by_id and by_id[name] not in holders:
            holders.append(by_id[name])
            name = _value(by_id[name], "basedOn")
        list_id, depth = (
            next(filter(None, (_value(holder, f"pPr/numPr/{key}") for holder in holders)), "0")
            for key in ("numId", "ilvl")
        )
        deleted = paragraph.find(f"{W}pPr/{W}rPr/{W}del") is not None
        label = "" if deleted else lists.next_label(list_id, int(depth))
        opening = INDENT * min(int(depth), 8) + label if label else INDENT * _indent(holders)
        if opening:
            run = Element(f"{W}r")
            SubElement(run, f"{W}t").text = opening
            paragraph.insert(1, run)


def _indent(holders: list[Element]) -> int:
    """Of its first line, in quarters of an inch."""
    given = next((each for holder in holders for each in holder.iterfind(f"{W}pPr/{W}ind")), None)
    texts = ("" if given is None else given.get(W + name, "") for name in ("left", "start", "hanging"))
    left, start, hanging = (int(text[:5]) if text.isdecimal() else 0 for text in texts)
    return max(0, round(((left or start) - hanging) / _TWIPS_PER_INDENT))
