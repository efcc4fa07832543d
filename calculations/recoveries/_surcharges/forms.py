import re
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from decimal import Decimal
from typing import Any, cast

import msgspec
from django import forms
from django.core.exceptions import ValidationError

from calculations.engine._surcharge import declared as engine
from calculations.engine._term import Term
from calculations.engine.money import ZERO
from calculations.engine.months import add_months, month_of
from calculations.mechanisms._columns import column
from calculations.mechanisms._terms_forms import DeclaredMixin
from calculations.recoveries._surcharges import declared
from calculations.recoveries._surcharges.declared import PART_KINDS, PartKind
from calculations.recoveries._surcharges.models import (
    Allocator,
    ApprovedSum,
    InterestRate,
    Surcharge,
    SurchargeTerms,
)
from calculations.recoveries._surcharges.services import fixed_parts
from calculations.recoveries._surcharges.timing import Dates
from filings.formats import listed
from filings.inputs import DayField, FigureField, MonthField, field_for
from filings.pages import RecordForm, rows_of
from filings.tariff.choices import ScheduleField

_ACCOUNTS = ("deferral_account", "revenue_account", "interest_account")


class SurchargeForm(RecordForm[Surcharge]):
    schedule = ScheduleField()

    class Meta(RecordForm.Meta):
        model = Surcharge
        fields = [
            *(
                "schedule",
                "name",
                "type",
                "first_effective",
                "first_months",
                "begins",
                "ended",
                "forecast_of",
            ),
            *_ACCOUNTS,
        ]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        charge, lenders = self.instance, Surcharge.objects.filter(is_total=False, forecast_of=None)
        unused = ["ended", *_ACCOUNTS] if charge.pk is None else []
        if charge.pk or charge.printed_with:
            unused += ["schedule", "type"]
            lenders = lenders.filter(schedule=charge.lead.schedule_id).exclude(pk=charge.pk)
        if charge.is_total:
            unused += ["first_months", "begins", "forecast_of", *_ACCOUNTS]
        elif not lenders:
            unused.append("forecast_of")
        if charge.printed_with:
            unused.append("first_months")
        self.fields["forecast_of"].queryset = lenders  # type: ignore[attr-defined]
        self.fields["forecast_of"].empty_label = "Its own"  # type: ignore[attr-defined]
        if charge.pk is None:
            self.fields["begins"].required = False
            self.fields["begins"].help_text = (
                "Leave it empty for a new charge. For one that is billed already, give the month after its "
                "last true-up, and each group's balance then."
            )
        for name in set(unused):
            del self.fields[name]

    def clean(self) -> Any:
        super().clean()
        self.begins_is_given = bool(self.cleaned_data.get("begins"))
        if not self.begins_is_given and (first := self.cleaned_data.get("first_effective")):
            self.instance.begins = month_of(first)
            if "begins" in self.fields and "begins" not in self.errors:
                self.cleaned_data["begins"] = self.instance.begins
        return self.cleaned_data


def _fields(terms: Iterable[Term]) -> dict[str, forms.Field]:
    fields = {term.name: field_for(column(term)) or forms.CharField() for term in terms}
    for term in terms:
        fields[term.name].validators += column(term).validators if term.kind == "number" else []
    return fields


class _Row(forms.Form):
    use_required_attribute = False
    row_terms: Sequence[Term] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields = _fields(self.row_terms) | self.fields


class PartForm(_Row):
    row_terms = [term for term in engine.PART if term.name != "over_months"]
    kind = forms.ChoiceField(label="Its costs are", choices=list(PART_KINDS.items()), initial=PartKind.FIXED)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.order_fields(["name", "kind"])


class GroupForm(DeclaredMixin, _Row):
    row_terms = declared = [replace(x, rare=x.rare or x.name == "typical_usage") for x in engine.GROUP]


class FirstGroupForm(GroupForm):
    opening_balance = FigureField(decimal_places=2, required=False, help_text="Positive if customers owe it")


_Parts = forms.formset_factory(PartForm, extra=0, min_num=1, can_delete=True)
_Groups = forms.formset_factory(GroupForm, extra=0, min_num=1, can_delete=True)
_FirstGroups = forms.formset_factory(FirstGroupForm, extra=0, min_num=1, can_delete=True)


