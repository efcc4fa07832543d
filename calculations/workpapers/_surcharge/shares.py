"""Each sum shared among the groups, in whole cents."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from calculations.engine._surcharge.case import Part
from calculations.engine._surcharge.sharing import is_allocated, version_on, weights_of
from calculations.engine.money import cents, total
from calculations.workpapers._surcharge.charge import GROUP_COLUMNS, Charge
from calculations.workpapers.book import Table
from calculations.workpapers.cells import COUNT, DATE, QUANTITY, TEXT, Cell, Column, half_away, places_in

_NOTE = (
    "A group gets its whole cents, and the cents left over go to the largest remainders. Weights are "
    "percents without their point, so that every step is exact."
)
_WEIGHT = "EXACT(Allocators_label,[allocator])*(Allocators_month=[version])*(Allocators_group=[group])"


def write_shares(charge: Charge) -> None:
    terms, groups = charge.terms, charge.result.groups
    table = charge.sheet("Shares", _NOTE).table(
        Column("day", "Month's costs, or this filing's part", DATE, 20),
        Column("label", "Part", TEXT),
        Column("part", "Part no.", COUNT, 8),
        *GROUP_COLUMNS,
        Column("sum", "Sum to share"),
        Column("allocator", "Allocator", TEXT),
        Column("version", "In force from", f'{DATE};;"the start"', 18),
        Column("weight", "Weight", QUANTITY, 12),
        Column("weights", "All weights", QUANTITY, 12),
        Column("each", "Whole cents for each unit of weight", QUANTITY, 14),
        Column("rest", "The other cents, times the weight", QUANTITY, 20),
        Column("whole", "Whole cents", QUANTITY),
        Column("remainder", "Remainder", QUANTITY, 12),
        Column("rank", "Rank of the remainder", COUNT, 11),
        Column("share", "Share", stands_out=True),
    )
    for place, month in enumerate((*terms.period, *terms.gap)):
        for index, part in enumerate(terms.parts):
            if any((row.month, row.label) == (month, part.name) for row in charge.case.costs):
                shares = [(*each.ledger, *each.gap)[place].shares[index] for each in groups]
                costs = half_away("SUMIFS(Costs_value,Costs_month,[day],Costs_part,[part])")
                _write_sum(charge, table, month, part, costs, shares)
    for index, part in enumerate(terms.parts):
        shares = [each.shares[index] for each in groups]
        _write_sum(charge, table, terms.effective, part, "SUMIF(Parts_part,[part],Parts_taken)", shares)
    charge.name(table, "Shares", "day", "part", "group", "share")


def _write_sum(
    charge: Charge, table: Table, day: date, part: Part, source: str, shares: Sequence[Decimal]
) -> None:
    case, terms, formula = charge.case, charge.terms, charge.formula
    amount = cents(total(shares))
    block: dict[str, Cell] = {"day": day, "label": part.name, "part": terms.parts.index(part) + 1}
    rows: list[dict[str, Cell]] = [
        {**block, "name": group.name, "group": n} for n, group in enumerate(terms.groups, 1)
    ]
    version = version_on(day, part.allocator, case)
    if not is_allocated(part, terms) or not version:  # with no version there is nothing to share
        row = next(row for row in rows if part.group in ("", row["name"]))
        whole = "[sum]" if not is_allocated(part, terms) else "IF([sum]=0,0,NA())"
        table.add(row, sum=formula(source, amount), share=formula(whole, amount))
        return

    def span(key: str, first: int = table.count) -> str:
        return f"{table.at(key, first)}:{table.at(key, first + len(rows) - 1).partition('!')[2]}"

    # A float holds 15 digits, and cents times a weight can have more. So whole multiples are taken out first.
    scale = 10 ** places_in((row.value for row in version), least=4)
    weights = [int(weight * scale) for weight in weights_of(part, day, case)]
    size, together = "ROUND(ABS([sum])*100,0)", sum(weights)
    each, other = divmod(int(abs(amount) * 100), together)
    remainders = [other * weight % together for weight in weights]
    ahead = f"({span('remainder')}>[remainder])+({span('remainder')}=[remainder])*({span('group')}<=[group])"
    for place, (row, weight, share) in enumerate(zip(rows, weights, shares, strict=True)):
        remainder = remainders[place]
        table.add(
            row,
            sum=formula(source, amount),
            allocator=part.allocator,
            version=formula(
                "SUMPRODUCT(MAX(EXACT(Allocators_label,[allocator])*(Allocators_month<=[day])*Allocators_month))",
                0 if version[0].month == date.min else version[0].month,
            ),
            weight=formula(f"ROUND(SUMPRODUCT({_WEIGHT}*Allocators_value)*{scale},0)", weight),
            weights=formula(f"SUM({span('weight')})", together),
            each=formula(f"INT({size}/[weights])", each),
            rest=formula(f"({size}-[each]*[weights])*[weight]", other * weight),
            whole=formula(
                "[each]*[weight]+INT([rest]/[weights])", each * weight + other * weight // together
            ),
            remainder=formula("[rest]-INT([rest]/[weights])*[weights]", remainder),
            rank=formula(
                f"SUMPRODUCT({ahead})",
                sum(x > remainder for x in remainders) + remainders[: place + 1].count(remainder),
            ),
            share=formula(f"SIGN([sum])*([whole]+IF([rank]<={size}-SUM({span('whole')}),1,0))/100", share),
        )
