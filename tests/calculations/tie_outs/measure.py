"""Plants slips in good cases and counts what is caught.

python -m tests.calculations.tie_outs.measure [FIRST_SEED [SEEDS]]
"""

import random
import sys
from dataclasses import dataclass
from decimal import Decimal

from filings.refusal import Refusal
from tests.calculations.tie_outs import good as cases
from tests.calculations.tie_outs import real
from tests.calculations.tie_outs.good_surcharges import (
    SHARED_SURCHARGES,
    invented_surcharges,
    shared_surcharge,
)
from tests.calculations.tie_outs.slips import SLIPS
from tests.shared import SHARED

RDM_PERCENT, OTHER_PERCENT = Decimal("0.5"), Decimal(1)


@dataclass(frozen=True)
class Planted:
    case: str
    slip: str
    percent: Decimal  # how far it moves a rate, of what the rate sits on
    material: bool
    alone: bool  # caught from the case alone
    with_evidence: bool


def percent_moved(good, right, wrong):
    """Against delivery revenue for an RDM, a reconciliation's cost, a surcharge's dollars, or else itself."""
    if good.kind == "gsc":
        return abs(wrong.charge / right.charge - 1) * 100
    if good.kind == "typed":
        return max(abs(wrong.get(name, 0) / rate - 1) for name, rate in right.items()) * 100
    if good.kind == "recovery":
        return abs(wrong.rate - right.rate) * right.quantity / good.case.terms.scale / right.owed * 100
    if good.kind == "surcharge":
        pairs = zip(right.groups, wrong.groups, strict=True)
        moved = sum(abs(other.rate - one.rate) * one.quantity for one, other in pairs)
        return moved / sum(abs(each.amount) for each in right.groups) * 100
    moves = []
    for one, other in zip(right.groups, wrong.groups, strict=True):
        if one.recovery and other.recovery:
            revenue = one.target * len(right.period.recovery) / len(right.period.months)
            moves.append(abs(other.recovery.rate - one.recovery.rate) * one.recovery.quantity / revenue)
        else:
            # With no rate yet, the balance stands in for one. A rate that has vanished has moved.
            moves.append(Decimal(1) if one.recovery else abs(other.balance - one.balance) / one.target)
    return max(moves) * 100


def plant(good, seed):
    """Slips that the arithmetic itself refuses, or that change nothing, are not counted."""
    right = good.result(good.case)
    evidences = (None, good.evidence)
    # Only a failure that the good case does not have counts as a catch.
    before = [_failures(good, good.case, right, evidence) for evidence in evidences]
    for name, slip in SLIPS[good.kind].items():
        case = slip(good.case, random.Random(f"{seed} {good.name} {name}"))
        try:
            wrong = good.result(case)
        except Refusal:
            continue
        if percent := percent_moved(good, right, wrong):
            material = percent >= (RDM_PERCENT if good.kind == "rdm" else OTHER_PERCENT)
            caught = (
                bool(_failures(good, case, wrong, e) - b) for e, b in zip(evidences, before, strict=True)
            )
            yield Planted(good.name, name, percent, material, *caught)


def _failures(good, case, result, evidence):
    try:
        report = good.report(case, evidence, result)
    except Refusal:
        return {"refused"}
    return {
        (each.rule, each.cell.service_class, each.cell.month) for each in report.tie_outs if not each.held
    }


def main(first=0, count=5):
    shared = [cases.shared_case(name) for name in cases.SHARED_CASES] if SHARED.is_dir() else []
    shared += map(shared_surcharge, SHARED_SURCHARGES if shared else ())
    found = {}
    for seed in range(first, first + count):
        for each in (*cases.invented_cases(seed), *invented_surcharges(seed), *shared):
            found.setdefault(each.name, []).extend(plant(each, seed))
    alarms = {
        each.name: [int(bool(each.report(None, e).warnings)) for e in (None, each.evidence)]
        for each in shared
    }
    for seed in range(first, first + 100):
        for each in (*cases.invented_cases(seed), *invented_surcharges(seed)):
            counts = alarms.setdefault(each.name, [0, 0])
            for n, evidence in enumerate((None, each.evidence)):
                counts[n] += bool(each.report(None, evidence).warnings)
    lines = [f"Kinds of slip: { {kind: len(slips) for kind, slips in SLIPS.items()} }"]
    lines += [
        "| Case | Material | Missed alone | Missed with evidence | Lesser | Caught alone | False warnings |"
    ]
    misses = []
    for name, planted in found.items():
        material, lesser = ([x for x in planted if x.material is wanted] for wanted in (True, False))
        counts = (
            len(material),
            sum(not x.alone for x in material),
            sum(not x.with_evidence for x in material),
        )
        cells = (name, *counts, len(lesser), sum(x.alone for x in lesser), "{} and {}".format(*alarms[name]))
        lines.append(f"| {' | '.join(map(str, cells))} |")
        misses += [
            x
            for x in material
            if (not (x.with_evidence and x.alone) and name != "typed") or not x.with_evidence
        ]
    for x in sorted(misses, key=lambda x: (x.with_evidence, x.case, x.slip)):
        lines.append(
            f"Missed {'alone' if x.with_evidence else 'with evidence'}: {x.case}, {x.slip}, {x.percent:.1f}%"
        )
    sys.stdout.write("\n".join([*lines, *(real.summary() if shared else ()), ""]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