class TermsForm(DeclaredMixin, RecordForm[SurchargeTerms]):
    """With its parts and groups; and, for a new charge, with the charge itself."""

    class Meta(RecordForm.Meta):
        model = SurchargeTerms
        fields = ["effective", "interest_series", *(term.name for term in declared.TERMS)]

    def __init__(
        self, *args: Any, charge: Surcharge, is_first: bool, needs: Sequence[str] = (), **kwargs: Any
    ) -> None:
        rare = (replace(x, rare=x.rare or x in engine.INTEREST) for x in declared.TERMS)
        self.declared = [term for term in rare if term.name not in needs]
        super().__init__(*args, **kwargs)
        if charge.is_total:
            kept = {"effective", "gathers", "statement_notes", *(term.name for term in engine.STATEMENT)}
            self.fields["gathers"].required = True
        else:
            kept = set(self.fields) - {"gathers"}
        if charge.printed_with:
            kept -= {term.name for term in declared.STATEMENT} - {"authority"}
        for name in set(self.fields) - (kept - {"effective"} if is_first else kept) - {"edition"}:
            del self.fields[name]
            self.rare.pop(name, None)
        for name in needs:
            self.fields[name].required, self.initial[name] = True, None
        self.charge_form = (
            SurchargeForm(*args, instance=charge, prefix="charge") if charge.pk is None else None
        )
        self.part_set = self.group_set = None
        if not charge.is_total:
            terms, groups = self.instance, _FirstGroups if is_first else _Groups
            self.part_set = _Parts(
                self.data or None, prefix="parts", initial=list(map(asdict, terms.part_rows))
            )
            self.group_set = groups(
                self.data or None, prefix="groups", initial=[_as_typed(x) for x in terms.groups]
            )

    def sections(self) -> dict[str, Any]:
        names = {heading: [term.name for term in terms] for heading, terms in declared.SECTIONS.items()}
        names["Statement"].insert(0, "effective")
        names["Interest"].insert(0, "interest_series")
        found = {heading: self.split(own) for heading, own in names.items()}
        return {heading: part for heading, part in found.items() if part["usual"]}

    def is_valid(self) -> bool:
        others = [each.is_valid() for each in (self.charge_form, self.part_set, self.group_set) if each]
        return super().is_valid() and all(others)

    def record(self) -> SurchargeTerms:
        terms = super().record()
        if self.part_set and self.group_set:
            groups = [
                x | {"opening_balance": x.get("opening_balance") or ZERO} for x in rows_of(self.group_set)
            ]
            terms.parts, terms.groups = msgspec.to_builtins((rows_of(self.part_set), groups))
        return terms

    def new_charge(self) -> Surcharge:
        """A charge in arrears bills months that came before its first rate."""
        charge_form = cast(SurchargeForm, self.charge_form)
        charge, terms = charge_form.record(), self.record()
        if not charge_form.begins_is_given and any(x.kind == PartKind.LAGGED for x in terms.part_rows):
            lead = charge.printed_with.terms_on(charge.first_effective) if charge.printed_with else terms
            charge.begins = add_months(charge.first_effective, 1 - lead.lag_months - lead.repeats_months)
        return charge


def _as_typed(group: dict[str, Any]) -> dict[str, Any]:
    return group | {"opening_balance": Decimal(group.get("opening_balance") or 0) or None}


class SumForm(RecordForm[ApprovedSum]):
    part = forms.ChoiceField()
    is_new = forms.BooleanField(label="This sum holds none of the dollars that are listed above")

    class Meta(RecordForm.Meta):
        model = ApprovedSum
        fields = ["part", "amount", "first", "months", "authority", "withdrawn"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        charge = self.instance.surcharge
        self.fields["part"].choices = [(name, name) for name in fixed_parts(charge)]  # type: ignore[attr-defined]
        if self.instance.pk is None:
            del self.fields["withdrawn"]
        if self.instance.pk or not charge.sums.filter(withdrawn=False).exists():
            del self.fields["is_new"]


class DatesForm(forms.Form):
    effective = DayField(label="Rate takes effect")
    until = MonthField(label="Last month of the rate")
    through = MonthField(
        label="Last month trued up",
        required=False,
        help_text="The period starts where the last statement's ended. Empty to true up no further month.",
    )
    closing = forms.BooleanField(
        label="This is the closing true-up",
        required=False,
        help_text="It ignores any threshold, and no statement is due after it.",
    )

    def __init__(self, *args: Any, is_total: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name in ("until", "through", "closing") if is_total else ():
            del self.fields[name]

    def dates(self) -> Dates:
        return Dates(**{"until": self.cleaned_data["effective"], **self.cleaned_data})


class PercentsField(forms.CharField):
    """A class and its percent on each line, as two columns of Excel paste."""

    widget = forms.Textarea({"rows": 12})
    _LINE = re.compile(r"(.*?)[\s,;:]+(\(?-?[\d.]+\)?)\s*%?")

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(f"{name}\t{x}" for name, x in value.items()) if isinstance(value, dict) else value

    def clean(self, value: Any) -> dict[str, str]:
        found: dict[str, str] = {}
        for line in filter(None, map(str.strip, super().clean(value).splitlines())):
            if not (match := self._LINE.fullmatch(line)) or not match[1]:
                raise ValidationError(f"“{line}” should be a class and then its percent, such as SC1 43.70.")
            if match[1] in found:
                raise ValidationError(f"{match[1]} is listed twice.")
            found[match[1]] = f"{FigureField().clean(match[2]):f}"
        return found


class _DatedForm(RecordForm[Any]):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        version = self.instance
        names = type(version).objects.filter(company=version.company_id).values_list("name", flat=True)
        if version.pk:
            del self.fields["name"]
        else:
            del self.fields["withdrawn"]
            known = f" There are {listed(dict.fromkeys(names))}." if names else ""
            self.fields["name"].help_text = f"As the charges' terms name it.{known}"


class AllocatorForm(_DatedForm):
    shares = PercentsField(
        label="Percents",
        help_text="A class and its percent on each line. Two columns from Excel can be pasted.",
    )

    class Meta(RecordForm.Meta):
        model = Allocator
        fields = ["name", "effective", "source", "shares", "withdrawn"]


class InterestRateForm(_DatedForm):
    class Meta(RecordForm.Meta):
        model = InterestRate
        fields = ["name", "effective", "percent", "source", "withdrawn"]
