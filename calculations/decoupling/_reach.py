"""What is known not to reach an RDM run. Anything that is not named here is taken to reach it."""

from calculations.engine.months import last_day
from calculations.mechanisms.models import Mechanism, RateYear, Terms
from calculations.runs._shown import Values, columns
from calculations.runs._touched import Touched
from calculations.runs.models import Run

_FIRST_MONTH = {
    "mechanisms.rateyear": "first",
    "mechanisms.typedadjustment": "month",
    "mechanisms.migration": "first",
    "mechanisms.migrationsales": "month",
}
_OF_A_YEAR = ("decoupling.openingentry", "decoupling.reinstatement", "mechanisms.modificationtest")


def reads(run: Run, row: Touched) -> bool | None:
    if row.kind in _FIRST_MONTH:
        return row.ever_by(_FIRST_MONTH[row.kind], run.through)
    if row.kind == "mechanisms.terms":
        last = max(last_day(run.through), run.effective or run.through)
        # A correction that moves terms to a later date takes them away from this run.
        return bool(row.held("replaces_id")) or row.ever_by("effective", last)
    if row.kind == "decoupling.recordedstatement":
        # Withdrawing one changes the rates in effect, which has a confirmation of its own.
        return row.held("status")[-1:] == ["approved"]
    if row.kind == "decoupling.openingentry" and "approved" not in row.held("status"):
        return False
    if row.kind in _OF_A_YEAR:
        later = RateYear.objects.filter(first__gt=run.through).values_list("pk", flat=True)
        return not set(row.held("rate_year_id")) <= set(map(str, later))
    return None


def measured_with(run: Run) -> list[Mechanism]:
    """Only an interim rests on a shared trigger."""
    if run.kind != "interim":
        return []
    shared = Terms.measured_with.through.objects.filter(terms__mechanism=run.subject_id)
    return list(Mechanism.objects.filter(pk__in=shared.values("mechanism")))


def values_of_terms(terms: Terms) -> tuple[Values, Values]:
    """Beside those that they correct, or follow."""
    earlier = terms.mechanism.terms.filter(pk__lt=terms.pk, effective__lt=terms.effective)
    before = terms.replaces or earlier.filter(modified=terms.modified).last()
    return _values(before) if before else {}, _values(terms)


def _values(terms: Terms) -> Values:
    # Two terms may have one label on the form, where a heading tells them apart.
    values: dict[str, object] = {
        each.name.replace("_", " "): getattr(terms, each.name)
        for each in terms._meta.fields
        if not each.is_relation and each.name not in ("id", "at")
    }
    values["measured with"] = list(terms.measured_with.all())
    for group in terms.groups.all():
        values |= {f"{group}: {label}": value for label, value in columns(group).items()}
    return values
