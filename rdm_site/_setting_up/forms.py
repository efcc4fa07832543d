"""The questions. Each form starts from the workbook and the answers before it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from django import forms

from calculations.engine.months import add_months, iso_month, month_of, months_through
from calculations.engine.rdm._declared import LONGEST_RATE_YEAR, TERMS, unit_as_written
from calculations.inputs._recipes import COLLECTIONS
from calculations.inputs._typed import cell_name
from calculations.intake.cells import BadCell
from calculations.intake.columns import Kind
from calculations.intake.figures import Figures
from calculations.mechanisms._columns import column
from calculations.mechanisms.forms import AmountsField
from calculations.mechanisms.models import Mechanism, Terms
from calculations.mechanisms.presets import PRESETS
from filings.formats import listed, long_date, month_name
from filings.inputs import DayField, FigureField, MonthField, field_for
from filings.names import folded
from filings.notice.calendar import ONE_DAY, today
from filings.tariff.choices import ScheduleField
from filings.tariff.models import HIGHEST_NUMBER, Schedule
from rdm_site._setting_up import guesses

if TYPE_CHECKING:
    from rdm_site._setting_up.plan import Plan

COUNTED, EXCLUDED = "counted", "excluded"
_DECLARED = {term.name: term for term in TERMS}


@dataclass(frozen=True)
class FieldTable:
    headings: Sequence[str]
    rows: Sequence[tuple[str, Sequence[str]]]  # a label, and the name of each field or nothing
    title: str = ""
    note: str = ""


class PastedFigureField(FigureField):
    """Takes what the reader takes: Excel's dash for zero, and not a 2.35E+08 that has lost digits."""

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str) or not value.strip():
            return super().to_python(value)
        try:
            return Figures(tuple, ".").read(value.strip(), Kind.AMOUNT)
        except BadCell as fault:
            if "scientific" in str(fault):
                raise forms.ValidationError(
                    "This has lost digits. Widen its column, and copy it again."
                ) from None
            return super().to_python(value)


