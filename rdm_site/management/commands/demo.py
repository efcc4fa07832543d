from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from filings.management import base
from rdm_site.demo import utility
from rdm_site.management.commands import serve


class Command(serve.Command):
    help = "Load an invented utility into an empty installation, and serve it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--load-only", action="store_true", help="load it without serving")

    def handle(self, **options: Any) -> None:
        self.stdout.write(
            f"Loading the demonstration, whose figures are all invented, in {settings.RDM_DATA_DIR}"
        )
        self.stdout.flush()
        base.prepare_database()
        passwords = utility.load()
        statement, folder = utility.finished_statement(), settings.RDM_DATA_DIR / "demonstration"
        files = {statement.name: statement.content, "electric-billed-revenue.csv": utility.next_extract()}
        pdf, extract = base.write_files(folder, files)
        self.stdout.write(
            f"\nA finished statement: {pdf}\nLast month's billing extract, to try uploading: {extract}"
        )
        self.stdout.write("\nSign in with a username and password:")
        for username, password in passwords.items():
            self.stdout.write(f"  {username:<14} {password}")
        self.stdout.write("")
        if not options["load_only"]:
            super().handle(**options)
