from argparse import ArgumentParser
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from filings.importing import services
from filings.importing.models import Batch, Copy
from filings.jobs.queue import finish
from filings.management import base
from filings.refusal import Problem, Refusal, refuse_any


class Command(base.Command):
    help = "Store the leaves and statements in PDFs, text files, zips or folders of them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("files", nargs="+", metavar="FILE")
        parser.add_argument("--company", default="", metavar="NAME", help="for pages that name none")

    def handle(self, *, files: list[str], company: str, **options: Any) -> None:
        base.prepare_database()
        problems: list[Problem] = []
        try:
            batch = services.start_import(by=None, files=_opened(files, problems), company=company)
        except Refusal as refusal:
            raise Refusal(*problems or refusal.problems) from refusal
        finish(batch.job)
        finish(services.confirm_import(by=None, batch=batch))
        counts = self._report(batch)
        if counts[Copy.Outcome.HELD] == counts.total():
            problems.append(Problem("No page could be added to the register."))
        refuse_any(problems)

    def _report(self, batch: Batch) -> Counter[str]:
        counts: Counter[str] = Counter()
        for copy in batch.copies.iterator():
            counts[copy.outcome] += 1
            for remark in filter(None, (copy.remark, *copy.page.warnings)):
                self.stderr.write(f"{copy}: {remark}")
        self.stdout.write(
            f"{counts[Copy.Outcome.NEW]:,} added, {counts[Copy.Outcome.UPDATE]:,} updated, "
            f"{counts[Copy.Outcome.KNOWN]:,} already in the register, {counts[Copy.Outcome.HELD]:,} held."
        )
        if counts[Copy.Outcome.HELD]:
            self.stdout.write(f"Held pages are kept. Key them in at {batch.get_absolute_url()} on the site.")
        return counts


def _opened(names: list[str], problems: list[Problem]) -> Iterator[tuple[str, IO[bytes]]]:
    for given in map(Path, names):
        within = (
            sorted(path for path in given.rglob("[!.]*") if path.is_file()) if given.is_dir() else [given]
        )
        for path in within:
            try:
                with path.open("rb") as file:
                    yield str(path.relative_to(given.parent)), file
            except OSError as error:
                problems.append(Problem(error.strerror or "The file cannot be opened.", str(path)))