class StepForm(forms.Form):
    """Its own fields come first, and then its tables of fields."""

    template_name = "setting_up/_form.html"
    title = intro = ""

    def __init__(self, *args: Any, plan: "Plan", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.plan = plan
        self.tables: list[FieldTable] = []
        self.notices: list[str] = []
        self.prepare()
        for at, (name, field) in enumerate(self.fields.items()):
            if " " in name:  # named for a class, which an id cannot be
                field.widget.attrs["id"] = f"field-{at}"

    def prepare(self) -> None:
        """Adds fields, and what they start with."""

    def get_context(self) -> dict[str, Any]:
        tables = [
            (table, [(label, [self[x] if x else None for x in names]) for label, names in table.rows])
            for table in self.tables
        ]
        tabled = {name for table in self.tables for _, names in table.rows for name in names}
        return super().get_context() | {"tables": tables, "own": [x for x in self if x.name not in tabled]}

    def require(self, *names: str) -> None:
        for name in names:
            if self.cleaned_data.get(name) in (None, "") and name not in self.errors:
                self.add_error(name, self.fields[name].error_messages["required"])


class CompanyForm(StepForm):
    title = "Whose tariff is it?"

    schedule = ScheduleField(required=False, empty_label="Another, given below")
    company = forms.CharField(
        label="Company's name",
        max_length=150,
        required=False,
        help_text="In full, as it prints on each page.",
    )
    number = forms.CharField(label="PSC number", max_length=10, required=False, help_text="Such as 19.")
    service = forms.CharField(max_length=40, required=False, help_text="Such as Electricity or Gas.")
    officer_name = forms.CharField(
        label="Issuing officer's name", max_length=80, required=False, help_text="Optional."
    )
    officer_title = forms.CharField(label="Issuing officer's title", max_length=100, required=False)
    place = forms.CharField(
        label="Place of issue", max_length=60, required=False, help_text="Optional. Such as Albany, New York."
    )
    preset = forms.ChoiceField(
        label="Which tariff's RDM works most like yours?",
        choices=[(key, preset.title) for key, preset in PRESETS.items()],
        widget=forms.RadioSelect,
        help_text="It gives the method. Your own classes, dates, leaf and trigger come next.",
    )

    def prepare(self) -> None:
        is_gas = bool({"therm", "Ccf"} & set(self.plan.found.units.values()))
        self.initial = {"company": self.plan.found.company, "service": "Gas" if is_gas else "Electricity"}
        if not Schedule.objects.exists():
            del self.fields["schedule"]
        elif Schedule.objects.count() == 1 and not Mechanism.objects.exists():
            self.initial["schedule"] = Schedule.objects.get()

    def clean(self) -> None:
        if not self.cleaned_data.get("schedule"):
            self.require("company", "number", "service", "officer_title")


class ClassesForm(StepForm):
    title = "Check the rate year and the classes"
    intro = "These were taken from the workbook, as far as it gives them."

    first = MonthField(label="First month of the rate year")
    last = MonthField(label="Last month of the rate year")
    effective = DayField(label="Date on which the new rates take effect")
    plan_year = forms.IntegerField(
        label="Year of the rate plan", min_value=1, max_value=99, help_text="It chooses the trigger's amount."
    )

    def prepare(self) -> None:
        found, preset = self.plan.found, self.plan.preset
        self.initial = guesses.rate_year(found, preset)
        places = {each["unit"]: each["decimals"] for each in reversed(preset.group_values)}
        rows = []
        for name, written in found.classes.items():
            unit = found.units.get(name, "")
            fields = {
                f"group {name}": forms.CharField(
                    label=f"Name on the statement of {name}", max_length=100, initial=written
                ),
                f"unit {name}": forms.CharField(label=f"Unit of {name}", max_length=40, initial=unit),
                f"decimals {name}": forms.IntegerField(
                    label=f"Decimals of {name}",
                    min_value=0,
                    max_value=12,
                    initial=places.get(unit, 2 if unit == "kW" else 6),
                ),
            }
            self.fields |= fields
            rows.append((name, list(fields)))
        note = "Classes with one name share a balance and a rate. A unit is kWh, kW, therm or any other."
        headings = ["Class", "Name on the statement", "Rate is per", "Decimals of the rate"]
        self.tables = [FieldTable(headings, rows, "Classes", note)]

    def clean(self) -> None:
        if self.errors:
            return
        given = self.cleaned_data
        first, last = (month_of(given[name]) for name in ("first", "last"))
        given |= {"first": first, "last": last}
        if not 1 <= len(months_through(first, last)) <= LONGEST_RATE_YEAR:
            self.add_error("last", f"A rate year runs forward, for 1 to {LONGEST_RATE_YEAR} months.")
        elif month_of(given["effective"]) <= last:
            self.add_error("effective", "The new rates take effect after the rate year has ended.")
        rates: dict[str, object] = {}
        for name in self.plan.found.classes:
            unit = given[f"unit {name}"] = unit_as_written(given[f"unit {name}"].replace("therms", "therm"))
            rate = unit, given[f"decimals {name}"]
            if rates.setdefault(given[f"group {name}"], rate) != rate:
                self.add_error(f"unit {name}", "Classes that share a rate need the same unit and decimals.")
        ours = set(map(folded, self.plan.found.classes))
        for other in Mechanism.objects.filter(schedule=self.plan.schedule.pk):
            if shared := [x for x in other.intake.known_names()["class"] if folded(x) in ours]:
                self.add_error(None, f"{other} already covers {listed(shared)}. Upload the workbook there.")


class ChargesForm(StepForm):
    title = "Which charges count toward the target?"
    intro = "The workbook splits revenue by charge. Surcharges, taxes and supply do not usually count."

    def prepare(self) -> None:
        choices = [
            ("", "Choose…"),
            (COUNTED, "Counts toward the target"),
            (EXCLUDED, "Does not count"),
            (COLLECTIONS, "Is what RDM rates collected"),
        ]
        usual = {folded(x): way for way in (COUNTED, EXCLUDED) for x in self.plan.preset.values[way]}
        for name in self.plan.found.charges:
            initial = COLLECTIONS if "rdm" in folded(name) else usual.get(folded(name))
            self.fields[f"charge {name}"] = forms.ChoiceField(
                label=name.replace("_", " "), choices=choices, initial=initial
            )

    def clean(self) -> None:
        if not self.errors and not self.plan.found.is_whole and COUNTED not in self.cleaned_data.values():
            raise forms.ValidationError("At least one charge has to count toward the target.")


class LeafForm(StepForm):
    title = "Which leaf sets the RDM, and its trigger?"

    name = forms.CharField(label="Name for this mechanism", max_length=100)
    leaf = forms.CharField(max_length=100, help_text="Such as 81.1, or Rule 57.")
    revision = forms.IntegerField(
        required=False, min_value=0, max_value=HIGHEST_NUMBER, help_text="Optional."
    )

    def prepare(self) -> None:
        preset, schedule = self.plan.preset, self.plan.schedule
        labels = {
            "annual_notice_days": "Days of notice of the annual statement",
            "interim_rule": "What triggers an interim adjustment",
            "interim_percent": "Trigger's percent of target",
            "interim_amounts": "Trigger's amounts, by year of the rate plan",
            "last_amount_repeats": "The last amount holds for later years too",
        }
        for name, label in labels.items():
            term = _DECLARED[name]
            amounts = AmountsField(label=label, help_text=term.help, required=False)
            self.fields[name] = (
                amounts if term.kind == "amounts" else field_for(column(term), label=label) or amounts
            )
        self.fields["annual_notice_days"].validators += column(_DECLARED["annual_notice_days"]).validators
        self.fields["interim_percent"].validators += column(_DECLARED["interim_percent"]).validators
        start = preset._terms_for(schedule.company.name)
        self.initial = {name: getattr(start, name) for name in ("leaf", "revision", *labels)}
        self.initial["name"] = f"{schedule.service.replace('Electricity', 'Electric')} RDM"
        if preset._is_of(schedule.company.name):
            self.intro = f"These are from {start.authority}. Change them if a later revision is in force."
        else:
            self.intro = preset._asks_of(schedule.company.name)

    def clean(self) -> None:
        if self.errors:
            return
        given, year = self.cleaned_data, self.plan.year.plan_year
        rule, amounts = given["interim_rule"], given["interim_amounts"]
        if rule in (Terms.Rule.EITHER, Terms.Rule.PERCENT):
            self.require("interim_percent")
        if rule not in (Terms.Rule.NONE, Terms.Rule.PERCENT) and not amounts:
            self.add_error("interim_amounts", "Enter the amounts, or choose a trigger that has none.")
        elif (
            rule in (Terms.Rule.AMOUNT, Terms.Rule.BALANCE)
            and len(amounts) < year
            and not given["last_amount_repeats"]
        ):
            self.add_error("interim_amounts", f"Give an amount for each year up to year {year} of the plan.")
        if Mechanism.objects.filter(schedule=self.plan.schedule.pk, name=given["name"]).exists():
            self.add_error("name", "This schedule already has a mechanism of that name.")


class FiledForm(StepForm):
    title = "Have you filed before?"

    filed = forms.ChoiceField(
        label="Has an RDM Statement been filed for this schedule?",
        choices=[("yes", "Yes"), ("no", "No: this is the first, and the ledger opens at zero")],
        widget=forms.RadioSelect,
    )
    number = forms.IntegerField(
        label="Number of the last annual statement", required=False, min_value=1, max_value=HIGHEST_NUMBER
    )
    effective = DayField(label="Date on which it took effect", required=False)
    last_month = MonthField(label="Last month in which its rates are billed", required=False)
    balances_on = DayField(label="Date of the balances", required=False)

    def prepare(self) -> None:
        year, guess = self.plan.year, guesses.last_statement(self.plan)
        self.initial, self.notices = guess.initial, guess.notices
        self.fields["balances_on"].help_text = (
            f"{long_date(year.first - ONE_DAY)}, the day before the rate year, for the ledger's balances. "
            "Failing those, the statement's own date, for the amounts that it was set to recover."
        )
        rows = []
        for group in self.plan.groups:
            name = group.name
            self.fields[f"rate {name}"] = FigureField(
                label=f"Rate of {name}", required=False, decimal_places=12
            )
            self.fields[f"balance {name}"] = PastedFigureField(
                label=f"Balance of {name}", required=False, decimal_places=2
            )
            rows.append((f"{name}, per {group.unit}", [f"rate {name}", f"balance {name}"]))
        note = "In dollars, with a credit to customers in parentheses. A manager approves these."
        self.tables = [FieldTable(["Class", "Its rate", "Balance owed by customers"], rows, note=note)]

    def clean(self) -> None:
        if self.cleaned_data.get("filed") != "yes":
            for name in set(self.errors) - {"filed"}:
                del self.errors[name]
            return
        self.require(*self.fields)
        if not self.errors:
            for name, fault in self._faults():
                self.add_error(name, fault)

    def _faults(self) -> Iterator[tuple[str, str]]:
        given, year = self.cleaned_data, self.plan.year
        effective, day = given["effective"], given["balances_on"]
        if effective > today() or month_of(effective) >= month_of(year.effective):
            yield "effective", "Give the last statement that has taken effect, and not the one to be drafted."
        if given["last_month"] < month_of(effective):
            yield "last_month", f"Its rates were first billed in {month_name(effective)}."
        opens, is_within = year.first - ONE_DAY, year.first < effective < add_months(year.last, 1)
        if day not in (opens, year.first) and not (is_within and day in (effective - ONE_DAY, effective)):
            why = "would count this rate year's collections twice" if day > opens else "leave months out"
            other = f", or the amounts to recover at {long_date(effective)}" if is_within else ""
            yield (
                "balances_on",
                f"Balances at {long_date(day)} {why}. Give those at {long_date(opens)}{other}.",
            )


class MissingForm(StepForm):
    title = "Type what the workbook lacks"
    intro = "Type or paste from Excel. Whatever you leave empty can be uploaded afterwards."

    def prepare(self) -> None:
        self.needs = self.plan.needs()
        units = self.plan.names.units
        for need in self.needs:
            table, rows = need.table, []
            for name in need.classes:
                keys = [self.key(table.name, m, name) if (m, name) in need.cells else "" for m in need.months]
                for key, month in zip(keys, need.months, strict=True):
                    if key:
                        self.fields[key] = PastedFigureField(
                            label=f"{table.title}, {cell_name((month, name))}",
                            required=False,
                            decimal_places=2 if table.name in ("billed", "rdm_billed") else 9,
                            min_value=None if table.name in ("billed", "rdm_billed") else Decimal(0),
                        )
                rows.append(
                    (f"{name} ({units[name]})" if table.name == "forecast" else name or "Percent", keys)
                )
            headings = ["Class", *(f"{month:%b %Y}" for month in need.months)]
            self.tables.append(FieldTable(headings, rows, str(need), need.why))

    @staticmethod
    def key(table: str, month: date, name: str) -> str:
        return f"{table} {iso_month(month)} {name}".strip()
