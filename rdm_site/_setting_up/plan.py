"""The answers so far, as the unsaved records that they describe."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cached_property
from io import BytesIO
from typing import Any

import msgspec

from calculations.engine.months import month_of, months_through
from calculations.inputs import _typed
from calculations.inputs._recipes import COLLECTIONS, Recipe
from calculations.inputs._workbooks import Workbook, read_workbook
from calculations.inputs.services import ReadFile
from calculations.intake.names import Names
from calculations.intake.reader import read_table
from calculations.mechanisms.models import RateYear, Terms, TermsGroup
from calculations.mechanisms.presets import PRESETS, Preset
from filings.audit.models import StoredFile
from filings.names import folded
from filings.staff.models import User
from filings.tariff.models import Company, Schedule
from rdm_site._setting_up import forms
from rdm_site._setting_up.models import SetUp
from rdm_site._setting_up.needs import Need, lacking
from rdm_site._setting_up.survey import WHOLE, Found, unsaved_mechanism

FORMS: dict[str, type[forms.StepForm]] = {
    "company": forms.CompanyForm,
    "classes": forms.ClassesForm,
    "charges": forms.ChargesForm,
    "leaf": forms.LeafForm,
    "filed": forms.FiledForm,
    "missing": forms.MissingForm,
}


def has_manager(analyst: User) -> bool:
    return any(each.is_manager for each in User.objects.filter(is_active=True).exclude(pk=analyst.pk))


class Plan:
    """A step's answers are checked again whenever they are used, since an earlier one may have changed."""

    def __init__(self, set_up: SetUp) -> None:
        self.set_up = set_up
        self.found = msgspec.json.decode(set_up.found, type=Found)
        self._forms: dict[str, forms.StepForm] = {}

    def form(self, step: str) -> forms.StepForm:
        if step not in self._forms:
            self._forms[step] = FORMS[step](self.set_up.answers.get(step), plan=self)
        return self._forms[step]

    def steps(self) -> Iterator[str]:
        """Those that apply, as far as the first that is not answered. After them all comes the check."""
        for step in FORMS:
            if step == "classes" and not has_manager(self.set_up.by):
                yield "manager"
                if "manager" not in self.set_up.answers:
                    return
            if self.form(step).fields:
                yield step
                if not self.form(step).is_valid():
                    return
        yield "check"

    def answers(self, step: str) -> dict[str, Any]:
        form = self.form(step)
        return form.cleaned_data if form.is_valid() else {}

    @property
    def preset(self) -> Preset:
        return PRESETS[self.answers("company")["preset"]]

    @cached_property
    def schedule(self) -> Schedule:
        """A company or schedule that is there already is used as it is."""
        given = self.answers("company")
        chosen: Schedule | None = given.get("schedule")
        company = Company.objects.filter(name__iexact=given["company"]).first()
        known = Schedule.objects.filter(
            company=company, number=given["number"], service__iexact=given["service"]
        )
        officer = {name: given[name] for name in ("officer_name", "officer_title", "place")}
        company = company or Company(name=given["company"], **officer)
        return (
            chosen
            or known.first()
            or Schedule(company=company, number=given["number"], service=given["service"])
        )

    @cached_property
    def year(self) -> RateYear:
        return RateYear(
            **{x: self.answers("classes")[x] for x in ("first", "last", "effective", "plan_year")}
        )

    @cached_property
    def groups(self) -> list[TermsGroup]:
        given, groups = self.answers("classes"), dict[str, TermsGroup]()
        for name in self.found.classes:
            title, unit, decimals = (given[f"{key} {name}"] for key in ("group", "unit", "decimals"))
            group = TermsGroup(name=title, classes=[], unit=unit, decimals=decimals)
            groups.setdefault(title, group).classes.append(name)
        return list(groups.values())

    def charges(self, way: str) -> list[str]:
        return [name for name in self.found.charges if self.answers("charges")[f"charge {name}"] == way]

    @cached_property
    def terms(self) -> Terms:
        company = self.schedule.company.name
        terms = self.preset._terms_for(company)
        for name, value in self.answers("leaf").items():
            if name != "name":
                setattr(terms, name, value)
        if terms.authority != self.preset.terms().authority:
            terms.clauses = {}
        terms.effective, terms.annual_month = self.year.first, self.year.effective.month
        own = set(map(folded, self.found.charges))
        for way, whole in ((forms.COUNTED, [WHOLE] if self.found.is_whole else []), (forms.EXCLUDED, [])):
            usual = getattr(terms, way) if self.preset._is_of(company) else []
            setattr(terms, way, [*whole, *self.charges(way), *(x for x in usual if folded(x) not in own)])
        return terms

    @cached_property
    def names(self) -> Names:
        return Names(
            {"class": list(self.found.classes), "component": [*self.terms.counted, *self.terms.excluded]},
            units={name: group.unit for group in self.groups for name in group.classes},
            whole={"component": self.terms.counted[0]},
            first_month=self.year.first.month,
        )

    @property
    def filed(self) -> dict[str, Any]:
        """Empty where nothing was filed before."""
        return self.answers("filed") if self.answers("filed")["filed"] == "yes" else {}

    def by_group(self, what: str) -> dict[str, Decimal]:
        return {group.name: self.filed[f"{what} {group.name}"] for group in self.groups}

    @property
    def opens_late(self) -> bool:
        """The balances are the amounts that the statement was set to recover, and not the ledger's."""
        return bool(self.filed and self.filed["balances_on"] > self.year.first)

    @property
    def collecting(self) -> tuple[date, ...]:
        """The ledger's own balance is also paid down by the rates before the last statement's."""
        if not self.filed:
            return ()
        first = month_of(self.filed["effective"]) if self.opens_late else self.year.first
        return months_through(first, self.filed["last_month"])

    def needs(self, typed: tuple[ReadFile, ...] = ()) -> list[Need]:
        cells = {table: list(each) for table, each in self.found.cells.items()}
        for charge in self.charges(COLLECTIONS):
            cells.setdefault("rdm_billed", []).extend(self.found.charge_cells.get(charge, ()))
        for file in typed:
            entries = file.table.entries()
            cells.setdefault(file.table.columns.name, []).extend((x.month, x.service_class) for x in entries)
        return list(lacking(cells, list(self.found.classes), self.year, self.terms, self.collecting))

    @cached_property
    def typed(self) -> tuple[ReadFile, ...]:
        """What was typed, as one file for each table."""
        given, files = self.answers("missing"), []
        for need in self.needs():
            figures = (
                (cell, given.get(forms.MissingForm.key(need.table.name, *cell))) for cell in need.cells
            )
            if lines := [(cell, self.terms.counted[0], x) for cell, x in figures if x is not None]:
                file, name = _typed.typed_file(need.table, lines), _typed.file_name(need.table)
                with _typed.naming_cells([_typed.cell_name(cell) for cell, *_ in lines]):
                    table = read_table(file, name, need.table, self.names)
                files.append(ReadFile(name, table, StoredFile.pack(file)))
        return tuple(files)

    @cached_property
    def workbook(self) -> Workbook:
        """Read again, under the units and charges as they were answered."""
        collected = {f"component:{self.found.charges[x]}": COLLECTIONS for x in self.charges(COLLECTIONS)}
        recipes = {key: Recipe(**each) for key, each in self.set_up.recipes.items()}
        said = {key: replace(each, names=each.names | collected) for key, each in recipes.items()}
        content = bytes(self.set_up.content)
        subject, packed = unsaved_mechanism(self.names), StoredFile.pack(content)
        return read_workbook(subject, BytesIO(content), self.set_up.name, packed, said)
