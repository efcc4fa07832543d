from dataclasses import asdict
from datetime import date
from decimal import Decimal
from typing import Any

from django import forms

from calculations.engine.gas.cost import FIGURE_NAMES, Addition, Figures, Purchase
from calculations.supply.inputs import INCENTIVES, Inputs, Saving
from calculations.supply.models import GasSupply, SupplyTerms
from calculations.supply.purchases import MOST_PURCHASES
from calculations.supply.services import LONGEST_NAME
from filings.audit.models import StoredFile
from filings.inputs import DayField, FigureField, MonthField
from filings.pages import RecordForm, rows_of
from filings.tariff.choices import ScheduleField


class CellField(FigureField):
    """Shown with commas, so that a digit too many stands out."""

    def prepare_value(self, value: Any) -> Any:
        return f"{value:,f}" if isinstance(value, Decimal) else value


class SupplyForm(RecordForm[GasSupply]):
    schedule = ScheduleField()

    class Meta(RecordForm.Meta):
        model = GasSupply
        fields = ["schedule", "name", "classes", "ended"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["schedule" if self.instance.pk else "ended"]


class TermsForm(RecordForm[SupplyTerms]):
    sections = {
        "factor_of_adjustment": "The charge",
        "migration_percent": "Customers' share of savings (%)",
        "replacement_percent": "A replacement statement",
    }

    class Meta(RecordForm.Meta):
        model = SupplyTerms
        fields = [
            field.name for field in SupplyTerms._meta.fields if field.editable and not field.primary_key
        ]


class PurchaseForm(forms.Form):
    supplier = forms.CharField(max_length=LONGEST_NAME)
    charge = forms.CharField(max_length=LONGEST_NAME)
    quantity = CellField(decimal_places=20)  # as many as a spreadsheet's formula leaves in a file
    rate = CellField(label="Rate ($)", decimal_places=20)


class AdditionForm(forms.Form):
    name = forms.CharField(label="Charge or credit", max_length=LONGEST_NAME)
    rate = CellField(label="Per therm ($)")


_Purchases = forms.formset_factory(PurchaseForm, can_delete=True, max_num=MOST_PURCHASES, validate_max=True)
_Additions = forms.formset_factory(AdditionForm, can_delete=True, max_num=20, validate_max=True)


class WorksheetForm(forms.Form):
    """The whole worksheet, with its two tables of rows."""

    version = forms.IntegerField(widget=forms.HiddenInput)
    effective = DayField(label="Effective")
    determined_on = DayField(label="Cost determined at")
    forecast_from = MonthField(label="Twelve months from")
    file = forms.FileField(
        label="Or replace the purchases with a file",
        required=False,
        help_text="CSV or Excel, with supplier, charge, quantity and rate. You see its totals first.",
    )
    # The file that was previewed, which the button that confirms it names.
    confirmed = forms.ModelChoiceField(StoredFile.objects.all(), required=False, widget=forms.HiddenInput)
    file_name = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(
        self, data: Any = None, files: Any = None, *, inputs: Inputs | None, month: date, version: int
    ) -> None:
        initial: dict[str, Any] = {"version": version, "effective": month, "forecast_from": month}
        rows: dict[str, Any] = asdict(inputs) if inputs else {"figures": {}, "savings": []}
        initial |= rows | rows["figures"]
        for each in rows["savings"]:
            initial |= {each["line"]: each["amount"], f"{each['line']}_inside": each["already_in_cost"]}
        super().__init__(data, files, initial=initial)
        self.fields |= {key: CellField(label=name) for key, name in FIGURE_NAMES.items()}
        for key, name in INCENTIVES.items():
            self.fields[key] = CellField(label=name, required=False, decimal_places=2)
            self.fields[f"{key}_inside"] = forms.BooleanField(
                label=f"{name} is already in purchases", required=False
            )
        # Given no initial rows, a bound formset takes each row as it was sent.
        self.purchases, self.additions = (
            formset(data, prefix=name, initial=None if self.is_bound else rows.get(name))
            for name, formset in (("purchases", _Purchases), ("additions", _Additions))
        )

    def clean(self) -> None:
        if not all([self.purchases.is_valid(), self.additions.is_valid()]):
            raise forms.ValidationError("Nothing was saved. Correct the marked rows.")

    def typed_purchases(self) -> tuple[Purchase, ...]:
        return tuple(Purchase(**row) for row in rows_of(self.purchases))

    def inputs(self) -> Inputs:
        data = self.cleaned_data
        return Inputs(
            effective=data["effective"],
            determined_on=data["determined_on"],
            forecast_from=data["forecast_from"],
            purchases=self.typed_purchases(),
            figures=Figures(**{key: data[key] for key in FIGURE_NAMES}),
            savings=tuple(Saving(key, data[key], data[f"{key}_inside"]) for key in INCENTIVES if data[key]),
            additions=tuple(Addition(**row) for row in rows_of(self.additions)),
        )


class MonthForm(forms.Form):
    month = MonthField(label="Another month")


class BillForm(forms.Form):
    previous_reading = DayField()
    reading = DayField(label="This reading")
    heating = forms.TypedChoiceField(
        label="Load", choices=[("yes", "Heating"), ("no", "Not heating")], coerce=lambda value: value == "yes"
    )
    service_class = forms.CharField(
        label="Class (optional)", required=False, max_length=100, widget=forms.TextInput({"size": 10})
    )
