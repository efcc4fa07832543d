"""A file of purchases, and its totals beside those of the rows that it would replace."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import BinaryIO

from calculations.cases.gas import purchases_in
from calculations.engine.gas.cost import Purchase
from calculations.inputs.preview import Subtotal
from calculations.intake.gas_tables import PURCHASES
from calculations.intake.names import Names
from calculations.intake.reader import read_table
from calculations.supply.models import GasSupply
from filings.audit.log import change, record
from filings.audit.models import StoredFile
from filings.refusal import Refusal
from filings.staff.models import Role, User


@dataclass(frozen=True)
class PurchasesFile:
    name: str
    stored: StoredFile
    rows: tuple[Purchase, ...]
    notes: tuple[str, ...]

    def costs_beside(self, replaced: Iterable[Purchase]) -> tuple[dict[str, Subtotal], Subtotal]:
        """By supplier and charge, and in all."""
        lines: dict[str, Subtotal] = defaultdict(Subtotal)
        whole = Subtotal()
        for each in self.rows:
            for subtotal in (lines[each.name], whole):
                subtotal.new += each.cost
        for each in replaced:
            for subtotal in (lines[each.name], whole):
                subtotal.old = (subtotal.old or 0) + each.cost
        return dict(lines), whole


def read_purchases(file: BinaryIO, name: str, known: Sequence[Purchase]) -> PurchasesFile:
    """Names take the spelling that they have in `known`, so that each is compared with last month's."""
    names = Names({"supplier": [each.supplier for each in known], "charge": [each.charge for each in known]})
    table = read_table(file, name, PURCHASES, names)
    if not table.rows:
        raise Refusal(f"{name} has headings and no rows.")
    return PurchasesFile(name, StoredFile.pack(file), purchases_in(table), table.notes)


def preview_purchases(
    *, by: User, supply: GasSupply, file: BinaryIO, name: str, known: Sequence[Purchase] = ()
) -> PurchasesFile:
    """Reads and keeps a file. Its rows count once a worksheet is saved with it."""
    by.require(Role.ANALYST)
    read = read_purchases(file, name, known)
    with change(by, Role.ANALYST):
        read.stored.keep()
        record(by, "purchases.previewed", supply, f"Read {name} for a preview.", sha256=read.stored.pk)
    return read
