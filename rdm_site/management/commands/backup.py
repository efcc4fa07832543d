from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from filings.management import base
from rdm_site.backups.writing import back_up


class Command(base.Command):
    help = "Write the whole installation, as it stands at one moment, to a file. People can go on working."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--replace", action="store_true", help="replace FILE if it exists")

    def handle(self, *, file: Path, replace: bool, **options: Any) -> None:
        contents = back_up(file, replace=replace)
        self.stdout.write(f"Wrote {contents.rows:,} rows to {file} ({file.stat().st_size:,} bytes).")
        if contents.head:
            self.stdout.write(f"Head of the audit log: {contents.head}")
