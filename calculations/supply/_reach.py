"""What is known not to reach a month's charge. Anything that is not named here is taken to reach it."""

from datetime import date

from calculations.engine.months import last_day
from calculations.recording.services import statements_of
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
        if (month := date.fromisoformat(row.held("month")[0])) >= run.through:
            return month == run.through and not is_later_kind
        # A month starts from the one before, so its figures carry on until a manager has approved them.
        if "_filed_before" not in vars(run):
            pairs = statements_of(run.subject)
            vars(run)["_filed_before"] = [
                x for statement, x in pairs if statement.state == statement.State.FILED
            ]
        saved = row.events[0].at
        return not any(month <= x.through < run.through and saved <= x.at for x in vars(run)["_filed_before"])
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
