"""What a second person signs off or confirms."""

from typing import Any

from rest_framework import serializers

from filings.audit.models import Event
from filings.tariff import _unconfirmed
from filings.tariff.models import Schedule
from rdm_site.api.fields import Id, Username
from rdm_site.api.resources import Resource, endpoint, route
from rdm_site.api.shapes import Shape


class InputValueSerializer(Shape):
    name = serializers.CharField(source="label")
    before = serializers.CharField()
    after = serializers.CharField()


class RunInputSerializer(Shape):
    id = serializers.IntegerField(source="input.number", help_text="The number of its audit event.")
    action = serializers.CharField(source="input.event.action")
    summary = serializers.CharField(source="input.event.summary")
    at = serializers.DateTimeField(source="input.event.at")
    is_file = serializers.BooleanField(source="input.is_file", help_text="Otherwise it was done by hand.")
    values = InputValueSerializer(source="lines", many=True, help_text="What it changed, as people read it.")
    authors = serializers.ListField(child=Username(), source="input.authors")
    signed_off_by = serializers.ListField(child=Username(), source="input.signed_off_by")


class SignOffSerializer(Shape):
    inputs = serializers.ListField(child=serializers.IntegerField(), help_text="Those that were checked.")
    comment = serializers.CharField(max_length=2000, required=False, allow_blank=True)


class RateChangeSerializer(Shape):
    id = serializers.IntegerField(source="event.number", help_text="The number of its audit event.")
    schedule = serializers.IntegerField(source="schedule_id")
    documents = serializers.ListField(child=serializers.IntegerField())
    summary = serializers.CharField(source="event.summary")
    by = Username(source="event.actor")
    at = serializers.DateTimeField(source="event.at")
    confirmed_by = Username(source="confirmation.actor", allow_null=True)
    authority = serializers.CharField(source="confirmation.details.authority", allow_null=True)


class RateChangeQuery(Shape):
    schedule = Id(queryset=Schedule.objects.all(), required=False)


class AuthoritySerializer(Shape):
    authority = serializers.CharField(max_length=500, help_text="What it was checked against.")


class RateChanges(Resource):
    """Changes to what is in force that no filing made. One that is unconfirmed stops the next filing."""

    roles = _unconfirmed.ROLES

    def get_queryset(self) -> Any:
        # As an attribute, it would have the schema name the route's id after an event's key.
        return Event.objects.filter(action=_unconfirmed.CHANGED)

    @route("get", RateChangeSerializer, RateChangeQuery, many=True, detail=False)
    def unconfirmed(self, schedule: Schedule | None = None) -> Any:
        """Those that await a second person, oldest first."""
        return _unconfirmed.unconfirmed(schedule.pk if schedule else None)

    @endpoint(RateChangeSerializer)
    def retrieve(self, event: Event) -> Any:
        """One change, with its confirmation if it has one."""
        return _unconfirmed.rate_change(event)

    @route("post", RateChangeSerializer, AuthoritySerializer)
    def confirm(self, event: Event, authority: str) -> Any:
        """Confirms it. Whoever made the change cannot."""
        return _unconfirmed.confirm(by=self.by, event=event, authority=authority)
