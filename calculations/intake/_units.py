"""The units and scales that a file states, held against those that its table is in."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from calculations.intake.cells import quoted
from calculations.intake.columns import Column, Kind
from filings.formats import listed

DOLLARS = "dollars"
# What each measures, its size as a power of ten, and its spellings.
_UNITS = {
    "kWh": ("electricity", 0, r"kwhr?s?|kw[- ]h(?:rs?)?|kilo-?watt[- ]?hours?"),
    "MWh": ("electricity", 3, r"mwhr?s?|mw[- ]h(?:rs?)?|mega-?watt[- ]?hours?"),
    "GWh": ("electricity", 6, r"gwhr?s?|giga-?watt[- ]?hours?"),
    "TWh": ("electricity", 9, r"twhr?s?|tera-?watt[- ]?hours?"),
    "kW": ("demand", 0, r"kws?|kilo-?watts?"),
    "MW": ("demand", 3, r"mws?|mega-?watts?"),
    "kVA": ("apparent demand", 0, r"kva"),
    "Dth": ("gas", 1, r"dths?|dts?|dkt|de[ck]a-?therms?|mmbtus?"),
    "MDth": ("gas", 4, r"mdths?|mdt"),
    "MMDth": ("gas", 7, r"mmdths?|mmdt"),
    "therms": ("gas", 0, r"therms?|thms?"),
    "Ccf": ("gas volume", 0, r"ccfs?|hcf|hundred cubic f(?:ee)?t"),
    "Mcf": ("gas volume", 1, r"mcfs?|mscf"),
    "MMcf": ("gas volume", 4, r"mms?cf"),
    "Bcf": ("gas volume", 7, r"bcf"),
    "cubic feet": ("gas volume", -2, r"cubic f(?:ee)?t|cu\.? ?ft|scf"),
    "GJ": ("heat", 0, r"gj|giga-?joules?"),
    DOLLARS: ("money", 0, r"usd|dollars?"),
    "another currency": ("other money", 0, r"cad|eur|euros?|gbp|\u20ac|\xa3"),
}
_ANY = "|".join(spellings for *_, spellings in _UNITS.values())
_WORD = rf"(?<![a-z])(?:{_ANY})(?![a-z])"
_MENTION = re.compile(rf"(?P<per>/ ?|\bper )?(?P<unit>{_WORD}|\$(?! ?\d))", re.I)
_COUNT = re.compile(r"\d[- ]?$")
_NUMBERED = re.compile(
    r"(?:(?:\b(?:sc|class|year|ry|fy|no\.)[- ]?|[a-z]-|[-/])\d\d?|\b(?:19|20)\d\d)[- ]?$", re.I
)
_MONEY = r"(?:\$|\busd|\bdollars)"
_SHORT = r"(?:k|m|mm|mn|mil|mio|b|bn|thous?|thsd|ths|thousand|million|billion)"
_SCALE = re.compile(
    "|".join(
        (
            r"\b(?:in )?(?:thousands|millions|billions)\b",
            rf"(?<![\d.] )(?<![\d.])\b(?:thousand|million|billion) (?:{_WORD}|\$)",
            rf"(?:{_MONEY}|{_WORD}|\bin)[ ,_]*(?:in )?{_SHORT}(?:'?s)?(?![\w&/-])",
            rf"(?<![\w.&])(?<![\d.] )(?:{_SHORT}|t)[ _]?(?:\$(?! ?\d)|usd\b|dollars\b)",
            r"(?<![\w.])(?<![\d.] )(?:m|mm|k)[- ]?(?:therms?|kwh)\b",
            rf"\b(?:thous?|thsd|ths|mill?|mn)\.? (?:of )?(?:{_WORD}|\$(?! ?\d))|\b(?:thous|thsds?)\b",
            r"(?:\bin |[(\[] *)hundreds\b(?! of)|(?<![\d.])10(?: ?(?:\^|\*\*) ?[369]\b|[\xb3\u2076])",
            r"[(\[] *(?:\$|usd) ?1,?000(?:,?000)? *[)\]]",
            rf"\bhundreds of {_WORD}|\bbasis points|\bbps\b|[(\[] *(?!b *[)\]]){_SHORT}\.? *[)\]]",
            rf"(?:[($\[_'\u2019]|\bin |{_WORD} ) ?['\u2019]?000(?:,000)?(?:['\u2019]?s)?(?![\d,.]?\d)",
            r"(?:\bin )?(?<![\w,.-])(?:1,?)?000(?:,000)?(?:(?:['\u2019]?s)? omitted|['\u2019]?s\b)",
            rf"(?<![\w,.-])000 {_WORD}",
            rf"(?:\bx|\xd7|\*|\bin|[(\[]|{_MONEY} ?/) ?\$?1,?000(?:,?000)?(?: {_WORD})?(?= *(?:[)\]]|$))",
            r"\bmills ?(?:/|per\b)|(?:\bin |[(\[] *)mills\b",
            r"\bin cents\b|[(\[] *cents\b|(?<![\d ]) ?\xa2|\bcents ?(?:/|per\b)",
        )
    ),
    re.I,
)
_IN_HEADING = re.compile(
    rf"(?:\bin |\bper |\bof )?(?:{_WORD}|\$|%)|\b(?:or|and)\b|yyyy-mm(?:-dd)?|^sum of ", re.I
)


def scale_in(text: str) -> str:
    """The words by which the text says that figures are not given in full."""
    found = _SCALE.search(text[:1000])
    return found[0].strip(" ()[]_") if found else ""


@lru_cache(maxsize=4096)  # each heading is tried against each column's names
def without_units(heading: str) -> str:
    """`Amount` of `Amount (USD, in thousands)`, and nothing of `MWh`."""
    heading = heading[:200]
    return re.sub(r"^[\W_]+|[\W_]+$", "", _IN_HEADING.sub(" ", _SCALE.sub(" ", heading)))


def unit_named(text: str) -> str | None:
    text = text.strip(" .()[]")
    names = (name for name, (*_, spellings) in _UNITS.items() if re.fullmatch(spellings, text, re.I))
    return DOLLARS if text == "$" else next(names, None)


def units_in(text: str, *, per: bool = False, prose: bool = False) -> set[str]:
    """The 100 kW of a class's name is no unit of the figures. Prose has to say "in MWh" or "(MWh)"."""
    units = set()
    for found in _MENTION.finditer(text[:1000]):
        before = text[: found.start()]
        counted = not per and _COUNT.search(before) and not _NUMBERED.search(before)
        passing = prose and not re.search(r"(?:^|\bin |\bare |\bas |[(\[:;=] ?)$", before, re.I)
        if bool(found["per"]) == per and not (counted or passing or before.lower().endswith("from ")):
            units.add(unit_named(found["unit"]) or "")
    return units


