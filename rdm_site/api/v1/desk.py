"""Who is asking, what staff must do, and what has been done."""

from typing import Any

from django.conf import settings
from rest_framework import serializers

from filings.audit.models import Event
from filings.audit.views import EventFilter
from filings.desk.duties import all_duties
from filings.notice.calendar import today
from filings.staff.models import Role, User
from filings.workflow.registry import Duty
from rdm_site.api import filters
from rdm_site.api.fields import Day, Username
from rdm_site.api.resources import Readable, Resource, endpoint
from rdm_site.api.shapes import ModelShape, Shape


class MeSerializer(Shape):
    username = serializers.CharField()
    name = serializers.CharField(source="__str__")
    roles = serializers.SerializerMethodField()

    def get_roles(self, user: User) -> list[str]:
        return [role.value for role in Role if user.has_role(role)]


class Me(Resource):
    @endpoint(MeSerializer)
    def retrieve(self) -> User:
        """The token's owner and their roles."""
        return self.by


class DutyQuery(Shape):
    mine = serializers.BooleanField(default=False, help_text="Only those that fall to the token's owner.")
    due_through = Day(required=False)


class DutySerializer(Shape):
    key = serializers.CharField(help_text="The same for as long as it is the same duty.")
    title = serializers.CharField()
    detail = serializers.CharField()
    role = serializers.ChoiceField(Role.values)
    due = Day(allow_null=True)
    page = serializers.SerializerMethodField(help_text="The address of the page on which it is done.")

    def get_page(self, duty: Duty) -> str:
        return f"{settings.RDM_SITE_URL}{duty.url}"


class Duties(Resource):
    filter_backends = []

    @endpoint(DutySerializer, DutyQuery, many=True)
    def list(self, mine: bool, due_through: Any = None) -> Any:
        """What staff must do, soonest first."""
        return [
            each
            for each in all_duties(today())
            if not mine or each.falls_to(self.by)
            if not due_through or (each.due and each.due <= due_through)
        ]


class EventSerializer(ModelShape):
    by = Username(source="actor", allow_null=True, help_text="Null for the system.")
    details = serializers.DictField(help_text="As logged. Its keys vary with the action and the version.")

    class Meta:
        model = Event
        fields = [
            *("number", "at", "by", "action", "subject_type", "subject_id"),
            *("summary", "details", "previous_hash", "hash"),
        ]


class AuditEvents(Readable):
    """The audit log, oldest first. To follow it, ask for those `after` the last number that you have."""

    queryset = Event.objects.select_related("actor")
    serializer_class = EventSerializer
    filterset_class = filters.by(
        after=filters.number("number", "gt"),
        by=filters.text("actor__username"),
        action=filters.text(),
        subject_type=filters.text(),
        subject_id=filters.text(),
        first_day=filters.day("at", "date__gte"),
        last_day=filters.day("at", "date__lte"),
        search=filters.text(
            method=lambda events, _, q: events.filter(pk__in=EventFilter({"q": q}).matches())
        ),
    )
