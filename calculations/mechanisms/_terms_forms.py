"""The fields of the terms form, from the declarations."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from django import forms

from calculations.engine._term import Term
from calculations.mechanisms._columns import column
from filings.inputs import field_for


class RowsField(forms.CharField):
    """One row to a line, with semicolons between its parts."""

    widget = forms.Textarea({"rows": 2})

    def __init__(self, term: Term) -> None:
        self.parts = term.parts
        self.layout = "; ".join(part.key for part in term.parts)
        example = "SC 7; SC7; contract kW; 2; 0.8"
        help_text = f"{term.help} One to a line: {self.layout}. Such as {example}"
        super().__init__(label=term.label.capitalize(), help_text=help_text, required=False)

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        cells = ([row[part.name] for part in self.parts] for row in value)
        return "\n".join(
            "; ".join(", ".join(x) if isinstance(x, list) else str(x) for x in row) for row in cells
        )

    def has_changed(self, initial: Any, data: Any) -> bool:
        return super().has_changed(self.prepare_value(initial), data)

    def clean(self, value: Any) -> list[dict[str, Any]]:
        return [self._row(line) for line in re.split(r"[\r\n]+", super().clean(value)) if line.strip()]

    def _row(self, line: str) -> dict[str, Any]:
        # From the right, since only the name can hold a semicolon.
        cells = line.rsplit(";", len(self.parts) - 1)
        if len(cells) != len(self.parts):
            raise forms.ValidationError(f"“{line}” should give: {self.layout}.")
        row = {}
        for part, cell in zip(self.parts, cells, strict=True):
            stored = column(part)
            try:
                value = (field_for(stored) or forms.CharField()).clean(cell.strip())
                stored.run_validators(value)
            except forms.ValidationError as error:
                raise forms.ValidationError(f"In “{line}”, {part.key}: {error.messages[0]}") from error
            row[part.name] = f"{value:f}" if isinstance(value, Decimal) else value
        return row


class DeclaredMixin(forms.BaseForm):
    """Rare terms go behind "More", and one that is left empty has its default."""

    declared: Iterable[Term] = ()

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.rare = {term.name: term for term in self.declared if term.rare}
        for name, term in self.rare.items():
            if term.kind == "rows":
                self.fields[name] = RowsField(term)
            self.fields[name].required = False

    def clean(self) -> Any:
        super().clean()
        for name, term in self.rare.items():
            if self.cleaned_data.get(name, term.default) in (None, ""):
                self.cleaned_data[name] = term.default
        return self.cleaned_data

    def split(self, names: Iterable[str]) -> dict[str, Any]:
        """The usual fields, the rare ones, and whether any of those is in use or at fault."""
        fields = [self[name] for name in names if name in self.fields]
        more = [each for each in fields if each.name in self.rare]
        return {
            "usual": [each for each in fields if each.name not in self.rare],
            "more": more,
            "is_open": any(
                each.errors
                or (each.value() not in (None, "") and str(each.value()) != str(self.rare[each.name].default))
                for each in more
            ),
        }

    def parts(self) -> dict[str, Any]:
        return self.split(name for name in self.fields if not self[name].is_hidden)
