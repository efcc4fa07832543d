"""The header: a run of labels close together, in any order and on any lines."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from filings.reading.pages import Header
from filings.reading.sheet import DIGIT, LEAD, NUMBER_SIGN, TAKEN, Sheet, digits, loose
from filings.reading.values import DATE, ORDINAL, read_date, read_ordinal

_SERVICES = ("Electricity", "Electric", "Gas", "Steam", "Water", "Telephone", "Street Lighting", "Access")
_SERVICE = "|".join(loose(service.lower()) for service in _SERVICES)
_LEAF, _STATEMENT = loose("leaf"), loose("statement")
_REVISION = rf"(?:{loose('revision')}|rev\b\.?)"
_SUPERSEDING = rf"(?:{loose('superseding')}|s?uper[sc]e[a-z]{{1,5}}|cancell?ing)"
_PSC = r"p ?\.? ?[s5] ?\.? ?c ?\.?"
_MISTYPED_PSC = rf"^[a-z.]{{2,6}} ?[a-z]{{0,3}}: ?(?=\d{{1,3}}[ -]{{1,3}}(?:{_SERVICE}))"
_NEXT_LABEL = rf"(?= ?(?:$|\0|{_STATEMENT}|{_LEAF}|{_REVISION}|{_SUPERSEDING}|{_PSC} ?no|{loose('initial')}))"

# A value on the next line has that line to itself, or it could be the number of the body's first clause.
_FIGURE = rf"(?:\d|{DIGIT}(?![a-z]))"
_ENDS = r"(?![\d/:]|\.\d|\. (?-i:[A-Z]{4})|(?:st|nd|rd|th) )"
_COUNT = rf"(?:{_FIGURE}(?: \d|{_FIGURE}){{0,3}}{_ENDS}|\n\d{{1,4}}$)"
_SEVERAL = r"\d{1,3}(?:(?:, ?| and | ?& ?)\d{1,3}\b)+"
_SUFFIX = r"(?:[-.]?[a-z](?![a-z./])(?:[-.]\d{1,3})?)?"
_DOTTED = rf"{_FIGURE}(?: \d|(?: ?\. ?|,)?{_FIGURE}){{0,15}}{_ENDS}{_SUFFIX}"
_LEAF_NUMBER = rf"(?:{_DOTTED}|\n{_DOTTED}$)"
_PAPER = rf"(?:{loose('original')}|{ORDINAL}\s?(?:{loose('revised')}|rev\b\.?))"
_TYPE = r"[a-z][a-z0-9&]{0,11}?(?: ?[-/_] ?[a-z0-9]{1,10}?){0,3}"
_TYPE_IN_FULL = r"(?-i:(?:[A-Z]\.){2,6}|[A-Z][a-z]+(?: [A-Z][a-z]+){1,3}?)"

_LABELS = re.compile(
    "(?im)(?<![a-z])(?:"
    + "|".join(
        (
            rf"(?:{_PSC}{LEAD}|{_MISTYPED_PSC})(?P<schedule>{_COUNT})"
            rf"(?:[\s,-]{{0,3}}(?P<service>{_SERVICE})(?! ?(?:service|company)))?",
            rf"{_SUPERSEDING}\s?(?P<paper_superseding>{_PAPER})(?:\s?(?:{_LEAF}|page){LEAD}{_LEAF_NUMBER})?",
            rf"{_SUPERSEDING}[ _]*{loose('revised')}\s?{_LEAF}{LEAD}(?:{_DOTTED})?",  # A form's empty blank.
            rf"{_SUPERSEDING}\s?(?:[a-z-]{{2,10}} )?{_STATEMENT}{LEAD}{_COUNT}?",
            rf"{_SUPERSEDING}(?::?\s?{_REVISION}|(?= ?:| \d|$))"
            rf"{LEAD}(?P<superseding_revision>{_SEVERAL}|{_COUNT}|none|n/a|)",
            rf"(?P<paper_revision>{_PAPER})\s?(?:{_LEAF}|page){LEAD}(?P<paper_leaf>{_LEAF_NUMBER})",
            rf"{_LEAF}{LEAD}(?P<leaf>{_LEAF_NUMBER})",
            rf"{_REVISION}{LEAD}(?P<revision>{_COUNT}|original|(?<=:)$)",
            rf"{_STATEMENT} ?{loose('type')} ?[:;]?\s?"
            rf"(?P<statement_type>(?:{_TYPE}(?: (?-i:[A-Z0-9]{{1,5}})){{0,2}}?|{_TYPE_IN_FULL}){_NEXT_LABEL}"
            rf"|{_TYPE}(?![\w&/-]|\.\w))",
            r"section ?: ?(?P<section>\d{1,2})(?![\d.])",
            rf"(?:(?P<titled_type>(?-i:[A-Z]{{2,5}}(?:-[A-Z0-9]{{1,5}})?)) )?"
            rf"{_STATEMENT} ?(?={NUMBER_SIGN}|:){LEAD}(?P<statement_number>{_COUNT})",
            rf"{loose('supplement')}{LEAD}(?P<supplement_number>{_COUNT})(?: to\b)?",
            rf"{loose('initial')}\s?{loose('effective')}\s?(?:{loose('date')})? ?[:;.]{{0,2}}\s?"
            rf"(?P<initial_effective>{DATE}|)",
        )
    )
    + ")"
)
_PAPER_DATE = re.compile(rf"(?i)(?:date effective|effective date|effective(?= ?:)) ?:?\s?({DATE})")
_COMPANY = re.compile(
    r"(?i)[a-z][^\0\n:]{2,90}(?:corp(?:oration|\b\.?)|company|\bco\.|\binc\b\.?|\bl\.?l\.?c\b\.?|authority)"
    r"(?: of [a-z ]+?(?:, inc\b\.?|$))?(?:,? d/?b/?a [^\0\n:]{2,40})?",
    re.M,
)
_COMPANY_LABEL = re.compile(r"(?i)\bcompany(?: name)? ?: ?([^\0\n]{3,120})")
# A long name runs on under itself, beside the next label of the other column.
_REST_OF_COMPANY = re.compile(r"[ \0]*\n(of [A-Z][A-Za-z ]+, Inc\.?)")
_STACKED = r"(?<![a-z])(?:(?:leaf|(?:superseding )?revision)(?: no\.?)?:\s+){2,3}"
_STACKED_VALUES = r"(?:\d+(?:\.\d+)*(?:\s+|\Z)){1,3}"
_STACK = re.compile(rf"(?i)({_STACKED})({_STACKED_VALUES})")
_VALUES_AT_FOOT = re.compile(rf"(?<=[A-Za-z.])\s+({_STACKED_VALUES})\Z")
# Such as the name of a division, which is neither a label nor the company.
_STRAY = re.compile(r"(?<=\0) ?(?:[A-Z][A-Za-z]+ ){1,5}(?=\0)")
_PROSE = re.compile(r"\b(?!of\b|and\b|dba\b)(?:[a-z]{2,}|See) ")
# Room between two labels for a company's name and what it trades as.
_REACH = 130
_MOST_LABELS = 200

_PAPER_FIELDS = {
    "paper_leaf": "leaf",
    "paper_revision": "revision",
    "paper_superseding": "superseding_revision",
}
_OF_LEAF = {"leaf", "revision", "superseding_revision"}
_OF_STATEMENT = {"statement_type", "statement_number", "titled_type"}
_KINDS = (_OF_LEAF, _OF_STATEMENT, {"supplement_number"})

Run = list[re.Match[str]]


def unstacked(text: str) -> str:
    """A header set as a table may be extracted as its labels, and then their values."""

    def paired(found: re.Match[str]) -> str:
        labels, values = re.findall(r"\S[^:]*:", found[1]), found[2].split()
        if len(labels) == 2 and len(values) == 1 and "\n" not in found[1].rpartition(":")[2]:
            return found[0]  # One label is empty, and the other has its value.
        # An original supersedes nothing.
        if len(values) == len(labels) - 1 and values[-1] == "0":
            values.append("")
        if len(values) != len(labels):
            return f"{found[1]}? {found[2]}"  # Or the last label would take them all as one number.
        return "".join(f"{label} {value}\n" for label, value in zip(labels, values, strict=True))

    return _STACK.sub(paired, text, count=1) if re.search(r":\s+(?i:rev|sup|leaf)", text) else text


def _gathered(text: str) -> tuple[str, list[str]]:
    """The values may even come last on the page, with the whole body between."""
    values = _VALUES_AT_FOOT.search(text, max(0, len(text) - 40))
    labels = values and re.search(rf"(?i){_STACKED}(?![\s\d]|superseding revision)", text)
    if not values or not labels:
        return text, []
    moved = f"{text[: labels.end()]}{values[1].strip()} {text[labels.end() : values.start()]}"
    if "? " in unstacked(moved[labels.start() : labels.end() + len(values[1]) + 1]):
        return text, []
    shown = " ".join(values[1].split())
    return moved, [f'The header has no numbers, so "{shown}" at the foot was read as them. Check that.']


def take_header(sheet: Sheet) -> Header:
    """The first complete header; failing that, what can be read of one at the top of the page."""
    best: Run = []
    for run in _runs(sheet.text):
        at_top = _gap(sheet.text, 0, run[0].start()) <= _REACH
        if not _header(run, []).missing and (at_top or len(run) > 2):
            best = run
            break
        if at_top and not best:
            best = run
    if not best:
        return Header()
    header = _header(best, sheet.warnings)
    labelled = any(found["initial_effective"] is not None for found in best)
    for found in best:
        sheet.take(*found.span())
    header = replace(header, company=_take_company(sheet, best[0].start(), best[-1].end()))
    for stray in _STRAY.finditer(sheet.text, best[0].start(), best[-1].end()):
        sheet.take(*stray.span())
    if not labelled and (found_date := _PAPER_DATE.search(sheet.text)):
        sheet.warnings.append(f'There is no Initial Effective Date, so "{found_date[0]}" was used.')
        sheet.take(*found_date.span())
        header = replace(header, initial_effective=read_date(found_date[1], sheet.warnings))
    return header


def _gap(text: str, start: int, end: int) -> int:
    return end - start - text.count(TAKEN, start, end)


def _fields(found: re.Match[str]) -> dict[str, str]:
    return {
        _PAPER_FIELDS.get(name, name): text for name, text in found.groupdict().items() if text is not None
    }


def _runs(text: str) -> Iterator[Run]:
    run: Run = []
    seen: set[str] = set()
    place = 0
    for _ in range(_MOST_LABELS):
        # Seeking a run's next label through the whole body would take most of a page's time.
        reach = run[-1].end() + text.count(TAKEN) + 3 * _REACH if run else len(text)
        found = _LABELS.search(text, place, reach)
        if run and (not found or _gap(text, run[-1].end(), found.start()) > _REACH):
            yield run
            run, seen = [], set()
            continue
        if not found:
            return
        place = found.end()
        start = max(text.rfind("\n", 0, found.start()), run[-1].end() if run else 0)
        if ":" not in found[0] and _PROSE.search(text, start, found.start()):
            continue  # A sentence that cites another leaf.
        names = set(_fields(found)) - {"titled_type"}
        other_kind = any(seen & kind and not names & kind for kind in _KINDS) and names & set().union(*_KINDS)
        # "Original Page: 12" may be followed by "Revision: 0", which says it again.
        is_original = any((each["paper_revision"] or "").lower() == "original" for each in run)
        if (is_original and found["revision"] == "0") or (not names & seen and not other_kind):
            run.append(found)
            seen |= names
    if run:
        yield run


def _header(run: Run, warnings: list[str]) -> Header:
    texts = {name: text.strip() for found in run for name, text in _fields(found).items()}
    if titled := texts.pop("titled_type", None):
        texts.setdefault("statement_type", titled)
    section = int(texts.pop("section", 0))
    if section and "leaf" in texts:
        texts["leaf"] = f"{section}-{texts['leaf']}"
        warnings.append(f"Each section numbers its own leaves, so this one is kept as Leaf {texts['leaf']}.")
    return Header(**{name: _value(name, text, warnings) for name, text in texts.items() if text})


def _value(name: str, text: str, warnings: list[str]) -> Any:
    squeezed = "".join(text.split()).lower()
    if name == "initial_effective":
        return read_date(text, warnings)
    if name == "service":
        return next(s for s in _SERVICES if re.fullmatch(loose(s.lower()), text, re.I))
    if name == "statement_type":
        # A lone letter is a split word, as in "R DM".
        return re.sub(r" ?([-/]) ?|(?<=\b[A-Z]) | (?=[A-Z]\b)", r"\1", text.upper().replace(".", ""))
    if squeezed in ("none", "n/a"):
        return None
    if re.fullmatch(loose("original"), squeezed):
        return 0
    if "rev" in squeezed:
        return read_ordinal(text)
    if name == "superseding_revision" and re.fullmatch(_SEVERAL, text, re.I):
        warnings.append(f"It supersedes revisions {text}. Only the highest is recorded.")
        return max(map(int, re.findall(r"\d+", text)))
    number = digits(text).replace(",", ".")
    if number != text:
        warnings.append(f'"{text}" in the header was read as {number}.')
    if name == "leaf":
        return re.sub(r"^0+(?=\d)", "", number).upper()
    return str(int(number)) if name == "schedule" else int(number)


def _take_company(sheet: Sheet, start: int, end: int) -> str | None:
    """The name has a label, or a company's ending, or is all that stands between the header's labels."""
    text = sheet.text
    above = text.rfind("\n", 0, max(0, text.rfind("\n", 0, start))) + 1
    below = re.compile(r".*\n?.*").match(text, end)
    stretches = ((start, end), (above, start), (end, below.end() if below else end))
    for pattern, group in ((_COMPANY_LABEL, 1), (_COMPANY, 0)):
        for stretch in stretches:
            found = pattern.search(text, *stretch)
            if found and found[group][0].isupper() and not re.search(r"\b(?:the|to|by|shall) ", found[group]):
                sheet.take(*found.span())
                name = found[group].strip(" ,-")
                if rest := _REST_OF_COMPANY.match(text, found.end()):
                    sheet.take(*rest.span(1))
                return f"{name} {rest[1]}" if rest else name
    if found := re.compile(r"[A-Z][^\0\n:]{5,90}(?=[\0\n])").search(text, start, end):
        sheet.take(*found.span())
        return found[0].strip(" ,-")
    return None
