"""A mechanism's terms, to and from terms.toml."""

from dataclasses import asdict, fields
from datetime import date
from decimal import Decimal
from typing import Any, BinaryIO

from calculations.cases._declared_keys import read_declared, written
from calculations.cases._tie_out_keys import stated_in
from calculations.cases.keys import Keys, read_keys
from calculations.engine._tie_outs.thresholds import RDM
from calculations.engine.interest import InterestMethod
from calculations.engine.money import ZERO
from calculations.engine.months import iso_month
from calculations.engine.rdm._declared import GROUP, TERMS
from calculations.engine.rdm.case import (
    ACCOUNTS,
    PRIOR,
    ClassSpan,
    ContinuingRate,
    Correction,
    DerivedRate,
    Group,
    InterimTerms,
    OpeningLine,
    Terms,
    Topic,
)


def read_terms(file: BinaryIO, name: str) -> Terms:
    with read_keys(file, name) as keys:
        year, annual = keys.table("rate_year"), keys.table("annual")
        tables = {"": keys, "annual": annual, "interest": keys.table("interest")}
        if "interim" in keys:
            tables["interim"] = keys.table("interim")
        declared = read_declared(TERMS, tables)
        numbered = "statement_number" in keys
        stated_in(keys, RDM)  # they are no part of the terms, but their faults are named with the others
        return Terms(
            company=keys.text("company"),
            schedule=keys.text("schedule"),
            service=keys.text("service"),
            authority=keys.text("authority"),
            issued_by=keys.text("issued_by", ""),
            statement_number=keys.whole("statement_number", most=1_000_000) if numbered else None,
            first=year.month("first"),
            last=year.month("last"),
            ended=_optional_month(year, "ended"),
            runs_through=_optional_month(year, "runs_through"),
            effective=annual.day("effective"),
            interim=_interim(tables["interim"], declared["interim"]) if "interim" in tables else None,
            interest=InterestMethod(**declared["interest"]),
            clauses=_clauses(keys.table("clauses")),
            groups=tuple(map(_group, keys.tables("group"))),
            spans=tuple(map(_span, keys.tables("class"))),
            corrects=_correction(keys.table("corrects")) if "corrects" in keys else None,
            **declared[""],
        )


def read_interest_method(keys: Keys) -> InterestMethod:
    shared = (term for term in TERMS if term.place[0] == "interest")
    return InterestMethod(**read_declared(shared, {"interest": keys})["interest"])


def write_terms(terms: Terms) -> bytes:
    declared = written(TERMS, terms)
    return write_toml(
        {
            "company": terms.company,
            "schedule": terms.schedule,
            "service": terms.service,
            "authority": terms.authority,
            **declared[""],
            "issued_by": terms.issued_by or None,
            "statement_number": terms.statement_number,
            "rate_year": {
                key: _month(getattr(terms, key)) for key in ("first", "last", "ended", "runs_through")
            },
            "annual": {"effective": terms.effective, **declared["annual"]},
            "interim": terms.interim and declared["interim"] | _interim_keys(terms.interim),
            "interest": declared["interest"],
            "clauses": dict(terms.clauses) or None,
            "corrects": terms.corrects and _with_months(terms.corrects),
            "group": [_group_keys(group) for group in terms.groups],
            "class": list(map(_with_months, terms.spans)) or None,
        }
    )


def write_toml(values: dict[str, Any]) -> bytes:
    """Keys whose value is None are left out."""
    import tomli_w  # reading does not need it

    return tomli_w.dumps(_plain(values)).encode()


def _interim(keys: Keys, declared: dict[str, Any]) -> InterimTerms:
    shared, met_in = keys.flag("shared", InterimTerms.shared), _optional_month(keys, "met_in")
    if met_in and not shared:
        keys.refuse("met_in", "applies only with shared = true.")
    amount = keys.number("amount", least=0) if "amount" in keys else None
    return InterimTerms(amount=amount, shared=shared, met_in=met_in, **declared)


def _interim_keys(interim: InterimTerms) -> dict[str, Any]:
    met_in = _month(interim.met_in) if interim.shared else None
    return {"amount": interim.amount, "shared": interim.shared, "met_in": met_in}


def _clauses(keys: Keys) -> tuple[tuple[str, str], ...]:
    topics = {topic for topic in Topic if topic in keys}
    return tuple((key, keys.text(key)) for key in keys if key in topics)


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


def _continuing(keys: Keys) -> ContinuingRate:
    classes = keys.texts("classes", ())
    if "classes" in keys and not classes:
        keys.refuse("classes", "names no class. Leave it out for a rate that the whole group pays.")
    account = keys.choice("account", ACCOUNTS, PRIOR)
    return ContinuingRate(
        keys.number("rate"), keys.month("through"), keys.text("source", ""), classes, account
    )


def _span(keys: Keys) -> ClassSpan:
    return ClassSpan(keys.text("name"), _optional_month(keys, "first"), _optional_month(keys, "last"))


def _correction(keys: Keys) -> Correction:
    return Correction(keys.text("statement"), keys.month("last_month"), keys.texts("classes", ()))


def _with_months(part: ContinuingRate | ClassSpan | Correction) -> dict[str, Any]:
    """Its fields, less any that are at their default."""
    values = {f.name: getattr(part, f.name) for f in fields(part) if getattr(part, f.name) != f.default}
    return {key: _month(value) if isinstance(value, date) else value for key, value in values.items()}


def _group_keys(group: Group) -> dict[str, Any]:
    continuing = list(map(_with_months, group.continuing))
    lines = [asdict(line) for line in group.opening_lines]
    return written(GROUP, group)[""] | {
        "opening_balance": group.opening_balance,
        "continuing": continuing or None,
        "opening_lines": lines or None,
    }


def _optional_month(keys: Keys, key: str) -> date | None:
    return keys.month(key) if key in keys else None


def _month(month: date | None) -> str | None:
    return iso_month(month) if month else None


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    # tomli-w would write a whole Decimal as 5.0, which reads back with a place that it did not have.
    return int(value) if isinstance(value, Decimal) and int(value.as_tuple().exponent) >= 0 else value
