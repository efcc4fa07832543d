import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any, TypeVar

from django import forms
from django.db.models import Model
from django.utils.text import capfirst

from calculations.engine.rdm._declared import GROUP, SECTIONS, TERMS
from calculations.engine.rdm.case import Topic
from calculations.engine.rdm.pricing import lost_to_proration
from calculations.mechanisms._terms_forms import DeclaredMixin
from calculations.mechanisms.models import (
    Mechanism,
    Migration,
    MigrationSales,
    ModificationTest,
    RateYear,
    Terms,
    TermsGroup,
    TypedAdjustment,
)
from calculations.mechanisms.presets import PRESETS
from filings.formats import _in_words, figure
from filings.inputs import FigureField, LinesField, field_for
from filings.pages import RecordForm
from filings.tariff.choices import ScheduleField

M = TypeVar("M", bound=Model)
_AUTHORITY = ["effective", "leaf", "revision"]


class ByGroupMixin(forms.BaseForm):
    """Ends a form with one figure for each group."""

    def add_groups(
        self, heading: str, names: Iterable[str], initial: Mapping[str, Any], **options: Any
    ) -> None:
        self._groups = {f"group_{index}": name for index, name in enumerate(names)}
        self.sections = {"group_0": heading}
        for key, name in self._groups.items():
            self.fields[key] = FigureField(label=name, initial=initial.get(name), **options)

    def by_group(self) -> dict[str, str]:
        """As text, which JSON keeps exactly."""
        given = {name: self.cleaned_data[key] for key, name in self._groups.items()}
        return {name: f"{value:f}" for name, value in given.items() if value is not None}


class NewMechanismForm(RecordForm[Mechanism]):
    preset = forms.ChoiceField(
        label="Start from",
        choices=[*((key, preset.title) for key, preset in PRESETS.items()), ("blank", "Blank terms")],
        widget=forms.RadioSelect,
        initial="electric",
        help_text="You can change every term on the next page.",
    )

    class Meta(RecordForm.Meta):
        model = Mechanism
        fields = ["schedule", "name"]
        field_classes = {"schedule": ScheduleField}
        help_texts = {"name": "Such as Electric RDM."}

    def record(self) -> Mechanism:
        """The page that Back returns to was shown before there was any edition."""
        return self.instance


class MechanismForm(RecordForm[Mechanism]):
    sections = {"deferral_account": "Ledger accounts for the journal entry"}

    class Meta(RecordForm.Meta):
        model = Mechanism
        fields = ["name", "billing_day", "ended", "deferral_account", "revenue_account", "interest_account"]


class AmountsField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return "; ".join(figure(Decimal(each)) for each in value) if isinstance(value, list) else value

    def clean(self, value: Any) -> list[str]:
        dollars = FigureField(decimal_places=2, min_value=Decimal("0.01"))
        return [f"{dollars.clean(each):f}" for each in re.split(r"[;\s]+|, ", super().clean(value)) if each]


