"""Each database's own full-text index: FTS5 on SQLite, and GIN on PostgreSQL. Both stem English words."""

# ruff: noqa: S608, S611 - the SQL is built from this file's constants, and a user's words are parameters

import re
from collections.abc import Sequence
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connection, connections
from django.db.models import BooleanField
from django.db.models.expressions import RawSQL

from filings.printing.markup import Span
from filings.tariff.models import DocumentQuerySet

_COLUMNS = ("body", "title", "authority", "order_citation", "series")
_LIST = ", ".join(_COLUMNS)
_OLD, _NEW = (", ".join(f"{row}.{column}" for column in ("id", *_COLUMNS)) for row in ("old", "new"))
_ADD = f"INSERT INTO tariff_words(rowid, {_LIST}) VALUES ({_NEW});"
_DROP = f"INSERT INTO tariff_words(tariff_words, rowid, {_LIST}) VALUES ('delete', {_OLD});"
_TRIGGER = "CREATE TRIGGER IF NOT EXISTS tariff_words_{} AFTER {} ON tariff_document BEGIN {} END"
# PostgreSQL would take "kWh/month" for a path, and index neither word.
_TEXT = "replace({}, '/', ' / ')".format(" || ' ' || ".join(f"tariff_document.{name}" for name in _COLUMNS))
_VECTOR = f"to_tsvector('english', {_TEXT})"
_MATCHES = "SELECT rowid FROM tariff_words WHERE tariff_words MATCH %s"
_OPEN, _CLOSE = "\x02", "\x03"
_MOST_PHRASES = 20
_FEW = 500
_SAMPLE = 12  # documents, spread over the register
_SPREAD = ", ".join(
    f"(SELECT max(id) FROM tariff_document) * {n} / {_SAMPLE + 1}" for n in range(1, _SAMPLE + 1)
)
_SAMPLED = f"SELECT count(*) FROM ({_MATCHES} AND rowid IN ({_SPREAD}))"


def install(using: str = DEFAULT_DB_ALIAS, **_: Any) -> None:
    """Runs after every migration, not in one: SQLite drops a table's triggers when it alters the table."""
    database = connections[using]
    with database.cursor() as cursor:
        tables = database.introspection.table_names(cursor)
        if "tariff_document" not in tables:
            return
        if database.vendor == "postgresql":
            cursor.execute(
                f"CREATE INDEX IF NOT EXISTS tariff_words ON tariff_document USING gin ({_VECTOR})"
            )
            return
        if "tariff_words" not in tables:
            options = "content=tariff_document, content_rowid=id, tokenize='porter unicode61'"
            cursor.execute(f"CREATE VIRTUAL TABLE tariff_words USING fts5({_LIST}, {options})")
            cursor.execute("INSERT INTO tariff_words(tariff_words) VALUES ('rebuild')")
        cursor.execute(_TRIGGER.format("insert", "INSERT", _ADD))
        cursor.execute(_TRIGGER.format("delete", "DELETE", _DROP))
        cursor.execute(_TRIGGER.format("update", f"UPDATE OF {_LIST}", _DROP + _ADD))


def phrases_in(query: str) -> list[str]:
    """Each word, or each run of words in quotation marks. Nothing else has a meaning."""
    found = re.findall('["\u201c]([^"\u201d]*)["\u201d]|([^\\s"]+)', query.replace("\0", " "))
    phrases = (quoted or word for quoted, word in found)
    return [phrase for phrase in phrases if any(map(str.isalnum, phrase))][:_MOST_PHRASES]


def containing(documents: DocumentQuerySet, phrases: Sequence[str]) -> DocumentQuerySet:
    """Those that hold every phrase."""
    if not phrases:
        return documents.none()
    query, values = _query(phrases)
    if connection.vendor == "postgresql":
        return documents.filter(RawSQL(f"{_VECTOR} @@ ({query})", values, BooleanField()))
    with connection.cursor() as cursor:
        cursor.execute(f"{_SAMPLED} UNION ALL SELECT * FROM ({_MATCHES} LIMIT {_FEW})", values * 2)
        sampled, *hits = (value for (value,) in cursor.fetchall())
    if len(hits) < _FEW:
        return documents.filter(pk__in=hits)
    if sampled > _SAMPLE * 3 / 4:  # nearly every document is a hit, so a pageful is soon found one by one
        holds = f"EXISTS ({_MATCHES} AND rowid = tariff_document.id)"
        return documents.filter(RawSQL(holds, values, BooleanField()))
    # The plus makes SQLite walk the book and stop at a pageful, instead of fetching and sorting every hit.
    return documents.filter(RawSQL(f"+tariff_document.id IN ({_MATCHES})", values, BooleanField()))


def excerpts(pks: Sequence[int], phrases: Sequence[str]) -> dict[int, list[Span]]:
    """The passage of each document that matches best, with its hits marked."""
    if not pks or not phrases:
        return {}
    query, values = _query(phrases)
    among = ", ".join(str(int(pk)) for pk in pks)
    if connection.vendor == "postgresql":
        options = f"StartSel={_OPEN}, StopSel={_CLOSE}, MaxFragments=2, MaxWords=24, MinWords=12"
        passage = f"ts_headline('english', {_TEXT}, {query}, '{options}')"
        sql = f"SELECT id, {passage} FROM tariff_document WHERE id IN ({among})"
    else:
        passage = f"snippet(tariff_words, -1, '{_OPEN}', '{_CLOSE}', '…', 40)"
        sql = f"SELECT rowid, {passage} FROM tariff_words WHERE tariff_words MATCH %s AND rowid IN ({among})"
    with connection.cursor() as cursor:
        cursor.execute(sql, values)
        return {pk: _marked(text) for pk, text in cursor.fetchall()}


def _query(phrases: Sequence[str]) -> tuple[str, list[str]]:
    if connection.vendor == "postgresql":
        each = "phraseto_tsquery('english', replace(%s, '/', ' / '))"
        return " && ".join([each] * len(phrases)), list(phrases)
    return "%s", [" ".join(f'"{phrase}"' for phrase in phrases)]


def _marked(text: str) -> list[Span]:
    plain = re.sub(r"\\(?=\W)|\||:?-{2,}:?|\*\*|#+ ", "", text)
    pieces = re.split(f"[{_OPEN}{_CLOSE}]", plain)
    return [Span(piece, "mark" if place % 2 else "") for place, piece in enumerate(pieces)]
