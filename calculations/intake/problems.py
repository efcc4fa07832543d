"""What is wrong with one file."""

from calculations.intake import limits
from calculations.intake.cells import cell_name
from filings.formats import count_of
from filings.refusal import Problem, Refusal


class Problems:
    """Lists the first problems and counts the rest."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.count = 0
        self._listed: list[Problem] = []

    def add(self, row: int | None, cause: str) -> None:
        self.count += 1
        if self.count <= limits.PROBLEMS:
            self._listed.append(Problem(cause, self.name, row))
        elif self.count >= limits.PROBLEMS_COUNTED:
            raise self.stop(row, "there are too many problems to read further.")

    def in_cell(self, row: int, place: int, column: str, fault: object) -> None:
        self.add(row, f"cell {cell_name(place, row)} ({column}) {fault}")

    def refusal(self) -> Refusal:
        unlisted = self.count - len(self._listed)
        more = [Problem(f"and {count_of(unlisted, 'more problem')}.", self.name)] if unlisted else []
        return Refusal(*self._listed, *more)

    def stop(self, row: int | None, cause: str) -> Refusal:
        """The problems so far, and the one that ends the reading."""
        return Refusal(*self.refusal().problems, Problem(cause, self.name, row))
