"""Debits and credits."""

import re
from decimal import Decimal

from calculations.intake.cells import BadCell, quoted

DEBIT, CREDIT = "debit", "credit"
SIDE_HEADINGS = (
    *("drcr", "crdr", "dc", "cd", "sh", "shkzg", "sign", "debitcredit", "creditdebit", "debitorcredit"),
    *("drcrindicator", "dcindicator", "dcind", "debitcreditindicator", "debitcreditind", "drorcr"),
)
_SIDES = {
    **dict.fromkeys(("dr", "db", "d", "debit", "s"), DEBIT),  # SAP writes S and H
    **dict.fromkeys(("cr", "c", "credit", "h"), CREDIT),
}
_HEADING = re.compile(r"(?:amount|total|period|accounted|entered)?(debit|credit|dr|cr)s?(?:amount|amt)?")


def side_named(text: str) -> str | None:
    return _SIDES.get(text.strip(" .").lower())


def side_headed(key: str) -> str | None:
    """Of a column that holds the debits, or the credits."""
    found = _HEADING.fullmatch(key)
    return _SIDES[found[1]] if found else None


class Sides:
    """Reads amounts that have a Dr or Cr beside them, credits positive."""

    def __init__(self) -> None:
        self._negative: dict[str, bool] = {}

    def signed(self, amount: Decimal, cell: str) -> Decimal:
        if not amount:
            return amount
        if not (side := side_named(cell)):
            raise BadCell(f"has {quoted(cell)} beside it, where Dr or Cr should be.")
        # Some ledgers sign one side as well. A sign on only some of a side's rows could mean either thing.
        if self._negative.setdefault(side, amount < 0) != (amount < 0):
            raise BadCell(f"is a {side} with the opposite sign to other {side}s. Give one signed amount.")
        return amount.copy_abs() if side == CREDIT else amount.copy_abs().copy_negate()
