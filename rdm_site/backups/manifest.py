"""A backup is a zip: this manifest, and for each table a member with one JSON array a row."""

from datetime import datetime

import msgspec

FORMAT = 1
NAME = "manifest.json"


class Table(msgspec.Struct):
    columns: list[str]
    rows: int
    sha256: str


class Manifest(msgspec.Struct):
    format: int
    made_at: datetime
    migrations: list[tuple[str, str]]
    tables: dict[str, Table]
    head: str = ""  # of the audit log

    @property
    def rows(self) -> int:
        return sum(table.rows for table in self.tables.values())


def member(table: str) -> str:
    return f"tables/{table}.jsonl"
