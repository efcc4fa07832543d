from calendar import SUNDAY
from calendar import Calendar as Grid
from datetime import date

from django import forms
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from filings.audit._remembering import Moment
from filings.desk import agenda
from filings.desk.duties import all_duties
from filings.desk.notifications import mark_read
from filings.inputs import MonthField
from filings.notice.calendar import ONE_DAY, SATURDAY, today
from filings.pages import Request, act, paged
from filings.workflow.models import commission_calendar
from filings.workflow.registry import Duty

NEWS_SHOWN = 6
SOON_DAYS = 60
_Row = tuple[Duty, int | None]  # with the days left


class MonthForm(forms.Form):
    month = MonthField()


def home(request: Request) -> HttpResponse:
    moment, day = Moment(), today()
    soon, later = moment.recall(_soon_and_later, lambda: _soon_and_later(day))
    context = {
        "moment": moment,
        "today": day,
        "mine": [row for row in soon if row[0].falls_to(request.user)],
        "others": [row for row in soon if not row[0].falls_to(request.user)],
        "later": later,
        "news": list(request.user.notifications.filter(is_read=False)[:NEWS_SHOWN]),
    }
    return render(request, "site/home.html", context)


def _soon_and_later(day: date) -> tuple[list[_Row], list[_Row]]:
    rows = [(duty, (duty.due - day).days if duty.due else None) for duty in all_duties(day)]
    soon = [(duty, left) for duty, left in rows if left is None or left <= SOON_DAYS or duty.announce]
    return soon, [row for row in rows if row not in soon]


def notifications(request: Request) -> HttpResponse:
    context = {
        "page": paged(request, request.user.notifications.all()),
        "sends_mail": settings.RDM_SENDS_MAIL,
    }
    return render(request, "desk/notifications.html", context)


@require_POST
def read_notifications(request: Request, up_to: int) -> HttpResponse:
    mark_read(by=request.user, up_to=up_to)
    return redirect("home")


def calendar(request: Request) -> HttpResponse:
    form, closures = MonthForm(request.GET), commission_calendar()
    month = form.cleaned_data["month"] if form.is_valid() else today().replace(day=1)
    weeks = Grid(SUNDAY).monthdatescalendar(month.year, month.month)
    entries = agenda.entries(request.user, weeks[0][0], weeks[-1][-1])
    cells = [
        [
            {
                "day": day,
                "is_closed": not closures.is_business_day(day),
                "is_weekday": day.weekday() < SATURDAY,
                "entries": [each for each in entries if each.day == day],
            }
            for day in week
        ]
        for week in weeks
    ]
    context = {"month": month, "weeks": cells, "today": today(), "is_empty": not entries}
    context |= {"earlier": month - ONE_DAY, "later": month + 31 * ONE_DAY}
    return render(request, "desk/calendar.html", context)


@never_cache
def subscription(request: Request) -> HttpResponse:
    address = ""
    if request.method == "POST":
        address = request.build_absolute_uri(
            reverse("calendar_feed", args=[agenda.open_feed(by=request.user)])
        )
    return render(request, "desk/subscription.html", {"address": address})


@require_POST
def revoke(request: Request) -> HttpResponse:
    return act(
        request,
        lambda: agenda.revoke_feed(by=request.user),
        back="subscription",
        done="The address no longer works.",
    )


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, token: str) -> HttpResponse:
    """Calendar programs cannot sign in, so the token in the address is the credential."""
    user = agenda.holder_of(token)
    if user is None:
        raise Http404
    return HttpResponse(agenda.feed(user), content_type="text/calendar; charset=utf-8")
