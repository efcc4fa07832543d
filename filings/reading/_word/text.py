"""A paragraph's characters as Word shows them, and warnings for whatever cannot be shown."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from filings.reading._body.model import Run
from filings.reading.numbering import W

_MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_RAISED = dict(
    zip("0123456789()+-=abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻⁼ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ", strict=True)
)
_LOWERED = dict(zip("0123456789()+-=aehijklmnoprstuvx", "₀₁₂₃₄₅₆₇₈₉₍₎₊₋₌ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", strict=True))
# The Symbol font's codes, which Word keeps among the private characters.
_SYMBOLS = dict(zip(b"\x2d\xa3\xb0\xb1\xb3\xb4\xb7\xb8\xb9\xe5\x44\x53", "-≤°±≥\u00d7•÷≠∑ΔΣ", strict=True))
_SYMBOLS |= {ord(each): each for each in " 0123456789()[]+=<>%.,/"}
_LEFT_OUT = {
    **dict.fromkeys((f"{W}drawing", f"{W}pict", f"{W}object"), "Pictures and drawings were left out."),
    **dict.fromkeys((f"{_MATH}oMath", f"{_MATH}oMathPara"), "Equations were left out."),
    f"{W}commentReference": "Comments were left out.",
}


class Styles:
    def __init__(self, styles: Element) -> None:
        self._by_id = {style.get(f"{W}styleId"): style for style in styles.iter(f"{W}style")}

    def chain(self, element: Element, path: str) -> list[Element]:
        """The element, its style, and those on which that is based."""
        holders, named = [element], element.find(_qualified(path))
        while named is not None and (style := self._by_id.get(named.get(f"{W}val"))) not in (None, *holders):
            holders += [] if style is None else [style]
            named = holders[-1].find(f"{W}basedOn")
        return holders


def _qualified(path: str) -> str:
    return W + path.replace("/", f"/{W}")


def setting(holders: list[Element], path: str) -> str:
    """The first holder's that has it: "on" where it has no value, and "" where it is off or absent."""
    found = next((each for holder in holders for each in holder.iterfind(_qualified(path))), None)
    value = "" if found is None else found.get(f"{W}val", "on")
    return "" if value in ("0", "false", "off", "none", "baseline") else value


