"""The refunds that stand approved, for the calculations that carry them."""

from calculations.recoveries._factor_refunds import Refund
from calculations.recoveries._models import RunDecision
from filings.tariff.models import Schedule

METHOD = "gsc_refund"


def approved_refunds(schedule: Schedule) -> list[Refund]:
    """In the order of their approval."""
    approvals = RunDecision.objects.approvals().filter(
        run__method_key=METHOD, run__subject__schedule=schedule
    )
    return [Refund(each.run.pk, each.run.case, each.run.result) for each in approvals]
