"""A worksheet's purchases, against each other and last month's."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from statistics import median

from calculations.engine._tie_outs.evidence import Evidence
from calculations.engine._tie_outs.report import Cell, Rule, Tally
from calculations.engine._tie_outs.series import near, times_apart
from calculations.engine.gas.cost import Purchase
from calculations.engine.money import ZERO, total

CODE = "gsc.doubt"
NO_WORKSHEET = "last month's worksheet is not at hand."
_READS = ("purchases",)
_TWICE = Rule(CODE, "Purchases against copies")
_SIGN = Rule(CODE, "A purchase's cost against nothing", "Is a sign wrong, or a figure left out?", _READS)
_RANGE = Rule(CODE, "The price of gas against its range", "Is it in dollars per Dth?", _READS)
_PEERS = Rule(CODE, "A price against the other suppliers'", "Is the point in the right place?", _READS)
_FIXED = Rule(CODE, "A supplier's fixed charges against the others', for as much gas", "", _READS)
_LAST_PRICE = Rule(CODE, "A price against last month's", "", _READS)
_LAST_QUANTITY = Rule(
    CODE, "A quantity against last month's", "Is it in Dth, and is each line there once?", _READS
)

# A purchase has only its name to say whether its quantity is gas.
_NOT_GAS = re.compile(
    r"demand|reserv|capacity|fixed|transport|storage|fee|surcharge|fuel|balanc|credit|refund|release|hedg",
    re.I,
)
_GAS = re.compile(r"commodity|gas|supply|base ?load|swing|spot|index|peaking|production", re.I)
_CREDIT = re.compile(r"credit|refund|release|hedg|rebate|adjust|true", re.I)


def is_gas(line: Purchase) -> bool:
    return bool(_GAS.search(line.charge)) and may_be_gas(line)


def may_be_gas(line: Purchase) -> bool:
    return not _NOT_GAS.search(line.charge) or bool(re.fullmatch(r"fixed.price.*", line.charge, re.I))


def cell_of(line: Purchase) -> Cell:
    return Cell("purchases", line.supplier, label=line.charge, origin=line.origin)


class Lines:
    def __init__(self, tally: Tally, purchases: Sequence[Purchase], evidence: Evidence) -> None:
        self.tally, self.lines, self.limits = tally, purchases, evidence.thresholds
        self.last = evidence.last_worksheet.purchases if evidence.last_worksheet else None

    def tie(self) -> None:
        self._copies_and_signs()
        if self.last is None:
            self.tally.skip(_LAST_PRICE, NO_WORKSHEET)
            self.tally.skip(_LAST_QUANTITY, NO_WORKSHEET)
        else:
            self._against_last(self.last)
        # Suppliers differ for good reasons, so the others are asked only about a line that is new.
        known = {line.name for line in self.last or ()}
        for line in (line for line in self.lines if line.name not in known):
            self._against_peers(line)
        for line in filter(is_gas, self.lines):
            span = self.limits.least_per_dth, self.limits.most_per_dth
            self.tally.within(_RANGE, cell_of(line), line.rate, span, "price")
        if self.last is None:
            self._fixed_charges()

    def _copies_and_signs(self) -> None:
        seen: Counter[tuple[str, Decimal, Decimal]] = Counter()
        for line in self.lines:
            # Two suppliers may sell the same round quantity at the same index, but not the same odd one.
            key = line.name if line.quantity % 100 == 0 else "", line.quantity, line.rate
            seen[key] += 1
            if seen[key] == 2:
                sentence = f"{line.name} is listed more than once with the same quantity and rate."
                self.tally.record(
                    _TWICE, cell_of(line), line.cost, line.cost, False, owed=line.cost, sentence=sentence
                )
        for line in self.lines:
            if not _CREDIT.search(line.charge):
                held = line.quantity > 0 and line.rate > 0
                self.tally.record(_SIGN, cell_of(line), line.cost, ZERO, held)

    def _against_peers(self, line: Purchase) -> None:
        alike = (each for each in self.lines if each is not line and each.rate > 0)
        if is_gas(line):
            rates, times = [each.rate for each in alike if is_gas(each)], self.limits.supplier_times
        else:
            rates = [each.rate for each in alike if each.charge.casefold() == line.charge.casefold()]
            times = self.limits.supplier_times * 2  # pipelines differ more than gas does
        if not rates or line.quantity == 1:
            self.tally.skip(_PEERS, "no other supplier has a like rate.", line.name)
            return
        usual = median(rates)
        held = times_apart(line.rate, usual) <= times
        owed = (line.rate - usual) * line.quantity
        self.tally.record(_PEERS, cell_of(line), line.rate, usual, held, measure="price", owed=owed)

    def _fixed_charges(self) -> None:
        gas: dict[str, Decimal] = defaultdict(Decimal)
        fixed: dict[str, list[Purchase]] = defaultdict(list)
        for line in self.lines:
            if is_gas(line):
                gas[line.supplier] += line.quantity
            else:
                fixed[line.supplier].append(line)
        per_dth = {name: total(x.cost for x in fixed[name]) / size for name, size in gas.items() if size > 0}
        for name, value in per_dth.items():
            others = [each for other, each in per_dth.items() if other != name]
            # Only where all the others have such charges, and much alike, is there anything to expect.
            if len(others) < (2 if value else 3) or min(others) <= 0 or max(others) > 3 * min(others):
                continue
            charged, expected = value * gas[name], median(others) * gas[name]
            cell = cell_of(fixed[name][0]) if fixed[name] else Cell("purchases", name)
            held = times_apart(charged, expected) <= self.limits.supplier_times * 2
            self.tally.record(_FIXED, cell, charged, expected, held, owed=charged - expected)

    def _against_last(self, last: Sequence[Purchase]) -> None:
        now, then, limits = _merged(self.lines), _merged(last), self.limits
        moves = {n: x.rate / then[n].rate for n, x in now.items() if n in then and then[n].rate and is_gas(x)}
        for name, line in now.items():
            if name not in then:
                continue
            before, percent = then[name].rate, limits.line_percent
            held = near(line.rate, before, percent / 2 if name in moves else percent)
            if name in moves and not held:
                # The market moves every supplier's price, and a slip moves one.
                others = [move for other, move in moves.items() if other != name] or [moves[name]]
                in_step = any(near(moves[name], move, percent) for move in others)
                held = in_step and near(line.rate, before, limits.market_percent)
            owed = (line.rate - before) * line.quantity
            self.tally.record(_LAST_PRICE, cell_of(line), line.rate, before, held, measure="price", owed=owed)
        for name, line in (then | now).items():
            size, before = (each[name].quantity if name in each else ZERO for each in (now, then))
            cell = cell_of(line) if name in now else Cell("purchases", line.supplier, label=line.charge)
            held, owed = near(size, before, limits.line_percent), (size - before) * line.rate
            self.tally.record(_LAST_QUANTITY, cell, size, before, held, measure="number", owed=owed)


def _merged(lines: Iterable[Purchase]) -> dict[str, Purchase]:
    """A supplier's charge may take several rows, such as one for each month."""
    found: dict[str, Purchase] = {}
    for line in lines:
        if first := found.get(line.name):
            quantity = first.quantity + line.quantity
            price = (first.cost + line.cost) / quantity if quantity else first.rate
            found[line.name] = Purchase(line.supplier, line.charge, quantity, price, first.origin)
        else:
            found[line.name] = line
    return found
