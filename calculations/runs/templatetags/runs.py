from django import template
from django.urls import reverse
from django.utils.html import format_html

from calculations.runs.models import Run

register = template.Library()


@register.simple_tag
def explained(run: Run, text: str, *key: object) -> str:
    """A figure that opens its explanation. The parts of `key` are joined with slashes."""
    url = reverse("explanation", args=[run.pk, "/".join(map(str, key))])
    return format_html(
        '<a class="figure" href="{0}" hx-get="{0}" hx-target="#explanation">{1}</a>', url, text
    )
