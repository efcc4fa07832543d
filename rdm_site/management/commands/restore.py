from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import formats, timezone

from filings.management import base
from rdm_site.backups import restoring


class Command(base.Command):
    help = "Fill an empty installation from a file that `rdm backup` wrote, on either kind of database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--check", action="store_true", help="check the file, and store nothing")

    def handle(self, *, file: Path, check: bool, **options: Any) -> None:
        contents = restoring.check(file) if check else restoring.restore(file)
        made = formats.date_format(timezone.localtime(contents.made_at), "DATETIME_FORMAT")
        self.stdout.write(
            f"{'Checked' if check else 'Restored'} {contents.rows:,} rows, as they stood on {made}"
        )