class WrongUnit(Exception):
    """Its message is a sentence."""


@dataclass
class Conversion:
    """Turns one column's figures into the unit that is expected, and keeps what there is to say of it."""

    column: Column
    stated: set[str]  # of the whole column, by a title, its heading or a footnote
    expected: Mapping[str, str]  # by class
    _converted: dict[tuple[str, str], dict[str, None]] = field(default_factory=dict)
    _unchecked: dict[str, dict[str, None]] = field(default_factory=dict)

    def converted(self, value: Decimal, service_class: str, cell: str) -> Decimal:
        """`cell` is the unit that is stated for this figure alone, if any."""
        stated = self._in_cell(cell) if cell else self.stated - {DOLLARS}
        wanted = self.column.unit or self.expected.get(service_class, "")
        if wanted == "percent":  # such a rate is spread over revenue
            wanted, stated = DOLLARS, stated if cell else self.stated
        if not stated or (not wanted and service_class and self.expected):  # the class is refused later
            return value
        wanted = min(units_in(wanted), default=wanted) or _smallest(min(stated))
        measure, size, _ = _UNITS.get(wanted, ("", 0, ""))
        alike = sorted(unit for unit in stated if _UNITS[unit][0] == measure)
        if len(alike) > 1:
            raise WrongUnit(f"the file says both {listed(alike)}. Give each row's unit in a Unit column.")
        if not alike:
            if cell or self.column.unit or not any(_are_billed_together(wanted, unit) for unit in stated):
                raise WrongUnit(_mismatch(stated, wanted, service_class))
            self._unchecked.setdefault(wanted, {})[service_class] = None
            return value
        if not (shift := _UNITS[alike[0]][1] - size):
            return value
        self._converted.setdefault((alike[0], wanted), {})[service_class] = None
        return shifted(value, -shift if self.column.kind is Kind.RATE else shift)

    def notes(self) -> Iterable[str]:
        what = "each price from per" if self.column.kind is Kind.RATE else "the quantities from"
        for (unit, wanted), classes in self._converted.items():
            whose = f" for {listed(classes)}" if any(classes) else ""
            yield f"Converted {what} {unit} to {wanted}{whose}."

    def warnings(self) -> Iterable[str]:
        for wanted, classes in self._unchecked.items():
            yield (
                f"The file says {listed(sorted(self.stated - {DOLLARS}))}, "
                f"but the rate for {listed(classes)} "
                f"is per {wanted}. Those figures were read as {wanted}: check that they are."
            )

    def _in_cell(self, cell: str) -> set[str]:
        if scale := scale_in(cell):
            raise WrongUnit(f"the unit is {quoted(cell)}. Give the figures in full, without {quoted(scale)}.")
        stated = units_in(cell) | units_in(cell, per=True)
        if len(stated) > 1:
            stated.discard(DOLLARS)
        if not stated and cell.casefold() not in map(str.casefold, self.expected.values()):
            raise WrongUnit(f"the unit is {quoted(cell)}, which is not one such as kWh, kW or therms.")
        return stated


def shifted(value: Decimal, places: int) -> Decimal:
    """Times a power of ten, exactly."""
    sign, digits, exponent = value.as_tuple()
    return Decimal(f"{Decimal((sign, digits, int(exponent) + places)):f}")


def _smallest(unit: str) -> str:
    measure = _UNITS[unit][0].removesuffix(" volume")
    return next(name for name, (each, size, _) in _UNITS.items() if each == measure and not size)


def _are_billed_together(*units: str) -> bool:
    """A table of kWh has kW in it for the demand classes, and its title seldom says so."""
    return {_UNITS.get(unit, ("",))[0] for unit in units} == {"electricity", "demand"}


def _mismatch(stated: set[str], wanted: str, service_class: str) -> str:
    whose = (
        f"the rate for {service_class} is per" if service_class and wanted != DOLLARS else "this table is in"
    )
    each = wanted.removesuffix("s") if whose.endswith("per") else wanted
    cause = f"the figures are in {listed(sorted(stated))}, but {whose} {each}."
    if wanted in ("therms", "Dth") and any(_UNITS[unit][0] == "gas volume" for unit in stated):
        return f"{cause} Convert them with the heat content of the gas, which varies."
    return cause