class TextReader:
    """It keeps what outlasts a paragraph: open fields, the notes cited, and the warnings."""

    def __init__(self, styles: Styles) -> None:
        self.styles = styles
        self.warnings: list[str] = []
        self.struck: list[str] = []
        self.notes: list[tuple[str, str]] = []  # Footnote or endnote, and its id.
        self.boxes: list[Element] = []  # Text boxes that are yet to be read.
        self._fields: list[bool] = []  # For each that is open, whether its result has begun.
        self._code = ""  # Of the latest field.

    def runs(self, paragraph: Element) -> list[Run]:
        return list(self._within(paragraph, self.styles.chain(paragraph, "pPr/pStyle")[1:]))

    def _within(self, parent: Element, inherited: list[Element]) -> Iterator[Run]:
        for child in parent:
            if child.tag == f"{W}r":
                yield from self._run(child, [*self.styles.chain(child, "rPr/rStyle"), *inherited])
            elif child.tag in _LEFT_OUT:
                self.warnings.append(_LEFT_OUT[child.tag])
            elif child.tag == f"{W}fldSimple" and child.find(f".//{W}t") is None:
                self._warn_of_field(child.get(f"{W}instr", ""))
            elif not child.tag.endswith("Pr") and child.tag != _FALLBACK:
                yield from self._within(child, inherited)

    def _warn_of_field(self, code: str) -> None:
        # Index entries and the like show nothing in Word either.
        if not re.match(r"\s*(?:XE|TC|TA|SET|ADVANCE|PRIVATE)\b", code):
            self.warnings.append("A field has no result saved with it, so its place is empty. Type it in.")

    def _run(self, run: Element, holders: list[Element]) -> Iterator[Run]:
        fonts = (each.get(f"{W}ascii") for h in holders for each in h.iterfind(f"{W}rPr/{W}rFonts"))
        in_symbols = next(filter(None, fonts), "") == "Symbol"
        text = "".join(self._characters(child, in_symbols) for child in run)
        if not text:
            return
        if setting(holders, "rPr/vanish"):
            self.warnings += ["Hidden text was left out."] if text.strip() else []
        elif setting(holders, "rPr/strike") or setting(holders, "rPr/dstrike"):
            self.struck += [text.strip()] if text.strip() else []
            yield Run("".join(re.findall(r"[\t\n]", text)))  # The cell that it stood in is still there.
        else:
            if setting(holders, "rPr/caps") or setting(holders, "rPr/smallCaps"):
                text = text.upper()
            if setting(holders, "rPr/color").upper() == "FFFFFF" and re.search("[0-9]", text):
                self.warnings.append(
                    f'"{text.strip()[:40]}" is in white, so Word may not show it. It was kept.'
                )
            yield Run(self._shifted(text, holders), bool(setting(holders, "rPr/b")))

    def _characters(self, child: Element, in_symbols: bool) -> str:
        name = child.tag.removeprefix(W)
        if name == "fldChar":
            self._mark_field(child.get(f"{W}fldCharType"))
        elif name == "instrText" and self._fields:
            self._code += child.text or ""
        elif not all(self._fields):
            return ""
        elif name == "t":
            codes = "[\uf020-\uf0ff!-\xff]" if in_symbols else "[\uf020-\uf0ff]"
            return re.sub(codes, lambda found: self._symbol(ord(found[0])), child.text or "")
        elif name == "sym":
            is_known = child.get(f"{W}font") == "Symbol"
            return self._symbol(int(child.get(f"{W}char", "0"), 16) if is_known else 0)
        elif name in ("footnoteReference", "endnoteReference"):
            self.notes.append((name.removesuffix("Reference"), child.get(f"{W}id", "")))
            return "" if child.get(f"{W}customMarkFollows") else note_mark(len(self.notes))
        elif name not in _CHARACTERS:
            self._set_aside(child)
        return _CHARACTERS.get(name, "")

    def _set_aside(self, element: Element) -> None:
        """A text box is saved twice, the second time for older programs."""
        drawn = next(iter(element), element) if element.tag.endswith("AlternateContent") else element
        boxes = list(drawn.iter(f"{W}txbxContent"))
        self.boxes += boxes
        if boxes:
            self.warnings.append(
                "Each text box follows the paragraph that it is anchored to. Check its place."
            )
        else:
            self.warnings += [_LEFT_OUT[each.tag] for each in drawn.iter() if each.tag in _LEFT_OUT]

    def _mark_field(self, kind: str | None) -> None:
        if kind == "begin":
            self._fields.append(False)
            self._code = ""
        elif kind == "separate" and self._fields:
            self._fields[-1] = True
        elif self._fields and not self._fields.pop() and all(self._fields):
            self._warn_of_field(self._code)

    def _symbol(self, code: int) -> str:
        if code & 0xFF not in _SYMBOLS:
            self.warnings.append("A character from a symbol font is shown as •. Check it.")
        return _SYMBOLS.get(code & 0xFF, "•")

    def _shifted(self, text: str, holders: list[Element]) -> str:
        """A raised or lowered figure must not become another digit of the one before it."""
        align, shift = setting(holders, "rPr/vertAlign"), setting(holders, "rPr/position")
        half_points = int(shift) if re.fullmatch(r"-?\d{1,4}", shift) and len(text) < 5 else 0
        is_raised = align == "superscript" or half_points > 3
        if not (is_raised or align == "subscript" or half_points < -3) or text.strip() in (
            "st",
            "nd",
            "rd",
            "th",
        ):
            return text
        forms = _RAISED if is_raised else _LOWERED
        if all(each in forms or each in forms.values() or not each.isalnum() for each in text):
            return "".join(forms.get(each, each) for each in text)
        written = f"{'^' if is_raised else '_'}({text.strip()})"
        self.warnings.append(
            f'"{text.strip()}" cannot be {"raised" if is_raised else "lowered"}, and is written {written}.'
        )
        return text.replace(text.strip(), written)


def note_mark(number: int) -> str:
    return "".join(_RAISED[digit] for digit in str(number))
