"""Kinds of slip. Each takes a good case and a source of chance, and gives the case with the slip in it."""

from dataclasses import replace
from decimal import Decimal

from calculations.engine.months import add_months


def transposed(value):
    """The first two digits change places."""
    sign, digits, exponent = value.as_tuple()
    return Decimal((sign, (*digits[1:2], digits[0], *digits[2:]), exponent))


def misread(value):
    """The first digit is one out."""
    sign, digits, exponent = value.as_tuple()
    return Decimal((sign, (digits[0] + 1 if digits[0] < 9 else 8, *digits[1:]), exponent))


FIGURE = {
    "an extra digit": lambda value: value * 10,
    "a digit dropped": lambda value: value / 10,
    "the point dropped": lambda value: value * 100,
    "a thousand times": lambda value: value * 1000,
    "the sign reversed": lambda value: -value,
    "digits transposed": transposed,
    "the first digit wrong": misread,
    "zero": lambda value: value * 0,
}
SCALE = {
    "doubled": Decimal(2),
    "signs reversed": Decimal(-1),
    "in thousands": Decimal("0.001"),
    "a tenth": Decimal("0.1"),
    "tenfold": Decimal(10),
    "25% high": Decimal("1.25"),
}
# Which rows go wrong together with the one that is drawn.
REACH = {
    "row": lambda one, other: other is one,
    "month": lambda one, other: other.month == one.month,
    "class": lambda one, other: other.service_class == one.service_class,
    "table": lambda one, other: True,
}


def on_rows(table, change):
    """`change` takes the rows, one drawn from them, and the source of chance."""

    def plant(case, draw):
        rows = getattr(case, table)
        counted = [row for row in rows if row.label not in getattr(case.terms, "excluded", ())]
        return replace(case, **{table: tuple(change(rows, draw.choice(counted), draw))}) if counted else case

    return plant


def changed(reach, change):
    return lambda rows, one, draw: (
        replace(row, value=change(row.value)) if REACH[reach](one, row) else row for row in rows
    )


def moved(reach, months):
    return lambda rows, one, draw: (
        replace(row, month=add_months(row.month, months)) if REACH[reach](one, row) else row for row in rows
    )


def dropped(reach):
    return lambda rows, one, draw: (row for row in rows if not REACH[reach](one, row))


def swapped(field, reach):
    def change(rows, one, draw):
        pair = getattr(one, field), getattr(draw.choice(rows), field)
        other = dict(zip(pair, reversed(pair), strict=True))
        for row in rows:
            key = getattr(row, field)
            yield replace(row, **{field: other.get(key, key)}) if REACH[reach](one, row) else row

    return change


def slid(rows, one, draw):
    """A class's figures are pasted one row down."""
    months = sorted({row.month for row in rows})
    following = dict(zip(months, [*months[1:], months[0]], strict=True))
    return (replace(x, month=following[x.month]) if x.service_class == one.service_class else x for x in rows)


def copied(rows, one, draw):
    """Last month's file is loaded under this month."""
    before = [replace(row, month=one.month) for row in rows if row.month == add_months(one.month, -1)]
    return [row for row in rows if row.month != one.month] + before if before else rows


def component_dropped(rows, one, draw):
    return (row for row in rows if (row.service_class, row.label) != (one.service_class, one.label))


def of_table(table):
    changes = {f"one figure, {name}": changed("row", change) for name, change in FIGURE.items()}
    for reach in ("month", "class", "table"):
        changes |= {f"a {reach} {name}": changed(reach, by.__mul__) for name, by in SCALE.items()}
    changes |= {f"a {reach} dropped": dropped(reach) for reach in REACH}
    changes |= {
        "a row entered twice": lambda rows, one, draw: (*rows, replace(one)),
        "a component dropped all year": component_dropped,
        "two classes swapped": swapped("service_class", "table"),
        "two classes swapped in a month": swapped("service_class", "month"),
        "two months swapped": swapped("month", "class"),
        "rows slid down": slid,
        "last month's rows again": copied,
        "a row's year mistyped": moved("row", -12),
        "a month's year mistyped": moved("month", 120),
        "a row a month late": moved("row", 1),
    }
    return {f"{table}: {name}": on_rows(table, change) for name, change in changes.items()}


def of_figures(table):
    changes = {f"one figure, {name}": changed("row", change) for name, change in FIGURE.items()}
    changes |= {"fractions for percents": changed("table", Decimal("0.01").__mul__)}
    changes |= {"a row entered twice": lambda rows, one, draw: (*rows, replace(one))}
    return {f"{table}: {name}": on_rows(table, change) for name, change in changes.items()}


def one_of(items, draw, change):
    chosen = draw.choice(items) if items else None
    return tuple(change(item) if item is chosen else item for item in items)


def with_field(item, field, change):
    return replace(item, **{field: change(getattr(item, field))})


def on_group(change):
    return lambda case, draw: replace(
        case, terms=replace(case.terms, groups=one_of(case.terms.groups, draw, lambda g: change(g, draw)))
    )


def on_continuing(field, change):
    return on_group(
        lambda g, draw: replace(
            g, continuing=one_of(g.continuing, draw, lambda x: with_field(x, field, change))
        )
    )


def actuals_as_targets(case, draw):
    counts = {(row.month, row.service_class): row.value for row in case.customers}
    actual = {}
    for row in (row for row in case.billed if row.label in case.terms.counted):
        key = row.month, row.service_class
        actual[key] = actual.get(key, 0) + row.value / counts.get(key, 1)
    targets = (
        replace(x, value=round(actual.get((x.month, x.service_class), x.value), 2)) for x in case.targets
    )
    return replace(case, targets=tuple(targets))


