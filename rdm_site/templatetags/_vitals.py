from django import template

from filings.jobs._vitals import VERIFY, Vital

register = template.Library()


@register.simple_tag
def last_verification() -> Vital | None:
    return Vital.objects.filter(name=VERIFY).first()
