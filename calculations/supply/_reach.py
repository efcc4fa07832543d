"""What is known not to reach a month's charge. Anything that is not named here is taken to reach it."""

from calculations.engine.months import last_day
from calculations.runs._shown import Values
from calculations.runs._touched import Touched
from calculations.runs.models import Run
from calculations.supply.models import Worksheet


def reads(run: Run, row: Touched) -> bool | None:
    if row.kind == "supply.supplyterms":
        return row.ever_by("effective", last_day(run.through))
    if row.kind == "supply.worksheet":
        # Every version, since each starts from the last; and actual costs start from the estimates.
        is_later_kind = row.held("actual") == ["True"] and not run.asked["actual"]
        return row.held("month") == [run.through.isoformat()] and not is_later_kind
    return None


def values_of_worksheet(worksheet: Worksheet) -> tuple[Values, Values]:
    """Beside the version before it, or else the month before."""
    earlier = worksheet.supply.worksheets.filter(month__lte=worksheet.month, pk__lt=worksheet.pk)
    before = earlier.filter(month=worksheet.month, actual=worksheet.actual).last() or earlier.last()
    return _values(before) if before else {}, _values(worksheet)


def _values(worksheet: Worksheet) -> Values:
    inputs = worksheet.inputs
    return {
        "effective": inputs.effective,
        "determined on": inputs.determined_on,
        "forecast from": inputs.forecast_from,
        **{name: value for name, value in inputs.by_name().items() if value},
        "savings already in the cost": [each.line for each in inputs.savings if each.already_in_cost],
    }