class ChargesField(LinesField):
    """Shown in words. A name that is left as it was shown keeps the spelling that uploads have stored."""

    widget = forms.Textarea({"rows": 2})

    def __init__(self, stored: Iterable[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._stored = {_in_words(name): name for name in stored}

    def prepare_value(self, value: Any) -> Any:
        return _in_words(super().prepare_value(value) or "")

    def clean(self, value: Any) -> Any:
        return list(dict.fromkeys(self._stored.get(_in_words(name), name) for name in super().clean(value)))


class TermsForm(DeclaredMixin, forms.ModelForm[Terms]):
    template_name = "mechanisms/_terms_form.html"
    declared = TERMS

    class Meta:
        model = Terms
        formfield_callback = field_for
        fields = [*_AUTHORITY, *(term.name for term in TERMS), "measured_with"]
        widgets = {"measured_with": forms.CheckboxSelectMultiple}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for term in (each for each in TERMS if each.kind == "amounts"):
            self.fields[term.name] = AmountsField(
                label=capfirst(term.label), help_text=term.help, required=False
            )
        mechanism = self.instance.mechanism
        own = [*(self.instance.counted or ()), *self.instance.excluded]
        stored = [*own, *mechanism.intake.known_names()["component"]]
        for name in ("counted", "excluded"):
            field = self.fields[name]
            self.fields[name] = ChargesField(stored, label=field.label, required=field.required)
        others = Mechanism.objects.filter(schedule__company=mechanism.schedule.company).exclude(
            pk=mechanism.pk
        )
        if others:
            self.fields["measured_with"].queryset = others  # type: ignore[attr-defined]
        else:
            del self.fields["measured_with"]
        for topic in Topic:
            label, initial = topic.replace("_", " ").capitalize(), self.instance.clauses.get(topic)
            self.fields[f"clause_{topic}"] = forms.CharField(
                label=label, initial=initial, required=False, max_length=20
            )

    def get_context(self) -> dict[str, Any]:
        names = {heading: [term.name for term in terms] for heading, terms in SECTIONS.items()}
        names["Interim adjustment"].append("measured_with")
        clauses = {"Clauses to cite in explanations (optional)": [f"clause_{topic}" for topic in Topic]}
        parts = {"Authority": _AUTHORITY} | names | clauses
        return super().get_context() | {"parts": {heading: self.split(x) for heading, x in parts.items()}}

    def terms(self) -> Terms:
        clauses = {topic.value: self.cleaned_data[f"clause_{topic}"] for topic in Topic}
        self.instance.clauses = {topic: clause for topic, clause in clauses.items() if clause}
        return self.instance


class GroupForm(DeclaredMixin, forms.ModelForm[TermsGroup]):
    declared = GROUP

    class Meta:
        model = TermsGroup
        fields = [term.name for term in GROUP]


GroupFormSet = forms.formset_factory(
    GroupForm, extra=0, min_num=1, max_num=200, validate_max=True, can_delete=True
)


class RateYearForm(RecordForm[RateYear]):
    class Meta(RecordForm.Meta):
        model = RateYear
        fields = ["first", "last", "effective", "plan_year"]


class ClassRecordForm(RecordForm[M]):
    """For a record about one service class. Only a saved one can be withdrawn."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        classes = self.instance.mechanism.intake.known_names()["class"]  # type: ignore[attr-defined]
        self.fields["service_class"] = forms.ChoiceField(choices=[(name, name) for name in classes])
        if not self.instance.pk:
            self.fields.pop("withdrawn", None)


class AdjustmentForm(ClassRecordForm[TypedAdjustment]):
    class Meta(RecordForm.Meta):
        model = TypedAdjustment
        fields = ["month", "service_class", "kind", "amount", "reason", "withdrawn"]


class ProrationForm(ClassRecordForm[TypedAdjustment]):
    quantity = FigureField(
        label="Quantity billed in the month", min_value=0, help_text="kWh, kW, therms or bills."
    )
    percent_at_old_rate = FigureField(
        label="Percent of it billed at the old rate", min_value=0, max_value=100
    )
    old = FigureField(label="Old rate")
    new = FigureField(label="New rate")

    class Meta(RecordForm.Meta):
        model = TypedAdjustment
        fields = ["month", "service_class"]

    def record(self) -> TypedAdjustment:
        given = {name: self.cleaned_data[name] for name in ("quantity", "percent_at_old_rate", "old", "new")}
        adjustment = super().record()
        adjustment.kind, adjustment.amount = "proration", lost_to_proration(**given)
        adjustment.reason = (
            "{percent_at_old_rate:f}% of {quantity:,f} billed at ${old:f} instead of ${new:f}".format(**given)
        )
        return adjustment


class MigrationForm(ClassRecordForm[Migration]):
    class Meta(RecordForm.Meta):
        model = Migration
        fields = ["customer", "service_class", "direction", "first", "last", "yearly_forecast", "withdrawn"]


class SalesForm(RecordForm[MigrationSales]):
    class Meta(RecordForm.Meta):
        model = MigrationSales
        fields = ["month", "customer_charge", "energy", "energy_rate", "demand", "demand_rate"]


class ModificationTestForm(ByGroupMixin, RecordForm[ModificationTest]):
    class Meta(RecordForm.Meta):
        model = ModificationTest
        fields = ["applies", "materiality_percent", "excess_earnings"]

    def __init__(self, *args: Any, groups: Iterable[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        heading = "Base for materiality (its target revenue, if left empty)"
        self.add_groups(heading, groups, self.instance.bases, required=False, decimal_places=2, min_value=0)

    def record(self) -> ModificationTest:
        self.instance.bases = self.by_group()
        return super().record()
