"""Small pieces that pages share, built into every template."""

from typing import Any

from django import template
from django.forms import BoundField
from django.template.backends.utils import csrf_input
from django.urls import reverse
from django.utils.html import format_html

from filings._messages import plain_errors
from filings.audit._actions import action_title
from filings.workflow._check_titles import check_title

register = template.Library()
register.filter("plain_errors", plain_errors)
register.filter("action_title", action_title)
register.filter("check_title", check_title)


@register.simple_tag(takes_context=True)
def post_button(context: template.RequestContext, label: str, view: str, *args: Any, style: str = "") -> str:
    """A button for an action that needs no form of its own."""
    return format_html(
        '<form method="post" action="{}" class="inline">{}<button class="{}">{}</button></form>',
        reverse(view, args=args),
        csrf_input(context.request),
        style,
        label,
    )


@register.simple_tag(takes_context=True)
def nav_link(context: template.RequestContext, label: str, view: str, *sections: str) -> str:
    """Marked as current on its own page, and under any of the path prefixes in `sections`."""
    url, path = reverse(view), context.request.path
    current = path == url or path.startswith(sections if url == "/" else (url, *sections))
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, "page" if current else "false", label)


@register.filter
def section_heading(field: BoundField) -> str:
    """A long form's `sections` maps the first field of each part to its heading."""
    heading: str = getattr(field.form, "sections", {}).get(field.name, "")
    return heading
