import re
from argparse import ArgumentParser
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from django.db import DatabaseError, connection

from filings.audit._signals import verified
from filings.audit.models import Event
from filings.audit.verification import verify
from filings.formats import count_of
from filings.management import base
from filings.management.base import _pending_migrations
from filings.refusal import Refusal


class Command(base.Command):
    help = "Recheck the audit log, every stored file and every filed calculation. It prints the log's head."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--head",
            default="",
            metavar="HASH",
            help="a head printed earlier, which must still be in the log",
        )
        parser.add_argument("--json", action="store_true", help="print only JSON")

    def handle(self, *, head: str, json: bool, **options: Any) -> None:
        head = head.strip().lower()
        if head and not re.fullmatch(r"[0-9a-f]{64}", head):
            raise Refusal("A head is 64 hexadecimal digits, as an earlier run printed it.")
        try:
            if Event._meta.db_table not in connection.introspection.table_names():
                raise Refusal("This database has no audit log. Check RDM_DATA_DIR or DATABASE_URL.")
            if _pending_migrations():
                raise Refusal(
                    "This database is of an earlier version, or half restored. Run rdm migrate first."
                )
            report = verify(head=head)
        except DatabaseError as error:
            raise Refusal(f"The database cannot be read: {error}") from error
        if not head:  # a mistyped one is no fault of the installation
            with suppress(DatabaseError):  # an auditor's connection may be read-only
                verified.send(Event, problems=report.problems)
        if json:
            self.write_json(asdict(report))
        else:
            for problem in report.problems:
                self.stdout.write(problem)
            for correction in report.corrections:
                self.stdout.write(f"Corrected since: {correction}")
            checked = f"{count_of(report.events, 'event')}, {count_of(report.files, 'stored file')}"
            runs = count_of(report.runs, "run")
            self.stdout.write(f"Checked {checked} and every filed calculation: {runs} recomputed.")
            self.stdout.write(f"Head: {report.head}")
        if report.problems:
            raise Refusal(f"Verification failed, with {count_of(len(report.problems), 'problem')}.")
        if not json:
            self.stdout.write("Nothing has been altered.")
