"""Declared terms, to and from the tables of a TOML file."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from calculations.cases.keys import Keys
from calculations.engine._term import Term
from calculations.engine.rdm._declared import NO_INTERIM, unit_as_written


def read_declared(declared: Iterable[Term], tables: Mapping[str, Keys]) -> dict[str, dict[str, Any]]:
    """By part of the engine's terms, its fields. The terms of a table that is not given are passed over."""
    parts: dict[str, dict[str, Any]] = defaultdict(dict)
    for term in declared:
        table, _, key = term.key.rpartition(".")
        if key and table in tables:
            part, name = term.place
            parts[part][name] = _read(term, tables[table], key)
    return parts


def written(declared: Iterable[Term], values: object) -> dict[str, dict[str, Any]]:
    """By table, its keys. A rare term is written only where it is used."""
    tables: dict[str, dict[str, Any]] = defaultdict(dict)
    for term in (each for each in declared if each.key):
        table, _, key = term.key.rpartition(".")
        value = term.value_in(values)
        if not term.rare or term.is_used(value):
            tables[table][key] = [written(term.parts, row)[""] for row in value] if term.parts else value
    return tables


def _read(term: Term, keys: Keys, key: str) -> Any:
    if not term.required and key not in keys:
        return term.default
    match term.kind:
        case "whole":
            return keys.whole(key, least=term.least, most=term.most or 10**9)
        case "number":
            return keys.number(key, least=term.least, most=term.most)
        case "choice":
            return keys.choice(key, [each for each in term.choices if each != NO_INTERIM])
        case "flag":
            return keys.flag(key)
        case "names":
            return keys.texts(key)
        case "unit":
            return unit_as_written(keys.text(key))
        case "rows":
            return tuple(read_declared(term.parts, {"": row})[""] for row in keys.tables(key))
        case _:
            return keys.text(key)