def on_part(part, field, change):
    return lambda case, draw: replace(case, **{part: with_field(getattr(case, part), field, change)})


def on_line(part, field, change):
    return lambda case, draw: replace(
        case, **{part: one_of(getattr(case, part), draw, lambda line: with_field(line, field, change))}
    )


def on_purchases(change):
    return lambda case, draw: replace(
        case, purchases=tuple(change(case.purchases, draw.choice(case.purchases)))
    )


def on_rate(change):
    def plant(rates, draw):
        name = draw.choice(list(rates))
        return rates | {name: change(rates[name])}

    return plant


def rates_swapped(rates, draw):
    one, other = draw.sample(list(rates), 2)
    return rates | {one: rates[other], other: rates[one]}


def on_amount(change):
    return lambda case, draw: replace(
        case, terms=replace(case.terms, parts=one_of(case.terms.parts, draw, change))
    )


def allocator_swapped(rows, one, draw):
    other = draw.choice([row for row in rows if row.label == one.label])
    values = {one: other.value, other: one.value}
    return (replace(row, value=values.get(row, row.value)) for row in rows)


def allocator_slid(rows, one, draw):
    own = [row for row in rows if row.label == one.label]
    return (replace(x, value=own[own.index(x) - 1].value) if x in own else x for x in rows)


RDM = {
    "targets: actuals loaded in their place": actuals_as_targets,
    "terms: continuing rates dropped": on_group(lambda group, draw: replace(group, continuing=())),
    "terms: a continuing rate's year": on_continuing("through", lambda month: add_months(month, 12)),
    "terms: two decimals for six": on_group(lambda group, draw: replace(group, decimals=2)),
    **of_figures("interest"),
    **of_figures("adjustments"),
}
RECOVERY = of_figures("interest") | of_figures("unit_charges")
GSC = {
    "purchases: a line dropped": on_purchases(lambda lines, one: (x for x in lines if x is not one)),
    "purchases: a supplier dropped": on_purchases(
        lambda lines, one: (x for x in lines if x.supplier != one.supplier)
    ),
    "purchases: a line entered twice": on_purchases(lambda lines, one: (*lines, replace(one))),
    "purchases: the file loaded twice": on_purchases(lambda lines, one: (*lines, *map(replace, lines))),
    "purchases: therms for Dth": on_purchases(
        lambda lines, one: (replace(x, quantity=x.quantity * 10) for x in lines)
    ),
    "purchases: prices per therm": on_purchases(
        lambda lines, one: (replace(x, rate=x.rate / 10) for x in lines)
    ),
    "purchases: prices slid down": on_purchases(
        lambda lines, one: (replace(x, rate=lines[n - 1].rate) for n, x in enumerate(lines))
    ),
}
TYPED = {
    "rates: two swapped": rates_swapped,
    "rates: one dropped": lambda rates, draw: dict(list(rates.items())[1:]),
}
for table in ("billed", "targets", "customers", "forecast", "collections"):
    RDM |= of_table(table)
for table in ("owed", "recovered", "sales", "forecast"):
    RECOVERY |= of_table(table)
SURCHARGE = {
    **{name: slip for name, slip in RDM.items() if name.startswith(("terms", "interest"))},
    **of_table("costs"),
    **of_table("collections"),
    **of_table("forecast"),
    "costs: two parts swapped": on_rows("costs", swapped("label", "table")),
    "allocators: two classes swapped": on_rows("allocators", allocator_swapped),
    "allocators: percents slid down": on_rows("allocators", allocator_slid),
    "allocators: two swapped": on_rows("allocators", swapped("label", "table")),
    "terms: a part not spread": on_amount(lambda part: replace(part, over_months=None)),
    "terms: a part spread over twice as long": on_amount(
        lambda part: replace(part, over_months=2 * (part.over_months or 12))
    ),
}
for name, change in FIGURE.items():
    SURCHARGE[f"terms: a part's amount, {name}"] = on_amount(
        lambda part, change=change: with_field(part, "amount", lambda amount: round(change(amount), 2))
    )
    RDM[f"terms: an opening balance, {name}"] = on_group(
        lambda group, draw, change=change: with_field(group, "opening_balance", change)
    )
    RDM[f"terms: a continuing rate, {name}"] = on_continuing("rate", change)
    for term in ("an opening balance", "a continuing rate"):
        SURCHARGE[f"terms: {term}, {name}"] = RDM[f"terms: {term}, {name}"]
    RECOVERY[f"terms: the opening balance, {name}"] = on_part("terms", "opening_balance", change)
    GSC[f"terms: the factor, {name}"] = on_part("terms", "factor_of_adjustment", change)
    for field in (
        "delivered_dth",
        "transportation_dth",
        "withdrawn_dth",
        "unit_cost",
        "interdepartmental_rate",
    ):
        GSC[f"terms: {field}, {name}"] = on_part("figures", field, change)
    for part, field in (
        ("purchases", "quantity"),
        ("purchases", "rate"),
        ("incentives", "savings"),
        ("additions", "rate"),
    ):
        GSC[f"{part}: a {field}, {name}"] = on_line(part, field, change)
    TYPED[f"rates: one, {name}"] = on_rate(change)
for name, by in SCALE.items():
    TYPED[f"rates: all {name}"] = lambda rates, draw, by=by: {key: rate * by for key, rate in rates.items()}

SLIPS = {"rdm": RDM, "gsc": GSC, "recovery": RECOVERY, "typed": TYPED, "surcharge": SURCHARGE}
