"""The questions that a refused upload asks about names, and the aliases that come of the answers."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.http import QueryDict

from calculations.inputs.models import Alias, Subject
from calculations.inputs.services import UnknownNames
from calculations.intake.columns import ColumnSet
from calculations.intake.reader import MissingColumns
from filings.formats import _in_words
from filings.refusal import Refusal

MOST_QUESTIONS = 60


@dataclass(frozen=True)
class Question:
    text: str
    answers: Sequence[tuple[str, str]]  # an option's value and its label
    answered: bool = False


def questions(subject: Subject, refusal: Refusal, so_far: Sequence[Alias]) -> list[Question]:
    words = {each.name: each.words for table in subject.intake.tables().values() for each in table.columns}
    asked = [
        Question(
            f"Read “{a.theirs}” as",
            [(_value(a.column, a.theirs, a.ours), _in_words(words.get(a.ours, a.ours)))],
            True,
        )
        for a in so_far
    ]
    if isinstance(refusal, MissingColumns) and refusal.headers:
        for ours in refusal.missing:
            headings = [(_value("", theirs, ours), theirs) for theirs in refusal.headers if theirs]
            asked.append(Question(f"The column that holds the {words.get(ours, ours)}", headings))
    if isinstance(refusal, UnknownNames):
        known = subject.intake.known_names()
        for column, theirs in refusal.names[:MOST_QUESTIONS]:
            names = [(_value(column, theirs, ours), _in_words(ours)) for ours in known[column]]
            asked.append(Question(f"Read the {words.get(column, column)} “{theirs}” as", names))
    return asked


def answers(subject: Subject, columns: ColumnSet, posted: QueryDict) -> Iterator[Alias]:
    for value in filter(None, posted.getlist("alias")):
        try:
            column, theirs, ours = map(str, json.loads(value))
        except (ValueError, TypeError):
            raise Refusal("The names could not be matched. Reload the page and try again.") from None
        allowed = subject.intake.known_names().get(column, ()) if column else columns.header
        if ours not in allowed or len(theirs) > 200 or not theirs.isprintable():
            raise Refusal(f"That name cannot be read as {_in_words(ours)}.")
        yield Alias(
            subject=subject, table="" if column else columns.name, column=column, theirs=theirs, ours=ours
        )


def _value(column: str, theirs: str, ours: str) -> str:
    return json.dumps([column, theirs, ours])
