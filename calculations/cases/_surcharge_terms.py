"""A surcharge's terms, to and from the keys of terms.toml."""

from typing import Any

from calculations.cases._declared_keys import read_declared, written
from calculations.cases.keys import Keys
from calculations.cases.terms import _month, _optional_month
from calculations.engine._surcharge.case import Continuing, Group, Part, Terms
from calculations.engine._surcharge.declared import GROUP, PART, RECOVERY_MONTHS, STATEMENT, TERMS
from calculations.engine.entries import Entry
from calculations.engine.interest import InterestMethod
from calculations.engine.money import ZERO
from calculations.engine.rdm.case import DerivedRate, OpeningLine

_NAMES = ("company", "schedule", "service", "type")
_OF_STATEMENT = (*STATEMENT, RECOVERY_MONTHS)


def statement_in(keys: Keys) -> Terms:
    return Terms(**_heading(keys), **read_declared(_OF_STATEMENT, {"": keys})[""], parts=(), groups=())


def charge_in(keys: Keys) -> Terms:
    declared = read_declared(
        TERMS, {"": keys, "interest": keys.table("interest"), "limit": keys.table("limit")}
    )
    period = keys.table("period")
    months: dict[str, Any] = {key: period.month(key) for key in ("first", "last") if list(period)}
    if months and "gap_from" in keys:
        keys.refuse("gap_from", "applies only where there is no [period]: those months follow the period.")
    return Terms(
        **_heading(keys),
        **declared[""],
        **months,
        gap_from=_optional_month(keys, "gap_from"),
        closing=keys.flag("closing", False),
        interest=InterestMethod(**declared["interest"]),
        parts=tuple(map(_part, keys.tables("part"))),
        groups=tuple(map(_group, keys.tables("group"))),
    )


def statement_keys(terms: Terms) -> dict[str, Any]:
    return {
        **{name: getattr(terms, name) for name in _NAMES},
        **written(_OF_STATEMENT, terms)[""],
        "effective": terms.effective,
        "runs_on": terms.runs_on or None,
        "notes": terms.notes or None,
        "issued_by": terms.issued_by or None,
        "statement_number": terms.statement_number,
    }


def charge_keys(terms: Terms) -> dict[str, Any]:
    declared = written(TERMS, terms)
    return {
        **statement_keys(terms),
        **declared[""],
        "gap_from": None if terms.last else _month(terms.gap_from),
        "closing": terms.closing or None,
        "period": terms.last and {"first": _month(terms.first), "last": _month(terms.last)},
        "interest": declared["interest"],
        "limit": None if terms.threshold is None and terms.cap is None else declared["limit"],
        "part": list(map(_part_keys, terms.parts)) or None,
        "group": list(map(_group_keys, terms.groups)),
    }


def _heading(keys: Keys) -> dict[str, Any]:
    numbered = "statement_number" in keys
    return {name: keys.text(name) for name in _NAMES} | {
        "effective": keys.day("effective"),
        "issued_by": keys.text("issued_by", ""),
        "runs_on": keys.flag("runs_on", False),
        "notes": keys.text("notes", ""),
        "statement_number": keys.whole("statement_number", most=1_000_000) if numbered else None,
    }


def _part(keys: Keys) -> Part:
    made_of = (
        Entry(each.month("month"), "", keys.text("name"), each.number("amount"), each.text("reason", ""))
        for each in keys.tables("made_of")
    )
    return Part(
        **read_declared(PART, {"": keys})[""], amount=keys.number("amount", ZERO), made_of=tuple(made_of)
    )


def _part_keys(part: Part) -> dict[str, Any]:
    made_of = [
        {"month": _month(x.month), "amount": x.value, "reason": x.reason or None} for x in part.made_of
    ]
    declared = {key: value or None for key, value in written(PART, part)[""].items()}
    return declared | {"amount": part.amount, "made_of": made_of or None}


def _group(keys: Keys) -> Group:
    declared = read_declared(GROUP, {"": keys})[""]
    declared["derived"] = tuple(DerivedRate(**each) for each in declared["derived"])
    return Group(
        **declared,
        opening_balance=keys.number("opening_balance", ZERO),
        continuing=tuple(map(_continuing, keys.tables("continuing"))),
        opening_lines=tuple(
            OpeningLine(each.text("name"), each.number("amount")) for each in keys.tables("opening_lines")
        ),
    )


def _group_keys(group: Group) -> dict[str, Any]:
    continuing = [
        {
            "rate": each.rate,
            "from": _month(each.first),
            "through": _month(each.through),
            "classes": each.classes or None,
            "source": each.source or None,
        }
        for each in group.continuing
    ]
    return written(GROUP, group)[""] | {
        "opening_balance": group.opening_balance,
        "continuing": continuing or None,
        "opening_lines": [{"name": x.name, "amount": x.amount} for x in group.opening_lines] or None,
    }


def _continuing(keys: Keys) -> Continuing:
    classes = keys.texts("classes", ())
    if "classes" in keys and not classes:
        keys.refuse("classes", "names no class. Leave it out for a rate that the whole group pays.")
    first = _optional_month(keys, "from")
    return Continuing(keys.number("rate"), keys.month("through"), first, classes, keys.text("source", ""))
