from dataclasses import asdict, replace
from typing import Any

from django import forms

from filings.inputs import DayField
from filings.reading.pages import Header, Note, NoteKind, Order, Page, Stamp, Status
from filings.reading.values import case_numbers, first_date
from filings.tariff.forms import CaseField
from filings.tariff.models import HIGHEST_NUMBER, Company, leaf_number
from filings.tariff.models import Note as StoredNote
from filings.tariff.register import bare_leaf


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> Any:
        clean_one = super().clean
        return [clean_one(each) for each in data or [None]]


class UploadForm(forms.Form):
    files = FilesField(  # type: ignore[assignment]
        allow_empty_file=True, help_text="PDFs of single leaves or whole books, text files, or zips of them."
    )
    company = forms.ModelChoiceField(
        Company.objects.all(),
        required=False,
        label="Company, for pages that name none",
        empty_label="As on the other pages of the schedule",
    )


def _number(label: str) -> forms.IntegerField:
    return forms.IntegerField(label=label, required=False, min_value=0, max_value=HIGHEST_NUMBER)


class PageForm(forms.Form):
    edition = forms.IntegerField(widget=forms.HiddenInput)
    company = forms.CharField(max_length=150, required=False)
    schedule = forms.RegexField(
        r"^[1-9][0-9]{0,9}\Z",
        label="PSC number",
        strip=True,
        error_messages={"invalid": "Give the number alone, such as 19."},
    )
    service = forms.CharField(max_length=40, required=False)
    initial_effective = DayField(label="Initial effective date")
    leaf = forms.CharField(max_length=30, required=False)
    revision = _number("Revision")
    superseding_revision = _number("Superseding revision")
    statement_type = forms.CharField(max_length=30, required=False)
    statement_number = _number("Statement number")
    supplement_number = _number("Supplement number")
    received = DayField(required=False)
    status = forms.TypedChoiceField(
        choices=[("", "None"), *((s.value, s.title()) for s in Status)],
        coerce=Status,
        empty_value=None,
        required=False,
    )
    effective = DayField(label="Stamp's effective date", required=False)
    order = forms.CharField(label="Order citation", max_length=1000, required=False)
    issuer = forms.CharField(label="Issued by", max_length=250, required=False)
    body = forms.CharField(
        label="Text", widget=forms.Textarea({"rows": 10}), required=False, strip=False, max_length=1_000_000
    )

    def clean_leaf(self) -> str:
        if leaf := bare_leaf(self.cleaned_data["leaf"]):
            leaf_number(leaf)
        return leaf

    def clean(self) -> None:
        given = {name for name, value in self.cleaned_data.items() if value not in (None, "")}
        kinds = ({"leaf", "revision"}, {"statement_type", "statement_number"}, {"supplement_number"})
        if sum(bool(given & names) for names in kinds) > 1:
            raise forms.ValidationError(
                "A page is a leaf, a statement or a supplement. Fill in only one of them."
            )

    def corrected(self, page: Page, notes: "forms.BaseFormSet[NoteForm]") -> Page:
        given = {name: None if value == "" else value for name, value in self.cleaned_data.items()}
        order = given["order"] and Order(
            given["order"], case_numbers(given["order"]), first_date(given["order"])
        )
        return replace(
            page,
            header=Header(**{name: given[name] for name in asdict(page.header)}),
            stamp=Stamp(given["received"], given["status"], given["effective"]),
            notes=tuple(note for row in notes if (note := row.note(page))),
            order=order,
            issuer=given["issuer"],
            body=(given["body"] or "").replace("\r\n", "\n").rstrip().lstrip("\n"),
        )


def initial_of(page: Page) -> dict[str, Any]:
    text = {"order": page.order and page.order.text, "issuer": page.issuer, "body": page.body}
    return asdict(page.header) | asdict(page.stamp) | text


class NoteForm(forms.Form):
    kind = forms.ChoiceField(label="Note", choices=[("", ""), *((k.value, k.capitalize()) for k in NoteKind)])
    day = DayField(label="Date")
    supplement = _number("Supplement")
    case = CaseField(required=False, max_length=20)

    def note(self, page: Page) -> Note | None:
        given = self.cleaned_data
        if not given or given["DELETE"]:
            return None
        told = (given["kind"], given["day"], given["supplement"], given["case"] or None)
        as_read = (note for note in page.notes if (note.kind, note.day, note.supplement, note.case) == told)
        text = str(StoredNote(kind=told[0], day=told[1], supplement=told[2], case=given["case"]))
        return next(as_read, Note(NoteKind(told[0]), told[1], text, told[2], case=told[3]))


NoteFormSet = forms.formset_factory(NoteForm, extra=0, can_delete=True, max_num=50, validate_max=True)
