"""The files that a surcharge takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from calculations._review import stated, uploads
from calculations.engine._tie_outs import Evidence, impossible_in_table
from calculations.engine.cost_recovery import repeated_rows
from calculations.engine.entries import Entry
from calculations.engine.months import add_months, iso_month, month_of, months_through
from calculations.inputs.models import Intake
from calculations.intake._ledger_tables import CONTROL_TOTALS
from calculations.intake._surcharge_tables import COLLECTIONS, COST_FORECAST, COSTS, FORECAST
from calculations.intake.columns import ColumnSet
from calculations.intake.names import Names
from calculations.recoveries._surcharges.books import engine_group
from calculations.recoveries._surcharges.declared import PartKind
from calculations.recoveries._surcharges.models import Surcharge
from calculations.recoveries._surcharges.preparing import Preparer
from filings.formats import listed, month_name
from filings.notice.calendar import today
from filings.refusal import Problem


class SurchargeIntake(Intake):
    subject: Surcharge

    def tables(self) -> Mapping[str, ColumnSet]:
        """A table stays on offer once used, since its uploads are read through it."""
        if self.subject.is_total:
            return {}
        used = set(self.subject.uploads.values_list("table", flat=True))
        needed = {
            FORECAST: not self.subject.forecast_of_id,
            COSTS: True,
            COST_FORECAST: bool(self._parts(PartKind.FORECAST)),
            COLLECTIONS: True,
            CONTROL_TOTALS: True,
        }
        return {each.name: each for each, wanted in needed.items() if wanted or each.name in used}

    def known_names(self) -> Mapping[str, Sequence[str]]:
        return {"class": list(self._units), "part": self._parts(*PartKind)}

    def expectations(self) -> Names:
        sole = {column: names[0] for column, names in self.known_names().items() if len(names) == 1}
        return Names(units=self._units, whole=sole)

    @property
    def _units(self) -> dict[str, str]:
        groups = (group for terms in self.subject.dated_terms for group in terms.group_rows)
        return {name: x.unit for group in groups for x in engine_group(group).rates for name in x.classes}

    def _parts(self, *kinds: PartKind) -> list[str]:
        parts = (part for terms in self.subject.dated_terms for part in terms.part_rows)
        return list(dict.fromkeys(part.name for part in parts if part.kind in kinds))

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
        charge, forecast = self.subject, self._parts(PartKind.FORECAST)
        if table == FORECAST.name and charge.forecast_of:
            yield Problem(f"{charge} uses the forecast of {charge.forecast_of}. Load it there.")
        for entry in entries:
            if table == COST_FORECAST.name and entry.label not in forecast:
                yield entry.origin.problem(f"{entry.label} is not a part whose costs are forecast.")
            if table == FORECAST.name and entry.value < 0:
                yield entry.origin.problem("a forecast cannot be negative.")
        yield from repeated_rows(entries)
        yield from impossible_in_table(table, entries)

    def cautions_on(self, table: str, entries: Sequence[Entry]) -> Iterator[str]:
        if not entries or table == CONTROL_TOTALS.name:
            return
        loaded = {name: tuple(x) for name, x in uploads.loaded_near(self.subject, entries).items()}
        if table in (COSTS.name, COST_FORECAST.name):
            yield from _dropped(loaded.get(table, ()), entries)
        if table == COSTS.name and (
            fixed := [x for x in self._parts(PartKind.FIXED) if any(e.label == x for e in entries)]
        ):
            yield (
                f"The instalments of {listed(fixed)} reach the ledger by themselves. These rows are added to "
                "them, so they should hold carrying charges alone."
            )
        if table in (COSTS.name, COLLECTIONS.name) and (last := max(x.month for x in entries)) > today():
            yield f"These are to be actual figures, and {month_name(last)} has not begun."
        evidence = Evidence(stated.thresholds_of(self.subject), loaded)
        yield from uploads.cautions(self.subject, table, entries, evidence, self._units)

    def template_rows(self, table: str) -> Iterable[Sequence[object]]:
        prepare = Preparer(self.subject.lead)
        if not (dates := prepare.upcoming):
            return []
        trued_up = (x.dates.through for x in prepare.filed if x.dates and x.dates.through)
        first = max([self.subject.begins, *(add_months(month, 1) for month in trued_up)])
        if table in (FORECAST.name, COST_FORECAST.name):
            gap = add_months(dates.through, 1) if dates.through else month_of(dates.effective)
            months = months_through(max(first, gap), dates.until)
        else:
            months = months_through(first, max(first, dates.through or first))
        terms = self.subject.terms_on(dates.effective)
        kinds = (PartKind.FORECAST,) if table == COST_FORECAST.name else (PartKind.FORECAST, PartKind.LAGGED)
        parts = [part.name for part in terms.part_rows if part.kind in kinds]
        names = {
            FORECAST.name: [name for group in terms.group_rows for name in group.classes],
            COLLECTIONS.name: [name for group in terms.group_rows for name in group.members],
            COST_FORECAST.name: parts,
            COSTS.name: parts or [part.name for part in terms.part_rows],
        }
        labels = [[name] for name in names[table]] if table in names else [[]]
        return [[iso_month(month), *label, None] for month in months for label in labels]


def _dropped(loaded: Sequence[Entry], entries: Sequence[Entry]) -> Iterator[str]:
    """A file replaces a month whole, so one that corrects a single part would drop the others."""
    present = {(entry.month, entry.label) for entry in entries}
    for month in sorted({entry.month for entry in entries}):
        if absent := [x.label for x in loaded if x.month == month and (month, x.label) not in present]:
            yield f"The file replaces all of {month_name(month)}, and has no {listed(absent)}."
