"""Django's own messages about a field, in staff's words."""

import re

from django import forms
from django.forms.utils import ErrorList

# By Django's wording, since a field's own message has the same code and is kept.
_PLAIN = {
    r"This field (?:is required|cannot be (?:blank|null))\.": "{needed}",
    r"Enter a number\.": "Enter a number, such as 1,234.50.",
    r"Enter a valid date\.": "Enter a date, such as 2014-11-01.",
    r"Select a valid choice\..*": "Choose one of those listed.",
    r"Ensure this value is greater than or equal to 0\.": "This cannot be negative.",
    r"Ensure this value is greater than or equal to (.*)\.": r"This must be \1 or more.",
    r"Ensure this value is less than or equal to (.*)\.": r"This must be \1 or less.",
    r"Ensure this value has at most (\d+) character.*": r"Shorten it to \1 characters.",
    r"Ensure that there (?:are|is) no more than (\d+) decimal places?\.": r"Give at most \1 decimals.",
    r"Ensure that there (?:are|is) no more than \d+ digits? .*": "This has too many digits to be right.",
    r"No file was submitted\..*": "Choose a file.",
    r"The submitted file is empty\.": "That file is empty.",
    r"Null characters are not allowed\.": "This has a character that cannot be printed. Type it again.",
    r"(\w[\w ]*) with this (.*) already exists\.": r"Another has the same \2 already.",
}


def in_plain_words(message: str, needed: str = "Fill this in.") -> str:
    for theirs, ours in _PLAIN.items():
        if found := re.fullmatch(theirs, message):
            return needed if ours == "{needed}" else found.expand(ours)
    return message


def plain_errors(field: forms.BoundField) -> ErrorList:
    needed = {
        "select": "Choose one.",
        "radioselect": "Choose one.",
        "checkboxselectmultiple": "Choose at least one.",
        "checkbox": "Tick this to go on.",
        "file": "Choose a file.",
    }.get(field.widget_type, "Fill this in.")
    messages = [in_plain_words(str(each), needed) for each in field.errors]
    return ErrorList(messages, renderer=field.form.renderer, field_id=field.auto_id)
