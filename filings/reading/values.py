"""Dates, case numbers and ordinals, as tariff pages print them."""

import re
from datetime import date
from difflib import get_close_matches

from filings.reading.sheet import DIGIT, digits

_MONTHS = "january february march april may june july august september october november december"
_UNITS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth "
    "fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth"
)
_TENS = "twent thirt fort fift sixt sevent eight ninet"
_ORDINALS = (
    {word: value for value, word in enumerate(_UNITS.split(), 1)}
    | {f"{stem}ieth": 10 * value for value, stem in enumerate(_TENS.split(), 2)}
    | {f"{stem}y": 10 * value for value, stem in enumerate(_TENS.split(), 2)}
    | {"hundredth": 100, "hundred": 100}
)
_ORDINAL_WORD = "|".join(" ?".join(word) for word in sorted(_ORDINALS, key=len, reverse=True))
ORDINAL = rf"(?:\d{{1,3}} ?(?:st|nd|rd|th|d)?|(?:one[ -])?(?:(?:{_ORDINAL_WORD})(?: and)?[ -]{{0,3}}){{1,3}})"

_PAIR = rf"{DIGIT}(?: ?{DIGIT})?"
_YEAR = rf"(?:[12Il] ?[90Oo] ?{DIGIT} ?{DIGIT}|{DIGIT}{{2}})(?!\d)"
_IN_FIGURES = rf"({_PAIR}) ?[/.-] ?({_PAIR}) ?[/.-] ?({_YEAR})"
# The month takes all the letters that it can, or April's "l" would be read as the first of the month.
_MONTH_WORD = r"[a-z](?:[a-z]| (?![il]\d)[a-z]|[01](?=[a-z])){2,10}"
_IN_WORDS = rf"({_MONTH_WORD})[.,]?\s?({_PAIR})(?:st|nd|rd|th)?(?: ?[,.]{{1,2}}\s?|\s)({_YEAR})"
_ISO = r"(\d{4})-(\d\d)-(\d\d)"
DATE = "(?:" + re.sub(r"\((?!\?)", "(?:", f"{_ISO}|{_IN_FIGURES}|{_IN_WORDS}") + ")"
_MONTH = "|".join(month[:3] for month in _MONTHS.split())
_DATE_IN_PROSE = re.compile(rf"(?i)\b(?=\d{{1,2}}/|{_MONTH}){DATE}")

_CASE = re.compile(
    r"(?<!\d)(\d\d)\s?-\s?([A-Za-z]{1,2})\s?-\s?(\d{4})(?!\d)|(?i:case) ?(?i:no\.? ?)?(\d{5})\b"
)
# A two-digit year from this one up is in the 1900s.
_PIVOT = 60


def read_date(text: str, warnings: list[str]) -> date | None:
    """Month first, as New York writes it."""
    text = " ".join(text.split())
    month: int | None
    if found := re.fullmatch(_ISO, text):
        year, month, day = found[1], int(found[2]), found[3]
    elif found := re.fullmatch(_IN_FIGURES, text, re.I):
        year, month, day = digits(found[3]), int(digits(found[1])), found[2]
    elif found := re.fullmatch(_IN_WORDS, text, re.I):
        year, month, day = digits(found[3]), _month(found[1], warnings), found[2]
    else:
        return None
    try:
        century = 0 if len(year) == 4 else 1900 if int(year) >= _PIVOT else 2000
        return date(century + int(year), month or 0, int(digits(day)))
    except ValueError:
        warnings.append(f'"{text}" is not a date.')
        return None


def _month(text: str, warnings: list[str]) -> int | None:
    months, word = _MONTHS.split(), text.replace(" ", "").lower()
    names = [month for month in months if month.startswith(word)]
    if not names:
        # "Juny" is as near to June as to July, and stays unread.
        names = get_close_matches(word, months, cutoff=0.74)
        if len(names) > 1 and len(word) > 6:
            names = get_close_matches(word, months, cutoff=0.85)
        if len(names) == 1:
            warnings.append(f'"{text}" was read as {names[0].title()}.')
    return months.index(names[0]) + 1 if len(names) == 1 else None


def first_date(text: str) -> date | None:
    return next(filter(None, (read_date(found[0], []) for found in _DATE_IN_PROSE.finditer(text))), None)


def read_ordinal(text: str) -> int:
    if figures := re.match(r"\d+", text):
        return int(figures[0])
    return sum(_ORDINALS[word] for word in re.findall(_ORDINAL_WORD, "".join(text.lower().split())))


def case_numbers(text: str) -> tuple[str, ...]:
    """Such as 13-M-0061, or the five digits of a paper-era case."""
    cases = (old or f"{year}-{kind.upper()}-{serial}" for year, kind, serial, old in _CASE.findall(text))
    return tuple(dict.fromkeys(cases))
