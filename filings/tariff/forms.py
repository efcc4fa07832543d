from filings.pages import RecordForm
from filings.tariff.models import Company, Schedule


class CompanyForm(RecordForm[Company]):
    class Meta(RecordForm.Meta):
        model = Company
        fields = ["name", "officer_name", "officer_title", "place"]


class ScheduleForm(RecordForm[Schedule]):
    class Meta(RecordForm.Meta):
        model = Schedule
        fields = ["company", "number", "service"]
