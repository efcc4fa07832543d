"""A file of purchases, and its totals beside those of the rows that it would replace."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import BinaryIO

from calculations.cases.gas import purchases_in
from calculations.engine.gas.cost import Purchase
from calculations.engine.money import ZERO, total
from calculations.inputs.models import Alias
from calculations.inputs.preview import Subtotal
from calculations.inputs.services import names_for, remember_aliases
from calculations.intake.gas_tables import PURCHASES
from calculations.intake.names import Names
from calculations.intake.reader import read_table
from calculations.supply.models import GasSupply
from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.refusal import Refusal
from filings.staff.models import Role, User

MOST_PURCHASES = 1000  # each is a row of one form
TOO_MANY = f"A month takes at most {MOST_PURCHASES:,} rows of purchases. Add up like charges."


@dataclass(frozen=True)
class PurchasesFile:
    name: str
    stored: StoredFile
    rows: tuple[Purchase, ...]
    notes: tuple[str, ...]

    def costs_beside(self, replaced: Sequence[Purchase]) -> tuple[dict[str, Subtotal], Subtotal]:
        """By supplier and charge, and in all."""
        lines = {each.name: Subtotal(ZERO, ZERO) for each in (*self.rows, *replaced)}
        for name, line in lines.items():
            line.new, line.old = (_cost(e for e in rows if e.name == name) for rows in (self.rows, replaced))
        return lines, Subtotal(_cost(self.rows), _cost(replaced))


def _cost(purchases: Iterable[Purchase]) -> Decimal:
    return total(each.cost for each in purchases)


def read_purchases(
    supply: GasSupply, file: BinaryIO, name: str, known: Sequence[Purchase], aliases: Sequence[Alias] = ()
) -> PurchasesFile:
    """Names take the spelling that they have in `known`, so that each is compared with last month's."""
    spellings = {"supplier": [each.supplier for each in known], "charge": [each.charge for each in known]}
    names = Names(spellings, names_for(supply, PURCHASES.name, aliases).aliases)
    table = read_table(file, name, PURCHASES, names)
    if not table.rows:
        raise Refusal(f"{name} has headings and no rows.")
    if len(table.rows) > MOST_PURCHASES:
        raise Refusal(TOO_MANY)
    return PurchasesFile(name, StoredFile.pack(file), purchases_in(table), table.remarks)


def preview_purchases(
    *,
    by: User,
    supply: GasSupply,
    file: BinaryIO,
    name: str,
    known: Sequence[Purchase] = (),
    aliases: Sequence[Alias] = (),
) -> PurchasesFile:
    """Reads and keeps a file. Its rows count once a worksheet is saved with it."""
    by.require(Role.ANALYST)
    read = read_purchases(supply, file, name, known, aliases)
    with change(by, Role.ANALYST):
        remember_aliases(by=by, subject=supply, aliases=aliases)
        read.stored.keep()
        record(by, "purchases.previewed", supply, f"Read {name} for a preview.", sha256=read.stored.pk)
    return read
