"""The files that a mechanism takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property

from calculations._review import stated, uploads
from calculations.engine._tie_outs import Evidence, impossible_in_table
from calculations.engine.cost_recovery import repeated_rows
from calculations.engine.entries import Entry
from calculations.engine.months import add_months, iso_month, month_of, months_through
from calculations.engine.rdm import doubts
from calculations.engine.rdm.case import Group
from calculations.engine.rdm.refusals import problems_in_table
from calculations.inputs.models import Intake
from calculations.intake._ledger_tables import ADJUSTMENT_TOTALS, CLASS_TOTALS, CONTROL_TOTALS, LEDGER_TABLES
from calculations.intake.columns import ColumnSet
from calculations.intake.names import Names
from calculations.intake.rdm_tables import TABLES
from calculations.mechanisms._rivals import FILED_RATES, RIVAL_TABLES, replaced_in_rival
from calculations.mechanisms.models import Mechanism, RateYear, Terms
from calculations.mechanisms.translation import engine_terms
from filings.formats import listed, month_name
from filings.notice.calendar import today
from filings.refusal import Problem

MODIFIED_TARGETS = replace(TABLES["targets"], name="modified_targets", title="Modified targets")
_CHECKED_AS = {MODIFIED_TARGETS.name: "targets", CLASS_TOTALS.name: "targets"}
_ORDER = (
    "targets",
    "billed",
    "customers",
    "forecast",
    "interest",
    "rdm_billed",
    "sales",
    "collections",
    "adjustments",
)


class MechanismIntake(Intake):
    subject: Mechanism
    _reads_last_statement = True

    @cached_property
    def terms(self) -> list[Terms]:
        return list(self.subject.terms.standing())

    def tables(self) -> Mapping[str, ColumnSet]:
        return (
            {name: TABLES[name] for name in _ORDER}
            | {MODIFIED_TARGETS.name: MODIFIED_TARGETS}
            | LEDGER_TABLES
        )

    def known_names(self) -> Mapping[str, Sequence[str]]:
        """Those of any of its terms: a file can span a change of terms. A run is stricter."""
        classes = (name for terms in self.terms for group in terms.groups.all() for name in group.members)
        components = (name for terms in self.terms for name in (*terms.counted, *terms.excluded))
        return {"class": list(dict.fromkeys(classes)), "component": list(dict.fromkeys(components))}

    def expectations(self) -> Names:
        groups = [group.for_engine for terms in self.terms for group in terms.groups.all()]
        year = self.subject.rate_years.last()
        # It has to count under all of the terms, since a file can span a change of them.
        counted = [set(terms.counted) for terms in self.terms]
        always = [
            name
            for terms in self.terms[-1:]
            for name in terms.counted
            if all(name in each for each in counted)
        ]
        return Names(
            units={name: rate.unit for group in groups for rate in group.rates for name in rate.classes},
            whole={"component": always[0]} if always else {},
            first_month=year.first.month if year else None,
        )

    def problems_in(self, table: str, entries: Sequence[Entry]) -> Iterator[Problem]:
        if not self.terms:
            yield Problem("Enter the mechanism's terms first: they name its classes and charge types.")
            return
        if table in (CONTROL_TOTALS.name, ADJUSTMENT_TOTALS.name):
            yield from repeated_rows(entries)
            return
        yield from impossible_in_table(table.removeprefix("modified_"), self._counted(table, entries))
        known = self.known_names()
        everything = Group("", tuple(known["class"]), "", 0)
        years = list(self.subject.rate_years.all())
        by_year: dict[RateYear | None, list[Entry]] = {}
        for entry in entries:
            year = next((year for year in years if year.first <= entry.month <= year.last), None)
            by_year.setdefault(year, []).append(entry)
        for year, rows in by_year.items():
            span = year or RateYear(first=date.min, last=date.min, effective=date.min)
            terms = replace(
                engine_terms(self.terms[-1], span), groups=(everything,), counted=tuple(known["component"])
            )
            yield from problems_in_table(_CHECKED_AS.get(table, table), rows, terms)

    def cautions_on(self, table: str, entries: Sequence[Entry]) -> Iterator[str]:
        months = sorted({entry.month for entry in entries})
        if table == "billed" and (future := [month_name(m) for m in months if m >= month_of(today())]):
            yield f"The file has revenue for {listed(future[:3])}, which has not ended."
        yield from replaced_in_rival(self.subject, table, entries)
        terms, loaded = self.terms[-1], uploads.loaded_near(self.subject, entries)
        earlier = {name: tuple(self._counted(name, rows)) for name, rows in loaded.items()}
        if table == "billed" and terms.basis == Terms.Basis.PER_CUSTOMER:
            counts = {(x.month, x.service_class): x.value for x in loaded["customers"]}
            known = (x for x in loaded["targets"] if (x.month, x.service_class) in counts)
            earlier["targets"] = tuple(
                replace(x, value=x.value * counts[x.month, x.service_class]) for x in known
            )
        limits = {"surcharge_percent": terms.surcharge_percent, "far_percent": terms.far_percent}
        evidence = Evidence(
            stated.with_terms(stated.thresholds_of(self.subject), **limits),
            earlier,
            filed_rates=tuple(
                x for find in FILED_RATES if table in RIVAL_TABLES for x in find(self.subject, months)
            ),
            sales=tuple(loaded["sales"]),
        )
        units = self.expectations().units
        yield from uploads.cautions(self.subject, table, self._counted(table, entries), evidence, units)

    def _counted(self, table: str, entries: Sequence[Entry]) -> Sequence[Entry]:
        counted = {name for terms in self.terms for name in terms.counted}
        return [each for each in entries if each.label in counted] if table == "billed" else entries

    def template_rows(self, table: str) -> Iterable[Sequence[object]]:
        """The months and classes of the latest rate year, with the figures left to be filled in."""
        year = self.subject.rate_years.last()
        if year is None or not self.terms or table in ("adjustments", ADJUSTMENT_TOTALS.name):
            return []
        if table == "interest":
            return [[year.first, None]]
        if table == CONTROL_TOTALS.name:
            return [[iso_month(month), None] for month in year.months]
        terms = self.terms[-1]
        last = add_months(year.effective, terms.recovery_months - 1)
        months = months_through(year.first, last) if table == "forecast" else year.months
        labels = {"billed": [[name] for name in terms.counted], "collections": [["prior"]]}.get(table, [[]])
        classes = [name for group in terms.groups.all() for name in group.classes]
        return [
            [iso_month(month), name, *label, None] for month in months for name in classes for label in labels
        ]


def doubts_in(
    table: str, entries: Iterable[Entry], known: Iterable[Entry], terms: Terms
) -> Iterator[doubts.Doubt]:
    if table not in ("targets", "billed", "customers", "forecast"):
        return iter(())
    if table == "billed":
        entries, known = ([row for row in rows if row.label in terms.counted] for rows in (entries, known))
    # Targets, customers and forecasts can be flat; no two months of bills are the same to the cent.
    flat = table != "billed"
    return doubts.in_table(
        TABLES[table].title, entries, known, far_percent=terms.far_percent, may_repeat=flat
    )
