"""The files that a reconciliation takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from calculations._review import stated, uploads
from calculations.engine._forward import of_group
from calculations.engine._tie_outs import Evidence, impossible_in_table
from calculations.engine.cost_recovery import repeated_rows
from calculations.engine.entries import Entry
from calculations.engine.months import add_months, iso_month, month_of, months_through
from calculations.inputs.models import Intake
from calculations.intake._group_tables import BY_GROUP
from calculations.intake._ledger_tables import CONTROL_TOTALS
from calculations.intake._refund_tables import THERMS_BILLED
from calculations.intake.columns import ColumnSet
from calculations.intake.cost_recovery_tables import TABLES
from calculations.recoveries.models import Period, Recovery
from filings.formats import listed, month_name
from filings.refusal import Problem

_PLAIN = {each.name: field for field, each in BY_GROUP.items()}  # the table that each stands in for


class RecoveryIntake(Intake):
    subject: Recovery

    @property
    def _periods(self) -> list[Period]:
        return list(self.subject.periods.all())

    @property
    def _groups(self) -> list[str]:
        return list(dict.fromkeys(name for each in self._periods for name, _ in each.groups))

    @property
    def _loaded(self) -> set[str]:
        """A table that has had an upload stays, whatever the periods have since become."""
        return set(self.subject.uploads.values_list("table", flat=True))

    def tables(self) -> Mapping[str, ColumnSet]:
        tables = {each.name: each for purpose in self.subject.purposes for each in TABLES[purpose].values()}
        if self.subject.charge == Recovery.Charge.GAS_COST:
            # For a corrected statement: GSC revenue does not show what the wrong rate collected.
            tables[THERMS_BILLED.name] = THERMS_BILLED
        if self.subject.charge == Recovery.Charge.MFC and (self._groups or self._loaded & _PLAIN.keys()):
            tables |= {each.name: each for each in BY_GROUP.values()}
            if all(each.groups for each in self._periods):
                unused = BY_GROUP.keys() - self._loaded
                tables = {name: x for name, x in tables.items() if name not in unused}
        return tables | {CONTROL_TOTALS.name: CONTROL_TOTALS}

    def known_names(self) -> Mapping[str, Sequence[str]]:
        return {"component": self.subject.components} | ({"class": self._groups} if self._groups else {})

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
        has_components = "component" in self.tables()[table].header
        groups = self._groups
        for entry in entries:
            if has_components and entry.label not in self.subject.components:
                yield entry.origin.problem(f"{entry.label} is not a cost component of {self.subject}.")
            if table in _PLAIN and entry.service_class not in groups:
                yield entry.origin.problem(
                    f"{entry.service_class} is not a customer group of {self.subject}."
                )
            if _PLAIN.get(table, table) in ("forecast", "receivables", "interest") and entry.value < 0:
                yield entry.origin.problem("this figure cannot be negative.")
        yield from repeated_rows(entries)
        yield from impossible_in_table(_PLAIN.get(table, table), entries)

    def cautions_on(self, table: str, entries: Sequence[Entry]) -> Iterator[str]:
        """A file replaces a month whole, so one that corrects a single component would drop the others."""
        if "component" in self.tables()[table].header:
            present = {(entry.month, entry.service_class, entry.label) for entry in entries}
            for month, group in sorted({(entry.month, entry.service_class) for entry in entries}):
                if absent := [x for x in self.subject.components if (month, group, x) not in present]:
                    whole = of_group(month_name(month), group)
                    yield f"The file replaces all of {whole}, and has no {listed(absent)}."
        period, charge = self.subject.periods.last(), self.subject.charge
        if (table, charge) != ("recovered", Recovery.Charge.MFC):  # which is of any size and sign
            loaded = {name: tuple(x) for name, x in uploads.loaded_near(self.subject, entries).items()}
            if table in _PLAIN:
                loaded |= {plain: loaded.get(name, ()) for name, plain in _PLAIN.items()}
            evidence = Evidence(stated.thresholds_of(self.subject), loaded)
            units = dict.fromkeys(["", *self._groups], period.unit if period else "")
            yield from uploads.cautions(self.subject, table, entries, evidence, units, _PLAIN.get(table, ""))

    def template_rows(self, table: str) -> Iterable[Sequence[object]]:
        period = self.subject.periods.last()
        if period is None:
            return []
        if table == "interest":
            return [[period.first, None]]
        first, last = {
            "forecast": (month_of(period.effective), period.until),
            "receivables": (add_months(period.last, 1), add_months(period.last, 12)),
            "unit_charges": (period.first, period.first),
            "owed": (period.first, period.until if period.sets_unit_charges else period.last),
        }.get(_PLAIN.get(table, table), (period.first, period.last))
        if self.tables()[table] is THERMS_BILLED:
            first, last = month_of(period.effective), period.until
        labels = (
            [[name] for name in self.subject.components]
            if "component" in self.tables()[table].header
            else [[]]
        )
        groups = [[name] for name, _ in period.groups] if table in _PLAIN else [[]]
        return [
            [iso_month(month), *group, *label, None]
            for month in months_through(first, last)
            for group in groups
            for label in labels
        ]
