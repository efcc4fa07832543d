"""What the methods' refusals have in common."""

from collections.abc import Iterable, Iterator

from calculations.engine._term import Term

_IN_WORDS = {"billed": "billed revenue", "interest": "interest rates"}


def outside_limits(declared: Iterable[Term], values: object, whose: str = "") -> Iterator[str]:
    for term in declared:
        if term.key and (problem := term.problem(term.value_in(values))):
            yield f"The term {term.key}{whose} {problem}."


def file_of(case: object, table: str) -> str:
    """A missing row has no place of its own: name the table's file where there is just one."""
    files = {entry.origin.file for entry in getattr(case, table)} - {""}
    return files.pop() if len(files) == 1 else _IN_WORDS.get(table, table.replace("_", " "))
