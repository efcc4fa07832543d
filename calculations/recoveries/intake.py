"""The files that a reconciliation takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from calculations._review import stated, uploads
from calculations.engine._tie_outs import Evidence, impossible_in_table
from calculations.engine.cost_recovery import repeated_rows
from calculations.engine.entries import Entry
from calculations.engine.months import add_months, iso_month, month_of, months_through
from calculations.inputs.models import Intake
from calculations.intake._ledger_tables import CONTROL_TOTALS
from calculations.intake._refund_tables import THERMS_BILLED
from calculations.intake.columns import ColumnSet
from calculations.intake.cost_recovery_tables import TABLES
from calculations.recoveries.models import Recovery
from filings.formats import listed, month_name
from filings.refusal import Problem


class RecoveryIntake(Intake):
    subject: Recovery

    def tables(self) -> Mapping[str, ColumnSet]:
        tables = {each.name: each for purpose in self.subject.purposes for each in TABLES[purpose].values()}
        if self.subject.charge == Recovery.Charge.GAS_COST:
            # For a corrected statement: GSC revenue does not show what the wrong rate collected.
            tables[THERMS_BILLED.name] = THERMS_BILLED
        return tables | {CONTROL_TOTALS.name: CONTROL_TOTALS}

    def known_names(self) -> Mapping[str, Sequence[str]]:
        return {"component": self.subject.components}

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
        has_components = "component" in self.tables()[table].header
        for entry in entries:
            if has_components and entry.label not in self.subject.components:
                yield entry.origin.problem(f"{entry.label} is not a cost component of {self.subject}.")
            if table in ("forecast", "receivables", "interest") and entry.value < 0:
                yield entry.origin.problem("this figure cannot be negative.")
        yield from repeated_rows(entries)
        yield from impossible_in_table(table, entries)

    def cautions_on(self, table: str, entries: Sequence[Entry]) -> Iterator[str]:
        """A file replaces a month whole, so one that corrects a single component would drop the others."""
        if "component" in self.tables()[table].header:
            present = {(entry.month, entry.label) for entry in entries}
            for month in sorted({entry.month for entry in entries}):
                if absent := [name for name in self.subject.components if (month, name) not in present]:
                    yield f"The file replaces all of {month_name(month)}, and has no {listed(absent)}."
        period, charge = self.subject.periods.last(), self.subject.charge
        if (table, charge) != ("recovered", Recovery.Charge.MFC):  # which is of any size and sign
            loaded = {name: tuple(x) for name, x in uploads.loaded_near(self.subject, entries).items()}
            evidence = Evidence(stated.thresholds_of(self.subject), loaded)
            yield from uploads.cautions(
                self.subject, table, entries, evidence, {"": period.unit if period else ""}
            )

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
        }.get(table, (period.first, period.last))
        if self.tables()[table] is THERMS_BILLED:
            first, last = month_of(period.effective), period.until
        labels = (
            [[name] for name in self.subject.components]
            if "component" in self.tables()[table].header
            else [[]]
        )
        return [[iso_month(month), *label, None] for month in months_through(first, last) for label in labels]
