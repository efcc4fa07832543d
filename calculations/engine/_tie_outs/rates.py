"""Rates against a stated range, and against the ones that they replace."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from statistics import median

from calculations.engine._tie_outs.evidence import NO_EVIDENCE, Evidence
from calculations.engine._tie_outs.report import TERMS, Cell, Report, Rule, Tally
from calculations.engine._tie_outs.series import FEWEST, moved_less, times_apart
from calculations.engine._tie_outs.thresholds import Thresholds
from calculations.engine.entries import Entry

EVERY_TABLE = (
    *("targets", "billed", "customers", "forecast", "interest", "collections", "adjustments"),
    *("purchases", "owed", "recovered", "sales", "unit_charges", "costs", "allocators", "rates", TERMS),
)
LAST_RATE = Rule("rate.moved", "The new rate against the last", "", EVERY_TABLE)
NO_LAST_RATE = "the last rate is not at hand."

_RANGE = Rule("interest.range", "The deposit rate against its range", "Write 4% as 4, not 0.04 or 400.")
_STEP = Rule("interest.step", "The deposit rate against the one before", "", ("interest",))
_OPENING = Rule("opening.control", "The opening balance against the general ledger")
_NUMBER = Rule("statement.number", "The statement's number against the register's next")
_IN_STEP = Rule(
    "rate.uneven", "A rate against the move of the others", "Look for a mistyped digit.", ("rates",)
)
_DROPPED = Rule("rate.dropped", "The last statement's rates against this one's", "Is a row missing?")
_TENFOLD = 8  # with room for a real change beside the slip


def tie_deposit_rates(
    tally: Tally,
    limits: Thresholds,
    used: Iterable[Entry],
    known: Iterable[Entry],
    *,
    called: str = "deposit rate",
) -> None:
    in_range, step = (replace(x, title=x.title.replace("deposit rate", called)) for x in (_RANGE, _STEP))
    rates = sorted(set(used), key=lambda entry: entry.month)
    every = {entry.month: entry.value for entry in (*known, *rates)}
    span = limits.least_deposit_percent, limits.most_deposit_percent
    for entry in rates:
        tally.within(in_range, Cell.of("interest", entry), entry.value, span, "percent")
    for entry in rates:
        if not (earlier := [day for day in every if day < entry.month]):
            if len(rates) == 1:
                tally.skip(step, "there is no earlier rate.")
            continue
        before = every[max(earlier)]
        move = abs(entry.value - before)
        held = move <= limits.deposit_points and (move < 1 or times_apart(entry.value, before) < _TENFOLD)
        tally.record(step, Cell.of("interest", entry), entry.value, before, held, measure="percent")


def tie_opening(tally: Tally, name: str, balance: Decimal, evidence: Evidence) -> None:
    if (booked := evidence.opening_balances.get(name)) is None:
        tally.skip(_OPENING, "the ledger's balance was not given.", name)
        return
    held = abs(balance - booked) <= evidence.thresholds.control_dollars
    cell = Cell(TERMS, name, label="opening_balance")
    tally.record(_OPENING, cell, balance, booked, held, owed=balance - booked)


def tie_number(tally: Tally, number: int | None, evidence: Evidence) -> None:
    if number is None or evidence.last_statement_number is None:
        tally.skip(_NUMBER, "the two numbers are not both at hand.")
        return
    due, cell = evidence.last_statement_number + 1, Cell(TERMS, label="statement_number")
    tally.record(_NUMBER, cell, Decimal(number), Decimal(due), number == due, measure="number")


def of_typed_rates(
    rates: Mapping[str, Decimal], evidence: Evidence = NO_EVIDENCE, *, number: int | None = None
) -> Report:
    """A typed statement's rates, under the same names as the evidence's last rates."""
    tally, last, limits = Tally(), evidence.last_rates, evidence.thresholds
    for name, value in rates.items():
        if name in last:
            held = moved_less(value, last[name], limits.typed_percent)
            tally.record(LAST_RATE, Cell("rates", name), value, last[name], held, measure="price")
        else:
            tally.skip(LAST_RATE, NO_LAST_RATE, name)
    moves = {name: value / last[name] for name, value in rates.items() if last.get(name)}
    for name in moves if len(moves) >= FEWEST else ():
        others = [move for other, move in moves.items() if other != name]
        expected, spread = last[name] * median(others), max(others) - min(others)
        # A rate of few digits moves in coarse steps.
        step = Decimal(1).scaleb(int(rates[name].as_tuple().exponent))
        allowed = abs(last[name]) * max(3 * spread, limits.typed_percent / 500) + step
        held = abs(rates[name] - expected) <= allowed
        tally.record(_IN_STEP, Cell("rates", name), rates[name], expected, held, measure="price")
    for name in (name for name in last if name not in rates):
        tally.record(_DROPPED, Cell("rates", name), Decimal(0), last[name], False, measure="price")
    tie_number(tally, number, evidence)
    return tally.report()
