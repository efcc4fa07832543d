from typing import Any

from calculations.recoveries._groups import GroupsField
from calculations.recoveries.models import Period, Recovery
from filings.pages import RecordForm
from filings.tariff.choices import ScheduleField


class RecoveryForm(RecordForm[Recovery]):
    schedule = ScheduleField()

    class Meta(RecordForm.Meta):
        model = Recovery
        fields = ["schedule", "name", "statement_type", "components", "begins", "ended"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        del self.fields["schedule" if self.instance.pk else "ended"]


class PeriodForm(RecordForm[Period]):
    sections = {"authority": "Terms", "earns_interest": "Interest", "discount_percent": "True-up"}
    groups = GroupsField(
        label="Customer groups", required=False, help_text=Period._meta.get_field("groups").help_text
    )

    class Meta(RecordForm.Meta):
        model = Period
        fields = [field.name for field in Period._meta.fields if field.editable and not field.primary_key]
        help_texts = {"opening_balance": "On the books as the period begins. Positive if customers owe it."}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        period, recovery = self.instance, self.instance.recovery
        if recovery.charge != Recovery.Charge.MFC:
            del self.fields["groups"], self.fields["sets_unit_charges"]
        if not recovery.is_por:
            del self.fields["discount_percent"], self.fields["discount_decimals"]
        if recovery.is_por and recovery.periods.filter(first__lt=period.first).exists():
            self.fields["discount_percent"].help_text = "Empty to start from the last true-up, once approved."
        else:
            del self.fields["discount_authority"]
        if period.carries_from(recovery.periods.all()) and not period.opening_balance:
            del self.fields["opening_balance"]
