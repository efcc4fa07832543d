"""A period's customer groups, as they are stored and typed."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django import forms

from calculations.engine._forward import CustomerGroup
from filings._classes import means_all
from filings.inputs import LinesField
from filings.names import folded

_LONGEST_NAME = 60


def groups_in(stored: list[Any]) -> tuple[CustomerGroup, ...]:
    return tuple(CustomerGroup(name, tuple(classes)) for name, classes in stored)


def problems_in(groups: tuple[CustomerGroup, ...]) -> Iterator[str]:
    for group in groups:
        if not (group.name and group.classes):
            yield "Write each group as its name, a colon and its classes, such as “Demand: SC3, SC7”."
        elif len(group.name) > _LONGEST_NAME:
            yield f"A group's name has at most {_LONGEST_NAME} characters."
        elif any(map(means_all, group.classes)):
            yield f"Name each class of {group.name}."
    for what, names in (
        ("Two groups are named {}.", [each.name for each in groups]),
        ("{} is in the groups twice.", [name for each in groups for name in each.classes]),
    ):
        counts = Counter(map(folded, names))
        yield from {folded(name): what.format(name) for name in names if counts[folded(name)] > 1}.values()


class GroupsField(forms.CharField):
    """One to a line."""

    widget = forms.Textarea({"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return "\n".join(f"{name}: {', '.join(classes)}" for name, classes in value)
        return value

    def clean(self, value: Any) -> Any:
        lines = (line.partition(":") for line in super().clean(value).splitlines() if line.strip())
        return [[name.strip(), LinesField(required=False).clean(classes)] for name, _, classes in lines]
